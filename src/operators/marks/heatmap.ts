import { greatest, rollup } from 'd3-array';
import {
  coordinatePairs,
  isDiscrete,
  numberColors,
  rampOf,
  spreadOfNumbers,
  weightsOf,
  type Category,
  type NumberColors,
  type Reduced,
} from '../../scales';
import { FEW_VALUES, meansOf } from '../table/summary';
import { bandsOf, isCyclic, totalsOf } from './bands';
import { Encoder, fading, literal, type Channel, type Measure, type Placed } from './encoding';
import { labelsWithin, shortValue } from './labels';
import type { Axis, Mark, MarkInputs, RulerAxis, Side } from './mark';
import { binnedOf } from './rulers';
import { trendOf } from './trend';

const USUAL_BINS = 24;
const DENSITY_BINS = 120;
const MAX_BINS = 80;

/** The most bins across and up. */
export function binCounts(asked: number, isDensity: boolean): [number, number] {
  const bins = isDensity
    ? Math.min(asked || DENSITY_BINS, DENSITY_BINS)
    : Math.min(asked || USUAL_BINS, MAX_BINS);
  return [Math.max(4, bins), Math.max(2, bins * (isDensity ? 0.5 : 0.6))];
}

type Tile = Reduced & Placed;

/** One side of the grid: bands for categories, bins for numbers and times. */
interface Edge {
  readonly channel: Channel;
  /** Its axis, once the cells are known. It notes what its end bins gather. */
  finish(cells: readonly Tile[], measure: Measure): Axis;
  /** Plot's channels for a cell's extent on this side, and for its middle. */
  readonly extent: Record<string, (tile: Tile) => unknown>;
  middle(tile: Tile): unknown;
  label(tile: Tile): string;
  category?(tile: Tile): Category;
}

function edgeOf(encoder: Encoder, side: Side, count: number, isDensity: boolean): Edge {
  const { inputs } = encoder;
  const column = encoder.column(side);
  const at = side === 'x' ? 2 : 3;
  const isFew = isDiscrete(column, inputs.fits[side].window ? 0 : FEW_VALUES);
  if (!isDensity && (isFew || (side === 'x' && isCyclic(inputs, column)))) {
    const bands = bandsOf(encoder, side, column);
    const category = ({ codes }: Tile): Category => bands.dimension.categories[codes[at]];
    const label = (tile: Tile): string => category(tile).label;
    return {
      channel: bands,
      finish: (cells, { isAdditive }) => bands.axis('label', totalsOf(cells, category, isAdditive)),
      extent: { [`${side}1`]: label },
      middle: label,
      label,
      category,
    };
  }
  const bins = binnedOf(encoder, side, column, count);
  const [from, to] = [0, 1].map(
    (end) =>
      ({ codes }: Tile) =>
        bins.places[codes[at] + end],
  );
  return {
    channel: bins,
    finish(cells) {
      bins.noteTails(
        cells,
        at,
        side === 'x' ? ['left edge', 'right edge'] : ['bottom edge', 'top edge'],
      );
      return bins.axis;
    },
    extent: { [`${side}1`]: from, [`${side}2`]: to },
    middle: (tile) => (from(tile) + to(tile)) / 2,
    label: ({ codes }) => bins.label(codes[at]),
  };
}

/** A crowd goes from pale to dark, so that stray rows do not outshine it. */
const crowdRamp = (share: number): string => rampOf('YellowGreenBlue')(0.24 + 0.72 * share);

function shadesOf(
  { colorScale }: MarkInputs,
  tiles: readonly Tile[],
  measure: Measure,
  isDensity: boolean,
): NumberColors {
  const spread = spreadOfNumbers(tiles.map(({ value }) => value));
  const { domain, classes, breaks, scheme } = colorScale;
  if (measure.aggregate !== 'count' || domain || classes || breaks)
    return numberColors(measure.label, spread, colorScale);
  const scale =
    spread.min > 0 && spread.max > (isDensity ? 30 : 100) * spread.min ? 'log' : 'linear';
  const ramp = isDensity && !scheme ? crowdRamp : undefined;
  return numberColors(measure.label, spread, { scale, ...colorScale }, ramp);
}

