import { gpx, kml } from '@tmcw/togeojson';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { Table } from '../../../table';
import { toDegrees } from './degrees';
import type { Reading } from './options';

/** The converter knows elements only by their usual prefixes, and a space always ends its positions. */
function plainly(text: string, root: string): string {
  const prefix = new RegExp(String.raw`<(\w+):${root}[\s>]`).exec(text)?.[1];
  const bare = prefix ? text.replace(new RegExp(`<(/?)${prefix}:`, 'g'), '<$1') : text;
  const extension = /xmlns:(\w+)=["']http:\/\/www\.google\.com\/kml\/ext/.exec(text)?.[1] ?? 'gx';
  return bare
    .replace(new RegExp(`(</?|xmlns:)${extension}(?=[:=])`, 'g'), '$1gx')
    .replace(/<coordinates>[^<]*/g, (list) => list.replace(/\s+/g, ' ').replace(/ ?, ?/g, ','));
}

function parse(text: string, root: 'kml' | 'gpx') {
  // Google Earth accepts a prefix that was never declared, so such files are common.
  const xmlns = Object.fromEntries(
    Array.from(text.matchAll(/[<\s](?!xml)(\w+):\w+[\s=/>]/g), ([, name]) => [name, `urn:${name}`]),
  );
  const format = root.toUpperCase();
  let document;
  try {
    const parser = new DOMParser({ onError: onErrorStopParsing, xmlns });
    document = parser.parseFromString(plainly(text.trim(), root), 'text/xml');
  } catch (cause) {
    throw new Error(`This is not valid ${format}: ${(cause as Error).message}`, { cause });
  }
  if (document.documentElement?.localName !== root)
    throw new Error(`This is XML, but not ${format}.`);
  return document;
}

export const readKml = (text: string): Table => Table.from(kml(parse(text, 'kml')));

/** A row for each placemark; or for each track, route and waypoint. */
export function readPlaces(text: string, format: 'kml' | 'gpx', reading: Reading): Promise<Table> {
  const document = parse(text, format);
  const count = (...names: string[]) =>
    names.reduce((sum, name) => sum + document.getElementsByTagName(name).length, 0);
  const collection = format === 'kml' ? kml(document) : gpx(document);
  const shaped = collection.features.filter(({ geometry }) => geometry).length;
  const lost = count('Placemark', 'GroundOverlay', 'trk', 'rte', 'wpt') - shaped;
  if (lost > 0) reading.warn(`Places that have no shape, or none that can be read: ${lost}.`);
  if (count('NetworkLink') > 0) reading.warn('The file links to others, which are not read.');
  return toDegrees(Table.from(collection), 'geometry', undefined, reading);
}
