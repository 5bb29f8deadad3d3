import { geoInterpolate } from 'd3-geo';
import type { Position } from 'geojson';
import { inSlices, type RunContext } from '../../engine';
import { formatCount } from '../../scales';
import { range } from '../../table';
import { unwatched } from '../../table/deferred';
import {
  isPositions,
  joinBounds,
  MapLayer,
  type Attribute,
  type Points,
  type Props,
} from '../layers';
import { cachedWhenDone, type Positions } from '../layers/attribute';
import type { RemoteRows } from '../layers/kernel/remote-rows';
import { rowsIn } from '../layers/layer';
import { survey } from '../layers/placing';
import { positionsAt } from '../layers/positions';
import { Shapes } from '../layers/shapes';
import { SHRINK, type Warp } from './warp';

const SLICE_SHAPES = 256;
const SLICE_POINTS = 8192;
const ARC_STEPS = 32;

const toPositions = (flat: Float64Array, size: number): Position[] =>
  Array.from({ length: flat.length / size }, (_, at) => [
    flat[at * size],
    flat[at * size + 1],
    size > 2 ? flat[at * size + 2] * SHRINK : 0,
  ]);

function toFlat(positions: readonly Position[]): Float64Array {
  const flat = new Float64Array(positions.length * 3);
  positions.forEach((position, at) => flat.set(position, at * 3));
  return flat;
}

/** With `keepsVertices` a line is neither bent nor cut, as one with a time for each vertex must not be. */
async function warpShapes(
  given: Shapes,
  warp: Warp,
  keepsVertices: boolean,
  signal: AbortSignal,
): Promise<Shapes> {
  const shapes = new Shapes(3, ['points', 'lines', 'polygons'], true);
  const next = { points: 0, lines: 0, polygons: 0 };
  const add = (piece: number): void => {
    const [kind, row] = [given.order[piece], given.boxes[piece * 5]];
    const at = next[kind]++;
    if (kind === 'polygons') {
      const { positions, holeIndices } = given.polygons.items[at];
      const rings = [0, ...holeIndices].map((start, ring) =>
        toPositions(positions.subarray(start, holeIndices[ring]), given.size),
      );
      for (const polygon of warp.polygon(rings)) {
        let end = 0;
        shapes.add(
          kind,
          row,
          toFlat(polygon.flat()),
          polygon.slice(0, -1).map(({ length }) => (end += length * 3)),
        );
      }
      return;
    }
    const line = toPositions(given[kind].items[at], given.size);
    const lines =
      kind === 'points' || keepsVertices
        ? [warp.points(line)].filter(({ length }) => length === line.length)
        : warp.lines([line]);
    for (const one of lines) shapes.add(kind, row, toFlat(one));
  };
  await inSlices(
    given.order.length,
    signal,
    (from, to) => range(from, to).forEach(add),
    SLICE_SHAPES,
  );
  return shapes;
}

async function warpPoints(
  { count, xs, ys, zs, rows, stride }: Points,
  warp: Warp,
  signal: AbortSignal,
): Promise<Positions> {
  const [across, up] = [new Float64Array(count).fill(NaN), new Float64Array(count)];
  const heights = zs && new Float64Array(count);
  const step = (from: number, to: number): void => {
    for (let row = from; row < to; row++) {
      const at = (rows ? rows[row] : row) * stride;
      const point = warp.point(xs[at], ys[at]);
      if (point) [across[row], up[row]] = point;
      if (heights) heights[row] = zs[at] * SHRINK;
    }
  };
  await inSlices(count, signal, step, SLICE_POINTS);
  return positionsAt({ count, xs: across, ys: up, zs: heights, stride: 1 });
}

function take(attribute: Attribute, rows: Uint32Array): Attribute {
  if (isPositions(attribute)) return positionsAt({ ...attribute.points, count: rows.length, rows });
  const { value, size } = attribute;
  const taken = value.slice(0, rows.length * size);
  rows.forEach((row, at) => taken.set(value.subarray(row * size, (row + 1) * size), at * size));
  return { ...attribute, value: taken };
}

const mapValues = <T>(
  record: Readonly<Record<string, T>>,
  change: (value: T) => T,
): Record<string, T> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));

/** The layer as plain shapes, if deck.gl would work out its outlines from true longitudes and latitudes. */
async function asShapes(layer: MapLayer): Promise<MapLayer> {
  const { table, attributes, values, props } = layer.parts;
  const shapes = new Shapes(3, ['lines', 'polygons'], true);
  if (layer.type === 'H3HexagonLayer') {
    const { cellToBoundary } = await import('h3-js');
    for (const row of layer.parts.shapes?.points.rows ?? [])
      shapes.add('polygons', row, toFlat(cellToBoundary(values.getHexagon[row] as string, true)));
    return new MapLayer('PolygonLayer', layer.id, { ...layer.parts, shapes });
  }
  if (layer.type !== 'ArcLayer' || !props.greatCircle) return layer;
  const { getSourcePosition, getTargetPosition, getSourceColor, getWidth } = attributes;
  for (let row = 0; row < table.numRows; row++) {
    const [from, to] = [
      getSourcePosition ?? props.getSourcePosition,
      getTargetPosition ?? props.getTargetPosition,
    ].map(
      (end) =>
        (Array.isArray(end) ? end : end.value.subarray(row * 3)) as unknown as [number, number],
    );
    const along = geoInterpolate(from, to);
    shapes.add(
      'lines',
      row,
      toFlat(Array.from({ length: ARC_STEPS + 1 }, (_, step) => along(step / ARC_STEPS))),
    );
  }
  return new MapLayer('PathLayer', layer.id, {
    ...layer.parts,
    shapes,
    attributes: {
      ...(getSourceColor && { getColor: getSourceColor }),
      ...(getWidth && { getWidth }),
    },
    props: { ...props, getColor: props.getSourceColor },
  });
}