/** A cell's colour is its count of rows, an aggregate of `colorField`, or that column's commonest category. */
export function heatmapMark(inputs: MarkInputs, { isDensity = false } = {}): Mark {
  const { data, colorField, colors, trend } = inputs;
  const byCategory =
    !!colors && 'palette' in colors && !weightsOf(data)?.blurred.includes(colorField);
  const encoder = new Encoder(inputs, { series: byCategory });
  // Facets share the width, and the budget of shapes.
  const [across, up] = binCounts(inputs.bins, isDensity);
  const x = edgeOf(
    encoder,
    'x',
    Math.max(4, across / (encoder.facets?.dimension.size ?? 1)),
    isDensity,
  );
  const y = edgeOf(encoder, 'y', up, isDensity);
  const measure = encoder.measure(byCategory ? '' : colorField, 'mean');
  const cells = encoder.reduce([x.channel, y.channel], measure);
  const axes = { x: x.finish(cells, measure), y: y.finish(cells, measure) };
  const commonest = (rivals: Tile[]): Tile => greatest(rivals, ({ count }) => count) ?? rivals[0];
  const tiles = byCategory
    ? [...rollup(cells, commonest, ({ codes }) => codes.slice(1).join()).values()]
    : cells;
  if (byCategory) encoder.notes.push(`Each cell has the colour of its commonest ${colorField}.`);
  const shades = byCategory ? undefined : shadesOf(inputs, tiles, measure, isDensity);
  const colorOf = (tile: Tile): string => tile.series?.color ?? shades?.colorOf(tile.value) ?? '';

  // Latitude does not depend on longitude.
  const isMap = (): boolean =>
    coordinatePairs(data, { inDegrees: false }).some(
      (pair) => pair.includes(x.channel.field) && pair.includes(y.channel.field),
    );
  const drawTrend =
    isDensity && (trend === 'auto' ? !isMap() : trend !== 'none')
      ? trendThrough(encoder, x.channel, y.channel, axes as Record<Side, RulerAxis>)
      : undefined;
  return {
    ...encoder.common(shades?.legend),
    description: `Heatmap of ${measure.label} by ${x.channel.field} and ${y.channel.field}`,
    ...axes,
    isGrid: true,
    draw: (plot, isPicked) => [
      plot.rect(tiles, {
        ...x.extent,
        ...y.extent,
        ...encoder.style<Tile>('fill', isPicked, (tile) =>
          fading(
            [x, y].every(
              ({ channel, category }) => !category || isPicked(channel.field, category(tile).cell),
            ),
          ),
        ),
        fill: literal(colorOf),
        shapeRendering: 'crispEdges',
        title: (tile: Tile) =>
          encoder.tip(tile, {
            [x.channel.field]: x.label(tile),
            [y.channel.field]: y.label(tile),
            [measure.label]: tile.value,
          }),
        tip: true,
      }),
      inputs.labels === 'all' && !isDensity
        ? labelsWithin(plot, tiles, colorOf, {
            ...encoder.frame,
            x: x.middle,
            y: y.middle,
            text: ({ value }: Tile) => shortValue(value),
          })
        : null,
      ...(drawTrend?.(plot, isPicked) ?? []),
    ],
  };
}

/** The trend of the rows that the grid has, from their own values and not from the middles of cells. */
function trendThrough(encoder: Encoder, x: Channel, y: Channel, axes: Record<Side, RulerAxis>) {
  const { data, trend } = encoder.inputs;
  const [slices, levels] = [x, y].map(({ field, dimension }) => dimension.code(data.column(field)));
  const keys = encoder
    .group([])
    .keys.map((key, row) => (slices[row] < 0 || levels[row] < 0 ? -1 : key));
  const [xs, ys] = [x, y].map(({ field }) => meansOf(data, field));
  const cloud = { xs, ys, keys, weights: weightsOf(data)?.rows };
  return trendOf(encoder, trend === 'linear' ? trend : 'smooth', cloud, { ...axes, slices });
}
