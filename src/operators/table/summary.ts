// A chart of a table that stays in the kernel is drawn from a summary of it: a row for each small
// bin. Those are fine enough to add up to the chart's own bins exactly. During a gesture the summary
// comes from a cube, as does that of a large table in the browser.
import { sum } from 'd3-array';
import type { RunContext } from '../../engine';
import {
  binsOf,
  extentOf,
  grainOf,
  isContinuous,
  isDiscrete,
  isTemporal,
  lengthOf,
  setExtent,
  setWeights,
  spreadOf,
  weightsOf,
  type Fit,
} from '../../scales';
import type { Column, Table } from '../../table';
import { DeferredTable, schemaOf, type AnyTable } from '../../table/deferred';
import type { Step } from '../../table/steps';
import { allOf } from '../../table/steps/conditions';
import { zoneOf } from '../../table/zones';
import { willAsk, groupsOf, questionOf } from '../cubes';
import { isInKernel, withExtremes } from './placing';

const MAX_GROUPS = 1_000_000;
const SAMPLE_SIZE = 20_000;
/** Of one table. Each of its charts has a few, and must find them again at every move of a brush. */
const MAX_KEPT = 48;
/** Whole numbers with fewer values than this, such as hours, each get a band in a heatmap. */
export const FEW_VALUES = 32;
/** Prefixes the summary's own columns, apart from the user's. */
const OWN = 'graphcell:';
const STATISTICS = ['count', 'sum', 'min', 'max'] as const;

export interface Roles {
  /** Columns of which each value counts. */
  readonly categories: readonly string[];
  /** Continuous columns, each with the most bins that the chart will cut it into. */
  readonly binned: readonly (readonly [name: string, count: number, fit: Fit])[];
  readonly measure?: string;
  /** A trend goes through the means of the bins. */
  readonly needsMeans?: boolean;
  /** The bins are exactly those of `binsOf`, and only their counts and measures are drawn. */
  readonly hasPlainBins?: boolean;
}

type Grain = ReturnType<typeof grainOf>;

const isSummable = (column: Column): boolean => isContinuous(column) && !isTemporal(column);

export function fineBins(source: Column, as: string, grain: Grain): Step | undefined {
  const column = source.name;
  if ('width' in grain) return { kind: 'bin', column, as, width: grain.width };
  if ('perDecade' in grain) return { kind: 'log', column, as, per: grain.perDecade };
  const { unit } = grain;
  if (unit === 'second' || unit === 'millisecond') return undefined;
  return { kind: 'truncate', column, as, unit, onClock: zoneOf(source) !== undefined };
}

/** The width of a chart's own bins, where they are even. */
function widthOf(whole: Column, at: number, { binned, categories, measure }: Roles) {
  const [name, count, fit] = binned[at];
  const uses = [...categories, measure, ...binned.map(([other]) => other)];
  if (isTemporal(whole) || fit.isLog || uses.filter((use) => use === name).length > 1)
    return undefined;
  if (isDiscrete(whole, FEW_VALUES)) return 1;
  const { edges } = binsOf(whole, count, fit);
  return edges.length > 2 ? Number((edges[1] - edges[0]).toPrecision(1)) : undefined;
}

const statisticOf = (op: 'max' | 'mean', column: string) => ({
  op,
  column,
  as: `${OWN} ${op} of ${column}`,
  finite: true,
});

/** The steps that make a summary, if there are any. `extents` are the binned columns of the unfiltered table. */
function stepsFor(schema: Table, roles: Roles, extents: Column[], isSteady: boolean) {
  const { categories, binned, measure, needsMeans } = roles;
  if (measure && !isSummable(schema.column(measure))) return undefined;
  const own = extents.map((whole, at) =>
    isSteady && roles.hasPlainBins ? widthOf(whole, at, roles) : undefined,
  );
  const grains = binned.map(([, count, fit], at) =>
    own[at] ? { width: own[at] } : grainOf(extents[at], count, fit),
  );
  const bins = allOf(grains.map((grain, at) => fineBins(extents[at], `${OWN}${at}`, grain)));
  if (!bins) return undefined;
  // With the chart's own bins nothing needs to be known of the values within one, and the scan is a third quicker.
  const names = binned.flatMap(([name], at) => (own[at] ? [] : name));
  const shown = [...new Set([...names, ...(measure ? [measure] : [])])].filter(
    (name) => !categories.includes(name),
  );
  const groups: Step<'group'> = {
    kind: 'group',
    keys: [...new Set([...categories, ...bins.map((_, at) => `${OWN}${at}`)])],
    aggregates: [
      { op: 'count', column: '', as: `${OWN} rows` },
      // Any one value stands for its bin.
      ...shown.map((name) => ({ op: 'min' as const, column: name, as: name, finite: true })),
      ...[...new Set(names)].map((name) => statisticOf('max', name)),
      ...[...new Set(binned.map(([name]) => name))]
        .filter((name) => needsMeans && isSummable(schema.column(name)))
        .map((name) => statisticOf('mean', name)),
      ...(measure
        ? STATISTICS.map((op) => ({ op, column: measure, as: `${OWN} ${op}`, finite: true }))
        : []),
    ],
  };
  return { bins, groups, grains, names };
}

