// A chart of a table that stays in the kernel is drawn from a summary of it: a row for each small
// bin. Those are fine enough to add up to the chart's own bins exactly.
import type { RunContext } from '../../engine';
import {
  extentOf,
  grainOf,
  isContinuous,
  isTemporal,
  lengthOf,
  setExtent,
  setWeights,
  spreadOf,
  weightsOf,
  type Fit,
} from '../../scales';
import type { Column, Table } from '../../table';
import { canPush, DeferredTable, derive, schemaOf, type AnyTable } from '../../table/deferred';
import type { Step } from '../../table/steps';
import { zoneOf } from '../../table/zones';
import { isInKernel, withExtremes } from './placing';

const MAX_GROUPS = 1_000_000;
const SAMPLE_SIZE = 20_000;
const MAX_KEPT = 6;
/** Prefixes the summary's own columns, apart from the user's. */
const OWN = 'graphcell:';
const STATISTICS = ['count', 'sum', 'min', 'max'] as const;

export interface Roles {
  /** Columns of which each value counts. */
  readonly categories: readonly string[];
  /** Continuous columns, each with the most bins that the chart will cut it into. */
  readonly binned: readonly (readonly [name: string, count: number, fit: Fit])[];
  readonly measure?: string;
}

type Grain = ReturnType<typeof grainOf>;

const isSummable = (column: Column): boolean => isContinuous(column) && !isTemporal(column);

function fineBins(source: Column, as: string, grain: Grain): Step | undefined {
  const column = source.name;
  if ('width' in grain) return { kind: 'bin', column, as, width: grain.width };
  if ('perDecade' in grain) return { kind: 'log', column, as, per: grain.perDecade };
  const { unit } = grain;
  if (unit === 'second' || unit === 'millisecond') return undefined;
  return { kind: 'truncate', column, as, unit, onClock: zoneOf(source) !== undefined };
}

const summaries = new WeakMap<DeferredTable, Map<string, Table>>();

/** `extents` are the binned columns of the unfiltered table. Undefined if the kernel cannot do it. */
async function summarise(
  source: DeferredTable,
  { categories, binned, measure }: Roles,
  extents: Column[],
  context: RunContext,
): Promise<Table | undefined> {
  const grains = binned.map(([, count, fit], at) => grainOf(extents[at], count, fit));
  const names = binned.map(([name]) => name);
  const key = JSON.stringify([categories, names, measure, grains, extents.map(extentOf)]);
  const known = summaries.get(source) ?? new Map<string, Table>();
  if (known.has(key)) return known.get(key);
  let table = source;
  for (const [at, grain] of grains.entries()) {
    const bins = fineBins(extents[at], `${OWN}${at}`, grain);
    if (!bins || !canPush([table], bins)) return undefined;
    table = await derive([table], bins, 'kernel');
  }
  const shown = [...new Set([...names, ...(measure ? [measure] : [])])].filter(
    (name) => !categories.includes(name),
  );
  const groups: Step = {
    kind: 'group',
    keys: [...new Set([...categories, ...names.map((_, at) => `${OWN}${at}`)])],
    aggregates: [
      { op: 'count', column: '', as: `${OWN} rows` },
      // Any one value stands for its bin.
      ...shown.map((name) => ({ op: 'min' as const, column: name, as: name, finite: true })),
      ...[...new Set(names)].flatMap((name) =>
        (isSummable(table.schema.column(name))
          ? (['max', 'mean'] as const)
          : (['max'] as const)
        ).map((op) => ({ op, column: name, as: `${OWN} ${op} of ${name}`, finite: true })),
      ),
      ...(measure
        ? STATISTICS.map((op) => ({ op, column: measure, as: `${OWN} ${op}`, finite: true }))
        : []),
    ],
  };
  if (!canPush([table], groups)) return undefined;
  const result = await (
    await derive([table], groups, 'kernel')
  ).collectIfSmall(MAX_GROUPS, context);
  if (!result) return undefined;
  const own = (name: string): ArrayLike<number> => result.column(`${OWN} ${name}`).numbers();
  const [count, sum, min, max] = measure ? STATISTICS.map(own) : [];
  const widths = names.map((name) => {
    const firsts = result.column(name).numbers();
    return Array.from(own(`max of ${name}`)).reduce(
      (most, last, row) => (last - firsts[row] > most ? last - firsts[row] : most),
      0,
    );
  });
  // When clocks go back, one reading of them stands for two hours.
  const isRepeated = (grain: Grain, at: number): boolean =>
    'unit' in grain &&
    (grain.unit === 'hour' || grain.unit === 'minute') &&
    widths[at] >= lengthOf({ unit: grain.unit, every: 1 });
  if (grains.some(isRepeated)) return undefined;
  const blurred = names.filter((_, at) => widths[at] > 0);
  setWeights(result, {
    rows: own('rows'),
    blurred,
    statistics: measure ? { count, sum, min, max } : undefined,
  });
  for (const column of extents) setExtent(result.column(column.name), extentOf(column));
  summaries.set(source, new Map([...known].slice(1 - MAX_KEPT)).set(key, result));
  return result;
}

/** A column's numbers. Where a row stands for many, it is their mean. */
export const meansOf = (table: Table, name: string): ArrayLike<number> =>
  (table.find(`${OWN} mean of ${name}`) ?? table.column(name)).numbers();

/** Numbers in order that are spread as a column's are, or as those that it stands for. */
export function sortedSample(table: Table, name: string): Float64Array {
  const column = table.column(name);
  const weights = weightsOf(table)?.rows;
  if (!weights) return spreadOf(column).sorted;
  const firsts = column.numbers();
  const lasts = table.find(`${OWN} max of ${name}`)?.numbers() ?? firsts;
  const rows = Array.from(firsts, (_, row) => row).filter((row) => Number.isFinite(firsts[row]));
  const total = rows.reduce((sum, row) => sum + weights[row], 0);
  const stride = Math.max(1, total / SAMPLE_SIZE);
  const sample: number[] = [];
  let before = 0;
  for (const row of rows.sort((a, b) => firsts[a] - firsts[b])) {
    for (let at; (at = sample.length * stride - before) < weights[row];) {
      const value = firsts[row] + ((lasts[row] - firsts[row]) * at) / weights[row];
      sample.push(column.kind === 'integer' ? Math.round(value) : value);
    }
    before += weights[row];
  }
  const sorted = Float64Array.from(sample).sort();
  if (sorted.length > 0) [sorted[0], sorted[sorted.length - 1]] = extentOf(column);
  return sorted;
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
  if (
    roles &&
    tables.every((table) => isInKernel(table) && table.recipe.plan) &&
    (!roles.measure || isSummable(schemaOf(all).column(roles.measure)))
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
