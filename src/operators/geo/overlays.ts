import type { Geometry } from 'geojson';
import { ColumnField, type RunContext } from '../../engine';
import { Table } from '../../table';
import { paced } from '../../table/pace';
import { endRows, groupRows, membersOf } from '../../table/relational/groups';
import { defineOperator } from '../define';
import { GeoField, geoOutput } from './fields';
import {
  checkCount,
  geometriesOf,
  joinParts,
  partsOf,
  partsOfType,
  projectionOf,
  tableOf,
  withGeometries,
  withoutEmpty,
  type Geometries,
  type Part,
} from './geometries';
import { eachPaced } from './pace';
import { besideEachOther, reportMending, rowsOf, touching, withNeighbours } from './pairing';
import type { Shape } from './topology';

const category = 'Geometry';
const MAX_PIECES = 1_000_000;

/** Merges in rounds of neighbouring pairs, which is far quicker than growing one shape. */
async function unionOf(geometries: Geometries, context: RunContext): Promise<Geometry | null> {
  const { merge, Shape } = await import('./topology');
  const onMend = reportMending(context);
  const all = geometries.flatMap((geometry) => Shape.allOf(geometry, onMend));
  let round = all.filter(({ dimension }) => dimension === 2).sort((a, b) => a.box[0] - b.box[0]);
  while (round.length > 1) {
    const [pairs, next] = [round, [] as Shape[]];
    await eachPaced(Math.ceil(pairs.length / 2), context, (at) => {
      const [first, second] = pairs.slice(2 * at, 2 * at + 2);
      const merged = second ? merge(first, second) : first;
      if (merged) next.push(merged);
    });
    round = next;
  }
  const others = all.filter(({ dimension }) => dimension < 2);
  return joinParts([...round, ...others].flatMap(({ geometry }) => partsOf(geometry)));
}

/** Each row's polygons, with a warning if there is anything else. */
function polygonsOf(table: Table, input: string, context: RunContext): Geometries {
  return geometriesOf(table, input).map((geometry) => {
    const polygons = partsOfType(geometry, 'Polygon');
    if (polygons.length < partsOf(geometry).length)
      context.warn(
        `The points and lines of "${input}" are left out. Buffer makes polygons of them.`,
      );
    return joinParts(polygons);
  });
}

export const UnionOp = defineOperator({
  displayName: 'Union',
  description: 'Merge all the polygons into one shape.',
  category,
  keywords: ['combine', 'overlay'],
  inputs: () => ({ geojson: new GeoField() }),
  outputs: () => ({ featureCollection: geoOutput('One row; none if there are no polygons.') }),
  async execute({ geojson }, context) {
    const merged = await unionOf(polygonsOf(geojson, 'geojson', context), context);
    return { featureCollection: tableOf(merged ? [merged] : [], {}, projectionOf(geojson)) };
  },
});

export const DissolveOp = defineOperator({
  displayName: 'Dissolve',
  description: 'Merge the shapes that have the same value in a column.',
  category,
  keywords: ['union', 'group by', 'regions'],
  inputs: () => ({
    geojson: new GeoField(),
    propertyName: new ColumnField('', {
      of: 'geojson',
      description: 'The column to merge by. With none, all shapes are merged.',
    }),
  }),
  outputs: () => ({
    featureCollection: geoOutput('A row for each value, with only that column. Explode parts it.'),
  }),
  async execute({ geojson, propertyName }, context) {
    const geometries = geometriesOf(geojson, 'geojson');
    if (geometries.length === 0) return { featureCollection: tableOf([]) };
    const keys = propertyName ? [geojson.column(propertyName)] : [];
    const groups = await paced(groupRows(keys, geojson.numRows), context.signal);
    const { rows, starts } = await paced(membersOf(groups), context.signal);
    const merged: (Geometry | null)[] = [];
    for (let group = 0; group < groups.count; group++) {
      const members = rows.subarray(starts[group], starts[group + 1]);
      merged.push(
        await unionOf(
          Array.from(members, (row) => geometries[row]),
          context,
        ),
      );
    }
    const table = new Table(keys, { numRows: geojson.numRows }).take(
      await paced(endRows(groups), context.signal),
    );
    return { featureCollection: withGeometries(table, merged, projectionOf(geojson)) };
  },
});

