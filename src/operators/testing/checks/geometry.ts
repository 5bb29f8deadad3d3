import { expect } from '@jest/globals';
import { Table } from '../../../table';
import { edges } from '../run-node';
import {
  areasOf,
  box,
  boxesOf,
  cells,
  coordinatesOf,
  KM_IN_A_DEGREE as KM,
  line,
  near,
  point,
  polygon,
  shapes,
} from '../shapes';
import { gives, yields } from './check';

// Shapes near the equator, where a degree is as long in both directions and answers follow by hand.

const SQUARE = shapes(box(0, 0, 2, 2));
const OVERLAPPING = shapes(box(0, 0, 2, 2), box(1, 1, 3, 3));
const EQUATOR = shapes(line(0, 0, 1, 0, 4, 0));
const TWO_GROUPS = shapes(point(0, 0), point(0, 0), point(0, 0.003), point(5, 5), point(5, 5.002));
const of = (read) => (outputs) => read(outputs.featureCollection ?? outputs.feature);
const column = (name) => of((table) => cells(table, name));
const inDegrees = { bbox: [0, 0, 2.5, 1.5], cellSize: 1, units: 'degrees' };

export const geometryChecks = {
  AggregateOp: gives(
    {
      polygons: shapes(box(0, 0, 2, 2), box(5, 5, 6, 6)),
      points: [
        { lng: 1, lat: 1, v: 3 },
        { lng: 2, lat: 1, v: 4 },
        { lng: 9, lat: 9, v: 5 },
      ],
      operation: 'sum',
      field: 'v',
    },
    { featureCollection: [{ sum_v: 7 }, { sum_v: 0 }], notes: ['Points in no region: 1 of 3.'] },
  ),
  AlongOp: yields({ geojson: EQUATOR, distance: 2.5 * KM }, of(coordinatesOf), near([[2.5, 0]])),
  ArcOp: gives(
    { source: [170, 0], target: { lng: -170, lat: 10 }, segmentCount: 3, apexAlt: 500 },
    {
      path: near([
        [170, 0, 0],
        [180, 5, 500],
        [190, 10, 0],
      ]),
    },
  ),
  // An eighth of a sphere.
  SetGeometryOp: yields(
    { data: [{ geometry: point(1, 2), stop: 'POINT (3 4)' }], column: 'stop' },
    ({ data }) => data.geometry.values(),
    [point(3, 4)],
  ),
  AreaOp: gives(
    { geojson: shapes(box(0, 0, 90, 90)) },
    { totalArea: near((Math.PI * 6371.0088 ** 2) / 2, 0) },
  ),
  BoundsOp: gives(
    { southwest: [3, 2], northeast: [1, 4] },
    {
      bounds: [
        [1, 2],
        [3, 4],
      ],
    },
  ),
  BufferOp: yields(
    { geojson: [{ lon: 0, lat: 0 }], radius: KM },
    of(boxesOf),
    near([[-1, -1, 1, 1]], 4),
  ),
  CentroidOp: async (run) => {
    const geojson = shapes(polygon(0, 0, 3, 0, 6, 0, 0, 6));
    const middle = async (method) =>
      coordinatesOf((await run({ geojson, method })).featureCollection);
    expect([await middle('vertices'), await middle('mass')]).toEqual(
      near([[[2.25, 1.5]], [[2, 2]]]),
    );
  },
  ChoroplethJoinOp: yields(
    { data: [{ state: 'tx', v: 7 }], joinKey: 'state' },
    ({ features }) =>
      features
        .rows()
        .filter(({ v }) => v === 7)
        .map(({ name, fips }) => [name, fips]),
    [['Texas', '48']],
  ),
  ClipOp: yields(
    { geojson: shapes(line(-1, 1, 1, 1), point(9, 9), box(1, 1, 5, 5)), mask: OVERLAPPING },
    of(boxesOf),
    [
      [0, 1, 1, 1],
      [1, 1, 3, 3],
    ],
  ),
  ClusterOp: yields(
    { data: TWO_GROUPS.slice(0, 4), zoom: 8.9 },
    ({ clusters }) =>
      clusters
        .rows()
        .map(({ pointCount, source }) => [pointCount, source?.n])
        .sort(),
    [
      [1, 3],
      [3, undefined],
    ],
  ),
  ConvexHullOp: yields({ geojson: OVERLAPPING }, of(areasOf), [8]),
  DBScanClusterOp: yields({ geojson: TWO_GROUPS }, column('cluster'), [0, 0, 0, null, null]),
  DifferenceOp: yields(
    { a: shapes(box(0, 0, 4, 4), box(0, 0, 1, 1)), b: OVERLAPPING },
    of(areasOf),
    [9],
  ),
  DissolveOp: yields(
    {
      geojson: ['b', 'a', 'b'].map((k, x) => ({ k, geometry: box(x, 0, x + 3, 1) })),
      propertyName: 'k',
    },
    of((table) => [cells(table, 'k'), areasOf(table)]),
    [
      ['a', 'b'],
      [3, 5],
    ],
  ),
  ExplodeOp: yields({ geojson: EQUATOR }, of(coordinatesOf), [
    [0, 0],
    [1, 0],
    [4, 0],
  ]),
  GeoEditorOp: yields({ geojson: JSON.stringify(point(1, 2)) }, of(coordinatesOf), [[1, 2]]),
  GeoJsonOp: yields({ features: edges(point(1, 2), EQUATOR, [{ lng: 3, lat: 4 }]) }, of(boxesOf), [
    [1, 2, 1, 2],
    [0, 0, 4, 0],
    [3, 4, 3, 4],
  ]),
  GeoJsonTransformOp: yields(
    { feature: shapes(point(-0.1, 0), point(0.1, 0)), rotate: 90, scale: 2, translateX: KM },
    of(coordinatesOf),
    near(
      [
        [1, 0.2],
        [1, -0.2],
      ],
      4,
    ),
  ),
  // A regular hexagon with sides of 0.1 has the area 3√3/2 × 0.01.
  HexGridOp: yields(
    { ...inDegrees, cellSize: 0.1 },
    of((table) => areasOf(table)[0]),
    near(0.015 * Math.sqrt(3), 4),
  ),
  // The middle of a square is as far from each corner.
  InterpolateOp: yields(
    {
      geojson: [
        [-0.1, -0.1, 1],
        [0.1, -0.1, 2],
        [-0.1, 0.1, 3],
        [0.1, 0.1, 10],
      ].map(([lng, lat, value]) => ({ lng, lat, value })),
      cellSize: 30,
    },
    column('value'),
    near([4]),
  ),
  IntersectOp: yields(
    { a: shapes(box(1, 1, 2.5, 2.5), box(3, 1, 4, 2)), b: OVERLAPPING },
    of((table) => [cells(table, 'n_right'), areasOf(table)]),
    [
      [0, 1],
      [1, 2.25],
    ],
  ),
  IsolineOp: yields(
    {
      geojson: [0, 1, 2].flatMap((lng) =>
        [0, 1].map((lat) => ({ lng, lat, elevation: 100 * lng })),
      ),
      breaks: [150, 900],
    },
    of(boxesOf),
    near([[1.5, 0, 1.5, 1]]),
  ),
  KMeansClusterOp: yields(
    { geojson: TWO_GROUPS, numberOfClusters: 2 },
    column('centroid'),
    near([...Array(3).fill([0, 0.001]), ...Array(2).fill([5, 5.001])]),
  ),
  KmlToGeoJsonOp: gives(
    {
      kml: [
        '<kml><Placemark><name>Hut</name>',
        '<Point><coordinates>1,2</coordinates></Point></Placemark></kml>',
      ],
    },
    { geojson: [{ name: 'Hut', geometry: point(1, 2) }] },
  ),
  LengthOp: gives(
    { geojson: EQUATOR, units: 'nauticalmiles' },
    { totalLength: near((4 * KM) / 1.852) },
  ),
  LineInterpolationOp: yields(
    { feature: EQUATOR, method: 'linear', samplesPerSegment: 2 },
    of(coordinatesOf),
    [line(0, 0, 0.5, 0, 1, 0, 2.5, 0, 4, 0).coordinates],
  ),
  LineSliceOp: yields(
    { geojson: EQUATOR, startDistance: KM / 2, stopDistance: 2 * KM },
    of(coordinatesOf),
    near([line(0.5, 0, 1, 0, 2, 0).coordinates]),
  ),
  LineToPolygonOp: yields(
    {
      geojson: {
        type: 'MultiLineString',
        coordinates: [box(1, 1, 2, 2), box(0, 0, 3, 3), box(5, 5, 7, 7)].map((one) =>
          one.coordinates[0].slice(1),
        ),
      },
    },
    of(areasOf),
    [9 - 1 + 4],
  ),
  NearestPointOp: gives(
    {
      points: [
        [0, 0],
        [179, 0],
        [-170, 0],
      ],
      targetPoint: [-179, 0],
    },
    { nearest: [{ lng: 179 }], distance: near(2 * KM) },
  ),
  NetworkOp: yields(
    {
      skyports: [
        [1, 0],
        [2, 0],
        [3, 0],
      ],
    },
    ({ routes }) => routes.rows().map(({ origin, destination }) => [origin.lng, destination.lng]),
    [
      [1, 2],
      [1, 3],
      [2, 3],
    ],
  ),
  PointGridOp: yields(
    inDegrees,
    of(coordinatesOf),
    near(
      [0.25, 1.25, 2.25].flatMap((x) => [
        [x, 0.25],
        [x, 1.25],
      ]),
    ),
  ),
  PointInPolygonOp: gives(
    { points: shapes(point(2.5, 2.5), point(0, 3), point(0, 1), null), polygon: OVERLAPPING },
    { inside: [{ n: 0 }, { n: 2 }], outside: [{ n: 1 }, { n: 3 }] },
  ),
  PointOp: gives(
    { coordinates: { Longitude: 1, LAT: 2 }, properties: { name: 'Hut' } },
    { feature: [{ name: 'Hut', geometry: point(1, 2) }] },
  ),
  PolygonToLineOp: yields({ geojson: SQUARE }, column('geometry'), [
    line(0, 0, 2, 0, 2, 2, 0, 2, 0, 0),
  ]),
  // At 60° north a degree of longitude is half as long.
  RectangleOp: yields(
    { center: [0, 60], width: KM, height: KM },
    of(boxesOf),
    near([[-1, 59.5, 1, 60.5]]),
  ),
  // Web Mercator's sphere has the radius 6,378,137 m.
  ReprojectOp: yields(
    { geojson: point(90, 45) },
    of(coordinatesOf),
    near([[Math.PI / 2, Math.asinh(1)].map((radii) => radii * 6378137)], 3),
  ),
  // Mulberry32's first two numbers for the seed 1 are 0.62707 and 0.00274.
  ScatterOp: gives(
    {
      bounds: [
        [0, 0],
        [100, 10],
      ],
      count: 1,
    },
    { points: [{ lng: near(62.707, 2), lat: near(0.0274, 3) }] },
  ),
  SimplifyOp: yields({ feature: line(0, 0, 1, 0.005, 2, 0, 2, 1) }, column('geometry'), [
    line(0, 0, 2, 0, 2, 1),
  ]),
  SmoothOp: yields(
    { feature: line(0, 0, 1, 3, 2, 0), windowSize: 3, method: 'boxcar' },
    column('geometry'),
    [line(0.5, 1.5, 1, 1, 1.5, 1.5)],
  ),
  SpatialJoinOp: yields(
    { target: shapes(point(2.5, 2.5), point(9, 9), point(0.5, 0.5)), join: OVERLAPPING },
    column('n_right'),
    [1, null, 0],
  ),
  SquareGridOp: yields(
    inDegrees,
    of(boxesOf),
    near([
      [0.25, 0.25, 1.25, 1.25],
      [1.25, 0.25, 2.25, 1.25],
    ]),
  ),
  TinOp: yields(
    { geojson: shapes(point(0, 0), point(4, 0), point(0, 4), point(1, 1)), zProperty: 'n' },
    of((table) =>
      table
        .rows()
        .map(({ a, b, c }, at) => `${[a, b, c].sort().join('')}: ${areasOf(table)[at]}`)
        .sort(),
    ),
    ['013: 2', '023: 2', '123: 4'],
  ),
  TransformRotateOp: yields(
    { geojson: line(-0.1, 0, 0.1, 0), angle: 90 },
    of(coordinatesOf),
    near([
      [
        [0, 0.1],
        [0, -0.1],
      ],
    ]),
  ),
  TransformScaleOp: yields(
    { geojson: EQUATOR, factor: 2, origin: 'sw' },
    of(boxesOf),
    near([[0, 0, 8, 0]]),
  ),
  TransformTranslateOp: yields(
    { geojson: EQUATOR, distance: KM, direction: 180 },
    of(boxesOf),
    near([[0, -1, 4, -1]]),
  ),
  UnionOp: yields({ geojson: OVERLAPPING }, of(areasOf), [7]),
  VoronoiOp: yields(
    { geojson: Table.fromRows([0, 2, 2].map((lng) => ({ lng, lat: 0 }))), bbox: [-1, -1, 5, 1] },
    of(boxesOf),
    [
      [-1, -1, 1, 1],
      [1, -1, 5, 1],
      [1, -1, 5, 1],
    ],
  ),
};