const summaries = new WeakMap<AnyTable, Map<string, Table>>();

/** Undefined if neither the kernel nor a cube can do it. */
async function summarise(
  source: AnyTable,
  roles: Roles,
  extents: Column[],
  context: RunContext,
  { isFixed = false, isSteady = false },
): Promise<Table | undefined> {
  const steps = stepsFor(schemaOf(source), roles, extents, isSteady);
  if (!steps) return undefined;
  const [{ bins, groups, grains, names }, { measure }] = [steps, roles];
  if (!isFixed) willAsk(source, questionOf(source, bins, groups), context);
  const key = JSON.stringify([bins, groups, extents.map(extentOf)]);
  const known = summaries.get(source) ?? new Map<string, Table>();
  summaries.set(source, known);
  if (known.has(key)) return known.get(key);
  const found = await groupsOf(source, bins, groups, MAX_GROUPS, context);
  if (!found) return undefined;
  // The edge of one of the chart's own bins stands for its values.
  const rough = extents.flatMap(({ name }, at) =>
    names.includes(name) ? [] : found.column(`${OWN}${at}`).rename(name),
  );
  const result = found.withColumns([...found.columns, ...rough]);
  const own = (name: string): ArrayLike<number> => result.column(`${OWN} ${name}`).numbers();
  const [count, total, min, max] = measure ? STATISTICS.map(own) : [];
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
    widths[names.indexOf(extents[at].name)] >= lengthOf({ unit: grain.unit, every: 1 });
  if (grains.some(isRepeated)) return undefined;
  const blurred = [...rough.map(({ name }) => name), ...names.filter((_, at) => widths[at] > 0)];
  setWeights(result, {
    rows: own('rows'),
    blurred,
    statistics: measure ? { count, sum: total, min, max } : undefined,
  });
  for (const column of extents) setExtent(result.column(column.name), extentOf(column));
  known.set(key, result);
  for (const old of known.keys()) {
    const rows = sum(known.values(), ({ numRows }) => numRows);
    if (known.size > MAX_KEPT || rows > 2 * MAX_GROUPS) known.delete(old);
  }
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
  const total = sum(rows, (row) => weights[row]);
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

export const rowsOf = async (
  table: AnyTable,
  columns: readonly string[],
  context: RunContext,
): Promise<Table> => (table instanceof DeferredTable ? table.fetch(columns, context) : table);

/** A summary of a table, if the kernel can make one. With `isFixed`, no gesture is expected to change the table. */
export async function summaryOf(
  table: AnyTable,
  roles: Roles | undefined,
  context: RunContext,
  isFixed = false,
): Promise<Table | undefined> {
  if (!roles || !isInKernel(table) || !table.recipe.plan) return undefined;
  const extents: Column[] = [];
  for (const [name] of roles.binned)
    extents.push((await withExtremes(table, name, context, isFixed)).column(name));
  const summary = await summarise(table, roles, extents, context, { isFixed });
  if (summary) context.ranOn('kernel');
  return summary;
}

const binnedIn = (all: Table, { binned }: Roles): Column[] =>
  binned.map(([name]) => all.column(name));

/** A summary of a table in the bins that suit `all`, from the kernel or from a cube. `isSteady` says that those stay as they are. */
export const summaryWithin = (
  table: AnyTable,
  all: Table,
  roles: Roles,
  context: RunContext,
  isSteady: boolean,
): Promise<Table | undefined> =>
  summarise(table, roles, binnedIn(all, roles), context, { isSteady });

/** Says what `summaryWithin` will ask once the table is filtered. */
export function willAskWithin(
  table: AnyTable,
  all: Table,
  roles: Roles,
  context: RunContext,
): void {
  const steps = stepsFor(schemaOf(table), roles, binnedIn(all, roles), true);
  willAsk(table, steps && questionOf(table, steps.bins, steps.groups), context);
}