export const ClipOp = defineOperator({
  displayName: 'Clip',
  description: 'Cut points, lines and polygons to what lies within a mask.',
  category,
  keywords: ['crop', 'mask', 'overlay'],
  inputs: () => ({ geojson: new GeoField(), mask: new GeoField('Polygons. All of them count.') }),
  outputs: () => ({ featureCollection: geoOutput('The rows that have something left.') }),
  async execute({ geojson, mask }, context) {
    const whole = await unionOf(polygonsOf(mask, 'mask', context), context);
    const merged = mask.numRows === 0 ? mask : tableOf([whole], {}, projectionOf(mask));
    const cut = await withNeighbours({ geojson, mask: merged }, context, (neighbours) =>
      joinParts(neighbours.flatMap(({ own, other }) => own.intersection(other))),
    );
    const report = (count: string) => context.note(`Rows outside the mask: ${count}.`);
    return { featureCollection: withoutEmpty(geojson, cut, report) };
  },
});

export const DifferenceOp = defineOperator({
  displayName: 'Difference',
  description: 'Cut from each shape whatever other shapes cover.',
  category,
  keywords: ['erase', 'subtract', 'overlay'],
  inputs: () => ({
    a: new GeoField('The shapes to cut from.'),
    b: new GeoField('The shapes to take away. All of them count.'),
  }),
  outputs: () => ({ featureCollection: geoOutput('The rows of `a` that have something left.') }),
  async execute({ a, b }, context) {
    const { Shape } = await import('./topology');
    const rest = await withNeighbours({ a, b }, context, (neighbours, shapes) => {
      const left = shapes.flatMap((shape) =>
        touching(neighbours.filter(({ own }) => own === shape)).reduce(
          (pieces, { other }) =>
            Shape.allOf(joinParts(pieces.flatMap((one) => one.without(other)))),
          [shape],
        ),
      );
      return joinParts(left.flatMap(({ geometry }) => partsOf(geometry)));
    });
    const report = (count: string) => context.note(`Rows with nothing left: ${count}.`);
    return { featureCollection: withoutEmpty(a, rest, report) };
  },
});

export const IntersectOp = defineOperator({
  displayName: 'Intersect',
  description: 'Make a row of each overlap between two sets of shapes.',
  category,
  keywords: ['intersection', 'overlay'],
  inputs: () => ({ a: new GeoField('Some shapes.'), b: new GeoField('Other shapes.') }),
  outputs: () => ({
    featureCollection: geoOutput(
      'The overlaps, with the columns of both. A name in both gets `_right` on that of `b`.',
    ),
  }),
  async execute({ a, b }, context) {
    let count = 0;
    const overlaps = await withNeighbours({ a, b }, context, (neighbours) => {
      const byRow = new Map<number, Part[]>(rowsOf(neighbours).map((row) => [row, []]));
      for (const { own, other, row } of neighbours)
        byRow.get(row)?.push(...own.intersection(other));
      const found = [...byRow].filter(([, parts]) => parts.length > 0);
      checkCount(
        (count += found.length),
        MAX_PIECES,
        'overlaps or more',
        'Dissolve one side first.',
      );
      return found;
    });
    const pairs = overlaps.flatMap((found, row) =>
      (found ?? []).map(([other, parts]) => ({ row, other, shape: joinParts(parts) })),
    );
    const table = besideEachOther(
      a.take(Uint32Array.from(pairs, ({ row }) => row)),
      b.take(Uint32Array.from(pairs, ({ other }) => other)),
      '_right',
    );
    return {
      featureCollection: withGeometries(
        table,
        pairs.map(({ shape }) => shape),
      ),
    };
  },
});
