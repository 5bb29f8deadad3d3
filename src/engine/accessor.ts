import type { Legend } from '../scales';

/** What deck.gl passes beside the row. `data` is the layer's data: a table or an array. */
export interface RowInfo {
  index: number;
  data: unknown;
}

/** A function of one row. The row may be a cursor that moves on, so it must not be kept. */
export interface Accessor<T = unknown> {
  (row: unknown, info: RowInfo): T;
  /** What it computes, in the user's words, such as "mag". */
  label?: string;
  /** The only columns that it reads, when that is known. @internal */
  columns?: readonly string[];
  /** Gives the value of `label` for one of this accessor's results. Set by linear steps. @internal */
  invert?: (result: number) => number;
  /** @internal */
  legend?: Legend;
}

export function isAccessor(value: unknown): value is Accessor {
  return typeof value === 'function';
}

type Constants<Args> = { [K in keyof Args]: Exclude<Args[K], Accessor> };

/**
 * Applies `operation` to arguments that may be accessors. With none among them this is a plain
 * call; otherwise it gives an accessor that applies `operation` to each row's values.
 */
export function perRow<const Args extends readonly unknown[], Result>(
  args: Args,
  operation: (...values: Constants<Args>) => Result,
): Result | Accessor<Result> {
  const apply = operation as unknown as (...values: readonly unknown[]) => Result;
  const accessors = args.filter(isAccessor);
  if (accessors.length === 0) return apply(...args);
  const [first] = accessors;
  const composed: Accessor<Result> =
    args.length === 1
      ? (row, info) => apply(first(row, info))
      : (row, info) => apply(...args.map((arg) => (isAccessor(arg) ? arg(row, info) : arg)));
  if (accessors.every((accessor) => accessor.columns)) {
    composed.columns = [...new Set(accessors.flatMap((accessor) => accessor.columns ?? []))];
  }
  return composed;
}