/** Lengths on the ground shrink with the stand-in coordinates. */
function shrunk({ type, parts: { props } }: MapLayer, warp: Warp): Props {
  const lengths = ['elevationScale', 'cellSize', 'brushingRadius'];
  if (type === 'HexagonLayer') lengths.push('radius');
  if (/Mesh|Scenegraph/.test(type)) lengths.push('sizeScale');
  for (const [name, units] of Object.entries(props)) {
    const stem = /^(.*)Units$/.exec(name)?.[1];
    if (stem && units !== 'pixels')
      lengths.push(`${stem}Scale` in props ? `${stem}Scale` : stem === 'size' ? 'pointSize' : stem);
  }
  const changed: Props = { ...props, wrapLongitude: false };
  for (const [name, value] of Object.entries(props)) {
    if (lengths.includes(name)) changed[name] = (value as number) * SHRINK;
    if (/^get\w*Position$/.test(name) && Array.isArray(value))
      changed[name] = warp.point(value[0], value[1]) ?? [0, 89];
  }
  return changed;
}

export const canProject = ({ hasRows, parts: { json, props, extensions } }: MapLayer): boolean =>
  hasRows &&
  !json &&
  props.coordinateSystem === 'default' &&
  !extensions.some(({ type }) => /Clip|Terrain/.test(type));

/** The kernel projects the rows itself. */
async function projectRemote(given: MapLayer, rows: RemoteRows, warp: Warp, signal: AbortSignal) {
  const remote = (await rows.projected(warp.plane, given.id, unwatched(signal))).withDots(
    async (dots, watcher) =>
      dots.isEmpty ? dots : (await project(dots, warp, watcher.signal)).layer,
  );
  const { layer } = await project(given.with({ remote: undefined }), warp, signal);
  const { bounds, placed } = remote.survey;
  return { layer: layer.with({ remote, bounds }), lost: rows.survey.placed - placed };
}

async function project(
  given: MapLayer,
  warp: Warp,
  signal: AbortSignal,
): Promise<{ layer: MapLayer; lost: number }> {
  if (given.parts.remote) return projectRemote(given, given.parts.remote, warp, signal);
  const plain = await asShapes(given);
  const { table, shapes, attributes, values, isBackdrop } = plain.parts;
  const layer = plain.with({ props: shrunk(plain, warp) });
  if (shapes) {
    const warped = await cachedWhenDone(table, shapes, warp.key, () =>
      warpShapes(shapes, warp, layer.type === 'TripsLayer', signal),
    );
    const rowsOf = ({ boxes }: Shapes): number =>
      new Set(boxes.filter((row, at) => at % 5 === 0 && !isBackdrop?.(row))).size;
    return {
      layer: layer.with({ shapes: warped, bounds: warped.extent.bounds }),
      lost: rowsOf(shapes) - rowsOf(warped),
    };
  }
  const moved = { ...attributes };
  let rows = range(0, table.numRows);
  for (const [name, attribute] of Object.entries(attributes)) {
    if (!isPositions(attribute)) continue;
    const { points } = (moved[name] = await cachedWhenDone(table, attribute, warp.key, () =>
      warpPoints(attribute.points, warp, signal),
    ));
    rows = rows.filter((row) => !Number.isNaN(points.xs[row]));
  }
  const lost = table.numRows - rows.length;
  const kept =
    lost === 0
      ? { attributes: moved }
      : {
          table: table.take(rows),
          attributes: mapValues(moved, (attribute) => take(attribute, rows)),
          values: mapValues(values, (list) => Array.from(rows, (row) => list[row])),
        };
  const all = [];
  for (const { points } of Object.values(kept.attributes).filter(isPositions))
    all.push((await survey(points, true, signal)).extent.bounds);
  return { layer: layer.with({ ...kept, bounds: joinBounds(all) }), lost };
}

/** The layer in a projection's stand-in coordinates. It says how many rows have no place there. */
export async function projectLayer(
  given: MapLayer,
  warp: Warp,
  context: RunContext,
): Promise<MapLayer> {
  if (given.isEmpty) return given;
  const { table } = given.parts;
  const { layer, lost } = await cachedWhenDone(table, given, warp.key, () =>
    project(given, warp, context.signal),
  );
  if (lost > 0)
    context.warn(
      `Rows of ${given.id} that lie outside the ${warp.name} projection are not drawn: ${formatCount(lost)} of ${formatCount(rowsIn(given.parts))}.`,
    );
  return layer;
}
