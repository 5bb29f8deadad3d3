import type { Geometry } from 'geojson';
import { EnumField, messageOf } from '../../engine';
import { eachPosition } from '../../table';
import { defineOperator } from '../define';
import { amount, text } from '../layers/props';
import { GeoField, geoOutput, unitsField } from './fields';
import {
  geometriesOf,
  loadTurf,
  mapGeometries,
  partsOf,
  projectionOf,
  withGeometries,
} from './geometries';
import { defineReshaper } from './reshaper';

const ANGLE = { min: -360, max: 360 };
const DEGREES = 'EPSG:4326';

export const TransformRotateOp = defineReshaper({
  displayName: 'Rotate',
  description: 'Turn each shape about its own middle.',
  keywords: ['transform'],
  inputs: () => ({
    angle: amount(0, 'In degrees, clockwise.', ANGLE),
    pivot: new EnumField('centroid', {
      values: ['centroid', 'center'],
      description: 'The mean of its vertices, or the centre of its box.',
    }),
  }),
  async prepare({ angle, pivot }) {
    const turf = await loadTurf();
    return (shape) => turf.transformRotate(shape, angle, { pivot: turf[pivot](shape) });
  },
});

export const TransformScaleOp = defineReshaper({
  displayName: 'Scale',
  description: 'Grow or shrink each shape.',
  keywords: ['transform', 'resize'],
  inputs: () => ({
    factor: amount(1, 'Multiplies every length.', { min: 0.01, max: 100, softMax: 5 }),
    origin: new EnumField('centroid', {
      values: ['centroid', 'center', 'sw', 'se', 'nw', 'ne'],
      description: 'What stays in place: the mean of its vertices, or a point of its box.',
    }),
  }),
  async prepare({ factor, origin }) {
    const { transformScale } = await loadTurf();
    return (shape) => transformScale(shape, factor, { origin });
  },
});

export const TransformTranslateOp = defineReshaper({
  displayName: 'Translate',
  description: 'Move each shape along a compass bearing.',
  keywords: ['transform', 'shift', 'offset'],
  inputs: () => ({
    distance: amount(0, 'How far.', {}),
    direction: amount(0, 'In degrees, clockwise from north.', { min: 0, max: 360 }),
    units: unitsField('`distance`'),
  }),
  async prepare({ distance, direction, units }) {
    const { transformTranslate } = await loadTurf();
    return (shape) => transformTranslate(shape, distance, direction, { units });
  },
});

export const GeoJsonTransformOp = defineReshaper({
  displayName: 'Transform',
  description: 'Turn and scale shapes together about their common centroid, then move them.',
  keywords: ['geojson', 'rotate', 'translate'],
  isFeaturePort: true,
  inputs: () => ({
    scale: amount(1, 'Multiplies every length.', { min: 0.001, softMax: 5 }),
    rotate: amount(0, 'In degrees, clockwise.', { softMin: -180, softMax: 180 }),
    translateX: amount(0, 'Kilometres east.', { primary: true }),
    translateY: amount(0, 'Kilometres north.', { primary: true }),
  }),
  async prepare({ scale, rotate, translateX, translateY }, _context, table) {
    const turf = await loadTurf();
    const shapes = geometriesOf(table, 'feature').flatMap(partsOf);
    if (shapes.length === 0) return (shape) => shape;
    const middle = turf.centroid(turf.geometryCollection(shapes)).geometry.coordinates;
    const bearing = turf.radiansToDegrees(Math.atan2(translateX, translateY));
    return (shape) => {
      const turned = turf.transformRotate(shape, rotate, { pivot: middle });
      // Turf leaves a lone point where it is, whatever the origin.
      const [scaled] = turf.transformScale(
        { type: 'GeometryCollection' as const, geometries: [turned] },
        scale,
        { origin: middle },
      ).geometries;
      return turf.transformTranslate(scaled, Math.hypot(translateX, translateY), bearing);
    };
  },
});

export const ReprojectOp = defineOperator({
  displayName: 'Reproject',
  description: 'Convert coordinates from one reference system to another. Maps need EPSG:4326.',
  category: 'Geometry',
  keywords: ['crs', 'projection', 'mercator', 'utm', 'proj4', 'epsg'],
  inputs: () => ({
    geojson: new GeoField(),
    from: text(
      DEGREES,
      'EPSG:4326, EPSG:3857, a UTM zone such as EPSG:32633, a PROJ string or WKT.',
    ),
    to: text('EPSG:3857', 'The same choices.'),
  }),
  outputs: () => ({ featureCollection: geoOutput('The rows, in the new coordinates.') }),
  async execute({ geojson, from, to }, context) {
    const known = projectionOf(geojson);
    if (known && known !== from) throw new Error(`The shapes are in ${known}. Put that in "from".`);
    const { default: proj4 } = await import('proj4');
    const { doubtAbout } = await import('../files/formats/crs');
    for (const [name, system] of Object.entries({ from, to })) {
      const doubt = doubtAbout(system);
      if (doubt) context.warn(doubt);
      try {
        proj4(system, DEGREES);
      } catch (cause) {
        throw new Error(
          /^\s*(\w+:)?\d+\s*$/.test(system)
            ? `The code ${system} is not built in. Give "${name}" its PROJ string or WKT, as pyproj.CRS(…).to_wkt() prints it.`
            : `"${name}" cannot be read as a PROJ string or WKT. ${messageOf(cause)}`,
          { cause },
        );
      }
    }
    const { forward } = proj4(from, to);
    const convert = (shape: Geometry): Geometry => {
      eachPosition(shape, (position) => {
        const [x, y] = position;
        const moved = from === DEGREES && Math.abs(y) > 90 ? [] : forward([x, y]);
        if (!Number.isFinite(moved[0] + moved[1]))
          throw new Error(`[${x}, ${y}] has no place in ${to}. Check "from", or Clip the shapes.`);
        Object.assign(position, moved);
      });
      return shape;
    };
    const shapes = await mapGeometries(geometriesOf(geojson, 'geojson'), context, convert);
    return { featureCollection: withGeometries(geojson, shapes, to === DEGREES ? null : to) };
  },
});
