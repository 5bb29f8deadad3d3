import type { Geometry } from 'geojson';
import { read } from 'shapefile';
import { Table, eachPosition, freeName } from '../../../table';
import { readDbf } from './dbf';
import { MEASURES_DROPPED, inDegrees } from './degrees';
import type { FileContent, ReadOptions, Reading } from './options';

const HEADER_BYTES = 100;
const [POINT_Z, MULTIPOINT_Z] = [11, 18];

export async function readShapefile(file: FileContent, options: ReadOptions, reading: Reading) {
  const { bytes, sibling } = file;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < HEADER_BYTES || bytes.length < 2 * view.getInt32(24))
    throw new Error('The shapefile is cut short.');
  const { features } = await read(bytes).catch((cause: Error) => {
    throw new Error(`The shapefile cannot be read: ${cause.message}`, { cause });
  });
  let shapes: (Geometry | null)[] = features.map(({ geometry }) => geometry);
  const type = view.getInt32(32, true);
  if (type >= POINT_Z && type <= MULTIPOINT_Z) addHeights(shapes, view, type);
  // The greatest measure. Below -1e38 there is none.
  const measure = view.getFloat64(92, true);
  if (type > MULTIPOINT_Z || (type >= POINT_Z && measure !== 0 && measure > -1e38))
    reading.warn(MEASURES_DROPPED);

  let table = new Table([], { numRows: shapes.length });
  const dbf = await sibling?.('dbf');
  if (dbf) {
    const records = await readDbf(dbf, file, options, reading);
    if (records.count !== shapes.length) {
      throw new Error(
        `The .shp has ${shapes.length} shapes, but the .dbf has ${records.count} records. One is damaged, or they do not belong together.`,
      );
    }
    shapes = Array.from(records.kept, (row) => shapes[row]);
    table = records.table;
  } else reading.warn('The shapefile has no .dbf beside it, so its shapes have no attributes.');
  const spare = freeName('geometry', new Set(table.columnNames));
  const columns = table.columns.map((one) => (one.name === 'geometry' ? one.rename(spare) : one));
  const crs = new TextDecoder().decode(await sibling?.('prj'));
  return new Table([...columns, await inDegrees('geometry', shapes, crs, reading)]);
}

/** The library skips Z, which follows a record's points. It may reorder rings, so points are matched by place. */
function addHeights(shapes: readonly (Geometry | null)[], view: DataView, type: number): void {
  const [int, double] = [
    (at: number) => view.getInt32(at, true),
    (at: number) => view.getFloat64(at, true),
  ];
  let record = HEADER_BYTES;
  for (const shape of shapes) {
    const at = record + 12;
    record += 8 + 2 * view.getInt32(record + 4);
    if (!shape) continue;
    const [count, points] =
      type === POINT_Z
        ? [1, at]
        : type === MULTIPOINT_Z
          ? [int(at + 32), at + 36]
          : [int(at + 36), at + 40 + 4 * int(at + 32)];
    const first = points + 16 * count + (type === POINT_Z ? 0 : 16);
    const heights = new Map<string, number[]>();
    for (let i = count - 1; i >= 0; i--) {
      const place = `${double(points + 16 * i)},${double(points + 16 * i + 8)}`;
      if (!heights.has(place)) heights.set(place, []);
      heights.get(place)?.push(double(first + 8 * i));
    }
    eachPosition(shape, (position) => position.push(heights.get(position.join())?.pop() ?? NaN));
  }
}
