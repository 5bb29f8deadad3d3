import type { Geometry, GeometryCollection, Position } from 'geojson';
import { messageOf, type RunContext } from '../../engine';
import { coordinateColumns, degreesIn, formatCount, shapeColumn } from '../../scales';
import { Column, eachPosition, FeatureTable, freeName, range, Table } from '../../table';
import { asGeometries } from '../../table/geometry/encoded';
import { buildGeometries, EXTENSION_METADATA } from '../../table/geometry/geoarrow';
import { eachPaced } from './pace';

// Reading the geometries of a table, and making a table of new ones.

export type Geometries = readonly (Geometry | null)[];
export type Part = Exclude<Geometry, GeometryCollection | { type: `Multi${string}` }>;

export const loadTurf = () => import('@turf/turf');

/** Whether it has a position, and none that is not a number. */
function isUsable(geometry: Geometry): boolean {
  let [some, all] = [false, true];
  eachPosition(geometry, ([x, y]) => {
    some = true;
    all &&= Number.isFinite(x + y);
  });
  return some && all;
}

/** Each row's geometry, or a point from its coordinate columns. Empty ones are null. */
export function geometriesOf(table: Table, input: string): Geometries {
  const usable = (one: Geometry | null) => (one && isUsable(one) ? one : null);
  if (table.geometry) return (table.geometry.values() as Geometries).map(usable);
  if (table.numRows === 0) return [];
  const names = coordinateColumns(table);
  const spelt = names ? undefined : shapeColumn(table);
  if (spelt) return (asGeometries(spelt).values() as Geometries).map(usable);
  if (!names) {
    throw new Error(
      `"${input}" has no geometry column, and no columns named longitude and latitude (or lng and lat). Rename them with a Columns node.`,
    );
  }
  const [xs, ys] = names.map((name) => degreesIn(table.column(name), `"${input}"`).numbers());
  return Array.from(xs, (x, row) => usable({ type: 'Point', coordinates: [x, ys[row]] }));
}

/** The system that a Reproject node left a table in, unless that is longitude and latitude. */
export function projectionOf({ geometry }: Table): string | undefined {
  const { crs } = JSON.parse(geometry?.field.metadata.get(EXTENSION_METADATA) || '{}');
  return typeof crs === 'string' && !/^(OGC:CRS84|EPSG:4326)$/i.test(crs) ? crs : undefined;
}

/** As `geometriesOf`, for whatever measures on the globe. */
export function geometriesInDegrees(table: Table, input: string): Geometries {
  const geometries = geometriesOf(table, input);
  const check = ([x, y]: Position): void => {
    if (Math.abs(x) <= 540 && Math.abs(y) <= 90.001) return;
    throw new Error(
      `"${input}" has [${x}, ${y}], which is not a longitude and a latitude. Swap the two, or Reproject to EPSG:4326.`,
    );
  };
  for (const geometry of geometries) if (geometry) eachPosition(geometry, check);
  return geometries;
}

/** The single points, lines and polygons that a geometry is made of. */
export function partsOf(geometry: Geometry | null): Part[] {
  if (!geometry) return [];
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(partsOf);
  const type = geometry.type.replace('Multi', '');
  const all: unknown[][] =
    type === geometry.type ? [geometry.coordinates] : (geometry.coordinates as unknown[][]);
  return all
    .filter(({ length }) => length > 0)
    .map((coordinates) => ({ type, coordinates }) as Part);
}

export const partsOfType = <Type extends Part['type']>(geometry: Geometry | null, type: Type) =>
  partsOf(geometry).filter((part): part is Extract<Part, { type: Type }> => part.type === type);

/** The simplest geometry that holds these parts; null for none. */
export function joinParts(parts: readonly Part[]): Geometry | null {
  if (parts.length <= 1) return parts[0] ?? null;
  if (parts.some(({ type }) => type !== parts[0].type))
    return { type: 'GeometryCollection', geometries: [...parts] };
  const coordinates = parts.map((part) => part.coordinates);
  return { type: `Multi${parts[0].type}`, coordinates } as Geometry;
}

