// A side of a chart that has a band for each category.
import {
  binsOf,
  clockIn,
  cycleOf,
  formatCount,
  Groups,
  hasOrder,
  isContinuous,
  isCycle,
  isTemporal,
  labelsFor,
  sortCategories,
  tally,
  weightsOf,
  type Categories,
  type Category,
  type Cycle,
  type Sort,
} from '../../scales';
import type { Column } from '../../table';
import type { BinUnit } from '../../table/relational/bin';
import { zoneOf } from '../../table/zones';
import { labelledCategories, type Channel, type Encoder, type Measure } from './encoding';
import type { BandAxis, MarkInputs, Side } from './mark';

export const MAX_BANDS = 60;

export interface Bands extends Channel<Categories> {
  /** `valueOf` is what a sort by value goes by, and `usual` the order of plain text. */
  axis(usual: Sort, valueOf: (category: Category) => number | undefined): BandAxis;
}

/** Whether x is a part of a time that comes round again, such as the day of the week. */
export const isCyclic = ({ timeUnit }: Pick<MarkInputs, 'timeUnit'>, column: Column): boolean =>
  isCycle(timeUnit) && isTemporal(column);

/** The label of an axis names what its numbers do not: the zone of times, and the unit of durations. */
export function labelOf(column: Column, part?: string): string {
  const details = [part, zoneOf(column), column.kind === 'duration' && 'ms'].filter(Boolean);
  return details.length > 0 ? `${column.name} (${details.join(', ')})` : column.name;
}

/** One row of the column for each of the `most` categories that come first by their measure. */
function leaders(
  { all, sort }: MarkInputs,
  column: Column,
  measure: Measure,
  most: number,
): Column {
  const { cells, places } = tally(column);
  const dimension = { size: cells.length, code: () => places };
  const groups = new Groups([{ dimension, column }], column.length, weightsOf(all));
  const kept = groups
    .reduce(measure.aggregate, measure.of(all))
    .cells.sort((a, b) => (sort === 'ascending' ? a.value - b.value : b.value - a.value))
    .slice(0, most);
  return column.take(Uint32Array.from(kept, ({ codes }) => places.indexOf(codes[0])));
}

/** A category for each month, say. None stands for one value, so none can be selected. */
function periodsOf(column: Column, unit: BinUnit | Cycle): Categories {
  if (isCycle(unit)) return cycleOf(unit);
  const { size, edges, code } = binsOf(column, 0, { unit });
  const labels = labelsFor(edges.slice(0, -1).map(clockIn(zoneOf(column))), 'time');
  // The hour that clocks repeat needs a label of its own.
  const categories = labels.map((label, at) => ({
    label: labels.indexOf(label) < at ? `${label} again` : label,
  }));
  return { size, distinct: size, ordered: true, categories, code };
}

/** Of too many categories it keeps those with the greatest `measure`, or else the commonest. */
export function bandsOf(
  encoder: Encoder,
  side: Side,
  column: Column,
  { measure, most = MAX_BANDS }: { measure?: Measure; most?: number } = {},
): Bands {
  const { inputs } = encoder;
  const { timeUnit, sort } = inputs;
  const field = column.name;
  if (inputs[`${side}Domain`].some((end) => end !== null))
    throw new Error(
      `"${side}Domain" needs an axis of numbers or times, but "${field}" is drawn as categories. Clear it, or filter the rows.`,
    );
  const part = side === 'x' && timeUnit !== 'auto' ? timeUnit : undefined;
  const distinct = part ? 0 : tally(column).cells.length;
  const isRanked =
    distinct > most && measure && (measure.aggregate !== 'count' || sort === 'ascending');
  const dimension = part
    ? periodsOf(column, part)
    : labelledCategories(isRanked ? leaders(inputs, column, measure, most) : column, most);
  if (distinct > most) {
    const among = `of ${formatCount(distinct)} values of ${field}`;
    encoder.omitsCategories = true;
    encoder.notes.push(
      isRanked
        ? `The ${dimension.size} ${among} with the ${sort === 'ascending' ? 'least' : 'greatest'} ${measure.label} are shown.`
        : `The ${formatCount(most)} commonest ${among} are shown.`,
    );
  }
  return {
    field,
    dimension,
    axis(usual, valueOf) {
      const order = { sort: isRanked && sort === 'auto' ? ('descending' as const) : sort, usual };
      const isInOrder = order.sort === 'auto' || order.sort === 'label';
      const isDated = dimension.categories.every(
        ({ cell, label }) => !cell || /^\d{4}\b/.test(label),
      );
      return {
        type: 'band',
        label: labelOf(column, part),
        column: part ? undefined : field,
        categories: sortCategories(column, dimension, order, valueOf),
        isSequence: isInOrder && hasOrder(dimension) && (isContinuous(column) || isDated),
      };
    },
  };
}

/** For a sort by value: the sum of each category's shapes, or their mean where they do not add up. */
export function totalsOf<Shape extends { value: number }>(
  shapes: readonly Shape[],
  categoryOf: (shape: Shape) => Category,
  isAdditive: boolean,
): (category: Category) => number | undefined {
  const totals = new Map<Category, [sum: number, count: number]>();
  for (const shape of shapes) {
    const [sum, count] = totals.get(categoryOf(shape)) ?? [0, 0];
    totals.set(categoryOf(shape), [sum + shape.value, count + 1]);
  }
  return (category) => {
    const total = totals.get(category);
    return total && total[0] / (isAdditive ? 1 : total[1]);
  };
}
