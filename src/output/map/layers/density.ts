import {
  CompositeLayer,
  type GetPickingInfoParams,
  type Layer,
  type PickingInfo,
} from '@deck.gl/core';
import { BitmapLayer } from '@deck.gl/layers';
import { inSlices } from '../../../engine';
import { hexToColor } from '../../../engine/code/utils/color';
import { isPositions, type Bounds, type MapLayer } from '../../../operators/layers';
import { cellsIn, DensityGrid, type Summary } from '../../../operators/layers/density';
import {
  numberColors,
  rampOf,
  spreadOfNumbers,
  type ColorOptions,
  type SmoothScheme,
} from '../../../scales';
import { crowdingOf } from './crowding';
import type { Builder, Surroundings } from './draft';

/** While the map moves, the last picture moves with it. */
const REST_MILLISECONDS = 120;
/** A sparse cell is made this large, so that a lone point can be seen. */
const [LEAST_CELL, MOST_CELL] = [1, 4];

interface DensityProps {
  source: MapLayer;
  around: Surroundings;
  aggregation: Summary;
  getWeight?: number;
  cellSizePixels: number;
  colorScheme: SmoothScheme | 'auto';
  colorScale: ColorOptions['scale'] | 'auto';
  colorDomain?: [number, number];
}

/** From a colour that stands out a little from the ground to one that stands out most. */
function rampFor(dark: boolean): (share: number) => string {
  return dark
    ? (share) => rampOf('inferno')(0.3 + 0.7 * share)
    : (share) => rampOf('magma')(0.86 * (1 - share));
}

function paint(
  grid: DensityGrid,
  { source, around, colorScheme, colorScale, colorDomain }: DensityProps,
): ImageData {
  const cells: number[] = [];
  grid.counts.forEach((count, cell) => count > 0 && cells.push(cell));
  const values = Float64Array.from(cells, (cell) => grid.valueOf(cell));
  const spread = spreadOfNumbers(values);
  const { summary = '' } = source.parts;
  const isCount = summary === 'count';
  const chosen = colorScale === 'auto' ? undefined : colorScale;
  const options: ColorOptions = {
    scale: chosen ?? (isCount && !colorDomain && spread.max >= 10 ? 'log' : undefined),
    scheme: colorScheme === 'auto' ? undefined : colorScheme,
    domain: colorDomain,
  };
  const own = colorScheme === 'auto' && spread.min >= 0 ? rampFor(around.dark) : undefined;
  const scale = numberColors(isCount ? 'rows per cell' : summary, spread, options, own);
  const colors = scale.colors.map(hexToColor);
  const image = new ImageData(grid.width, grid.height);
  cells.forEach((cell, at) => image.data.set(colors[scale.indexOf(values[at])], cell * 4));
  if (cells.length > 0) around.setLegend(source, scale.legend);
  return image;
}

/** Counts the points in sight on the CPU, a slice at a time, and draws the counts as one image. */
class DensityLayer extends CompositeLayer<DensityProps> {
  static layerName = 'DensityLayer';
  declare state: { key?: unknown[]; work?: AbortController; grid?: DensityGrid; image?: ImageData };

  get isLoaded(): boolean {
    return super.isLoaded && !this.state.work;
  }

  updateState(): void {
    const { source, around } = this.props;
    const { grid } = source.parts.excerpt ?? {};
    const key = [source, around.dark, grid ?? around.sight?.bounds.join()];
    const before = this.state.key;
    if (before?.every((part, at) => part === key[at])) return;
    this.state.work?.abort();
    if (grid) return this.setState({ key, grid, image: paint(grid, this.props), work: undefined });
    const work = new AbortController();
    this.setState({ key, work });
    const count = (): void =>
      void this.recount(work.signal).catch((error: Error) => {
        if (work.signal.aborted) return;
        this.setState({ work: undefined });
        this.raiseError(error, 'counting');
      });
    if (before?.[0] === source) setTimeout(count, REST_MILLISECONDS);
    else count();
  }

  finalizeState(): void {
    this.state.work?.abort();
  }

  renderLayers(): Layer | null {
    const { grid, image } = this.state;
    if (!grid) return null;
    return new BitmapLayer(this.getSubLayerProps({ id: 'cells' }), {
      image,
      bounds: [...grid.bounds],
      _imageCoordinateSystem: 'cartesian',
      textureParameters: { minFilter: 'nearest', magFilter: 'nearest', mipmapFilter: 'none' },
    });
  }

  getPickingInfo({ info }: GetPickingInfoParams): PickingInfo {
    const { grid } = this.state;
    const cell = grid && info.coordinate ? grid.cellAt(info.coordinate[0], info.coordinate[1]) : -1;
    const count = grid?.counts[cell];
    return { ...info, object: count ? { count, value: grid.valueOf(cell) } : undefined };
  }

  private async recount(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { source, around, aggregation, cellSizePixels, getWeight = 1 } = this.props;
    const { getPosition, getWeight: weights } = source.parts.attributes;
    const { width, height } = around.sight ?? this.context.viewport;
    const bounds = (around.sight?.bounds ?? source.parts.bounds) as Bounds;
    if (!getPosition || !isPositions(getPosition))
      throw new Error('Give "getPosition" columns or an accessor.');
    const crowding = around.sight ? crowdingOf(source, around.sight) : 1;
    const side =
      cellSizePixels ||
      Math.max(LEAST_CELL, Math.min(MOST_CELL, Math.round(Math.sqrt(5 / crowding))));
    const cells = cellsIn({ bounds, width, height }, side);
    const grid = new DensityGrid(
      cells.bounds,
      cells.width,
      cells.height,
      aggregation,
      weights?.value ?? getWeight,
    );
    const { points } = getPosition;
    await inSlices(points.count, signal, (from, to) => grid.add(points, from, to));
    this.setState({ grid, image: paint(grid, this.props), work: undefined });
  }
}

export const densityLayers: Builder = (_layer, props, around) => [
  new DensityLayer({ ...props, around, isAggregate: true } as unknown as DensityProps),
];
