import type { Fields } from '../../engine';
import { toNumber } from '../number/to-number';
import { cached } from './attribute';
import { fadedColors } from './colors';
import { defineLayer } from './define-layer';
import type { MapLayer } from './layer';
import { amount, BLUE, flag, group, main, paint, strokeWidth } from './props';
import { rowColor, rowNumber, rowPosition, rowShape, rowValue } from './row-fields';

const MANY_LINES = 300;
const OWN_TIMES = { column: 'timestamps' };

const ends = (): Fields => ({
  getSourcePosition: rowPosition('The longitude and latitude of the start.'),
  getTargetPosition: rowPosition('The longitude and latitude of the end.'),
});

const arcFields = (greatCircle: boolean): Fields => ({
  ...main({
    ...ends(),
    getSourceColor: rowColor(BLUE, 'The colour at the start.'),
    getTargetColor: rowColor('#ff7f0e', 'The colour at the end.'),
  }),
  ...strokeWidth(),
  ...group('Curve', {
    greatCircle: flag(greatCircle, 'Whether it takes the shortest way over the globe.'),
    getHeight: rowNumber(greatCircle ? 0 : 1, 'Multiplies the height of the arch.'),
    getTilt: rowNumber(0, 'How far the arch leans, in degrees.'),
    numSegments: amount(50, 'The number of straight pieces.', { min: 1, step: 1 }),
  }),
});

/** Among many lines whose widths show a column, the thin ones fade, or together they would hide the wide ones. */
function withFaintThreads(layer: MapLayer): MapLayer {
  const { table, attributes, props, legends } = layer.parts;
  const widths = attributes.getWidth?.value;
  if (
    table.numRows < MANY_LINES ||
    props.opacity !== 1 ||
    !widths ||
    !legends.some(({ kind }) => kind === 'sizes')
  )
    return layer;
  const widest = (widths as Float32Array).reduce((most, width) => Math.max(most, width), 0);
  const faded = ['getColor', 'getSourceColor', 'getTargetColor']
    .filter((name) => name in props || name in attributes)
    .map((name) => [
      name,
      fadedColors(layer.parts, name, (row) => 0.04 + 0.96 * (widths[row] / widest) ** 3),
    ]);
  return layer.with({ attributes: { ...attributes, ...Object.fromEntries(faded) } });
}

export const ArcLayerOp = defineLayer({
  type: 'ArcLayer',
  displayName: 'Arc Layer',
  description: 'Draw an arch between two places for each row.',
  keywords: ['flows', 'origin', 'destination'],
  fields: () => arcFields(false),
  finish: withFaintThreads,
});

export const GreatCircleLayerOp = defineLayer({
  type: 'ArcLayer',
  displayName: 'Great Circle Layer',
  description: 'Draw the shortest way between two places for each row.',
  keywords: ['routes', 'geodesic'],
  fields: () => arcFields(true),
  finish: withFaintThreads,
});

export const LineLayerOp = defineLayer({
  type: 'LineLayer',
  displayName: 'Line Layer',
  description: 'Draw a straight line between two places for each row.',
  fields: () => ({ ...main({ ...ends(), getColor: paint() }), ...strokeWidth() }),
  finish: withFaintThreads,
});

const pathFields = (): Fields => ({
  ...main({
    getPath: rowShape(
      'A line, or a list of positions. Left unset, it is the geometry column, or `path`.',
    ),
    getColor: paint(),
  }),
  ...strokeWidth(),
  ...group('Shape', {
    capRounded: flag(true, 'Whether ends are round.'),
    jointRounded: flag(true, 'Whether corners are round.'),
    miterLimit: amount(4, 'How far a sharp corner may reach, in widths.'),
    billboard: flag(false, 'Whether lines face the camera, instead of lying on the map.'),
  }),
});

export const PathLayerOp = defineLayer({
  type: 'PathLayer',
  displayName: 'Path Layer',
  description: 'Draw a line through many places for each row.',
  keywords: ['lines', 'routes', 'tracks', 'linestring'],
  shape: { kinds: ['lines', 'polygons'], noun: 'line', columns: ['path'] },
  fields: pathFields,
});

/** The GPU has 32-bit numbers, too few for epoch times, so they are counted from the earliest. */
function fromEarliest(layer: MapLayer): MapLayer {
  const { table, values, props, shapes } = layer.parts;
  if (!shapes) return layer;
  const given = values.getTimestamps;
  if (!given) throw new Error('Choose the column that holds lists of times for "getTimestamps".');
  const { origin, times } = cached(table, given, 'times', () => {
    const lists = given.map((list) => Array.from((list ?? []) as unknown[], toNumber));
    const origin = lists.reduce((least, [first]) => (first < least ? first : least), Infinity);
    return { origin, times: lists.map((list) => list.map((time) => time - origin)) };
  });
  shapes.lines.items.forEach(({ length }, at) => {
    const row = shapes.lines.rows[at];
    if (times[row].length === length / shapes.size) return;
    throw new Error(
      `Row ${row} has ${length / shapes.size} positions in one line but ${times[row].length} times. Give one time for each.`,
    );
  });
  return layer
    .with({ values: { ...values, getTimestamps: times } })
    .withProps({ currentTime: (props.currentTime as number) - origin });
}

export const TripsLayerOp = defineLayer({
  type: 'TripsLayer',
  displayName: 'Trips Layer',
  description: 'Draw the part of each journey that leads up to a moment.',
  keywords: ['animation', 'trajectory', 'trail', 'time'],
  shape: { kinds: ['lines'], noun: 'line', columns: ['path'] },
  fields: () => ({
    ...pathFields(),
    ...main({
      getTimestamps: rowValue(null, 'A time for each position. Left unset, it is `timestamps`.'),
      currentTime: amount(
        0,
        'The moment, in the same unit. Dates count in epoch milliseconds.',
        {},
      ),
      trailLength: amount(120, 'How long a trail takes to fade.'),
    }),
    ...group('Shape', { fadeTrail: flag(true, 'Whether trails fade.') }),
  }),
  prepare: (inputs) => ({ ...inputs, getTimestamps: inputs.getTimestamps ?? OWN_TIMES }),
  finish: fromEarliest,
});
