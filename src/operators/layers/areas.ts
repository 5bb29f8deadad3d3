import type { Fields } from '../../engine';
import { defineLayer } from './define-layer';
import { featureProp } from './feature-props';
import type { ShapeDeclaration } from './placing';
import { iconFields, textFields } from './points';
import { areaStyle, choice, extrusion, flag, group, main, paint, sizing, smoothing } from './props';
import { rowColor, rowShape, rowSize } from './row-fields';

const POLYGONS: ShapeDeclaration = { kinds: ['polygons'], noun: 'polygon', columns: ['polygon'] };
export const polygon = () =>
  rowShape('A polygon, or its rings. Left unset, it is the geometry column, or `polygon`.');

export const PolygonLayerOp = defineLayer({
  type: 'PolygonLayer',
  displayName: 'Polygon Layer',
  description: 'Draw a polygon with an outline for each row.',
  keywords: ['areas', 'regions', 'buildings'],
  shape: POLYGONS,
  fields: () => ({ getPolygon: polygon(), ...areaStyle() }),
});

export const SolidPolygonLayerOp = defineLayer({
  type: 'SolidPolygonLayer',
  displayName: 'Solid Polygon Layer',
  description: 'Fill a polygon for each row, with no outline.',
  shape: POLYGONS,
  fields: () => ({
    ...main({ getPolygon: polygon(), getFillColor: paint() }),
    ...group('Shape', {
      filled: flag(true, 'Whether shapes are filled.'),
      getLineColor: rowColor('#000000', "The wireframe's colour."),
      _full3d: flag(false, 'Whether polygons may stand upright.'),
    }),
    ...extrusion(false),
  }),
});

const prefixed = (prefix: 'icon' | 'text', fields: Fields): Fields =>
  Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [featureProp(prefix, name), field]),
  );

/** The style of points, lines and polygons together. */
export const featureStyle = (): Fields => ({
  ...areaStyle(),
  ...group('Outline', {
    lineCapRounded: flag(false, 'Whether the ends of lines are round.'),
    lineBillboard: flag(false, 'Whether lines face the camera.'),
  }),
  ...group('Points', {
    pointType: choice(
      ['circle', 'icon', 'text', 'circle+text', 'icon+text', 'circle+icon'],
      'How points are drawn.',
    ),
    getPointRadius: rowSize('radius', 4, 'The radius, in `pointRadiusUnits`.'),
    ...sizing('pointRadius'),
    pointBillboard: flag(false, 'Whether dots face the camera.'),
    pointAntialiasing: smoothing(),
  }),
});

export const GeoJsonLayerOp = defineLayer({
  type: 'GeoJsonLayer',
  displayName: 'GeoJSON Layer',
  description: 'Draw points, lines and polygons under one style.',
  keywords: ['geometry', 'geopandas', 'features', 'shapes', 'choropleth'],
  shape: { kinds: ['polygons', 'lines', 'points'], noun: 'geometry' },
  fields: () => ({
    ...featureStyle(),
    ...group('Shape', {
      getGeometry: rowShape('Left unset, it is the geometry column.'),
      _full3d: flag(false, 'Whether polygons may stand upright.'),
    }),
    ...group('Icons', prefixed('icon', iconFields())),
    ...group('Labels', prefixed('text', textFields())),
  }),
  // The usual outline is pale, to part areas. A line would vanish in it, so it takes the fill.
  finish: (layer, { getLineColor }) =>
    layer.withProps({ linesTakeFill: getLineColor === areaStyle().getLineColor.defaultValue }),
});
