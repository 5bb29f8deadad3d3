import { isContinuous } from '../../scales';
import type { Table } from '../../table';
import { BACKDROP, bandAxis, binnedAxis, Encoder, formatRange, valueIn } from './encoding';
import type { Axis, Mark, MarkInputs } from './mark';

export const USUAL_BINS = 24;

export function histogramMark(inputs: MarkInputs): Mark {
  const encoder = new Encoder(inputs);
  const column = encoder.column('xField');
  if (!isContinuous(column) && column.kind !== 'null') return barMark(inputs);
  const bins = encoder.bins(column, inputs.bins || USUAL_BINS);
  const measure = encoder.measure(inputs.yField, 'sum');
  const edges = bins.dimension.edges.map(valueIn(column));
  const barsOf = (table: Table) => {
    const { cells, used } = encoder
      .group([bins], table)
      .reduce(measure.aggregate, measure.of(table));
    if (table === inputs.data) encoder.noteSkipped(used);
    return cells.map(({ codes, value }) => ({
      ...encoder.place(codes),
      x1: edges[codes[2]],
      x2: edges[codes[2] + 1],
      value,
    }));
  };
  const bars = barsOf(inputs.data);
  const backdrop = hasBackdrop(inputs, measure.aggregate) ? barsOf(inputs.all) : [];
  const shape = { x1: 'x1', x2: 'x2', y: 'value', insetLeft: 0.5, insetRight: 0.5 };
  return {
    ...encoder.common,
    description: `Histogram of ${column.name}`,
    x: binnedAxis(column, bins),
    y: { label: measure.label, type: 'linear' },
    draw: (plot, isPicked) => [
      plot.rectY(backdrop, { ...shape, ...encoder.style('fill', isPicked), ...BACKDROP }),
      plot.rectY(bars, {
        ...shape,
        ...encoder.style('fill', isPicked),
        title: (bar) =>
          encoder.tip(bar, {
            [column.name]: formatRange(bar.x1, bar.x2),
            [measure.label]: bar.value,
          }),
        tip: true,
      }),
      plot.ruleY([0]),
    ],
  };
}

/** Bars stand up, unless the categories are on y and the numbers, if any, on x. */
export const liesDown = (
  table: Table,
  { xField, yField }: Pick<MarkInputs, 'xField' | 'yField'>,
): boolean =>
  yField !== '' &&
  !isContinuous(table.column(yField)) &&
  (xField === '' || isContinuous(table.column(xField)));

export function barMark(inputs: MarkInputs): Mark {
  const { all, xField, yField } = inputs;
  const encoder = new Encoder(inputs);
  const lies = liesDown(all, inputs);
  const bands = encoder.categories(encoder.column(lies ? 'yField' : 'xField').name);
  const measure = encoder.measure(lies ? xField : yField, 'sum');
  const { categories, ordered } = bands.dimension;
  const barsOf = (table: Table) => {
    const { cells, used } = encoder
      .group([bands], table)
      .reduce(measure.aggregate, measure.of(table));
    if (table === inputs.data) encoder.noteSkipped(used);
    return cells.map(({ codes, value }) => ({
      ...encoder.place(codes),
      category: categories[codes[2]],
      value,
    }));
  };
  const bars = barsOf(inputs.data);
  const backdrop = hasBackdrop(inputs, measure.aggregate) ? barsOf(all) : [];
  // Plain text has no order of its own, so the longest bar comes first.
  const totals = inputs.d3.rollup(
    backdrop.length > 0 ? backdrop : bars,
    (stack) => inputs.d3.sum(stack, (bar) => bar.value),
    (bar) => bar.category,
  );
  const order = ordered
    ? categories
    : categories.toSorted((a, b) => (totals.get(b) ?? 0) - (totals.get(a) ?? 0));
  const [bandOn, lengthOn] = lies ? ['y', 'x'] : ['x', 'y'];
  const lengths: Axis = { label: measure.label, type: 'linear' };
  type Bar = (typeof bars)[number];
  const shape = { [bandOn]: (bar: Bar) => bar.category.label, [lengthOn]: 'value' };
  if (encoder.series && !isAdditive(measure.aggregate))
    encoder.notes.push(`Each part of a bar is the ${measure.aggregate} of its own rows.`);
  return {
    ...encoder.common,
    description: `Bar chart of ${measure.label} by ${bands.field}`,
    x: lies ? lengths : bandAxis(bands, order),
    y: lies ? bandAxis(bands, order) : lengths,
    draw: (plot, isPicked) => {
      const bar = lies ? plot.barX : plot.barY;
      const style = encoder.style<Bar>('fill', isPicked, ({ category }) =>
        isPicked(bands.field, category.cell),
      );
      const title = (one: Bar): string =>
        encoder.tip(one, { [bands.field]: one.category.label, [measure.label]: one.value });
      return [
        bar(backdrop, { ...shape, ...style, ...BACKDROP }),
        bar(bars, { ...shape, ...style, title, tip: true }),
        (lies ? plot.ruleX : plot.ruleY)([0]),
      ];
    },
  };
}

const isAdditive = (aggregate: string): boolean => aggregate === 'count' || aggregate === 'sum';

/** The whole is worth drawing behind the part only where the part is a share of it. */
const hasBackdrop = ({ all, data }: MarkInputs, aggregate: string): boolean =>
  all !== data && isAdditive(aggregate);
