// What user code sees as `utils`.
export * from './arcs';
export * from './color';
export * from './numbers';

export const FEET_TO_METERS = 0.3048;
export const MILES_TO_METERS = 1609.344;
export const METER_TO_MILES = 1 / MILES_TO_METERS;

export const DRIVING = 'driving';
export const TRANSIT = 'transit';

const carto = (name: string): string =>
  `https://basemaps.cartocdn.com/gl/${name}-gl-style/style.json`;
export const CARTO_DARK = carto('dark-matter-nolabels');
/** The URLs of CARTO's styles, by name. Their use is under CARTO's terms. */
export const MAP_STYLES = Object.fromEntries(
  ['dark-matter', 'positron', 'voyager']
    .flatMap((name) => [name, `${name}-nolabels`])
    .map((name) => [name, carto(name)]),
);

/** Every pair of items, once each. */
export function cross<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((first, at) => items.slice(at + 1).map((second): [T, T] => [first, second]));
}

export { mulberry32 } from '../../../table/relational/sample';

export async function kmlToGeoJson(text: string): Promise<unknown> {
  const { kml } = await import('@tmcw/togeojson');
  const { default: xmldom } = await import('@xmldom/xmldom');
  return kml(new xmldom.DOMParser().parseFromString(text, 'text/xml'));
}
