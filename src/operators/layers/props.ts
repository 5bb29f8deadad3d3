import { z } from 'zod';
import {
  BooleanField,
  ColorField,
  EnumField,
  JsonField,
  NumberField,
  StringField,
  type Fields,
  type NumberOptions,
} from '../../engine';
import { rowColor, rowPosition, rowSize, vectorOf } from './row-fields';

// Short ways to declare deck.gl's props, and the groups of them that layers share.

export const BLUE = '#1f77b4';

export const flag = (value: boolean, description: string) =>
  new BooleanField(value, { description });
export const amount = (value: number, description: string, options: NumberOptions = { min: 0 }) =>
  new NumberField(value, { description, ...options, accessor: false });
export const share = (value: number, description: string) =>
  amount(value, description, { min: 0, max: 1, step: 0.01 });
export const choice = (values: readonly string[], description: string) =>
  new EnumField(values[0], { values, description });
export const text = (value: string, description: string) => new StringField(value, { description });
export const color = (value: string, description: string) => new ColorField(value, { description });
export const object = (value: Record<string, unknown>, description: string) =>
  new JsonField(z.record(z.string(), z.unknown()), value, { expected: 'an object', description });
export const list = (value: unknown[] | null, description: string) =>
  new JsonField(z.array(z.unknown()).nullable(), value, { expected: 'a list', description });
export const numbers = (length: number, value: number[] | null, description: string) =>
  new JsonField(vectorOf(length).nullable(), value, {
    expected: `${length} numbers`,
    accepts: ['json', 'list', 'range', 'vec2', 'vec3'],
    description,
  });
export const box = (description: string) =>
  new JsonField(
    z
      .array(z.union([z.number(), z.array(z.number())]))
      .transform((corners) => corners.flat())
      .refine(({ length }) => length === 4)
      .nullable(),
    null,
    { expected: '[west, south, east, north]', description },
  );

/** A URL, or the path of a file beside the notebook. */
export class AssetField extends StringField {
  constructor(what: string) {
    super('', { description: `${what}: a URL, or a file beside the notebook.` });
  }
}

function withOptions(options: object, fields: Fields): Fields {
  for (const field of Object.values(fields)) Object.assign(field.options, options);
  return fields;
}

/** Inputs that the node always shows. */
export const main = (fields: Fields): Fields => withOptions({ primary: true }, fields);
/** Inputs under a heading of the inspector. */
export const group = (name: string, fields: Fields): Fields =>
  withOptions({ group: name, primary: false }, fields);

/** How a size is turned into pixels: deck.gl has these four props for each one. */
export const sizing = (size: string): Fields => ({
  [`${size}Units`]: choice(['pixels', 'meters', 'common'], 'The unit of the size.'),
  [`${size}Scale`]: amount(1, 'Multiplies every size.'),
  [`${size}MinPixels`]: amount(0, 'The least size on screen.'),
  [`${size}MaxPixels`]: amount(10_000, 'The greatest size on screen.'),
});

export const position = () =>
  rowPosition(
    'Longitude and latitude. Left unset, it is the geometry column, or columns named so.',
  );
export const paint = (value = BLUE) =>
  rowColor(value, 'The colour. A column gets a scale and a legend.');
export const smoothing = () => flag(true, 'Whether edges are smoothed.');
export const lighting = () => flag(true, 'Whether light shades the sides.');

export const outline = (stroked: boolean, lineColor: string): Fields => ({
  stroked: flag(stroked, 'Whether shapes have an outline.'),
  getLineColor: rowColor(lineColor, "The outline's colour."),
  getLineWidth: rowSize('width', 1, "The outline's width, in `lineWidthUnits`."),
  ...sizing('lineWidth'),
});

export const extrusion = (extruded: boolean): Fields =>
  group('Height', {
    extruded: flag(extruded, 'Whether shapes rise from the ground.'),
    getElevation: rowSize('height', 1000, 'The height, in metres.'),
    elevationScale: amount(1, 'Multiplies every height.'),
    wireframe: flag(false, 'Whether the edges of raised shapes are drawn.'),
    material: lighting(),
  });

/** The style of anything that is drawn as polygons. */
export const areaStyle = (): Fields => ({
  ...main({ getFillColor: paint() }),
  ...group('Shape', { filled: flag(true, 'Whether shapes are filled.') }),
  ...group('Outline', {
    ...outline(true, '#ffffff99'),
    lineJointRounded: flag(false, 'Whether corners are round.'),
    lineMiterLimit: amount(4, 'How far a sharp corner may reach, in widths.'),
    lineAntialiasing: smoothing(),
  }),
  ...extrusion(false),
});

export const strokeWidth = (): Fields =>
  group('Width', {
    getWidth: rowSize('width', 2, 'The width, in `widthUnits`.'),
    ...sizing('width'),
    antialiasing: smoothing(),
  });

/** The props that every deck.gl layer has, as far as they can be saved. */
export const commonProps = (): Fields =>
  group('Layer', {
    visible: flag(true, 'Whether it is drawn.'),
    opacity: share(1, 'From clear to solid.'),
    pickable: flag(true, 'Whether its rows have tooltips and can be selected.'),
    autoHighlight: flag(false, 'Whether the row under the pointer lights up.'),
    highlightColor: color('#00008080', 'The colour that it lights up in.'),
    wrapLongitude: flag(false, 'Whether longitudes are brought within ±180°.'),
    coordinateSystem: choice(
      ['default', 'cartesian', 'meter-offsets', 'lnglat-offsets'],
      '`default` is degrees. Orbit and orthographic views need `cartesian`.',
    ),
    coordinateOrigin: numbers(3, [0, 0, 0], 'Where offsets are measured from.'),
    modelMatrix: numbers(16, null, 'A 4 × 4 matrix applied to each position.'),
    parameters: object({}, 'GPU settings, such as those of a Blending node.'),
    additionalProps: object({}, 'Any other prop of the deck.gl layer. These have the last word.'),
  });
