// The steps by which a layer asks the kernel about its rows.
import type { Table } from '../../../table';
import { derive, isInKernel, type DeferredTable, type Watcher } from '../../../table/deferred';
import type { Aggregate } from '../../../table/relational/aggregate';
import type { Condition } from '../../../table/relational/filter';
import type { Step } from '../../../table/steps';
import type { Lattice } from '../../../table/steps/cells';
import { answer, questionOf, willAsk } from '../../cubes';

export const [CELL, X, Y, ROWS] = ['cell', 'x', 'y', 'rows'].map((name) => `graphcell: ${name}`);
export const COUNT_ROWS: Aggregate = { op: 'count', column: '', as: ROWS };

/** The columns of longitude and latitude. */
export type Place = [string, string];

/** Steps that go row by row, and then a grouping. */
export interface Grouping {
  readonly steps: readonly Step[];
  readonly group: Step<'group'>;
}

export const where = (match: 'all' | 'any', conditions: Condition[]): Step => ({
  kind: 'filter',
  match,
  conditions,
});

export const between = (column: string, ...ends: number[]): Condition => ({
  column,
  condition: 'between',
  value: ends,
});

export const numbering = (columns: Place, lattice: Lattice): Step => ({
  kind: 'cell',
  columns,
  as: [CELL, X, Y],
  lattice,
});

export const byCell = (steps: readonly Step[], aggregates: readonly Aggregate[]): Grouping => ({
  steps,
  group: { kind: 'group', keys: [CELL], aggregates },
});

export async function after(table: DeferredTable, steps: readonly Step[]): Promise<DeferredTable> {
  for (const step of steps) table = await derive([table], step, 'kernel');
  return table;
}

const asQuestion = (table: DeferredTable, { steps, group }: Grouping) =>
  isInKernel(table) ? questionOf(table, steps, group) : undefined;

/** The steps must bound the number of groups. */
export async function directly(
  table: DeferredTable,
  { steps, group }: Grouping,
  watcher: Watcher,
): Promise<Table> {
  return (await (await after(table, [...steps, group])).collectIfSmall(Infinity, watcher)) as Table;
}

/** From a cube while a gesture lasts. */
export const groupsFor = (
  table: DeferredTable,
  grouping: Grouping,
  watcher: Watcher,
): Promise<Table> =>
  answer(asQuestion(table, grouping), watcher, () => directly(table, grouping, watcher));

/** Says all that a layer will ask once a gesture changes its table, in place of what it said before. */
export function foretell(table: DeferredTable, path: string, groupings: readonly Grouping[]): void {
  const asker = { path };
  for (const grouping of groupings) willAsk(table, asQuestion(table, grouping), asker);
}

/** The table before its filters. */
export const rootOf = (table: DeferredTable): object =>
  asQuestion(table, byCell([], []))?.root ?? table;
