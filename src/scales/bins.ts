import type * as D3 from 'd3';
import type { Column, NumbersInPlace } from '../table';
import { extentOf, isTemporal } from './columns';
import { NOWHERE, type Dimension } from './dimension';

export interface Bins extends Dimension {
  /** One more than there are bins. Each bin includes its lower edge; the last, both. */
  readonly edges: readonly number[];
}

/** About `count` bins with round edges: whole numbers for integers, and calendar steps in UTC for times. */
export function binsOf(d3: typeof D3, column: Column, count: number): Bins {
  const [min, max] = extentOf(column);
  const edges = isTemporal(column)
    ? timeEdges(d3, min, max, count)
    : numberEdges(d3, min, max, count, column.kind === 'integer');
  const size = edges.length - 1;
  const table = Float64Array.from(edges);
  return { size, edges, code: (source) => binEach(source.numbersInPlace(), table) };
}

function binEach({ values, rows }: NumbersInPlace, edges: Float64Array): Int32Array {
  const top = edges.length - 2;
  const first = edges[0];
  const last = edges[top + 1];
  const scale = (top + 1) / (last - first);
  const codes = new Int32Array((rows ?? values).length);
  for (let row = 0; row < codes.length; row++) {
    const value = values[rows ? rows[row] : row];
    let bin = NOWHERE;
    if (value >= first && value <= last) {
      // The guess can be off by rounding, or because months differ in length.
      bin = ((value - first) * scale) | 0;
      if (bin > top) bin = top;
      while (value < edges[bin]) bin--;
      while (bin < top && value >= edges[bin + 1]) bin++;
    }
    codes[row] = bin;
  }
  return codes;
}

function numberEdges(
  d3: typeof D3,
  min: number,
  max: number,
  count: number,
  whole: boolean,
): number[] {
  if (whole && max - min < count && Number.isSafeInteger(max + 1)) return d3.range(min, max + 2);
  const [start, stop] = d3.nice(min, max, count);
  const ticks = d3.ticks(start, stop, count);
  const isUsable =
    ticks.length > 1 &&
    ticks[0] <= min &&
    ticks[ticks.length - 1] >= max &&
    new Set(ticks).size === ticks.length;
  if (isUsable) return ticks;
  return min < max ? [min, max] : [min, min + Math.max(1, Math.abs(min) * 1e-9)];
}

function timeEdges(d3: typeof D3, min: number, max: number, count: number): number[] {
  // d3 exports this, but its type declarations leave it out.
  const { utcTickInterval } = d3 as unknown as {
    utcTickInterval(start: number, stop: number, count: number): D3.TimeInterval;
  };
  const interval = min < max ? utcTickInterval(min, max, count) : d3.utcDay;
  const end = interval.ceil(new Date(max + 1));
  return [...interval.range(interval.floor(new Date(min)), end), end].map(Number);
}
