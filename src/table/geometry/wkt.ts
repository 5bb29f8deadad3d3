import { wktToGeoJSON } from 'betterknown';
import type { Geometry } from 'geojson';
import { eachPosition } from './wkb';

const nested = (node: unknown[]): string =>
  typeof node[0] === 'number'
    ? node.join(' ')
    : `(${node.map((child) => nested(child as unknown[])).join(', ')})`;

/** Null for an empty geometry. The SRID of extended WKT is passed over, so its numbers stay as written. */
export const readWkt = (text: string): Geometry | null =>
  wktToGeoJSON(text.replace(/^\s*SRID=\d+;/i, ''));

/** Well-known text, as GIS programs read it from a CSV file. */
export function toWkt(geometry: Geometry): string {
  let size = 0;
  eachPosition(geometry, (position) => (size = Math.max(size, position.length)));
  const tag = geometry.type.toUpperCase() + (size > 2 ? ' Z' : '');
  if (size === 0) return `${tag} EMPTY`;
  if (geometry.type === 'GeometryCollection') {
    return `${tag} (${geometry.geometries.map(toWkt).join(', ')})`;
  }
  return `${tag} ${nested(geometry.type === 'Point' ? [geometry.coordinates] : geometry.coordinates)}`;
}
