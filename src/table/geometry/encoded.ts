import type { Geometry } from 'geojson';
import { Column } from '../column';
import { buildGeometries, isGeometry } from './geoarrow';
import { readWkb } from './wkb';
import { readWkt } from './wkt';

const SAMPLE_ROWS = 20;
const HEX_WKB = /^0[01]([0-9a-f]{2}){8,}$/i;

function read(value: unknown): unknown {
  if (value instanceof Uint8Array) return readWkb(value);
  if (typeof value !== 'string') return value;
  const text = value.trim();
  if (text.startsWith('{')) return JSON.parse(text);
  if (!HEX_WKB.test(text)) return readWkt(text);
  return readWkb(Uint8Array.from(text.match(/../g) ?? [], (byte) => parseInt(byte, 16)));
}

/** The geometry that a value spells as WKT, WKB (also in hexadecimal) or GeoJSON; otherwise null. */
export function decodeGeometry(value: unknown): Geometry | null {
  try {
    const geometry = read(value);
    return isGeometry(geometry) ? geometry : null;
  } catch {
    return null;
  }
}

/** The first values of a column that are not missing or blank. */
export function firstValues(column: Column, most = SAMPLE_ROWS): unknown[] {
  const head =
    column.length > 1000
      ? column.take(Uint32Array.from({ length: 1000 }, (_, row) => row))
      : column;
  const values = [];
  for (let row = 0; row < head.length && values.length < most; row++) {
    const value = head.get(row);
    if (value !== null && value !== '') values.push(value);
  }
  return values;
}

/** Whether it is a column of text or bytes that mostly spell geometries. */
export function spellsGeometries(column: Column): boolean {
  const sample = /^(text|category|binary)$/.test(column.kind) ? firstValues(column) : [];
  return sample.filter(decodeGeometry).length > sample.length / 2;
}

const decoded = new WeakMap<Column, Column>();

/** The geometries that a column spells, under its name. A value that spells none is missing. */
export function asGeometries(column: Column): Column {
  if (column.kind === 'geometry') return column;
  if (!decoded.has(column)) {
    const { data, metadata } = buildGeometries(column.values().map(decodeGeometry));
    decoded.set(column, Column.fromData(column.name, data, metadata));
  }
  return decoded.get(column) as Column;
}
