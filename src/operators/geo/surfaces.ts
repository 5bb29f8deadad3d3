import type { Geometry, Position } from 'geojson';
import { z } from 'zod';
import { ColumnField, EnumField, JsonField, type RunContext } from '../../engine';
import { requireNumbers } from '../../scales';
import { Table } from '../../table';
import { defineOperator } from '../define';
import { amount } from '../layers/props';
import { boxAround, boxField, GeoField, geoOutput, unitsField } from './fields';
import {
  checkCount,
  geometriesInDegrees,
  geometriesOf,
  loadTurf,
  pointsOf,
  projectionOf,
  share,
  tableOf,
  withGeometries,
} from './geometries';
import { gridOf } from './grids';
import { eachPaced } from './pace';
import { chord, toVectors } from './sphere';

const category = 'Spatial analysis';
const MAX_DISTANCES = 200_000_000;

const valueField = (value: string, description: string) =>
  new ColumnField(value, { of: 'geojson', description });
const planarPoints = (table: Table, context: RunContext) =>
  pointsOf(table, geometriesOf(table, 'geojson'), context);
const boxOf = (positions: Position[]) => boxAround((visit) => positions.forEach(visit));
const triangulate = async (positions: Position[]) =>
  (await import('d3')).Delaunay.from(positions as [number, number][]);

export const VoronoiOp = defineOperator({
  displayName: 'Voronoi',
  description:
    'Give each point the polygon that is nearer to it than to any other, in plain degrees.',
  category: 'Geometry',
  keywords: ['thiessen', 'catchment', 'nearest'],
  inputs: () => ({
    geojson: new GeoField('The points.'),
    bbox: boxField(null, "Where the cells end; left unset, at the points' own box."),
  }),
  outputs: () => ({ featureCollection: geoOutput('The rows, each with its cell.') }),
  async execute({ geojson, bbox }, context) {
    const { table, positions } = planarPoints(geojson, context);
    if (positions.length === 0) return { featureCollection: withGeometries(table, []) };
    const box = bbox ?? boxOf(positions);
    if (box[0] === box[2] || box[1] === box[3])
      throw new Error('The points have no area between them. Give a box in "bbox".');
    const delaunay = await triangulate(positions);
    const voronoi = delaunay.voronoi(box);
    const cells = positions.map(([x, y], row): Geometry | null => {
      // Only one of several points at a place has a cell. The others share it.
      const ring = voronoi.cellPolygon(row) ?? voronoi.cellPolygon(delaunay.find(x, y));
      return ring ? { type: 'Polygon', coordinates: [[...ring]] } : null;
    });
    return { featureCollection: withGeometries(table, cells) };
  },
});

export const TinOp = defineOperator({
  displayName: 'Triangulate',
  description: 'Join points into Delaunay triangles.',
  category,
  keywords: ['tin', 'mesh', 'delaunay'],
  inputs: () => ({
    geojson: new GeoField('The points.'),
    zProperty: valueField('', 'A column whose values the triangles keep.'),
  }),
  outputs: () => ({
    featureCollection: geoOutput(
      'The triangles, with the values at their corners in `a`, `b` and `c`.',
    ),
  }),
  async execute({ geojson, zProperty }, context) {
    const { table, positions } = planarPoints(geojson, context);
    if (positions.length === 0) return { featureCollection: tableOf([]) };
    const delaunay = await triangulate(positions);
    const isFlat = positions.length < 3 || 'collinear' in delaunay;
    if (isFlat) context.warn('The points lie on one line, so they make no triangle.');
    const numRows = isFlat ? 0 : delaunay.triangles.length / 3;
    const corners = [0, 1, 2].map((corner) =>
      Uint32Array.from({ length: numRows }, (_, at) => delaunay.triangles[at * 3 + corner]),
    );
    const triangles = Array.from({ length: numRows }, (_, at): Geometry => ({
      type: 'Polygon',
      coordinates: [[0, 2, 1, 0].map((corner) => positions[corners[corner][at]])],
    }));
    const columns = (zProperty ? [0, 2, 1] : []).map((corner, at) =>
      table.column(zProperty).take(corners[corner]).rename('abc'[at]),
    );
    const values = new Table(columns, { numRows });
    return { featureCollection: withGeometries(values, triangles, projectionOf(geojson)) };
  },
});

