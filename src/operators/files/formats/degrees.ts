// Brings a file's geometry to longitude and latitude.
import type { Geometry, Position } from 'geojson';
import { Column, type Table, eachPosition } from '../../../table';
import { bytesOf } from '../../../table/buffers';
import { decodeGeometry } from '../../../table/geometry/encoded';
import {
  EXTENSION_METADATA,
  EXTENSION_NAME,
  buildGeometries,
  hasMeasures,
} from '../../../table/geometry/geoarrow';
import { askForTable } from './in-kernel';
import type { Reading } from './options';

/** A code such as EPSG:3857, well-known text, or PROJJSON. */
export type Crs = string | { name?: string; id?: { authority: string; code: string | number } };

const WGS84 =
  /^(EPSG:(4326|4979)$|OGC:CRS84h?$|GEOGCS\["(GCS_)?WGS[ _](19)?84",.*"Greenwich".*"Degree")/is;

export const MEASURES_DROPPED = 'The shapes have measures (M values), which are left out.';

/** A code in any of its spellings, as `EPSG:3857`. Nothing for what says that it is unknown. */
function spelt(crs: Crs | null | undefined): string | undefined {
  if (typeof crs === 'number') return spelt(String(crs));
  if (typeof crs !== 'string') {
    const code = `${crs?.id?.authority}:${crs?.id?.code}`;
    return crs ? (WGS84.test(code) ? code : JSON.stringify(crs)) : undefined;
  }
  const text = crs.trim();
  if (text.startsWith('{')) return spelt(JSON.parse(text) as Crs);
  if (/^((srid|epsg):)?(0|-1)?$/i.test(text)) return undefined;
  return text
    .replace(
      /^(?:urn:ogc:def:crs:|https?:\/\/www\.opengis\.net\/def\/crs\/)(\w+)[:/][\d.]*[:/]/i,
      '$1:',
    )
    .replace(/^(srid:|epsg:)?(?=\d+$)/i, 'EPSG:');
}

/** Moves the positions. Gives the system's name, and whether the result can be relied on. */
async function reproject(positions: Position[], crs: string, reading: Reading) {
  const { length } = positions;
  const axes = new Float64Array(2 * length);
  positions.forEach(([x, y], i) => ([axes[i], axes[length + i]] = [x, y]));
  const answer = await askForTable({ job: 'reproject', crs }, bytesOf(axes), reading);
  const [x, y] = answer?.table.columns.map((column) => column.numbers()) ?? [];
  const { name, doubt, forward } = answer
    ? { name: answer.name, doubt: undefined, forward: (_: Position, i: number) => [x[i], y[i]] }
    : (await import('./crs')).converterFrom(crs);
  positions.forEach((position, i) => {
    const [lon, lat] = forward(position, i);
    if (!Number.isFinite(lon + lat)) {
      throw new Error(
        `The position ${position.join(', ')} has no place in ${name}, which the file names as its reference system. Give it the right one in GeoPandas, with set_crs.`,
      );
    }
    [position[0], position[1]] = [lon, lat];
  });
  if (doubt) reading.warn(doubt);
  else reading.note(`Reprojected from ${name} to longitude and latitude.`);
}

/** A column of these shapes, which it changes, stored as native GeoArrow where it can be. */
export async function inDegrees(
  name: string,
  geometries: readonly (Geometry | null)[],
  crs: Crs | null | undefined,
  reading: Reading,
): Promise<Column> {
  const positions: Position[] = [];
  for (const geometry of geometries)
    if (geometry) eachPosition(geometry, (at) => Number.isNaN(at[0]) || positions.push(at));
  const source = spelt(crs);
  if (source && !WGS84.test(source) && positions.length > 0)
    await reproject(positions, source, reading);
  const stray = positions.find(([x, y]) => Math.abs(x) > 360.1 || Math.abs(y) > 90.1);
  if (stray) {
    reading.warn(
      `Coordinates such as ${stray.join(', ')} cannot be degrees, and the file names no other reference system. A map will not show them.`,
    );
  }
  const { data, metadata } = buildGeometries(geometries);
  return Column.fromData(name, data, metadata);
}

/** The same for a column of a table: of geometry, or of well-known text. */
export async function toDegrees(
  table: Table,
  name: string,
  crs: Crs | null | undefined,
  reading: Reading,
): Promise<Table> {
  const column = table.column(name);
  const values = column.values() as (Geometry | string | null)[];
  const isMeasured = (value: unknown) => typeof value === 'string' && /M\s*\(/i.test(value);
  if (hasMeasures(column.field, column.data) || values.some(isMeasured))
    reading.warn(MEASURES_DROPPED);
  const geometries = values.map((value, row) => {
    if (typeof value !== 'string') return value;
    const shape = decodeGeometry(value);
    if (shape || /EMPTY\s*$/i.test(value)) return shape;
    throw new Error(`Row ${row + 1} of "${name}" is not well-known text: ${value.slice(0, 60)}`);
  });
  return table.withColumn(await inDegrees(name, geometries, crs, reading));
}

/** Converts every column that its GeoArrow metadata marks as geometry. */
export async function withGeometryInDegrees(table: Table, reading: Reading): Promise<Table> {
  for (const { name, kind, field } of table.columns) {
    if (kind !== 'geometry' && field.metadata.get(EXTENSION_NAME) !== 'geoarrow.wkt') continue;
    const { crs } = JSON.parse(field.metadata.get(EXTENSION_METADATA) || '{}') as { crs?: Crs };
    table = await toDegrees(table, name, crs, reading);
  }
  return table;
}
