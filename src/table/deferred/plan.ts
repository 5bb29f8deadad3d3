// What the kernel is asked to run. It is data: `graphcell/_pushdown` builds expressions from it.
import type { Ruler } from '../relational/ruler';
import type { Formula, FormulaColumn } from '../formula/tree';
import type { CellSettings } from '../steps/cells';

/** A value as text, so that no digit is lost. Dates are days since 1970, and timestamps microseconds. */
export type Literal = string;

/** A missing value, which includes NaN, meets only `null`, with or without `not`. */
export type Test =
  | { test: 'all' | 'any'; of: Test[] }
  | { test: 'null'; column: string; not?: boolean }
  | { test: 'in'; column: string; values: Literal[]; not?: boolean }
  | {
      test: '<' | '<=' | '>' | '>=' | 'contains' | 'starts with' | 'ends with';
      column: string;
      value: Literal;
      not?: boolean;
    }
  | { test: 'inside'; columns: string[]; polygon: [number, number][] };

/** `labels` are the order of an ordered category. */
export type Key = { column: string; labels?: string[]; descending?: boolean };

/** With `finite`, infinities are skipped as missing values are. */
export type Summary = { op: string; column: string; as: string; q?: number; finite?: boolean };

/** The groups of a window, and the order within each. */
type Over = { keys: Key[]; order: Key[] };

/** A rank has `by`, the order that it goes by. */
type Windowed = { op: string; column: string; size: number; as: string; by?: Key[] };

/** With `isFloat`, a column of another type is converted to hold the value. */
type Filling = { column: string; value?: Literal; isFloat?: boolean };

export type Renaming = [from: string, to: string][];

export type KernelStep =
  /** A `formula` is one more part of `test`, which is then `all` or `any`. */
  | { step: 'filter'; test: Test; formula?: Formula }
  | { step: 'formula'; columns: FormulaColumn[] }
  | { step: 'sort'; keys: Key[] }
  | { step: 'slice'; start: number; end: number }
  | { step: 'columns'; names: Renaming }
  /** The width is `units / per`, both whole, so that the edges are exact. */
  | { step: 'bin'; column: string; as: string; units: number; per: number }
  /** Numbers the bins of a log scale, of which `per` make a power of ten. Values up to 0 share one. */
  | { step: 'log'; column: string; as: string; per: number }
  /** With `onClock`, the result is a reading of the zone's clocks, and no instant. */
  | { step: 'truncate'; column: string; as: string; unit: string; onClock?: boolean }
  | { step: 'place'; column: string; as: string; ruler: Ruler }
  /** A name in `as` is empty if that column is not wanted. */
  | ({ step: 'cell' } & CellSettings)
  | { step: 'distinct'; keys: string[]; keep: string }
  | { step: 'group'; keys: Key[]; summaries: Summary[] }
  | ({ step: 'window'; columns: Windowed[]; fullWindows: boolean } & Over)
  | ({ step: 'top'; count: number; ties: string } & Over)
  | ({ step: 'fill'; method: string; columns: Filling[] } & Over)
  | { step: 'join'; how: string; right: Plan; keys: Renaming; names: Renaming };

export type Plan = {
  /** The handle of an object in the kernel, or else `inline`: a small table, as Arrow in base64. */
  source?: string;
  inline?: string;
  /** Those of the source that the steps or the result need. */
  columns: string[];
  steps: KernelStep[];
};

export const extended = (plan: Plan, step: KernelStep): Plan => ({
  ...plan,
  steps: [...plan.steps, step],
});
