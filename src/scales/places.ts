import { Column, type Table } from '../table';
import { firstValues, spellsGeometries } from '../table/geometry/encoded';
import { hasWord, requireNumeric, wordsOf } from './columns';

// Which columns say where a row is.

export type CoordinateNames = [longitude: string, latitude: string];

const AXES: [RegExp, RegExp][] = [
  [
    /^(longitude|longitud|longitudine|long?|lng|längengrad)$/,
    /^(latitude|latitud|latitudine|lat|breitengrad)$/,
  ],
  [/^x$/, /^y$/],
];
const PLACE_WORDS =
  /^(geom|geometry|wkt|wkb|shape|geo|geojson|location|geolocation|point|position|coord(inate)?s?|latlo?ng?|lo?ng?lat)$/;
const SAMPLE_ROWS = 200;
const ANGLE =
  /^([NSEW]?)\s*([+-]?\d+(?:\.\d+)?)\s*(?:[°º:d ]\s*(?:(\d+(?:\.\d+)?)\s*(?:['′’:m ]\s*(?:(\d+(?:\.\d+)?)\s*(?:"|″|”|'')?)?)?)?)?\s*([NSEW]?)$/;

const isText = ({ kind }: Column): boolean => kind === 'text' || kind === 'category';

/** Reads "48.85", "48,85", "2.35 W" and 48°51'24"N. NaN for anything else. */
export function readDegrees(value: unknown): number {
  if (typeof value !== 'string') return typeof value === 'number' ? value : NaN;
  const text = value.trim().replace('−', '-').replace(',', '.');
  if (text !== '' && Number.isFinite(Number(text))) return Number(text);
  const [, before, degrees, minutes = 0, seconds = 0, after] = ANGLE.exec(text) ?? [];
  if (degrees === undefined || Number(minutes) >= 60 || Number(seconds) >= 60) return NaN;
  const sign = degrees.startsWith('-') || /[SW]/.test(before + after) ? -1 : 1;
  return sign * (Math.abs(Number(degrees)) + Number(minutes) / 60 + Number(seconds) / 3600);
}

const parsed = new WeakMap<Column, Column>();

/** A column of coordinates as numbers, which it may hold as text. */
export function degreesIn(column: Column, role: string): Column {
  if (!isText(column)) return requireNumeric(column, role);
  if (!parsed.has(column))
    parsed.set(column, Column.fromValues(column.name, column.values().map(readDegrees)));
  return parsed.get(column) as Column;
}

/** Two coordinates in one text, such as "(48.85, 2.35)", in the order written. */
function readPair(value: unknown): number[] {
  const parts = typeof value === 'string' ? value.replace(/^\s*[([]|[)\]]\s*$/g, '').trim() : '';
  const pair = [/\s*;\s*/, /\s*,\s+/, ',', /(?<=[NS])\s+/, /\s+/]
    .map((gap) => parts.split(gap))
    .find(({ length }) => length === 2);
  return pair?.map(readDegrees) ?? [NaN, NaN];
}

export function spellsPairs(column: Column): boolean {
  const sample = isText(column) ? firstValues(column).map(readPair) : [];
  return (
    sample.filter((pair) => pair.every((part) => Math.abs(part) <= 360)).length > sample.length / 2
  );
}

/** Reads a column's pairs as positions. People write the latitude first, unless the values or the name rule that out. */
export function pairReader(column: Column): {
  read(value: unknown): number[];
  isLatitudeFirst: boolean;
} {
  const isLatitudeFirst =
    !/lo?n.*lat/i.test(column.name) &&
    firstValues(column, SAMPLE_ROWS).every((value) => !(Math.abs(readPair(value)[0]) > 90));
  return {
    isLatitudeFirst,
    read: (value) => (isLatitudeFirst ? readPair(value).reverse() : readPair(value)),
  };
}

function holdsDegrees(column: Column, least: number, most: number): boolean {
  if (!isText(column) && !/^(number|integer|null)$/.test(column.kind)) return false;
  const sample = firstValues(column, SAMPLE_ROWS)
    .filter((value) => !Number.isNaN(value))
    .map(readDegrees);
  return sample.filter((value) => value >= least && value <= most).length >= sample.length / 2;
}

/** The pairs of columns that are named as longitude and latitude are, and hold degrees. The plainest names come first. */
export function coordinatePairs(table: Table, { inDegrees = true } = {}): CoordinateNames[] {
  /** By the rest of their name, so that pickup goes with pickup. */
  const find = (axis: RegExp, least: number, most: number): Map<string, string> => {
    const found = new Map<string, string>();
    for (const column of table.columns) {
      const words = wordsOf(column.name);
      const rest = words.filter((word) => !axis.test(word));
      if (
        rest.length < words.length &&
        !found.has(rest.join()) &&
        (!inDegrees || holdsDegrees(column, least, most))
      )
        found.set(rest.join(), column.name);
    }
    return found;
  };
  for (const [longitude, latitude] of inDegrees ? AXES : AXES.slice(0, 1)) {
    const latitudes = find(latitude, -90, 90);
    const pairs = [...find(longitude, -180, 360)]
      .filter(([rest]) => latitudes.has(rest))
      .sort(([a], [b]) => Number(b === '') - Number(a === ''))
      .map(([rest, name]): CoordinateNames => [name, latitudes.get(rest) as string]);
    if (pairs.length > 0) return pairs;
  }
  return [];
}

/** The longitude and latitude columns. Ones so named count whatever they hold, so that an error can speak of their values. */
export const coordinateColumns = (table: Table): CoordinateNames | undefined =>
  coordinatePairs(table, { inDegrees: false }).find(([name]) => wordsOf(name).length === 1) ??
  coordinatePairs(table)[0];

/** Whether its name says that it might hold geometries or positions as text. */
export const mayHoldPlaces = (column: Column): boolean =>
  (isText(column) || column.kind === 'binary') && hasWord(column.name, PLACE_WORDS);

/** The geometry column, or else one that spells geometries. */
export const shapeColumn = (table: Table): Column | undefined =>
  table.geometry ?? table.columns.find(spellsGeometries);

export const pairColumn = (table: Table): Column | undefined =>
  table.columns.find((column) => mayHoldPlaces(column) && spellsPairs(column));
