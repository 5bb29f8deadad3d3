import type { Position } from 'geojson';
import { z } from 'zod';
import {
  CodeField,
  EnumField,
  JsonField,
  StringField,
  TableField,
  type FieldOptions,
} from '../../engine';
import { coordinateColumns } from '../../scales';
import { eachPosition, featuresOf, isGeometry, isRow, Table } from '../../table';
import { geometriesOf } from './geometries';

export type Box = [west: number, south: number, east: number, north: number];

const isPosition = (value: unknown): value is Position =>
  Array.isArray(value) && value.length >= 2 && value.every((n) => typeof n === 'number');

/** The position of anything that names one place: a list, GeoJSON, or a row with coordinates. */
export function toPosition(value: unknown): Position | undefined {
  if (isPosition(value)) return value.slice(0, 3);
  if (value instanceof Table) return value.numRows === 1 ? toPosition(value.row(0)) : undefined;
  if (isGeometry(value)) return value.type === 'Point' ? toPosition(value.coordinates) : undefined;
  if (!isRow(value)) return undefined;
  if (value.geometry) return toPosition(value.geometry);
  const [longitude = 'x', latitude = 'y'] = coordinateColumns(Table.fromRows([value])) ?? [];
  const height =
    Object.entries(value).find(([key]) => /^(alt|altitude)$/i.test(key))?.[1] ?? value.z;
  return toPosition([
    value[longitude],
    value[latitude],
    ...(typeof height === 'number' ? [height] : []),
  ]);
}

/** Rows with geometry, GeoJSON, rows with a longitude and a latitude, or a list of positions. */
export class GeoField extends TableField {
  constructor(description = 'GeoJSON, or a table with geometry or coordinates.') {
    super({ description });
  }

  override parse(value: unknown): Table {
    if (!Array.isArray(value) || value.length === 0 || !value.every(isPosition))
      return super.parse(value);
    return Table.fromRows(
      value.map(([lng, lat, alt]) => ({ lng, lat, ...(alt !== undefined && { alt }) })),
    );
  }
}

export const geoOutput = (description: string) => new TableField({ description });

const schemaOf = <T>(convert: (value: unknown) => T | undefined) =>
  z
    .unknown()
    .transform(convert)
    .refine((converted) => converted !== undefined) as z.ZodType<T>;

const POINT = schemaOf((value) => {
  const position = toPosition(value);
  return position?.every(Number.isFinite) && Math.abs(position[1]) <= 90 ? position : undefined;
});

export const pointField = (description: string, value: Position = [0, 0]) =>
  new JsonField(POINT, value, {
    kind: `point${value.length}`,
    editor: 'vec2',
    expected: 'a longitude and a latitude, such as [10.75, 59.91]',
    accepts: ['point2', 'point3', 'vec2', 'vec3', 'json', 'list', 'table'],
    description,
  });

/** The least box around some positions. With none, its ends are infinite. */
export function boxAround(each: (visit: (position: Position) => void) => void): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  each(([x, y]) => {
    if (x < box[0]) box[0] = x;
    if (y < box[1]) box[1] = y;
    if (x > box[2]) box[2] = x;
    if (y > box[3]) box[3] = y;
  });
  return box;
}

function cornersOf(value: unknown): (Position | undefined)[] {
  if (isPosition(value)) return value.length === 4 ? [value.slice(0, 2), value.slice(2)] : [];
  if (value instanceof Table || featuresOf(value)) {
    const all = geometriesOf(Table.from(value), 'box');
    return cornersOf(boxAround((visit) => all.forEach((one) => one && eachPosition(one, visit))));
  }
  if (Array.isArray(value)) return value.map(toPosition);
  return isRow(value) ? [value.southwest, value.northeast].map(toPosition) : [];
}

const BOX = schemaOf((value): Box | undefined => {
  const [low, high, more] = cornersOf(value);
  if (!low || !high || more) return undefined;
  // East of a box across the antimeridian is carried on past 180°.
  const box: Box = [low[0], low[1], high[0] < low[0] ? high[0] + 360 : high[0], high[1]];
  return box.every(Number.isFinite) && -90 <= box[1] && box[1] <= box[3] && box[3] <= 90
    ? box
    : undefined;
});

export const WORLD: Box = [-180, -90, 180, 90];

export const boxField = <Value extends Box | null>(value: Value, description: string) =>
  new JsonField<Box | Value>(value ? BOX : (BOX.nullable() as z.ZodType<Box>), value, {
    kind: 'box',
    expected: '[west, south, east, north] in degrees, or shapes to take the box of',
    accepts: ['json', 'list', 'table'],
    description: `${description} West, south, east and north, or shapes to take the box of.`,
  });

export const unitsField = <const Extra extends string = never>(of: string, ...extra: Extra[]) =>
  new EnumField<'kilometers' | 'miles' | 'meters' | Extra>('kilometers', {
    values: ['kilometers', 'miles', 'meters', ...extra],
    primary: true,
    description: `The unit of ${of}.`,
  });

/** Text in a language that the editor does not know. Like code, it may be saved as a list of lines. */
export class LinesField extends StringField {
  constructor(value: string, options: FieldOptions) {
    super(value, { ...options, accessor: false, multiline: true });
  }

  protected createSchema(): z.ZodType {
    return new CodeField().schema;
  }
}
