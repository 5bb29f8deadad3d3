import type { Position } from 'geojson';
import { Column, type Table } from '../../table';
import { defineOperator } from '../define';
import { cached } from '../layers/attribute';
import { placeRows, ownPositions } from '../layers/placing';
import { positionsOf } from '../layers/positions';
import { amount } from '../layers/props';
import { rowPosition } from '../layers/row-fields';
import { GeoField, geoOutput, unitsField } from './fields';
import {
  geometriesInDegrees,
  geometriesOf,
  loadTurf,
  pointsOf,
  tableOf,
  toPoint,
  withResults,
} from './geometries';
import { eachPaced } from './pace';
import { chord, toVectors } from './sphere';

const category = 'Spatial analysis';
const WHOLE = { min: 1, step: 1 };
const DEGREES = 180 / Math.PI;

export const KMeansClusterOp = defineOperator({
  displayName: 'K-Means',
  description: 'Part points into a given number of clusters. The same points always give the same.',
  category,
  keywords: ['cluster', 'group'],
  inputs: () => ({
    geojson: new GeoField('The points.'),
    numberOfClusters: amount(5, 'How many.', { min: 2, max: 100, step: 1 }),
  }),
  outputs: () => ({
    featureCollection: geoOutput(
      'The rows, with the number of their `cluster`, and its `centroid`.',
    ),
  }),
  async execute({ geojson, numberOfClusters: wanted }, context) {
    const { clustersKmeans, featureCollection, point } = await loadTurf();
    const { table, positions } = pointsOf(geojson, geometriesOf(geojson, 'geojson'), context);
    // Turf starts from the first points, and fails if two of those are at one place.
    const seeds = new Map<string, number>();
    for (let row = 0; row < positions.length && seeds.size < Math.round(wanted); row++)
      if (!seeds.has(String(positions[row]))) seeds.set(String(positions[row]), row);
    const numberOfClusters = seeds.size;
    if (numberOfClusters < Math.round(wanted) && positions.length > 0)
      context.note(`There are only ${numberOfClusters} different places.`);
    const points = positions.map((position) => point(position, {}));
    const order = new Set([...seeds.values(), ...points.keys()]);
    if (numberOfClusters > 0)
      clustersKmeans(featureCollection([...order].map((row) => points[row])), {
        numberOfClusters,
        mutate: true,
      });
    const columns = ['cluster', 'centroid'].map((name) =>
      Column.fromValues(
        name,
        points.map(({ properties }) => (properties as Record<string, unknown>)[name]),
      ),
    );
    return { featureCollection: withResults(table, columns, context) };
  },
});

/** Finds the points within an angle of one of them, also across the antimeridian and the poles. */
async function neighbourFinder(positions: Position[], angle: number) {
  const { default: Flatbush } = await import('flatbush');
  const wrap = (x: number): number => x - 360 * Math.round(x / 360);
  const tree = new Flatbush(positions.length);
  for (const [x, y] of positions) tree.add(wrap(x), y);
  tree.finish();
  const vectors = toVectors(positions);
  const [reach, up] = [2 * Math.sin(Math.min(angle, Math.PI) / 2), angle * DEGREES];
  return (row: number): number[] => {
    const [x, y] = [wrap(positions[row][0]), positions[row][1]];
    const across = Math.abs(y) + up >= 90 ? 360 : up / Math.cos((Math.abs(y) + up) / DEGREES);
    const isNear = (other: number): boolean => chord(vectors, row, vectors, other) <= reach;
    return Math.abs(x) + across > 180
      ? tree.search(-180, y - up, 180, y + up, isNear)
      : tree.search(x - across, y - up, x + across, y + up, isNear);
  };
}

