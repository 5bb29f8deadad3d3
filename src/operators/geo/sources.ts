import type { Position } from 'geojson';
import { CodeField, ListField, messageOf } from '../../engine';
import { FeatureTable, featuresOf, Table, type Row } from '../../table';
import { finish } from '../../table/pace';
import { concatTables } from '../../table/relational/stack';
import { defineOperator } from '../define';
import { amount, list, object } from '../layers/props';
import { GeoField, geoOutput, LinesField, pointField } from './fields';
import { asFeatures, loadTurf, tableOf, toPoint, withGeometries } from './geometries';

const category = 'Geometry';
const propertiesField = () => object({}, 'Its columns, such as `{"name":"Home"}`.');
const rowOf = (properties: Row): Table => Table.fromRows([properties]);

export const PointOp = defineOperator({
  displayName: 'Point',
  description: 'Make one point.',
  category,
  keywords: ['geojson', 'marker', 'place'],
  inputs: () => ({
    coordinates: pointField('Longitude and latitude.'),
    properties: propertiesField(),
  }),
  outputs: () => ({ feature: geoOutput('One row.') }),
  execute: ({ coordinates, properties }) => ({
    feature: new FeatureTable(withGeometries(rowOf(properties), [toPoint(coordinates)]), true),
  }),
});

export const RectangleOp = defineOperator({
  displayName: 'Rectangle',
  description: 'Make one rectangle around a place.',
  category,
  keywords: ['geojson', 'box', 'polygon'],
  inputs: () => ({
    center: pointField('Longitude and latitude.', [-74.006, 40.7128]),
    width: amount(10, 'From west to east, in kilometres.'),
    height: amount(10, 'From south to north, in kilometres.'),
    altitude: amount(0, 'Kept as the column `altitude`.', { primary: false }),
    properties: propertiesField(),
  }),
  outputs: () => ({ feature: geoOutput('One row.') }),
  async execute({ center: [x, y], width, height, altitude, properties }) {
    const { bboxPolygon, lengthToDegrees } = await loadTurf();
    const across = lengthToDegrees(width / 2) / Math.cos((y * Math.PI) / 180);
    const up = lengthToDegrees(height / 2);
    if (Math.abs(y) + up > 90 || across > 180)
      throw new Error('The rectangle reaches past a pole, or round the world. Make it smaller.');
    const { geometry } = bboxPolygon([x - across, y - up, x + across, y + up]);
    const row = rowOf({ altitude, ...properties });
    return { feature: new FeatureTable(withGeometries(row, [geometry]), true) };
  },
});

export const GeoJsonOp = defineOperator({
  displayName: 'Collect Features',
  description: 'Gather features into one collection.',
  category,
  keywords: ['geojson', 'feature collection', 'concat'],
  inputs: () => ({
    features: new ListField(new GeoField(), {
      description: 'One edge from each feature, or from each table of them.',
    }),
  }),
  outputs: () => ({ featureCollection: geoOutput('The rows of all of them, in order.') }),
  execute({ features }) {
    const tables = features.filter(({ numRows }) => numRows > 0);
    const all = finish(concatTables(tables.map((table) => asFeatures(table, 'features'))));
    return { featureCollection: asFeatures(all) };
  },
});

export const GeoEditorOp = defineOperator({
  displayName: 'GeoJSON Text',
  description: 'Type or paste GeoJSON.',
  category,
  keywords: ['geo editor', 'feature'],
  inputs: () => ({
    geojson: new CodeField('', {
      language: 'json',
      placeholder: 'Paste GeoJSON',
      description: 'A collection, a feature or a geometry.',
    }),
  }),
  outputs: () => ({ featureCollection: geoOutput('A row for each feature.') }),
  execute({ geojson }) {
    if (geojson.trim() === '') return { featureCollection: tableOf([]) };
    let parsed: unknown;
    try {
      parsed = JSON.parse(geojson);
    } catch (cause) {
      throw new Error(`This is not JSON: ${messageOf(cause)}`, { cause });
    }
    if (!featuresOf(parsed))
      throw new Error('This is JSON, but not a FeatureCollection, a Feature or a geometry.');
    return { featureCollection: asFeatures(Table.from(parsed)) };
  },
});

export const KmlToGeoJsonOp = defineOperator({
  displayName: 'KML to GeoJSON',
  description: 'Read KML text. For a .kml or .kmz file, use a File node.',
  category,
  keywords: ['google earth', 'placemark'],
  inputs: () => ({ kml: new LinesField('', { description: 'The KML.' }) }),
  outputs: () => ({ geojson: geoOutput('A row for each placemark.') }),
  async execute({ kml }) {
    if (kml.trim() === '') return { geojson: tableOf([]) };
    const { readKml } = await import('../files/formats/kml');
    return { geojson: asFeatures(readKml(kml)) };
  },
});

export const BoundsOp = defineOperator({
  displayName: 'Bounds',
  description: 'Make a box from two corners.',
  category,
  keywords: ['bbox', 'extent'],
  inputs: () => ({
    southwest: pointField('One corner.'),
    northeast: pointField('The opposite corner.'),
  }),
  outputs: () => ({ bounds: list(null, '[[west, south], [east, north]].') }),
  execute: ({ southwest: a, northeast: b }) => ({
    bounds: [Math.min, Math.max].map((end): Position => [end(a[0], b[0]), end(a[1], b[1])]),
  }),
});
