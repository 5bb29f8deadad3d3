import type { Feature, Geometry } from 'geojson';
import type { Accessor } from '../../engine';
import type { Column, Table } from '../../table';
import { decodeGeometry } from '../../table/geometry/encoded';
import { rowVisitor } from './attribute';
import { Extent } from './extent';
import { nativeCoordinates, type NativeCoordinates } from './native';

export type ShapeKind = 'points' | 'lines' | 'polygons';

/** Single shapes, each with the row that it belongs to. A row with several parts has several. */
export interface Pieces<T = Float64Array> {
  readonly items: T[];
  readonly rows: number[];
}

/**
 * A shape that jumps across the antimeridian, carried on past it instead, and one that lies wholly
 * beyond it, brought back. Undefined if it is right as it is.
 */
function shortWayRound(
  positions: Float64Array,
  size: number,
  holes: number[],
  isRing: boolean,
): Float64Array | undefined {
  const moved = positions.slice();
  const end = holes[0] ?? positions.length;
  // The long edges of a box, and those along the map's edge, are meant as they are.
  const mayJump = !isRing || end > 5 * size;
  let [west, east] = [moved[0], moved[0]];
  for (let at = size; at < moved.length; at += size) {
    const isAlongEdge = Math.abs(positions[at] - positions[at - size]) > 359.999;
    if (mayJump && !(isAlongEdge && (isRing || end === 2 * size)))
      moved[at] += 360 * Math.round((moved[at - size] - moved[at]) / 360);
    [west, east] = [Math.min(west, moved[at]), Math.max(east, moved[at])];
  }
  // A ring round a pole cannot be closed in this way.
  if ((isRing && Math.abs(moved[end - size] - moved[0]) > 180) || east - west > 360)
    return undefined;
  const turns =
    west > 180 || (west === 180 && east > 180) || west < -180.001
      ? Math.floor((west + 180) / 360)
      : 0;
  for (let at = 0; at < moved.length; at += size) moved[at] -= 360 * turns;
  return moved.some((value, at) => Math.abs(value - positions[at]) > 1) ? moved : undefined;
}

/** A column of geometries, taken apart into the flat coordinates that deck.gl draws. */
export class Shapes {
  readonly points: Pieces = { items: [], rows: [] };
  readonly lines: Pieces = { items: [], rows: [] };
  readonly rings: Pieces = { items: [], rows: [] };
  readonly polygons: Pieces<{ positions: Float64Array; holeIndices: number[] }> = {
    items: [],
    rows: [],
  };
  readonly extent: Extent;
  /** Five numbers for each shape: its row, and west, south, east and north. */
  readonly boxes: number[] = [];
  /** The kind of each of those shapes. */
  readonly order: ShapeKind[] = [];
  /** The least and greatest third coordinate. */
  readonly heights = [Infinity, -Infinity];
  /** How many rows have something to draw. */
  drawn = 0;

  private lastRow = -1;

  constructor(
    /** Numbers in each position. */
    readonly size: number,
    private readonly kinds: readonly ShapeKind[],
    private readonly inDegrees: boolean,
  ) {
    this.extent = new Extent(inDegrees);
  }

  /** `holeIndices` are where a polygon's inner rings start in `positions`. */
  add(kind: ShapeKind, row: number, positions: Float64Array, holeIndices: number[] = []): void {
    const least = { points: 1, lines: 2, polygons: 3 }[kind] * this.size;
    if (!this.kinds.includes(kind) || (holeIndices[0] ?? positions.length) < least) return;
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let at = 0; at < positions.length; at += this.size) {
      west = Math.min(west, positions[at]);
      east = Math.max(east, positions[at]);
      south = Math.min(south, positions[at + 1]);
      north = Math.max(north, positions[at + 1]);
    }
    const isAstray =
      this.inDegrees &&
      (east - west > 180 || west >= 180 || east < -180) &&
      west >= -360 &&
      east <= 540;
    const moved = isAstray && shortWayRound(positions, this.size, holeIndices, kind === 'polygons');
    if (moved) return this.add(kind, row, moved, holeIndices);
    if (!this.extent.add(west, south, east, north)) return;
    this.boxes.push(row, west, south, east, north);
    this.order.push(kind);
    for (let at = 2; this.size > 2 && at < positions.length; at += this.size) {
      if (positions[at] < this.heights[0]) this.heights[0] = positions[at];
      if (positions[at] > this.heights[1]) this.heights[1] = positions[at];
    }
    if (row !== this.lastRow) this.drawn++;
    this.lastRow = row;
    this[kind].rows.push(row);
    if (kind !== 'polygons') return void this[kind].items.push(positions);
    this.polygons.items.push({ positions, holeIndices });
    [0, ...holeIndices].forEach((start, ring) => {
      this.rings.items.push(positions.subarray(start, holeIndices[ring]));
      this.rings.rows.push(row);
    });
  }
}

