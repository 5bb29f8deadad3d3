import {
  CodeField,
  ColumnField,
  EnumField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { hasWord } from '../../scales';
import { Column, freeName, NO_ROW, range, type Table } from '../../table';
import { cached } from '../layers/attribute';
import { GeoField } from './fields';
import { GEOGRAPHIES, loadGeography, type Geography, type GeographyName } from './geographies';
import { share } from './geometries';

// Matching rows to the regions that they name, for the choropleth's join and its layer.

/** Once this share of the keys is found in a geography, no other is loaded to compare. */
const GOOD_FIT = 0.9;
const SAMPLE_ROWS = 1000;

export const regionFields = () => ({
  joinKey: new ColumnField('', { description: 'The column of `data` that names a region.' }),
  geography: new EnumField('auto', {
    values: ['auto', ...GEOGRAPHIES, 'custom'],
    description:
      'Built-in boundaries, or `custom` for your own. `auto` takes `boundaries` if it is connected, or else those that fit the keys.',
  }),
  boundaries: new GeoField('Your own regions.'),
  geoKey: new ColumnField('', {
    label: 'Key of regions',
    of: 'boundaries',
    placeholder: 'auto',
    primary: false,
    description:
      "The regions' column to match: `name`, `abbrev`, `fips`, `iso2`, `iso3`, `isoNumeric` or one of your own. By default, the one that fits best. Case, accents and leading zeros do not count.",
  }),
  customSQL: new CodeField('', {
    language: 'sql',
    primary: false,
    description:
      "Matches in place of the keys. It sees `data` and `boundaries`, and gives the boundary's `__idx` beside the columns to add.",
  }),
});

export type RegionInputs = ExtractProps<ReturnType<typeof regionFields>> & { data: Table };

export interface Joined {
  /** Every region, with the columns of its row. */
  readonly table: Table;
  /** The same, without the remote regions that have no row. */
  readonly drawn: Table;
  readonly warnings: readonly string[];
}

const spell = (key: unknown): string =>
  String(key)
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .replaceAll('’', "'")
    .trim()
    .toLowerCase()
    .replace(/^0+(?=\d+$)/, '');

/** For each spelling, the regions that go by it. */
function regionsByKey({ table, aliases }: Geography, name: string): Map<string, number[]> {
  return cached(table, table, `regions by ${name}`, () => {
    const regions = new Map<string, number[]>();
    const add = (key: string, row: number) =>
      (regions.get(key) ?? regions.set(key, []).get(key))?.push(row);
    table
      .column(name)
      .values()
      .forEach((key, row) => key !== null && add(spell(key), row));
    if (name === 'name')
      aliases?.forEach((all, row) =>
        all.map(spell).forEach((key) => regions.has(key) || add(key, row)),
      );
    return regions;
  });
}

/** The regions' column that holds the greatest share of the keys. */
function bestKey(geography: Geography, keys: Column, geoKey: string) {
  const { table } = geography;
  const isGiven = geoKey !== '' && (geoKey !== 'auto' || table.find('auto'));
  const names = isGiven
    ? [geoKey]
    : table.columns
        .filter(({ kind }) => ['text', 'category', 'integer', 'number'].includes(kind))
        .map(({ name }) => name)
        .sort((a, b) => Number(b === keys.name) - Number(a === keys.name));
  const stride = Math.ceil(keys.length / SAMPLE_ROWS);
  const sample = Array.from(
    range(0, keys.length).filter((row) => row % stride === 0),
    keys.reader,
  )
    .filter((key) => key !== null)
    .map(spell);
  const fitOf = (name: string): number =>
    table.find(name)
      ? sample.filter((key) => regionsByKey(geography, name).has(key)).length / (sample.length || 1)
      : -1;
  return names
    .map((name) => ({ geography, name, fit: fitOf(name) }))
    .reduce((best, one) => (one.fit > best.fit ? one : best), { geography, name: geoKey, fit: -1 });
}

/** Small whole numbers are some state's or country's code by chance, so a column of them needs a name that says so. */
const CODE_WORDS = /^(fips|geoid|statefp|iso|m49|state|county|country)$/;
const ENOUGH_FIT = 0.6;

/** The column that names the most countries, states, counties or provinces, if one does. */
export async function findRegions(columns: readonly Column[]) {
  let best: { column: string; geography: GeographyName; score: number } | undefined;
  for (const column of columns) {
    const keys = Column.fromValues(column.name, [...new Set(column.values())]);
    const isText = keys.values().some((key) => key !== null && Number.isNaN(Number(key)));
    const isCode = hasWord(column.name, CODE_WORDS);
    const mayBeCounties =
      keys.length >= 20 &&
      keys.values().every((key) => key === null || /^\d{4,5}$/.test(String(key)));
    const fitting = (name: GeographyName): boolean =>
      name === 'us-counties'
        ? mayBeCounties || (isText && /, [A-Z]{2}$/.test(String(keys.get(0))))
        : isText || isCode;
    for (const geography of keys.length < 2 ? [] : GEOGRAPHIES.filter(fitting)) {
      const { fit, name } = bestKey(await loadGeography(geography), keys, '');
      // A few short codes, such as "M" and "F" or "AM" and "PM", may be anything.
      const isSure =
        name === 'name'
          ? fit >= (keys.length < 5 ? 1 : ENOUGH_FIT)
          : fit >= GOOD_FIT && (isCode || keys.length >= 5);
      const score = fit * keys.length + Number(name === 'name') / 2;
      if (isSure && score > (best?.score ?? 0)) best = { column: column.name, geography, score };
    }
  }
  return best;
}

/** `rows` has, for each region, its row of `data`. A column of the rows keeps its name. */
function attach({ table, isRemote }: Geography, data: Table, rows: Uint32Array) {
  const taken = new Set([...table.columnNames, ...data.columnNames]);
  const added = data.take(rows).columns.filter(({ kind }) => kind !== 'geometry');
  const own = table.columns.map((column) =>
    added.some(({ name }) => name === column.name)
      ? column.rename(freeName(`${column.name}_region`, taken))
      : column,
  );
  const joined = table.withColumns([...own, ...added]);
  const shown = range(0, rows.length).filter((row) => rows[row] !== NO_ROW || !isRemote?.(row));
  return { table: joined, drawn: shown.length < rows.length ? joined.take(shown) : joined };
}

function joinByKey(data: Table, geography: Geography, joinKey: string, geoKey: string): Joined {
  const regions = regionsByKey(geography, geoKey);
  const rows = new Uint32Array(geography.table.numRows).fill(NO_ROW);
  const lost: unknown[] = [];
  let repeats = 0;
  data
    .column(joinKey)
    .values()
    .forEach((key, row) => {
      const found = key === null ? undefined : regions.get(spell(key));
      if (!found) return void lost.push(key ?? '');
      if (rows[found[0]] !== NO_ROW) repeats++;
      for (const region of found) rows[region] = row;
    });
  if (data.numRows > 0 && lost.length === data.numRows) {
    throw new Error(
      `No value of "${joinKey}" is among the boundaries' "${geoKey}". Check both keys, and "geography".`,
    );
  }
  const examples = [...new Set(lost)].slice(0, 3).map((key) => `"${String(key)}"`);
  const warnings = [
    lost.length > 0 &&
      `Rows that name no region are left out: ${share(lost.length, data.numRows)}, such as ${examples.join(', ')}.`,
    repeats > 0 &&
      `Rows that name a region again replace the earlier one: ${share(repeats, data.numRows)}. Use Group By to combine them.`,
  ].filter((warning) => warning !== false);
  const added = data.withColumns(
    data.columns.filter(({ name }) => name !== joinKey || name !== geoKey),
  );
  return { ...attach(geography, added, rows), warnings };
}

async function joinBySql(data: Table, geography: Geography, query: string, context: RunContext) {
  const { sql } = context.hosts;
  if (!sql) throw new Error('SQL is not available where this graph runs.');
  const { table } = geography;
  const boundaries = table
    .withColumns(table.columns.filter(({ kind }) => kind !== 'geometry'))
    .withColumn(Column.fromValues('__idx', Array.from(range(0, table.numRows))));
  const owner = {};
  const tables = new Map(Object.entries({ data, boundaries }));
  const result = await sql
    .run({ query, owner, tables, signal: context.signal })
    .finally(() => sql.release(owner));
  const places = result.find('__idx');
  if (!places) throw new Error('"customSQL" must give the column __idx of boundaries.');
  const rows = new Uint32Array(table.numRows).fill(NO_ROW);
  Array.from(places.numbers()).forEach((region, row) => (rows[region] = row));
  const added = result.withColumns(result.columns.filter((column) => column !== places));
  return { ...attach(geography, added, rows), warnings: [] };
}

/** Each region, with the columns of the last row that names it. */
export async function joinToRegions(inputs: RegionInputs, context: RunContext): Promise<Joined> {
  const { data, boundaries, geography: asked, joinKey, geoKey, customSQL } = inputs;
  const isCustom = asked === 'custom' || (asked === 'auto' && boundaries.columns.length > 0);
  if (isCustom && !boundaries.geometry) throw new Error('Connect shapes to "boundaries".');
  const names = asked === 'auto' || asked === 'custom' ? GEOGRAPHIES : [asked];
  const first = isCustom ? { table: boundaries } : await loadGeography(names[0]);
  if (customSQL.trim()) return joinBySql(data, first, customSQL, context);
  if (data.columns.length === 0) return { table: first.table, drawn: first.table, warnings: [] };
  if (!joinKey)
    throw new Error('Choose the column of "data" that names each region for "joinKey".');

  const keys = data.column(joinKey);
  let best = { ...bestKey(first, keys, geoKey), label: isCustom ? 'the boundaries' : names[0] };
  for (const label of isCustom ? [] : names.slice(1)) {
    if (best.fit >= GOOD_FIT) break;
    const other = bestKey(await loadGeography(label), keys, geoKey);
    if (other.fit > best.fit) best = { ...other, label };
  }
  const { geography, name, label } = best;
  const joined = cached(data, geography.table, JSON.stringify([joinKey, name]), () =>
    joinByKey(data, geography, joinKey, name),
  );
  context.note(`"${joinKey}" is matched to "${name}" of ${label}.`);
  for (const warning of joined.warnings) context.warn(warning);
  return joined;
}
