import { ColumnField, EnumField, StringField } from '../../engine';
import { Column, NO_ROW, range } from '../../table';
import { paced } from '../../table/pace';
import { aggregate, AGGREGATES } from '../../table/relational/aggregate';
import { defineOperator } from '../define';
import { flag } from '../layers/props';
import { GeoField, geoOutput } from './fields';
import { asFeatures, checkCount, share, withResults } from './geometries';
import { besideEachOther, rowsOf, touching, withNeighbours } from './pairing';
import type { Neighbour, Shape } from './topology';

const category = 'Spatial analysis';
const MAX_PAIRS = 10_000_000;

/** The rows of the second table that stand in each relation to the shapes of one row. */
const RELATIONS = {
  within: (neighbours: Neighbour[], shapes: Shape[]): number[] => {
    const holding = neighbours.filter(({ own, other }) => other.contains(own));
    // A collection is within a shape only if all its members are.
    const holdsAll = (row: number): boolean =>
      shapes.every((shape) => holding.some((one) => one.row === row && one.own === shape));
    return shapes.length === 1 ? rowsOf(holding) : rowsOf(holding).filter(holdsAll);
  },
  intersects: (neighbours: Neighbour[]): number[] => rowsOf(touching(neighbours)),
  contains: (neighbours: Neighbour[]): number[] => {
    const held = neighbours.filter(({ own, other }) => own.contains(other));
    const isWhole = ({ row, other }: Neighbour): boolean =>
      other.siblings === 1 ||
      new Set(held.filter((one) => one.row === row).map((one) => one.other)).size ===
        other.siblings;
    return rowsOf(held.filter(isWhole));
  },
};

/** Stops a join in which everything meets everything, before it fills the memory. */
function pairCounter(): (rows: number[]) => number[] {
  let count = 0;
  return (rows) => {
    checkCount((count += rows.length), MAX_PAIRS, 'pairs or more', 'Filter or Dissolve one side.');
    return rows;
  };
}

/** The row of each side, for every match. */
function pairsOf(found: (number[] | null)[], keepsUnmatched: boolean): Uint32Array[] {
  const [own, others]: number[][] = [[], []];
  found.forEach((rows, row) => {
    for (const other of rows?.length ? rows : keepsUnmatched ? [NO_ROW] : []) {
      own.push(row);
      others.push(other);
    }
  });
  return [Uint32Array.from(own), Uint32Array.from(others)];
}

export const SpatialJoinOp = defineOperator({
  displayName: 'Spatial Join',
  description: 'Give each row the columns of the shape that it is within, meets or contains.',
  category,
  keywords: ['sjoin', 'point in polygon', 'tag', 'lookup'],
  inputs: () => ({
    target: new GeoField('The rows to add columns to.'),
    join: new GeoField('The shapes that have those columns.'),
    relationship: new EnumField('within', {
      values: ['within', 'intersects', 'contains'],
      description: 'Of the target to its match. A point on an outline only intersects.',
    }),
    matches: new EnumField('first', {
      values: ['first', 'all'],
      primary: true,
      description: 'With `all`, a target is repeated for each of its matches.',
    }),
    how: new EnumField('left', {
      label: 'Join type',
      values: ['left', 'inner'],
      primary: false,
      description: 'Whether targets with no match stay or go.',
    }),
    suffix: new StringField('_right', {
      primary: false,
      description: 'Added to a joined column whose name the target has too.',
    }),
  }),
  outputs: () => ({ featureCollection: geoOutput('The targets, in their order.') }),
  async execute({ target, join, relationship, matches, how, suffix }, context) {
    const counted = pairCounter();
    let several = 0;
    const found = await withNeighbours({ target, join }, context, (neighbours, shapes) => {
      const rows = RELATIONS[relationship](neighbours, shapes);
      if (rows.length > 1) several++;
      return counted(matches === 'first' ? rows.slice(0, 1) : rows);
    });
    const unmatched = found.filter((rows) => !rows?.length).length;
    if (unmatched > 0) context.note(`Targets with no match: ${share(unmatched, found.length)}.`);
    if (several > 0 && matches === 'first') {
      context.warn(
        `Targets with several matches take the first: ${share(several, found.length)}. Set "matches" to all to keep each.`,
      );
    }
    const [own, others] = pairsOf(found, how === 'left');
    const table = besideEachOther(
      asFeatures(target, 'target').take(own),
      join.take(others),
      suffix,
    );
    return { featureCollection: asFeatures(table) };
  },
});

export const AggregateOp = defineOperator({
  displayName: 'Count in Polygons',
  description: 'Count the points in each polygon, or sum up one of their columns.',
  category,
  keywords: ['aggregate', 'summarize within', 'zonal', 'collect'],
  inputs: () => ({
    polygons: new GeoField('The regions.'),
    points: new GeoField('What is counted. It counts for every region that it meets.'),
    operation: new EnumField('count', { values: AGGREGATES, description: 'How to sum them up.' }),
    field: new ColumnField('', {
      of: 'points',
      primary: true,
      description: 'The column of `points`. With none, rows are counted.',
    }),
  }),
  outputs: () => ({
    featureCollection: geoOutput(
      'The regions, with a column such as `count_points` or `mean_depth`. An empty one has a count and sum of 0, and no mean.',
    ),
  }),
  async execute({ polygons, points, operation, field }, context) {
    if (!field && operation !== 'count') throw new Error(`Choose a "field" for the ${operation}.`);
    const column = field && points.columns.length > 0 ? points.column(field) : undefined;
    const counted = pairCounter();
    const found = await withNeighbours({ points, polygons }, context, (neighbours) =>
      counted(RELATIONS.intersects(neighbours)),
    );
    const outside = found.filter((rows) => !rows?.length).length;
    if (outside > 0) context.note(`Points in no region: ${share(outside, found.length)}.`);
    const [members, ids] = pairsOf(found, false);
    const values = field ? (column?.take(members) ?? Column.fromValues(field, [])) : undefined;
    const result = await paced(
      aggregate(values, { op: operation }, { ids, count: polygons.numRows }),
      context.signal,
    );
    const name = `${operation.replace(' ', '_')}_${field || 'points'}`;
    const filled =
      operation === 'sum'
        ? Column.fromValues(
            name,
            result.values().map((value) => value ?? 0),
          )
        : result.rename(name);
    return { featureCollection: withResults(polygons, [filled], context) };
  },
});

export const PointInPolygonOp = defineOperator({
  displayName: 'Point in Polygon',
  description: 'Part points into those inside some polygons and those outside.',
  category,
  keywords: ['filter', 'within', 'geofence'],
  inputs: () => ({
    points: new GeoField('The rows to test. Any other shape is inside if it meets a polygon.'),
    polygon: new GeoField('The polygons. All of them count, with their outlines.'),
    invert: flag(false, 'Swaps the two outputs.'),
  }),
  outputs: () => ({
    inside: geoOutput('The rows in any of the polygons.'),
    outside: geoOutput('The others, with those that have no place.'),
  }),
  async execute({ points, polygon, invert }, context) {
    const found = await withNeighbours({ points, polygon }, context, (neighbours) =>
      neighbours.some(({ own, other }) => own.intersects(other)),
    );
    const table = asFeatures(points, 'points');
    const where = (wanted: boolean) =>
      asFeatures(table.take(range(0, found.length).filter((row) => !!found[row] === wanted)));
    return { inside: where(!invert), outside: where(invert) };
  },
});
