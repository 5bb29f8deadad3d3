// What a table operator does, as plain data. It has three readers: `derivationOf` gives the
// browser's work and the kernel's step, and the printers write it as code.
import type { Renaming } from '../deferred/plan';
import type { Formula, FormulaColumn } from '../formula/tree';
import type { Aggregate, AggregateName } from '../relational/aggregate';
import type { BinUnit } from '../relational/bin';
import type { CastType } from '../relational/cast';
import type { FillOptions } from '../relational/fill';
import type { Condition } from '../relational/filter';
import type { SortKey } from '../relational/groups';
import type { JoinOptions } from '../relational/join';
import type { Ruler } from '../relational/ruler';
import type { Clause } from '../relational/select';
import type { TopOptions } from '../relational/top';
import type { WindowOptions } from '../relational/window';
import type { Spelling } from '../text/infer';
import type { CellSettings } from './cells';

type List<T> = readonly T[];

/** Each kind of step, with its settings. */
export interface StepSettings {
  /** A `formula` counts as one more condition. */
  filter: { conditions: List<Condition>; match: 'all' | 'any'; formula?: Formula };
  formula: { columns: List<FormulaColumn> };
  /** Keeps the rows that meet every clause of a selection. */
  select: { clauses: List<Clause> };
  sort: { keys: List<SortKey> };
  /** As in JavaScript and Python, a negative end counts from the last row. */
  slice: { start: number; end: number };
  distinct: { keys: List<string>; keep: 'first' | 'last' };
  sample: { size: number; seed: number };
  /** Converts, then keeps just the columns in `names`. `casts` go by the old names. */
  columns: {
    names: Renaming;
    casts?: List<{ column: string; type: CastType }>;
    invalid?: 'error' | 'missing';
    spelling?: Spelling;
  };
  bin: { column: string; as: string; width: number };
  /** Numbers the bins of a log scale, of which `per` make a power of ten. Only charts use it. */
  log: { column: string; as: string; per: number };
  /** With `onClock`, for charts, the kernel gives a reading of the zone's clocks and no instant. */
  truncate: { column: string; as: string; unit: BinUnit; onClock?: boolean };
  /** Numbers each value's place among a control's stops. Only cubes use it. */
  place: { column: string; as: string; ruler: Ruler };
  /** Numbers the cell of a map that each row lies in. Only layers use it. */
  cell: CellSettings;
  group: { keys: List<string>; aggregates: List<Aggregate> };
  window: WindowOptions;
  top: TopOptions;
  fill: FillOptions;
  join: JoinOptions;
  concat: object;
  /** With no `values`, rows are counted. */
  pivot: { keys: List<string>; names: string; values?: string; op: AggregateName };
  unpivot: { columns: List<string>; nameAs: string; valueAs: string };
}

export type StepKind = keyof StepSettings;
export type Step<Kind extends StepKind = StepKind> = {
  [K in Kind]: Readonly<{ kind: K } & StepSettings[K]>;
}[Kind];
