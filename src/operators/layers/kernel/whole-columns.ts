// Short columns that stand for long ones in the kernel, so that a scale is the same in every view.
import { isContinuous, setWeights } from '../../../scales';
import type { Column, Table } from '../../../table';
import type { DeferredTable, Watcher } from '../../../table/deferred';
import { finish } from '../../../table/pace';
import type { Aggregate } from '../../../table/relational/aggregate';
import { roundWidth } from '../../../table/relational/bin';
import { concatTables } from '../../../table/relational/stack';
import type { Step } from '../../../table/steps';
import { groupsOf } from '../../cubes';
import { CELL, COUNT_ROWS, ROWS } from './ask';

const [BINS, QUANTILES] = [2000, 2000];
/** With no more bins than this, each may be a label, and none is too rare to be kept. */
const FEW_BINS = 100;
const MAX_LABELS = 100_000;

/** The least of each group, and then the greatest of each, as one column. */
const endsIn = (groups: Table, name: string): Column =>
  finish(
    concatTables(
      ['min', 'max'].map((end) => groups.withColumns([groups.column(end).rename(name)])),
    ),
  ).column(name);

function binningFor(ends: Column): Step {
  const [least, most] = Array.from(ends.numbers());
  const common = { column: ends.name, as: CELL };
  if (/date|timestamp/.test(ends.kind))
    return {
      kind: 'truncate',
      ...common,
      unit: most - least > 1e10 ? 'day' : 'minute',
      onClock: true,
    };
  // Amounts mostly crowd at the low end.
  if (least >= 0 && most > 20 * least)
    return { kind: 'log', ...common, per: ends.kind === 'integer' ? 1000 : 200 };
  return { kind: 'bin', ...common, width: roundWidth(ends, 10 * BINS) };
}

async function quantiles(table: DeferredTable, name: string, watcher: Watcher) {
  const aggregates: Aggregate[] = [
    COUNT_ROWS,
    ...(['min', 'max'] as const).map((op) => ({ op, column: name, as: op, finite: true })),
  ];
  const ask = (steps: Step[], keys: string[]) =>
    groupsOf(table, steps, { kind: 'group', keys, aggregates }, MAX_LABELS * 10, watcher);
  const extremes = await ask([], []);
  const groups = extremes && (await ask([binningFor(endsIn(extremes, name))], [CELL]));
  if (!groups) return undefined;
  const rows = Array.from(groups.column(ROWS).numbers());
  const step = Math.max(1, rows.reduce((sum, count) => sum + count, 0) / QUANTILES);
  // The last two are the greatest value, and a missing one if there is any.
  const picked = rows.flatMap((_, at) =>
    rows.length <= FEW_BINS || at === 0 ? [at] : at >= rows.length - 2 ? [at + rows.length] : [],
  );
  let [passed, next] = [0, step / 2];
  rows.forEach((count, at) => {
    for (passed += count; next < passed; next += step)
      picked.push(passed - next > count / 2 ? at : at + rows.length);
  });
  return endsIn(groups, name).take(Uint32Array.from([...picked, 2 * rows.length - 1]));
}

async function labels(table: DeferredTable, name: string, watcher: Watcher) {
  const group = { kind: 'group', keys: [name], aggregates: [COUNT_ROWS] } as const;
  const groups = await groupsOf(table, [], group, MAX_LABELS, watcher);
  if (groups) setWeights(groups, { rows: groups.column(ROWS).numbers(), blurred: [] });
  return groups?.column(name);
}

const known = new WeakMap<DeferredTable, Map<string, Column | undefined>>();

/** Those that the kernel cannot summarise are left out. */
export async function wholeColumns(
  table: DeferredTable,
  bindings: readonly { column: string; scale?: string }[],
  watcher: Watcher,
): Promise<Map<object, Column>> {
  const made = known.get(table) ?? new Map<string, Column | undefined>();
  known.set(table, made);
  const found = new Map<object, Column>();
  for (const binding of bindings) {
    const { column: name, scale } = binding;
    const summarise =
      scale !== 'categorical' && isContinuous(table.schema.column(name)) ? quantiles : labels;
    const key = `${summarise === labels} ${name}`;
    if (!made.has(key)) made.set(key, await summarise(table, name, watcher));
    const column = made.get(key);
    if (column) found.set(binding, column);
  }
  return found;
}
