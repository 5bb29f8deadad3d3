import {
  ContourLayer,
  GridLayer,
  HeatmapLayer,
  HexagonLayer,
  ScreenGridLayer,
} from '@deck.gl/aggregation-layers';
import type { GetPickingInfoParams, Layer, PickingInfo } from '@deck.gl/core';
import { rgb } from 'd3-color';
import type { Props } from '../../../operators/layers';
import { YELLOW_TO_RED } from '../../../operators/layers/aggregations';
import { rampThrough } from '../../../operators/layers/summary-legend';
import { numberColors, rampLegend, spreadOfNumbers, type NumberColors } from '../../../scales';
import { byRow, type Builder, type LayerClass, type Origin } from './draft';

const counting =
  (Class: LayerClass): Builder =>
  (layer, props) => [new Class({ ...byRow(layer, props), isAggregate: true })];

/** Its legend has to wait for the counts. */
const binning =
  (Class: LayerClass): Builder =>
  (layer, props, around) => {
    const title = layer.parts.summary ?? '';
    const {
      colorScaleType: scale,
      colorDomain,
      colorRange,
      lowerPercentile,
      upperPercentile,
    } = props;
    const isUsual =
      scale === 'quantize' &&
      !colorDomain &&
      !props.gpuAggregation &&
      lowerPercentile === 0 &&
      upperPercentile === 100;
    const classify = (values: Float32Array): NumberColors => {
      const spread = spreadOfNumbers(values);
      const ramp = rampThrough(colorRange as number[][], 'linear');
      const isSigned = spread.min < 0 && String(colorRange) === String(YELLOW_TO_RED);
      const colors = numberColors(title, spread, {}, isSigned ? undefined : ramp);
      around.setLegend(layer, colors.legend);
      return colors;
    };
    const onSetColorDomain = (domain: [number, number]): void => {
      if ((scale !== 'quantize' && scale !== 'linear') || !domain.every(Number.isFinite)) return;
      const ramp = rampThrough(colorRange as number[][], scale);
      around.setLegend(
        layer,
        rampLegend(title, ramp, (colorDomain as number[] | undefined) ?? domain),
      );
    };
    return counting(Class)(
      layer,
      { ...props, ...(isUsual ? { classify } : { onSetColorDomain }) },
      around,
    );
  };

interface Classified {
  of: unknown[];
  props: Props;
}

/** deck.gl's equal steps give nearly all cells one colour when a few are crowded. So cells get places in our own scale. */
function classified(layer: HexagonLayer | GridLayer, cells: unknown): Layer | null {
  const { classify, source } = layer.props as unknown as Origin & {
    classify?(values: Float32Array): NumberColors;
  };
  const state = layer.state as typeof layer.state & { classified?: Classified };
  const given = cells as Layer | null;
  const values = state.aggregator.getResult(0)?.value as Float32Array | undefined;
  if (!given || !classify || !values) return given;
  const data = given.props.data as { length: number; attributes: Props };
  if (
    state.classified?.of[0] !== data.attributes.getColorValue ||
    state.classified?.of[1] !== source
  ) {
    const { colors, indexOf } = classify(values.subarray(0, data.length));
    const getColorValue = {
      value: values.map((value) => indexOf(value) + 0.5),
      type: 'float32',
      size: 1,
    };
    const colorRange = colors.map((color) => Object.values(rgb(color)).slice(0, 3));
    state.classified = {
      of: [data.attributes.getColorValue, source],
      props: { getColorValue, colorRange },
    };
  }
  const { getColorValue, colorRange } = (state.classified as Classified).props;
  return given.clone({
    data: { ...data, attributes: { ...data.attributes, getColorValue } },
    updateTriggers: { ...given.props.updateTriggers, getColorValue: [getColorValue] },
    colorRange,
    colorDomain: [0, (colorRange as unknown[]).length],
    colorCutoff: null,
  } as never);
}

const excerptIn = ({ props }: Layer) => (props as Origin).source?.parts.excerpt;

/** deck.gl sizes its cells by the middle of its points, which the kernel's cells must not move. */
function wholeBounds(layer: Layer): [number[], number[]] | undefined {
  const { box } = excerptIn(layer) ?? {};
  return box && [box.slice(0, 2), box.slice(2)];
}

/** A cell from the kernel is one point to deck.gl. */
function withCount<Info extends PickingInfo>(layer: Layer, info: Info): Info {
  const count = excerptIn(layer)?.counts?.[info.object?.pointIndices?.[0]];
  return count === undefined ? info : { ...info, object: { ...info.object, count } };
}

class ClassedHexagonLayer extends HexagonLayer {
  static layerName = 'ClassedHexagonLayer';

  getBounds() {
    return wholeBounds(this) ?? super.getBounds();
  }

  getPickingInfo(params: GetPickingInfoParams) {
    return withCount(this, super.getPickingInfo(params));
  }

  renderLayers(): Layer | null {
    return classified(this, super.renderLayers());
  }
}

class ClassedGridLayer extends GridLayer {
  static layerName = 'ClassedGridLayer';

  getBounds() {
    return wholeBounds(this) ?? super.getBounds();
  }

  getPickingInfo(params: GetPickingInfoParams) {
    return withCount(this, super.getPickingInfo(params));
  }

  renderLayers(): Layer | null {
    return classified(this, super.renderLayers());
  }
}

/** luma.gl takes a new context's viewport to be this size, so it would never set one that is. */
const UNUSABLE_TEXTURE_SIZE = 1024;

/** Each point stands for many rows. A mean needs their number, which comes in place of the height. */
class GatheredHeatmapLayer extends HeatmapLayer {
  static layerName = 'GatheredHeatmapLayer';

  getShaders(shaders: { vs?: string }): unknown {
    const vs = shaders.vs?.replace(
      'weightsScale, 0., 0., 1.)',
      'weightsScale, 0., 0., positions.z)',
    );
    return super.getShaders({ ...shaders, ...(vs && { vs }) });
  }
}

const heatmap: Builder = (layer, props, around) => {
  const size = Math.round(props.weightsTextureSize as number);
  const weightsTextureSize = size === UNUSABLE_TEXTURE_SIZE ? size - 1 : size;
  const Class = layer.parts.excerpt ? GatheredHeatmapLayer : HeatmapLayer;
  const id = `${props.id} ${Class.layerName}`;
  return counting(Class)(layer, { ...props, id, weightsTextureSize }, around);
};

/** Tells of its range of values, as the Grid and Hexagon layers do. It changes as the map moves. */
class ReportingScreenGridLayer extends ScreenGridLayer {
  static layerName = 'ReportingScreenGridLayer';

  draw(options: Parameters<ScreenGridLayer['draw']>[0]): void {
    super.draw(options);
    const state = this.state as typeof this.state & { told?: string; toldOf?: unknown };
    const { onSetColorDomain, source } = this.props as unknown as Origin & {
      onSetColorDomain(domain: number[]): void;
    };
    const domain = state.aggregator.getResultDomain(0);
    if (state.told === String(domain) && state.toldOf === source) return;
    Object.assign(state, { told: String(domain), toldOf: source });
    onSetColorDomain(domain);
  }
}

export const builders: Record<string, Builder> = {
  ContourLayer: counting(ContourLayer),
  GridLayer: binning(ClassedGridLayer),
  HeatmapLayer: heatmap,
  HexagonLayer: binning(ClassedHexagonLayer),
  ScreenGridLayer: binning(ReportingScreenGridLayer),
};