export const InterpolateOp = defineOperator({
  displayName: 'Interpolate',
  description:
    'Estimate a value over a grid from its value at points, by inverse distance weighting.',
  category,
  keywords: ['idw', 'surface', 'grid'],
  inputs: () => ({
    geojson: new GeoField('The points.'),
    property: valueField('value', 'The column of numbers.'),
    cellSize: amount(1, 'The spacing of the grid.'),
    units: unitsField('`cellSize`'),
    weight: amount(2, 'The power of the distance. With more, near points count more.', {
      min: 0,
      max: 20,
    }),
    gridType: new EnumField('points', {
      values: ['points', 'squares', 'hexagons'],
      description: 'Points are for Isolines, and the others for shading.',
    }),
  }),
  outputs: () => ({
    featureCollection: geoOutput("A grid over the points' box, with that column."),
  }),
  async execute({ geojson, property, weight, gridType, ...size }, context) {
    const points = pointsOf(geojson, geometriesInDegrees(geojson, 'geojson'), context);
    if (points.positions.length === 0)
      return { featureCollection: tableOf([], { [property]: [] }) };
    const all = Array.from(requireNumbers(points.table.column(property), '"property"'));
    const values = all.filter(Number.isFinite);
    if (values.length === 0) throw new Error(`"${property}" has no numbers.`);
    if (values.length < all.length)
      context.warn(
        `Points with no number are left out: ${share(all.length - values.length, all.length)}.`,
      );
    const positions = points.positions.filter((_, row) => Number.isFinite(all[row]));
    const cells = await gridOf(gridType, boxOf(positions), size, context);
    checkCount(
      cells.length * values.length,
      MAX_DISTANCES,
      'distances',
      'Raise "cellSize", or Sample the points.',
    );

    const { centroid } = await loadTurf();
    const from = toVectors(positions);
    const to = toVectors(cells.map((cell) => centroid(cell).geometry.coordinates));
    const estimates = new Array<number>(cells.length);
    await eachPaced(cells.length, context, (cell) => {
      let [sum, total] = [0, 0];
      for (let point = 0; point < values.length; point++) {
        // The floor lets a point that lies on the cell outweigh all others, and stay finite.
        const angle = Math.max(1e-13, Math.asin(Math.min(1, chord(to, cell, from, point) / 2)));
        const pull = weight === 2 ? 1 / (angle * angle) : angle ** -weight;
        sum += pull * values[point];
        total += pull;
      }
      estimates[cell] = sum / total;
    });
    return { featureCollection: tableOf(cells, { [property]: estimates }) };
  },
});

export const IsolineOp = defineOperator({
  displayName: 'Isolines',
  description: 'Draw lines of equal value through a grid of points.',
  category,
  keywords: ['contours', 'isopleth'],
  inputs: () => ({
    geojson: new GeoField('Points in full rows and columns, as Interpolate gives.'),
    zProperty: valueField('elevation', 'The column of numbers.'),
    breaks: new JsonField(z.array(z.number()).max(1000), [100, 200, 500, 1000, 2000], {
      expected: 'a list of up to 1,000 numbers',
      description: 'The values to draw a line at.',
    }),
  }),
  outputs: () => ({ featureCollection: geoOutput('A row for each value that the grid crosses.') }),
  async execute({ geojson, zProperty, breaks }, context) {
    const { table, positions } = planarPoints(geojson, context);
    if (positions.length === 0) return { featureCollection: tableOf([], { [zProperty]: [] }) };
    const values = Array.from(requireNumbers(table.column(zProperty), '"zProperty"'));
    const [columns, rows] = [0, 1].map((axis) => new Set(positions.map((at) => at[axis])).size);
    if (
      columns < 2 ||
      rows < 2 ||
      columns * rows !== values.length ||
      !values.every(Number.isFinite)
    )
      throw new Error(
        'Isolines need a full grid of points, each with a number. Interpolate makes one.',
      );
    const { featureCollection, isolines, point } = await loadTurf();
    const grid = featureCollection(positions.map((at, row) => point(at, { z: values[row] })));
    const [lines, levels, missed]: [Geometry[], number[], number[]] = [[], [], []];
    await eachPaced(breaks.length, context, (at) => {
      const [{ geometry }] = isolines(grid, [breaks[at]], { zProperty: 'z' }).features;
      if (geometry.coordinates.length === 0) return void missed.push(breaks[at]);
      lines.push(geometry);
      levels.push(breaks[at]);
    });
    if (missed.length > 0) {
      const [low, , high] = boxOf(values.map((value) => [value, 0])).map((end) =>
        end.toPrecision(4),
      );
      context[lines.length > 0 ? 'note' : 'warn'](
        `There is no line at ${missed.slice(0, 10).join(', ')}: the values run from ${Number(low)} to ${Number(high)}.`,
      );
    }
    return { featureCollection: tableOf(lines, { [zProperty]: levels }, projectionOf(geojson)) };
  },
});
