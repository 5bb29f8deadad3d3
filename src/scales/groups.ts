import type { Column } from '../table';
import { NOWHERE, type Dimension } from './dimension';
import type { Weights } from './weights';

export const AGGREGATES = ['count', 'sum', 'mean', 'median', 'min', 'max'] as const;
export type Aggregate = (typeof AGGREGATES)[number];

/** A dimension applied to one column. A chart without a colour or a facet passes `undefined`. */
export type Grouping = { dimension: Dimension; column: Column } | undefined;

/** Rows sorted into every combination of some dimensions. */
export class Groups {
  readonly size: number;
  /** Each row's group, or `NOWHERE`. */
  readonly keys: Int32Array;
  private readonly sizes: number[];

  constructor(
    groupings: readonly Grouping[],
    numRows: number,
    private readonly weights?: Weights,
  ) {
    this.sizes = groupings.map((grouping) => grouping?.dimension.size ?? 1);
    this.size = this.sizes.reduce((product, size) => product * size, 1);
    const [first, ...rest] = groupings.filter((grouping) => grouping !== undefined);
    const keys = (this.keys = first ? first.dimension.code(first.column) : new Int32Array(numRows));
    for (const { dimension, column } of rest) {
      const codes = dimension.code(column);
      for (let row = 0; row < keys.length; row++) {
        keys[row] =
          keys[row] < 0 || codes[row] < 0 ? NOWHERE : keys[row] * dimension.size + codes[row];
      }
    }
  }

  /** A group's code in each dimension. */
  codesOf(key: number): number[] {
    let rest = key;
    return this.sizes
      .toReversed()
      .map((size) => {
        const code = rest % size;
        rest = (rest - code) / size;
        return code;
      })
      .reverse();
  }

  /** How many rows each group has; with `values`, how many that have a finite one. */
  counts(values?: ArrayLike<number>): Float64Array {
    const { keys } = this;
    const counts = new Float64Array(this.size);
    const weights = values ? this.weights?.statistics?.count : this.weights?.rows;
    for (let row = 0; row < keys.length; row++) {
      if (keys[row] >= 0 && (!values || Number.isFinite(values[row])))
        counts[keys[row]] += weights ? weights[row] : 1;
    }
    return counts;
  }

  /** Each group's finite values, ascending. */
  sorted(values: ArrayLike<number>): Float64Array[] {
    const { keys } = this;
    const lists = Array.from(this.counts(values), (count) => new Float64Array(count));
    const filled = new Uint32Array(this.size);
    for (let row = 0; row < keys.length; row++) {
      if (keys[row] >= 0 && Number.isFinite(values[row]))
        lists[keys[row]][filled[keys[row]]++] = values[row];
    }
    return lists.map((list) => list.sort());
  }

  /** One number for each group that has rows, and how many rows went into them all. */
  reduce(aggregate: Aggregate, values?: ArrayLike<number>): { cells: Reduced[]; used: number } {
    const counts = this.counts(values);
    const results =
      aggregate === 'count' || !values ? counts : this.combine(aggregate, values, counts);
    const cells: Reduced[] = [];
    counts.forEach(
      (count, key) =>
        count > 0 && cells.push({ codes: this.codesOf(key), value: results[key], count }),
    );
    return { cells, used: cells.reduce((sum, { count }) => sum + count, 0) };
  }

  private combine(
    aggregate: Aggregate,
    given: ArrayLike<number>,
    counts: Float64Array,
  ): ArrayLike<number> {
    if (aggregate === 'median') return this.sorted(given).map((list) => quantile(list, 0.5));
    const values = this.weights?.statistics?.[aggregate === 'mean' ? 'sum' : aggregate] ?? given;
    const { keys } = this;
    const results = new Float64Array(this.size).fill(
      aggregate === 'min' ? Infinity : aggregate === 'max' ? -Infinity : 0,
    );
    const step =
      aggregate === 'min'
        ? Math.min
        : aggregate === 'max'
          ? Math.max
          : (a: number, b: number) => a + b;
    for (let row = 0; row < keys.length; row++) {
      if (keys[row] >= 0 && Number.isFinite(values[row]))
        results[keys[row]] = step(results[keys[row]], values[row]);
    }
    return aggregate === 'mean' ? results.map((sum, key) => sum / counts[key]) : results;
  }
}

/** What the rows of one group come to. */
export interface Reduced {
  readonly codes: readonly number[];
  readonly value: number;
  readonly count: number;
}

/** Interpolates between neighbours, as pandas and d3 do. */
export function quantile(sorted: Float64Array, share: number): number {
  const place = (sorted.length - 1) * share;
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}
