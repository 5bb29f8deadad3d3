import type { Accessor, RunContext } from '../../engine';
import type { Legend } from '../../scales';
import type { Column, Table } from '../../table';
import type { Bounds } from './extent';
import { itemsIn } from './items';

/** One value for each row, in the form that deck.gl uploads as it is. */
export interface Attribute {
  readonly value: Float64Array | Float32Array | Uint8Array;
  readonly size: number;
  readonly normalized?: boolean;
}

/** Row i lies at `xs[at]`, `ys[at]` and `zs[at]`, where `at` is `(rows ? rows[i] : i) * stride`. */
export interface Points {
  readonly count: number;
  readonly xs: ArrayLike<number>;
  readonly ys: ArrayLike<number>;
  readonly zs?: ArrayLike<number>;
  readonly rows?: Uint32Array;
  readonly stride: number;
}

/** Three numbers for each row. `points` has the same, and spares making `value`. */
export interface Positions extends Attribute {
  readonly points: Points;
}

export const isPositions = (attribute: Attribute): attribute is Positions => 'points' in attribute;

export const bytesIn = (attribute: Attribute): number =>
  isPositions(attribute) ? attribute.points.count * 24 : attribute.value.byteLength;

export interface Colors extends Attribute {
  readonly legend?: Legend;
  /** The column whose values are too many for the legend, and are named on the map instead. */
  readonly named?: string;
}

/** Where only some of a table's rows are drawn, `whole` stands for them all, so that scales hold from view to view. */
export type ScaleContext = RunContext & {
  readonly whole?: {
    /** By binding. */
    readonly columns: ReadonlyMap<object, Column>;
    readonly numRows: number;
    readonly bounds?: Bounds;
  };
};

const caches = new WeakMap<Table, WeakMap<object, Map<string, unknown>>>();

function cacheOf(table: Table, source: object): Map<string, unknown> {
  const bySource = caches.get(table) ?? new WeakMap<object, Map<string, unknown>>();
  const byKind = bySource.get(source) ?? new Map<string, unknown>();
  caches.set(table, bySource.set(source, byKind));
  return byKind;
}

/** Computes something once for a table and an accessor or binding, so that a change of style repeats nothing else. */
export function cached<T>(table: Table, source: object, kind: string, compute: () => T): T {
  const byKind = cacheOf(table, source);
  if (!byKind.has(kind)) byKind.set(kind, compute());
  return byKind.get(kind) as T;
}

/** As `cached`, for work that may be aborted: only its result is kept. */
export async function cachedWhenDone<T>(
  table: Table,
  source: object,
  kind: string,
  compute: () => Promise<T>,
): Promise<T> {
  const byKind = cacheOf(table, source);
  const result = (byKind.get(kind) as T | undefined) ?? (await compute());
  return cached(table, source, kind, () => result);
}

/** Gives a function that calls an accessor on a range of rows, through one reused row object. */
export function rowVisitor(
  table: Table,
  accessor: Accessor,
  take: (value: unknown, index: number) => void,
): (from: number, to: number) => void {
  const { row, moveTo } = table.cursor();
  const items = itemsIn(table);
  const info = { index: 0, data: items ? Array.from(items.values()) : table };
  return (from, to) => {
    for (let index = from; index < to; index++) {
      moveTo((info.index = index));
      take(accessor(items ? (info.data as unknown[])[index] : row, info), index);
    }
  };
}

export function eachRow(...[table, ...rest]: Parameters<typeof rowVisitor>): void {
  rowVisitor(table, ...rest)(0, table.numRows);
}
