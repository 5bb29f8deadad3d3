import type { Column, Table } from '../table';

/** For a table whose every row stands for many: what those rows' values of one column come to. */
export interface Statistics {
  /** How many are finite. */
  readonly count: ArrayLike<number>;
  readonly sum: ArrayLike<number>;
  readonly min: ArrayLike<number>;
  readonly max: ArrayLike<number>;
}

export interface Weights {
  readonly rows: ArrayLike<number>;
  readonly total: number;
  readonly statistics?: Statistics;
  /** The columns in which one value stands for several different ones. */
  readonly blurred: readonly string[];
}

const weights = new WeakMap<Table | Column, Weights>();

export function setWeights(table: Table, given: Omit<Weights, 'total'>): void {
  const entry = {
    ...given,
    total: Float64Array.from(given.rows).reduce((sum, count) => sum + count, 0),
  };
  for (const holder of [table, ...table.columns]) weights.set(holder, entry);
}

/** Undefined for an ordinary table, or a column of one. */
export const weightsOf = (holder: Table | Column): Weights | undefined => weights.get(holder);

export const rowCountOf = (table: Table): number => weightsOf(table)?.total ?? table.numRows;
