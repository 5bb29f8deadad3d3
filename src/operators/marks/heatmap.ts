import { isDiscrete, type Category } from '../../scales';
import type { Column } from '../../table';
import { bandAxis, binnedAxis, Encoder, formatRange, valueIn, type Channel } from './encoding';
import type { Cell } from './groups';
import type { Axis, IsPicked, Mark, MarkInputs } from './mark';

const USUAL_BINS = 24;
const MAX_BINS = 80;
/** Whole numbers with fewer values than this, such as hours, each get a band. */
const FEW_VALUES = 32;

/** The most bins across and up. */
export function binCounts(asked: number): [number, number] {
  const bins = Math.min(asked || USUAL_BINS, MAX_BINS);
  return [Math.max(4, bins), Math.max(2, bins * 0.6)];
}

/** One side of the grid: bands for categories, bins for numbers and times. */
interface Side {
  readonly channel: Channel;
  readonly axis: Axis;
  /** Plot's channels for this side, from a cell's code along it. */
  options(name: 'x' | 'y', codeOf: (tile: Cell) => number): Record<string, (tile: Cell) => unknown>;
  label(code: number): string;
  category?(code: number): Category;
}

function sideOf(encoder: Encoder, column: Column, bins: number, continuous: boolean): Side {
  if (!continuous && isDiscrete(column, FEW_VALUES)) {
    const channel = encoder.categories(column.name);
    const category = (code: number): Category => channel.dimension.categories[code];
    const label = (code: number): string => category(code).label;
    return {
      channel,
      axis: bandAxis(channel),
      category,
      label,
      options: (name, codeOf) => ({ [`${name}1`]: (tile) => label(codeOf(tile)) }),
    };
  }
  const channel = encoder.bins(column, bins);
  const edges = channel.dimension.edges.map(valueIn(column));
  return {
    channel,
    axis: binnedAxis(column, channel),
    label: (code) => formatRange(edges[code], edges[code + 1]),
    options: (name, codeOf) => ({
      [`${name}1`]: (tile) => edges[codeOf(tile)],
      [`${name}2`]: (tile) => edges[codeOf(tile) + 1],
    }),
  };
}

/** A cell's colour is its count of rows, an aggregate of `colorField`, or that column's commonest category. */
export function heatmapMark(inputs: MarkInputs, { continuous = false } = {}): Mark {
  const { d3, data, all, colorField } = inputs;
  const byCategory = colorField !== '' && isDiscrete(all.column(colorField), continuous ? 10 : 0);
  const encoder = new Encoder(inputs, { series: byCategory });
  // Facets share the width, and the budget of shapes.
  const [across, up] = binCounts(inputs.bins);
  const x = sideOf(
    encoder,
    encoder.column('xField'),
    Math.max(4, across / (encoder.facets?.dimension.size ?? 1)),
    continuous,
  );
  const y = sideOf(encoder, encoder.column('yField'), up, continuous);
  const measure = encoder.measure(byCategory ? '' : colorField, 'mean');
  const { cells, used } = encoder
    .group([x.channel, y.channel])
    .reduce(measure.aggregate, measure.of(data));
  encoder.noteSkipped(used);
  const commonest = (rivals: Cell[]): Cell =>
    d3.greatest(rivals, ({ count }) => count) ?? rivals[0];
  const tiles = (
    byCategory
      ? [...d3.rollup(cells, commonest, ({ codes }) => codes.slice(1).join()).values()]
      : cells
  ).map((cell) => ({
    ...cell,
    ...encoder.place(cell.codes),
  }));
  if (byCategory) encoder.notes.push(`Each cell has the colour of its commonest ${colorField}.`);

  const [least = 0, most = 1] = d3.extent(tiles, ({ value }) => value);
  const isSkewed = measure.aggregate === 'count' && most > 100 * least;
  const isSidePicked = (side: Side, code: number, isPicked: IsPicked): boolean =>
    !side.category || isPicked(side.channel.field, side.category(code).cell);
  type Tile = (typeof tiles)[number];
  return {
    ...encoder.common,
    ...(!byCategory && {
      color: { label: measure.label, domain: [least, most], type: isSkewed ? 'log' : 'linear' },
    }),
    description: `Heatmap of ${measure.label} by ${x.channel.field} and ${y.channel.field}`,
    x: x.axis,
    y: y.axis,
    draw: (plot, isPicked) => [
      plot.rect(tiles, {
        ...x.options('x', ({ codes }) => codes[2]),
        ...y.options('y', ({ codes }) => codes[3]),
        ...encoder.style<Tile>(
          'fill',
          isPicked,
          ({ codes }) => isSidePicked(x, codes[2], isPicked) && isSidePicked(y, codes[3], isPicked),
        ),
        ...(!byCategory && { fill: 'value' }),
        shapeRendering: 'crispEdges',
        title: (tile: Tile) =>
          encoder.tip(tile, {
            [x.channel.field]: x.label(tile.codes[2]),
            [y.channel.field]: y.label(tile.codes[3]),
            [measure.label]: tile.value,
          }),
        tip: true,
      }),
    ],
  };
}
