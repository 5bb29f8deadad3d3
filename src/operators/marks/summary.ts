// A chart of a table that stays in the kernel is drawn from a summary of it: a row for each small
// bin. Those are fine enough to add up to the chart's own bins exactly.
import type { RunContext } from '../../engine';
import { extentOf, isContinuous, isTemporal, setExtent, setWeights } from '../../scales';
import type { Column, Table } from '../../table';
import {
  binning,
  DeferredTable,
  derive,
  grouping,
  schemaOf,
  truncating,
  type AnyTable,
  type Derivation,
} from '../../table/deferred';
import { isInKernel, withExtremes } from '../table/placing';

const MAX_GROUPS = 1_000_000;
/** Prefixes the summary's own columns, apart from the user's. */
const OWN = 'graphcell:';
const STATISTICS = ['count', 'sum', 'min', 'max'] as const;
/** Each with the shortest chart bin, in milliseconds, that is sure to be made of whole ones. */
const TIME_UNITS = [
  ['month', 2e9],
  ['day', 9e7],
  ['hour', 4e6],
  ['minute', 6e4],
] as const;

export interface Roles {
  /** Columns of which each value counts. */
  readonly categories: readonly string[];
  /** Continuous columns, each with the most bins that the chart will cut it into. */
  readonly binned: readonly (readonly [name: string, count: number])[];
  readonly measure?: string;
}

function fineBins(column: Column, count: number): Derivation | undefined {
  const [min, max] = extentOf(column);
  const [rough, as] = [(max - min) / count, `${OWN}${column.name}`];
  if (!isTemporal(column)) {
    // A chart's step is 1, 2, 5 or 10 times this.
    const width = Number(`1e${Math.floor(Math.log10(rough || 1))}`);
    return binning(column, as, column.kind === 'integer' ? Math.max(1, width) : width);
  }
  const [unit] = TIME_UNITS.find(([, length]) => rough >= length) ?? [
    column.kind === 'date' ? 'day' : undefined,
  ];
  return unit && truncating(column, as, unit);
}

const summaries = new WeakMap<DeferredTable, { key: string; table: Table }>();

/** `extents` are the binned columns of the unfiltered table. Undefined if the kernel cannot do it. */
async function summarise(
  source: DeferredTable,
  roles: Roles,
  extents: Column[],
  context: RunContext,
): Promise<Table | undefined> {
  const key = JSON.stringify([roles, extents.map(extentOf)]);
  const known = summaries.get(source);
  if (known?.key === key) return known.table;
  const { categories, binned, measure } = roles;
  let table = source;
  for (const [at, [, count]] of binned.entries()) {
    const bins = fineBins(extents[at], count);
    if (!bins?.step) return undefined;
    table = await derive([table], bins, 'kernel');
  }
  const names = binned.map(([name]) => name);
  const shown = [...new Set([...names, ...(measure ? [measure] : [])])].filter(
    (name) => !categories.includes(name),
  );
  const groups = grouping(
    table.schema,
    [...new Set([...categories, ...names.map((name) => OWN + name)])],
    [
      { op: 'count', column: '', as: `${OWN} rows` },
      // Any one value stands for its bin.
      ...shown.map((name) => ({ op: 'min' as const, column: name, as: name, finite: true })),
      ...names.map((name) => ({
        op: 'max' as const,
        column: name,
        as: `${OWN} last ${name}`,
        finite: true,
      })),
      ...(measure
        ? STATISTICS.map((op) => ({ op, column: measure, as: `${OWN} ${op}`, finite: true }))
        : []),
    ],
  );
  if (!groups.step) return undefined;
  const result = await (
    await derive([table], groups, 'kernel')
  ).collectIfSmall(MAX_GROUPS, context);
  if (!result) return undefined;
  const own = (name: string): ArrayLike<number> => result.column(`${OWN} ${name}`).numbers();
  const [count, sum, min, max] = measure ? STATISTICS.map(own) : [];
  const blurred = names.filter((name) => {
    const firsts = result.column(name).numbers();
    return Array.from(own(`last ${name}`)).some((last, row) => last > firsts[row]);
  });
  setWeights(result, {
    rows: own('rows'),
    blurred,
    statistics: measure ? { count, sum, min, max } : undefined,
  });
  for (const column of extents) setExtent(result.column(column.name), extentOf(column));
  summaries.set(source, { key, table: result });
  return result;
}

/**
 * The tables for a chart or a control to read, the unfiltered one last: summaries where the kernel
 * can make them, and otherwise just the named columns.
 */
export async function tablesFor(
  tables: readonly AnyTable[],
  columns: readonly string[],
  roles: Roles | undefined,
  context: RunContext,
): Promise<Table[]> {
  const all = tables[tables.length - 1];
  const isSummable = (name: string): boolean =>
    isContinuous(schemaOf(all).column(name)) && !isTemporal(schemaOf(all).column(name));
  if (
    roles &&
    tables.every((table) => isInKernel(table) && table.recipe.plan) &&
    (!roles.measure || isSummable(roles.measure))
  ) {
    const extents: Column[] = [];
    for (const [name] of roles.binned)
      extents.push((await withExtremes(all, name, context)).column(name));
    const results: (Table | undefined)[] = [];
    for (const table of tables)
      results.push(await summarise(table as DeferredTable, roles, extents, context));
    if (!results.includes(undefined)) {
      context.ranOn('kernel');
      return results as Table[];
    }
  }
  const fetched: Table[] = [];
  // The unfiltered one first, since the other is mostly made from its columns.
  for (const table of tables.toReversed())
    fetched.unshift(table instanceof DeferredTable ? await table.fetch(columns, context) : table);
  return fetched;
}
