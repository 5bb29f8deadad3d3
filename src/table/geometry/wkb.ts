import type { Geometry, Position } from 'geojson';

/** GeoJSON's types in the order of their WKB codes, which start at 1. */
export const GEOMETRY_TYPES = [
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
] as const;

const MAX_DEPTH = 100;

const codeHasM = (code: number) => (code & 0x40000000) !== 0 || (code & 0xffff) >= 2000;

export const isMeasured = (bytes: Uint8Array, start: number, end: number): boolean =>
  end - start > 4 &&
  codeHasM(new DataView(bytes.buffer, bytes.byteOffset).getUint32(start + 1, bytes[start] === 1));

/** Reads ISO or extended well-known binary. GeoJSON has no place for M values, so they go. */
export function readWkb(bytes: Uint8Array, start = 0, end = bytes.length): Geometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset + start, end - start);
  let at = 0;

  function geometry(depth = 0): Geometry {
    if (depth > MAX_DEPTH) throw new Error(`A geometry may nest at most ${MAX_DEPTH} levels deep.`);
    const little = view.getUint8(at++) === 1;
    const uint = () => view.getUint32((at += 4) - 4, little);
    const double = () => view.getFloat64((at += 8) - 8, little);
    const many = <T>(item: () => T): T[] => {
      const items = [];
      for (let left = uint(); left > 0; left--) items.push(item());
      return items;
    };
    const code = uint();
    if (code & 0x20000000) at += 4;
    const thousands = Math.floor((code & 0xffff) / 1000);
    const hasZ = (code & 0x80000000) !== 0 || thousands % 2 === 1;
    const hasM = codeHasM(code);
    const position = (): Position => {
      const xyz = hasZ ? [double(), double(), double()] : [double(), double()];
      if (hasM) at += 8;
      return xyz;
    };
    const type = GEOMETRY_TYPES[((code & 0xffff) % 1000) - 1];
    switch (type) {
      case undefined:
        throw new Error(`Geometry type ${code} is not supported. Convert curves to lines first.`);
      case 'Point': {
        const coordinates = position();
        return { type, coordinates: coordinates.every(Number.isNaN) ? [] : coordinates };
      }
      case 'LineString':
        return { type, coordinates: many(position) };
      case 'Polygon':
        return { type, coordinates: many(() => many(position)) };
      case 'GeometryCollection':
        return { type, geometries: many(() => geometry(depth + 1)) };
      default:
        return {
          type,
          coordinates: many(() => {
            const part = geometry(depth + 1);
            if (`Multi${part.type}` !== type)
              throw new Error(`A ${type} cannot hold a ${part.type}.`);
            return (part as { coordinates: unknown }).coordinates;
          }),
        } as Geometry;
    }
  }

  try {
    return geometry();
  } catch (error) {
    if (!(error instanceof Error) || error.name === 'RangeError') {
      throw new Error('A geometry is cut short or is not well-known binary.', { cause: error });
    }
    throw error;
  }
}

/** Calls `visit` for each position of a geometry. */
export function eachPosition(geometry: Geometry, visit: (position: Position) => void): void {
  const walk = (node: unknown[]): void => {
    if (typeof node[0] === 'number') visit(node as Position);
    else for (const child of node) walk(child as unknown[]);
  };
  if (geometry.type !== 'GeometryCollection') walk(geometry.coordinates);
  else for (const part of geometry.geometries) eachPosition(part, visit);
}

/** Enough for any list to be a part with a header and a count, or else a position. */
function mostBytes(geometry: Geometry, dimensions: number): number {
  const sizeOf = (node: unknown): number =>
    Array.isArray(node)
      ? node.reduce((sum: number, child) => sum + sizeOf(child), 9 + 8 * dimensions)
      : 0;
  return geometry.type === 'GeometryCollection'
    ? geometry.geometries.reduce((sum, part) => sum + mostBytes(part, dimensions), 9)
    : sizeOf(geometry.coordinates);
}

/** Writes little-endian ISO well-known binary. */
export function writeWkb(root: Geometry): Uint8Array {
  let dimensions = 2;
  eachPosition(root, (position) => position.length > 2 && (dimensions = 3));
  // Sized beforehand: the minifier reorders writes to a buffer that is replaced as it grows.
  const bytes = new Uint8Array(mostBytes(root, dimensions));
  const view = new DataView(bytes.buffer);
  let at = 0;
  const uint = (value: number) => view.setUint32((at += 4) - 4, value, true);
  const position = (xyz: Position) => {
    for (let k = 0; k < dimensions; k++)
      view.setFloat64((at += 8) - 8, xyz[k] ?? (xyz.length > 0 ? 0 : NaN), true);
  };
  const many = <T>(items: T[], write: (item: T) => void) => {
    uint(items.length);
    for (const item of items) write(item);
  };
  const write = (geometry: Geometry): void => {
    bytes[at++] = 1;
    uint(GEOMETRY_TYPES.indexOf(geometry.type) + 1 + (dimensions === 3 ? 1000 : 0));
    if (geometry.type === 'Point') position(geometry.coordinates);
    else if (geometry.type === 'LineString') many(geometry.coordinates, position);
    else if (geometry.type === 'Polygon') many(geometry.coordinates, (r) => many(r, position));
    else if (geometry.type === 'GeometryCollection') many(geometry.geometries, write);
    else {
      const type = geometry.type.slice('Multi'.length);
      many<unknown>(geometry.coordinates, (coordinates) =>
        write({ type, coordinates } as Geometry),
      );
    }
  };
  write(root);
  return bytes.slice(0, at);
}
