import { floatColumn, type Column } from '../table/column';
import { finish, rowsWhere } from '../table/pace';
import { aggregate as summarise, type Statistic } from '../table/relational/aggregate';
import { membersOf, type Groups as RowGroups } from '../table/relational/groups';
import { NOWHERE, type Dimension } from './dimension';
import type { Weights } from './weights';

export const AGGREGATES = ['count', 'sum', 'mean', 'median', 'min', 'max'] as const;
export type Aggregate = (typeof AGGREGATES)[number];

/** A dimension applied to one column. A chart without a colour or a facet passes `undefined`. */
export type Grouping = { dimension: Dimension; column: Column } | undefined;

/** Rows sorted into every combination of some dimensions. The tables' own Group By sums them up. */
export class Groups {
  readonly size: number;
  /** Each row's group, or `NOWHERE`. */
  readonly keys: Int32Array;
  private readonly sizes: number[];
  private numbered?: RowGroups;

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
    const weights = values ? this.weights?.statistics?.count : this.weights?.rows;
    return this.summary(weights ? 'sum' : 'count', weights ?? values).map((count) => count || 0);
  }

  /** Each group's finite values, ascending. */
  sorted(values: ArrayLike<number>): Float64Array[] {
    const finite = finish(rowsWhere(values.length, (row) => Number.isFinite(values[row])));
    const { rows, starts } = finish(membersOf(this.rowGroups, finite));
    const all = new Float64Array(rows.length).map((_, at) => values[rows[at]]);
    return Array.from({ length: this.size }, (_, key) =>
      all.subarray(starts[key], starts[key + 1]).sort(),
    );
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

  /** Of a table whose rows each stand for many, it merges what those come to. */
  private combine(
    aggregate: Aggregate,
    values: ArrayLike<number>,
    counts: Float64Array,
  ): Float64Array {
    const parts = this.weights?.statistics;
    if (!parts || aggregate === 'median') return this.summary(aggregate, values);
    if (aggregate !== 'mean') return this.summary(aggregate, parts[aggregate]);
    return this.summary('sum', parts.sum).map((sum, key) => sum / counts[key]);
  }

  private summary(op: Statistic['op'], values?: ArrayLike<number>): Float64Array {
    const column = values && floatColumn(op, values);
    const result = finish(summarise(column, { op, finite: true }, this.rowGroups));
    return (result.numbers() as Float64Array).subarray(0, this.size);
  }

  /** Rows with no place form one more group. */
  private get rowGroups(): RowGroups {
    const { keys, size } = this;
    if (this.numbered) return this.numbered;
    const ids = new Uint32Array(keys.length);
    for (let row = 0; row < keys.length; row++) ids[row] = keys[row] < 0 ? size : keys[row];
    return (this.numbered = { ids, count: size + 1 });
  }
}

/** What the rows of one group come to. */
export interface Reduced {
  readonly codes: readonly number[];
  readonly value: number;
  readonly count: number;
}