/** The table with these geometries in place of its own. `crs` is null for longitude and latitude. */
export function withGeometries(
  table: Table,
  geometries: Geometries,
  crs: string | null | undefined = projectionOf(table),
): FeatureTable {
  const { data, metadata } = buildGeometries(geometries);
  if (crs) metadata.set(EXTENSION_METADATA, JSON.stringify({ crs }));
  const name = table.geometry?.name ?? freeName('geometry', new Set(table.columnNames));
  return new FeatureTable(table.withColumn(Column.fromData(name, data, metadata)));
}

/** A table of new shapes, with the given columns. */
export function tableOf(
  geometries: Geometries,
  columns: Record<string, readonly unknown[]> = {},
  crs?: string,
): FeatureTable {
  const built = Object.entries(columns).map(([name, values]) => Column.fromValues(name, values));
  return withGeometries(new Table(built, { numRows: geometries.length }), geometries, crs);
}

/** The same rows, with a geometry column even if their place was in two columns of numbers. */
export const asFeatures = (table: Table, input = 'geojson'): FeatureTable =>
  table.geometry ? new FeatureTable(table) : withGeometries(table, geometriesOf(table, input));

/** Adds columns. One that has the name of an old one replaces it, and the node says so. */
export function withResults(table: Table, columns: Column[], context: RunContext): FeatureTable {
  for (const { name } of columns)
    if (table.find(name)) context.note(`The column "${name}" was replaced.`);
  return asFeatures(columns.reduce((built, column) => built.withColumn(column), table));
}

/** Applies `change` to each geometry that is there. An error names its row. */
export async function mapGeometries<T>(
  geometries: Geometries,
  context: RunContext,
  change: (geometry: Geometry, row: number) => T,
): Promise<(T | null)[]> {
  const results = new Array<T | null>(geometries.length).fill(null);
  await eachPaced(geometries.length, context, (row) => {
    const geometry = geometries[row];
    try {
      if (geometry) results[row] = change(geometry, row);
    } catch (cause) {
      throw new Error(`Row ${row + 1}, a ${geometry?.type}: ${messageOf(cause)}`, { cause });
    }
  });
  return results;
}

export const share = (some: number, all: number): string =>
  `${formatCount(some)} of ${formatCount(all)}`;

export const rowsWith = (values: readonly unknown[]): Uint32Array =>
  range(0, values.length).filter((row) => values[row] !== null);

/** The rows that have a new geometry. `report` is told how many have none. */
export function withoutEmpty(
  table: Table,
  geometries: Geometries,
  report: (count: string) => void,
): FeatureTable {
  const rows = rowsWith(geometries);
  if (rows.length < table.numRows) report(share(table.numRows - rows.length, table.numRows));
  return withGeometries(
    table.take(rows),
    geometries.filter((geometry) => geometry !== null),
  );
}

/** The rows that are one point, and their positions. */
export function pointsOf(
  table: Table,
  geometries: Geometries,
  context: RunContext,
): { table: Table; positions: Position[] } {
  const all = geometries.map((one) => (one?.type === 'Point' ? one.coordinates.slice(0, 2) : null));
  const rows = rowsWith(all);
  if (rows.length === table.numRows) return { table, positions: all as Position[] };
  const fix = 'Centroid or Explode makes points of other shapes.';
  if (rows.length === 0) throw new Error(`No row is a point. ${fix}`);
  context.warn(
    `Rows that are not points are left out: ${share(table.numRows - rows.length, table.numRows)}. ${fix}`,
  );
  return { table: table.take(rows), positions: all.filter((one) => one !== null) };
}

export const toPoint = (coordinates: Position): Geometry => ({ type: 'Point', coordinates });

/** Refuses work past a limit, before any of it is done. */
export function checkCount(count: number, most: number, noun: string, fix: string): void {
  if (count <= most) return;
  const about = formatCount(Number(count.toPrecision(2)));
  throw new Error(
    `This would make about ${about} ${noun}, and the limit is ${formatCount(most)}. ${fix}`,
  );
}