const kindOf = (type: string): ShapeKind =>
  type.endsWith('Point') ? 'points' : type.endsWith('Polygon') ? 'polygons' : 'lines';

/** Every shape is a view of the column's own buffer, so no coordinate is copied. */
function addNative(shapes: Shapes, native: NativeCoordinates, from: number, to: number): void {
  const { type, offsets, values, size, isValid } = native;
  const kind = kindOf(type);
  const parts = type.startsWith('Multi') ? offsets[0] : undefined;
  const [outer, inner] = parts ? offsets.slice(1) : offsets;
  const startOf = (part: number): number =>
    size * (inner ? inner[outer[part]] : outer ? outer[part] : part);
  for (let row = from; row < to; row++) {
    if (!isValid(row)) continue;
    for (let part = parts ? parts[row] : row; part < (parts ? parts[row + 1] : row + 1); part++) {
      const holes = [];
      if (inner)
        for (let ring = outer[part] + 1; ring < outer[part + 1]; ring++)
          holes.push(inner[ring] * size - startOf(part));
      shapes.add(kind, row, values.subarray(startOf(part), startOf(part + 1)), holes);
    }
  }
}

const DEPTHS = { points: 1, lines: 2, polygons: 3 };
const isList = (value: unknown): value is unknown[] =>
  Array.isArray(value) || ArrayBuffer.isView(value);

function addNested(shapes: Shapes, row: number, kind: ShapeKind, coordinates: unknown): void {
  let depth = 0;
  const firstFilled = (list: unknown[]): unknown =>
    list.find((item) => !isList(item) || item.length > 0);
  for (let inner = coordinates; isList(inner) && depth < 5; inner = firstFilled(inner)) depth++;
  if (!isList(coordinates) || depth === 0 || depth === 5) return;
  if (depth > DEPTHS[kind])
    return coordinates.forEach((part) => addNested(shapes, row, kind, part));
  const rings = [[[coordinates]], [coordinates], coordinates][depth - 1] as number[][][];
  const flat: number[] = [];
  const starts = rings.map((ring) => {
    const start = flat.length;
    for (const point of ring ?? [])
      flat.push(Number(point?.[0] ?? NaN), Number(point?.[1] ?? NaN), Number(point?.[2]) || 0);
    return start;
  });
  shapes.add(kind, row, Float64Array.from(flat), starts.slice(1));
}

function addValue(shapes: Shapes, row: number, bareKind: ShapeKind, value: unknown): void {
  const isSpelt = typeof value === 'string' || value instanceof Uint8Array;
  if (isList(value) && !isSpelt) return addNested(shapes, row, bareKind, value);
  const shape = (isSpelt ? decodeGeometry(value) : value) as Geometry | Feature | null | undefined;
  if (typeof shape?.type !== 'string') return;
  if (shape.type === 'Feature') addValue(shapes, row, bareKind, shape.geometry);
  else if (shape.type !== 'GeometryCollection')
    addNested(shapes, row, kindOf(shape.type), shape.coordinates);
  else for (const member of shape.geometries) addValue(shapes, row, bareKind, member);
}

export interface ShapeOptions {
  /** What is drawn. A bare list of coordinates is read as the first of these. */
  kinds: readonly ShapeKind[];
  inDegrees: boolean;
  /** Makes a geometry of what a row holds, such as the name of a cell. */
  decode?(value: unknown): unknown;
}

/** No shapes yet, and a function that adds those of a range of rows. */
export function shapeReader(
  table: Table,
  source: Accessor | Column,
  { kinds, inDegrees, decode }: ShapeOptions,
): [Shapes, (from: number, to: number) => void] {
  const native = typeof source === 'function' || decode ? undefined : nativeCoordinates(source);
  const shapes = new Shapes(native?.size ?? 3, kinds, inDegrees);
  if (native) return [shapes, (from, to) => addNative(shapes, native, from, to)];
  const add = (value: unknown, row: number): void =>
    addValue(shapes, row, kinds[0], decode && value != null ? decode(value) : value);
  if (typeof source === 'function') return [shapes, rowVisitor(table, source, add)];
  const read = (from: number, to: number): void => {
    for (let row = from; row < to; row++) add(source.reader(row), row);
  };
  return [shapes, read];
}

export function shapesOf(table: Table, source: Accessor | Column, options: ShapeOptions): Shapes {
  const [shapes, read] = shapeReader(table, source, options);
  read(0, table.numRows);
  return shapes;
}
