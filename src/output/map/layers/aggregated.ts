import {
  ContourLayer,
  GridLayer,
  HeatmapLayer,
  HexagonLayer,
  ScreenGridLayer,
} from '@deck.gl/aggregation-layers';
import { rampThrough } from '../../../operators/layers/summary-legend';
import { rampLegend } from '../../../scales';
import { byRow, type Builder, type LayerClass, type Origin } from './draft';

const counting =
  (Class: LayerClass): Builder =>
  (layer, props) => [new Class({ ...byRow(layer, props), isAggregate: true })];

/** Its legend has to wait for the counts. */
const binning =
  (Class: LayerClass): Builder =>
  (layer, props, around) => {
    const onSetColorDomain = (domain: [number, number]): void => {
      const scale = props.colorScaleType;
      if ((scale !== 'quantize' && scale !== 'linear') || !domain.every(Number.isFinite)) return;
      const ramp = rampThrough(props.colorRange as number[][], scale);
      around.setLegend(
        layer,
        rampLegend(
          layer.parts.summary ?? '',
          ramp,
          (props.colorDomain as number[] | undefined) ?? domain,
        ),
      );
    };
    return counting(Class)(layer, { ...props, onSetColorDomain }, around);
  };

/** luma.gl takes a new context's viewport to be this size, so it would never set one that is. */
const UNUSABLE_TEXTURE_SIZE = 1024;

const heatmap: Builder = (layer, props, around) => {
  const size = Math.round(props.weightsTextureSize as number);
  const weightsTextureSize = size === UNUSABLE_TEXTURE_SIZE ? size - 1 : size;
  return counting(HeatmapLayer)(layer, { ...props, weightsTextureSize }, around);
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
  GridLayer: binning(GridLayer),
  HeatmapLayer: heatmap,
  HexagonLayer: binning(HexagonLayer),
  ScreenGridLayer: binning(ReportingScreenGridLayer),
};
