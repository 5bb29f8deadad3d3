// Where a step on a deferred table runs.
import { EnumField, finish, TableField, type RunContext } from '../../engine';
import type { Table } from '../../table';
import {
  applied,
  canPush,
  DeferredTable,
  derive,
  deriveTwin,
  isInKernel,
  obstacleFor,
  obstacleTo,
  schemaOf,
  unmarked,
  type AnyTable,
  type Place,
} from '../../table/deferred';
import { concatTables } from '../../table/relational/stack';
import { derivationOf, type Step } from '../../table/steps';
import { answer, descending, willAsk, groupsOf, questionOf } from '../cubes';

/** A result of at most this many rows crosses at once, so that what follows it needs no kernel. */
export const SMALL_ROWS = 100_000;

export type RunOn = Place | 'auto';

export const runOnInput = (
  description = 'Where it runs when its table is from Python. `auto` keeps very large and lazy tables in the kernel.',
) => ({
  runOn: new EnumField<RunOn>('auto', {
    values: ['auto', 'browser', 'kernel'],
    primary: false,
    description,
  }),
});

/** An input that takes a table whose rows are still in the kernel as it is. */
export const anyTableInput = (description = 'A table, or a list of rows.') =>
  new TableField<AnyTable>({ description, deferred: true });

export const anyTableOutput = (description: string) => ({
  data: new TableField<AnyTable>({ description }),
});

export { isInKernel };

/** Up to this many cells a table that is shown is fetched whole, for the summaries above its columns. */
const MAX_SHOWN_CELLS = 8_000_000;

export const isShownInPages = ({ recipe, numRows = Infinity, schema }: DeferredTable): boolean =>
  recipe.place === 'kernel' || numRows * schema.columns.length > MAX_SHOWN_CELLS;

interface Options {
  readonly runOn?: RunOn;
  /** The result is likely to be small, and is worth running at once. */
  readonly reduces?: boolean;
}

/** Runs a step in the browser, or adds it to the plan that the kernel will run. */
export function runStep(
  inputs: readonly AnyTable[],
  step: Step,
  options: Options,
  context: RunContext,
): AnyTable | Promise<AnyTable> {
  const { runOn = 'auto' } = options;
  const derivation = derivationOf(step, inputs.map(schemaOf), context);
  const wantsKernel = runOn === 'auto' ? inputs.some(isInKernel) : runOn === 'kernel';
  const obstacle = wantsKernel && (obstacleTo(inputs) ?? obstacleFor(inputs, derivation));
  if (obstacle)
    context[runOn === 'kernel' ? 'warn' : 'note'](`It runs in the browser. ${obstacle}`);
  const place = wantsKernel && !obstacle ? 'kernel' : 'browser';
  const direct = () =>
    inputs.some((input) => input instanceof DeferredTable)
      ? defer(inputs, step, place, options, context)
      : applied(derivation, inputs as Table[], context.signal);
  const isAsked = step.kind === 'group' && runOn === 'auto' && !obstacle;
  const question = isAsked ? questionOf(inputs[0], [], step) : undefined;
  willAsk(inputs[0], question, context);
  if (question && inputs[0] instanceof DeferredTable) context.ranOn(place);
  const result = question ? answer(question, context, direct) : direct();
  const recorded = (table: AnyTable): AnyTable => {
    context.recordStep(step, inputs, table);
    deriveTwin(table, inputs, step);
    return descending(table, inputs[0], step);
  };
  return result instanceof Promise ? result.then(recorded) : recorded(result);
}

async function defer(
  inputs: readonly AnyTable[],
  step: Step,
  place: Place,
  { reduces }: Options,
  context: RunContext,
): Promise<AnyTable> {
  const result = await derive(inputs, step, place, context);
  context.ranOn(place);
  if (place === 'kernel')
    return (reduces && (await result.collectIfSmall(SMALL_ROWS, context))) || result;
  const table = await result.fetch([], context);
  // Hidden columns, such as pandas' row labels, come only with a collect.
  const { columns, hidden } = result.schema;
  const isWhole = table.columns.length === columns.length && hidden.length === 0;
  return reduces && isWhole ? unmarked(table) : result;
}

/** A step's `data` output. It stays synchronous for a table that is in the browser. */
export const asData = (result: AnyTable | Promise<AnyTable>) =>
  result instanceof Promise ? result.then((data) => ({ data })) : { data: result };

const extremes = new WeakMap<DeferredTable, Map<string, Table>>();

/**
 * A table in which a column has the same least and greatest finite values as in this one. With
 * `isFixed`, no gesture is expected to change the table.
 */
export async function withExtremes(
  table: AnyTable,
  name: string,
  context: RunContext,
  isFixed = false,
): Promise<Table> {
  if (!(table instanceof DeferredTable)) return table;
  const known = extremes.get(table) ?? new Map<string, Table>();
  extremes.set(table, known);
  const ends = (['min', 'max'] as const).map((op) => ({ column: name, op, as: op, finite: true }));
  const summary: Step<'group'> = { kind: 'group', keys: [], aggregates: ends };
  if (!isInKernel(table) || !canPush([table], summary)) return table.fetch([name], context);
  if (!isFixed) willAsk(table, questionOf(table, [], summary), context);
  if (!known.has(name)) {
    const row = (await groupsOf(table, [], summary, 1, context)) as Table;
    const parts = ends.map(({ as }) => row.withColumns([row.column(as).rename(name)]));
    known.set(name, finish(concatTables(parts)));
  }
  return known.get(name) as Table;
}
