import * as d3 from 'd3';
import {
  Groups,
  binsOf,
  categoriesOf,
  formatIn,
  formatValue,
  isContinuous,
  labelsFor,
  spreadOf,
} from '../../scales';
import type { Column } from '../../table';
import { validityOf } from '../../table/buffers';

const BARS = 16;
/** Counting text means decoding it, so beyond this many rows an even sample is counted. */
const MAX_COUNTED_ROWS = 50_000;

export interface ColumnSummary {
  readonly missing: number;
  /** The bars of a small histogram: bins in order, or the commonest values. */
  readonly bars: readonly { label: string; count: number }[];
  /** Such as "3 to 9" or "12 values". */
  readonly caption: string;
}

function countMissing(column: Column): number {
  if (column.kind === 'null') return column.length;
  const isValid = validityOf(column.data);
  let missing = 0;
  for (let row = 0; isValid && row < column.length; row++) if (!isValid(row)) missing++;
  return missing;
}

export function summarise(column: Column): ColumnSummary {
  const missing = countMissing(column);
  if (missing === column.length) return { missing, bars: [], caption: '' };
  if (isContinuous(column)) {
    const dimension = binsOf(column, BARS);
    const counts = [...new Groups([{ dimension, column }], column.length).counts()];
    const { unit, min, max } = spreadOf(column);
    const ends =
      unit === 'time'
        ? [min, max].map((end) => new Date(end).toISOString().slice(0, 10))
        : labelsFor([min, max], unit);
    const edge = (at: number): string => formatIn(column)(dimension.edges[at]);
    const bars = counts.map((count, at) => ({ label: `${edge(at)} to ${edge(at + 1)}`, count }));
    return {
      missing,
      bars,
      caption: counts.some(Boolean) ? [...new Set(ends)].join(' to ') : '',
    };
  }
  if (!['text', 'category', 'boolean', 'time'].includes(column.kind))
    return { missing, bars: [], caption: '' };
  const stride = Math.ceil(column.length / MAX_COUNTED_ROWS);
  const counted =
    stride === 1 ? column : column.take(Uint32Array.from(d3.range(0, column.length, stride)));
  const dimension = categoriesOf(counted, BARS);
  const counts = new Groups([{ dimension, column: counted }], counted.length).counts();
  const bars = dimension.categories.flatMap(({ label, cell }, at) =>
    cell === null ? [] : { label, count: counts[at] * stride },
  );
  const distinct = dimension.distinct - Math.min(1, countMissing(counted));
  return {
    missing,
    bars: dimension.ordered ? bars : bars.sort((a, b) => b.count - a.count),
    caption: `${stride > 1 ? '≥ ' : ''}${formatValue(distinct)} ${distinct === 1 ? 'value' : 'values'}`,
  };
}
