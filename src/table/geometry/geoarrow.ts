import { Binary, Data, Field, FixedSizeList, Float64, List, Type } from 'apache-arrow';
import type { Geometry, Position } from 'geojson';
import { assemble, buildOffsets, offsetsOf, validityOf } from '../buffers';
import { binaryData, validityFor } from '../build-flat';
import { type ValueReader, spanReader } from '../values';
import { GEOMETRY_TYPES, eachPosition, isMeasured, readWkb, writeWkb } from './wkb';

export const EXTENSION_NAME = 'ARROW:extension:name';
export const EXTENSION_METADATA = 'ARROW:extension:metadata';

/** For each native encoding, the names of the lists that its positions are nested in. */
const NESTING = {
  Point: [],
  LineString: ['vertices'],
  Polygon: ['rings', 'vertices'],
  MultiPoint: ['points'],
  MultiLineString: ['linestrings', 'vertices'],
  MultiPolygon: ['polygons', 'rings', 'vertices'],
} as const;

type NativeType = keyof typeof NESTING;
/** How a geometry column is stored: as native GeoArrow of one GeoJSON type, or as WKB. */
export type GeometryEncoding = NativeType | 'wkb';

export function geometryEncoding(field: Field): GeometryEncoding | undefined {
  const name = field.metadata.get(EXTENSION_NAME);
  if (name === 'geoarrow.wkb' || name === 'ogc.wkb') return 'wkb';
  return (Object.keys(NESTING) as NativeType[]).find((t) => name === `geoarrow.${t.toLowerCase()}`);
}

export function isGeometry(value: unknown): value is Geometry {
  if (typeof value !== 'object' || value === null) return false;
  const { type, coordinates, geometries } = value as Record<string, unknown>;
  if (type === 'GeometryCollection') {
    return Array.isArray(geometries) && geometries.every(isGeometry);
  }
  if (!GEOMETRY_TYPES.includes(type as never)) return false;
  const isNested = (node: unknown, depth: number): boolean =>
    Array.isArray(node) &&
    (depth > 0
      ? node.every((child) => isNested(child, depth - 1))
      : node.length !== 1 && node.every((n) => typeof n === 'number'));
  return isNested(coordinates, NESTING[type as NativeType].length);
}

export function geometryReader(encoding: GeometryEncoding, data: Data): ValueReader {
  const read = encoding === 'wkb' ? spanReader(data, readWkb) : nativeReader(encoding, data);
  const isValid = validityOf(data);
  return isValid ? (i) => (isValid(i) ? read(i) : null) : read;
}

function nativeReader(type: NativeType, data: Data): ValueReader {
  const read = coordinateReader(data, NESTING[type].length);
  return (i) => {
    const coordinates = read(i);
    const isEmptyPoint = type === 'Point' && coordinates.every(Number.isNaN);
    return { type, coordinates: isEmptyPoint ? [] : coordinates };
  };
}

function coordinateReader(data: Data, depth: number): (i: number) => unknown[] {
  if (depth > 0) {
    const starts = offsetsOf(data);
    const readPart = coordinateReader(data.children[0], depth - 1);
    return (i) => {
      const parts = [];
      for (let at = starts[i]; at < starts[i + 1]; at++) parts.push(readPart(at));
      return parts;
    };
  }
  const axes = data.type.children.map((field: Field) => field.name).join('');
  if (data.typeId === Type.Struct) {
    const [x, y, z] = data.children.map((child) => child.values);
    return axes.includes('z') ? (i) => [x[i], y[i], z[i]] : (i) => [x[i], y[i]];
  }
  const { stride } = data;
  const { values } = data.children[0];
  return stride > 2 && axes !== 'xym'
    ? (i) => [values[i * stride], values[i * stride + 1], values[i * stride + 2]]
    : (i) => [values[i * stride], values[i * stride + 1]];
}

/** Whether any shape has M values, which the readers leave out. */
export function hasMeasures(field: Field, data: Data): boolean {
  const encoding = geometryEncoding(field);
  if (encoding === undefined) return false;
  if (encoding === 'wkb') {
    const [read, isValid] = [spanReader(data, isMeasured), validityOf(data)];
    for (let i = 0; i < data.length; i++) if ((isValid?.(i) ?? true) && read(i)) return true;
    return false;
  }
  const positions = [...NESTING[encoding]].reduce((list: Data) => list.children[0], data);
  return positions.type.children.some(({ name }: Field) => /^(xyz?)?m$/.test(name));
}

export const geometryMetadata = (encoding: GeometryEncoding): Map<string, string> =>
  new Map([
    [EXTENSION_NAME, `geoarrow.${encoding.toLowerCase()}`],
    [EXTENSION_METADATA, '{"crs":"OGC:CRS84"}'],
  ]);

/** Native GeoArrow when all are of one type and dimension, else WKB. */
export function buildGeometries(geometries: readonly (Geometry | null | undefined)[]) {
  const types = new Set<Geometry['type']>();
  const sizes = new Set<number>();
  for (const geometry of geometries) {
    if (!geometry) continue;
    types.add(geometry.type);
    eachPosition(geometry, (position) => sizes.add(Math.min(position.length, 3)));
  }
  const [type] = types;
  if (types.size !== 1 || sizes.size > 1 || type === 'GeometryCollection') {
    const blobs = geometries.map((geometry) => geometry && writeWkb(geometry));
    return { data: binaryData(blobs, new Binary()), metadata: geometryMetadata('wkb') };
  }
  const rows = geometries.map((g) => (g as { coordinates?: unknown[] })?.coordinates ?? []);
  const data = nestedData(rows, NESTING[type], sizes.has(3) ? 3 : 2, validityFor(geometries));
  return { data, metadata: geometryMetadata(type) };
}

function nestedData(
  rows: unknown[][],
  levels: readonly string[],
  size: number,
  validity?: Uint8Array,
): Data {
  if (levels.length > 0) {
    const child = nestedData(rows.flat() as unknown[][], levels.slice(1), size);
    const type = new List(new Field(levels[0], child.type, false));
    const { offsets } = buildOffsets(type, rows.length, (i) => rows[i].length);
    return assemble(type, rows.length, { validity, offsets, children: [child] });
  }
  const values = new Float64Array(rows.length * size);
  (rows as Position[]).forEach((position, i) => {
    for (let k = 0; k < size; k++) values[i * size + k] = position[k] ?? NaN;
  });
  const type = new FixedSizeList(size, new Field('xyz'.slice(0, size), new Float64(), false));
  const children = [assemble(new Float64(), values.length, { values })];
  return assemble(type, rows.length, { validity, children });
}