export const DBScanClusterOp = defineOperator({
  displayName: 'DBSCAN',
  description: 'Find clusters where points crowd, and mark the rest as noise.',
  category,
  keywords: ['cluster', 'density', 'hot spots'],
  inputs: () => ({
    geojson: new GeoField('The points.'),
    maxDistance: amount(1, 'How near a neighbour is.'),
    units: unitsField('`maxDistance`'),
    minPoints: amount(3, 'The neighbours that make a core point, itself among them.', WHOLE),
  }),
  outputs: () => ({
    featureCollection: geoOutput(
      'The rows, with the number of their `cluster`, and `dbscan`: core, edge or noise.',
    ),
  }),
  // Turf's own keeps every neighbour of every point, which fills the memory for a dense city.
  async execute({ geojson, maxDistance, units, minPoints }, context) {
    const { lengthToRadians } = await loadTurf();
    const { table, positions } = pointsOf(
      geojson,
      geometriesInDegrees(geojson, 'geojson'),
      context,
    );
    const clusters = new Array<number | null>(positions.length).fill(null);
    const roles = new Array<string>(positions.length).fill('noise');
    if (positions.length > 0) {
      const near = await neighbourFinder(positions, lengthToRadians(maxDistance, units));
      const isVisited = new Uint8Array(positions.length);
      const waiting: number[] = [];
      let [next, count] = [0, 0];
      // Each step visits one point: one that the growing cluster has reached, or else the next.
      await eachPaced(positions.length, context, () => {
        while (waiting.length === 0 && isVisited[next]) next++;
        const row = waiting.pop() ?? next;
        isVisited[row] = 1;
        const neighbours = near(row);
        if (neighbours.length < minPoints) return;
        clusters[row] ??= count++;
        roles[row] = 'core';
        for (const other of neighbours) {
          if (clusters[other] !== null) continue;
          [clusters[other], roles[other]] = [clusters[row], 'edge'];
          if (!isVisited[other]) waiting.push(other);
        }
      });
    }
    const columns = [Column.fromValues('cluster', clusters), Column.fromValues('dbscan', roles)];
    return { featureCollection: withResults(table, columns, context) };
  },
});

const placeOf = (data: Table) =>
  data.find('coordinates') ?? data.find('position') ?? ownPositions(data, 'getPosition');

export const ClusterOp = defineOperator({
  displayName: 'Cluster Markers',
  description: 'Gather the points that would crowd one another on a map at some zoom.',
  category,
  keywords: ['supercluster', 'declutter'],
  inputs: () => ({
    data: new GeoField('Rows with a place.'),
    zoom: amount(0, "The map's zoom, as Split Camera gives it.", { softMin: 0, softMax: 20 }),
    radius: amount(60, 'How near points must be, in pixels.', { min: 1, softMax: 200 }),
    maxZoom: amount(16, 'Beyond this zoom nothing is gathered.', {
      min: 0,
      max: 24,
      step: 1,
      primary: false,
    }),
    minPoints: amount(2, 'The fewest points in a cluster.', { ...WHOLE, primary: false }),
    getCoordinates: rowPosition(
      'Left unset, it is the column `coordinates` or `position`, the geometry, or columns named as longitude and latitude.',
    ),
  }),
  outputs: () => ({
    clusters: geoOutput(
      'Points with `cluster`, `coordinates` and `pointCount`; a cluster has `clusterId` and `expansionZoom`, and a lone point its row as `source`.',
    ),
  }),
  async execute({ data, zoom, getCoordinates, ...options }, context) {
    if (data.numRows === 0) return { clusters: tableOf([], { pointCount: [] }) };
    if (Array.isArray(getCoordinates)) throw new Error('Choose columns for "getCoordinates".');
    const { default: Supercluster } = await import('supercluster');
    const source = getCoordinates ?? placeOf(data);
    const { table } = await placeRows(data, source, 'getCoordinates', true, context);
    const places = await positionsOf(table, source, 'getCoordinates', context.signal);
    const settings = { ...options, maxZoom: Math.floor(options.maxZoom) };
    // Zooming asks the same index again.
    const index = cached(table, places, JSON.stringify(settings), () =>
      new Supercluster<{ row: number }>(settings).load(
        Array.from({ length: table.numRows }, (_, row) => ({
          type: 'Feature',
          properties: { row },
          geometry: {
            type: 'Point',
            coordinates: [places.value[row * 3], places.value[row * 3 + 1]],
          },
        })),
      ),
    );
    const found = index.getClusters([-180, -90, 180, 90], Math.floor(zoom));
    const coordinates = found.map(({ geometry }) => geometry.coordinates);
    const groups = found.map(({ properties }) =>
      'cluster' in properties ? properties : undefined,
    );
    return {
      clusters: tableOf(coordinates.map(toPoint), {
        cluster: groups.map(Boolean),
        coordinates,
        pointCount: groups.map((group) => group?.point_count ?? 1),
        clusterId: groups.map((group) => group?.cluster_id),
        expansionZoom: groups.map(
          (group) => group && index.getClusterExpansionZoom(group.cluster_id),
        ),
        source: found.map(({ properties }, at) => (groups[at] ? null : table.row(properties.row))),
      }),
    };
  },
});
