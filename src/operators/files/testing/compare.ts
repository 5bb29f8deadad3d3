import { expect } from '@jest/globals';
import { textReader } from '../../../table/text/format';

const near = (node) =>
  Array.isArray(node) ? node.map(near) : typeof node === 'number' ? expect.closeTo(node, 6) : node;

const nearShape = (shape) =>
  shape?.geometries
    ? { ...shape, geometries: shape.geometries.map(nearShape) }
    : shape && { ...shape, coordinates: near(shape.coordinates) };

/** Each column's name, kind and exact text. Shapes stay GeoJSON. */
const contentOf = (table, shapeOf = (shape) => shape) =>
  table.columns.map((column) => [
    column.name,
    column.kind,
    column.kind === 'geometry'
      ? column.values().map(shapeOf)
      : Array.from({ length: column.length }, (_, i) => textReader(column)(i)),
  ]);

export const expectSameTable = (actual, expected) =>
  expect(contentOf(actual)).toEqual(contentOf(expected, nearShape));
