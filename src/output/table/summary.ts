import { range } from 'd3-array';
import {
  binsOf,
  categoriesOf,
  formatIn,
  formatValue,
  isContinuous,
  labelsFor,
  spreadOf,
  type Cell,
  type Dimension,
} from '../../scales';
import type { Column } from '../../table';
import { validityOf } from '../../table/buffers';

export const BARS = 16;
/** Counting text means decoding it, so beyond this many rows an even sample is counted. */
const MAX_COUNTED_ROWS = 50_000;

export interface ColumnSummary {
  readonly missing: number;
  /** The bars of a small histogram: bins in order, or the commonest values, each with its `cell`. */
  readonly bars: readonly { label: string; count: number; cell?: Cell }[];
  /** Such as "3 to 9" or "12 values". */
  readonly caption: string;
}

type Shape = Omit<ColumnSummary, 'missing'>;
/** How many rows a row stands for. */
type Weight = (row: number) => number;

export const NO_SHAPE: Shape = { bars: [], caption: '' };

export const isCountable = ({ kind }: Column): boolean =>
  ['text', 'category', 'boolean', 'time'].includes(kind);

/** NaN is missing too, as it is to a Filter or a Group By. */
function countMissing(column: Column): number {
  if (column.kind === 'null') return column.length;
  const numbers = column.kind === 'number' ? column.numbers() : undefined;
  const isValid = numbers ? (row: number) => !Number.isNaN(numbers[row]) : validityOf(column.data);
  let missing = 0;
  for (let row = 0; isValid && row < column.length; row++) if (!isValid(row)) missing++;
  return missing;
}

function countsIn(dimension: Dimension, column: Column, weight: Weight): number[] {
  const [counts, codes] = [Array<number>(dimension.size).fill(0), dimension.code(column)];
  for (let row = 0; row < codes.length; row++)
    if (codes[row] >= 0) counts[codes[row]] += weight(row);
  return counts;
}

export function histogramOf(column: Column, weight: Weight = () => 1): Shape {
  const dimension = binsOf(column, BARS);
  const counts = countsIn(dimension, column, weight);
  const [{ unit, min, max }, format] = [spreadOf(column), formatIn(column)];
  const ends =
    unit === 'time'
      ? [min, max].map((end) => format(end).slice(0, 10))
      : labelsFor([min, max], unit);
  const edge = (at: number): string => format(dimension.edges[at]);
  return {
    bars: counts.map((count, at) => ({ label: `${edge(at)} to ${edge(at + 1)}`, count })),
    caption: counts.some(Boolean) ? [...new Set(ends)].join(' to ') : '',
  };
}

export function commonestOf(column: Column, weight: Weight): Shape['bars'] {
  const dimension = categoriesOf(column, BARS);
  const counts = countsIn(dimension, column, weight);
  const bars = dimension.categories.flatMap(({ label, cell }, at) =>
    cell === null ? [] : { label, cell, count: counts[at] },
  );
  return dimension.ordered ? bars : bars.sort((a, b) => b.count - a.count);
}

export const valuesText = (count: number): string =>
  `${formatValue(count)} ${count === 1 ? 'value' : 'values'}`;

export function summarise(column: Column): ColumnSummary {
  const missing = countMissing(column);
  if (missing === column.length) return { missing, ...NO_SHAPE };
  if (isContinuous(column)) return { missing, ...histogramOf(column) };
  if (!isCountable(column)) return { missing, ...NO_SHAPE };
  const stride = Math.ceil(column.length / MAX_COUNTED_ROWS);
  const counted =
    stride === 1 ? column : column.take(Uint32Array.from(range(0, column.length, stride)));
  const distinct = categoriesOf(counted, 1).distinct - Math.min(1, countMissing(counted));
  return {
    missing,
    bars: commonestOf(counted, () => stride),
    caption: `${stride > 1 ? '≥ ' : ''}${valuesText(distinct)}`,
  };
}
