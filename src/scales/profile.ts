import type { Column, Table } from '../table';
import { spellsGeometries } from '../table/geometry/encoded';
import { parsePlainDate } from '../table/text/dates';
import { calendarRanks } from './calendar';
import { tally } from './categories';
import { hasWord, isTemporal, wordsOf } from './columns';
import { namesLabels } from './palette';
import { coordinatePairs, pairColumn } from './places';
import { spreadOf } from './spread';

/** They are spread over the table, since it may be sorted. */
const SAMPLE_ROWS = 5000;
/** A reader can tell about this many categories apart by colour. */
const FEW = 10;

const ID_WORDS =
  /^(id|idx|index|key|code|zip|zipcode|postcode|fips|geoid|uuid|unnamed|objectid|fid|no|iso\d?|phone|url)$/;
const COUNT_WORDS =
  /^(count|n|num|number|total|pop|population|people|cases|deaths|fatalities|flights|trips|visits|visitors|passengers|sales|revenue|amount|volume|capacity|quantity|qty|votes|employees|jobs|units)$/;
const RATIO_WORDS = /^(per|rate|share|percent|pct|ratio|mean|avg|average|median|density)$/;
/** Names of what a table is usually about. */
const SUBJECT_WORDS =
  /^(value|mag|magnitude|price|close|rate|rating|temp|temperature|delay|income|percent|pct)$/;
const ASIDE_WORDS =
  /^(dir|direction|bearing|heading|angle|azimuth|err|error|accuracy|uncertainty)$/;
const TIME_PART = /^(month|day|weekday|week|quarter|hour|minute|second|dow)$/;

export type Role =
  | 'coordinate'
  | 'geometry'
  | 'identifier'
  | 'category'
  | 'calendar'
  | 'count'
  | 'measure'
  | 'time'
  | 'other';

/** What a column appears to be for, judged by its name and a sample of its values. */
export interface Profile {
  readonly name: string;
  readonly role: Role;
  /** The sample itself. */
  readonly column: Column;
  /** In the sample, not counting missing. */
  readonly distinct: number;
  /** From 0, for a column that is nearly all one value or missing, to 1 or a little more. */
  readonly interest: number;
}

function roleOf(column: Column, distinct: number, present: number): Role {
  const { kind, name } = column;
  if (kind === 'geometry' || spellsGeometries(column)) return 'geometry';
  if (isTemporal(column)) return 'time';
  const { cells } = tally(column);
  if (kind === 'text' || kind === 'category' || kind === 'boolean') {
    if (calendarRanks(cells)) return 'calendar';
    if (distinct > 0 && cells.every((cell) => cell === null || parsePlainDate(String(cell))))
      return 'time';
    return distinct > FEW && (distinct > present * 0.9 || hasWord(name, ID_WORDS))
      ? 'identifier'
      : 'category';
  }
  if (kind !== 'integer' && kind !== 'number' && kind !== 'duration') return 'other';
  const { unit, min, max } = spreadOf(column);
  if (unit === 'number') return 'measure';
  // Seconds or milliseconds since 1970, which as plain numbers tell a reader nothing.
  if (min > 1e8 && hasWord(name, /^(time|timestamp|ts|date|epoch|created|updated)$/))
    return 'other';
  if (unit === 'year' && !hasWord(name, COUNT_WORDS)) return 'time';
  if (
    hasWord(name, ID_WORDS) ||
    (distinct === present && distinct > 20 && max - min === distinct - 1)
  )
    return 'identifier';
  if (wordsOf(name).length <= 2 && hasWord(name, TIME_PART) && min >= 0 && max <= 60)
    return 'calendar';
  if (distinct <= FEW && distinct < present && (namesLabels(name) || (min === 0 && max === 1)))
    return 'category';
  return min >= 0 && hasWord(name, COUNT_WORDS) && !hasWord(name, RATIO_WORDS)
    ? 'count'
    : 'measure';
}

function profileOf(column: Column, places: readonly string[]): Profile {
  const { name, length } = column;
  const isPlain = !/^(geometry|list|struct|binary)$/.test(column.kind);
  const { cells, counts } = isPlain ? tally(column) : { cells: [], counts: [] };
  const known = counts.filter((_, at) => cells[at] !== null && cells[at] !== '');
  const present = known.reduce((sum, count) => sum + count, 0);
  const role = places.includes(name)
    ? 'coordinate'
    : isPlain || column.kind === 'geometry' || column.kind === 'binary'
      ? roleOf(column, known.length, present)
      : 'other';
  // An even split in two is as varied as a column need be.
  const variety = length < 2 ? 1 : Math.min(1, 2 * (1 - Math.max(0, ...known) / (present || 1)));
  const interest =
    variety *
    (present / (length || 1)) *
    (hasWord(name, SUBJECT_WORDS) ? 1.5 : hasWord(name, ASIDE_WORDS) ? 0.5 : 1);
  return { name, role, column, distinct: known.length, interest };
}

/** The columns in `made` were worked out on purpose, and so tell more than any other. */
export function profilesOf(table: Table, made: readonly string[] = []): Profile[] {
  const { numRows } = table;
  const spaced = (_: unknown, at: number): number =>
    Math.floor(((at + ((at * 0.618) % 1)) * numRows) / SAMPLE_ROWS);
  const sample =
    numRows > SAMPLE_ROWS ? table.take(Uint32Array.from({ length: SAMPLE_ROWS }, spaced)) : table;
  // Plain x and y are as likely to be the things to chart.
  const places = [
    ...coordinatePairs(sample)
      .flat()
      .filter((name) => !/^[xy]$/i.test(name)),
    pairColumn(sample)?.name ?? '',
  ];
  return sample.columns
    .map((column) => profileOf(column, places))
    .map((one) => (made.includes(one.name) && one.distinct > 1 ? { ...one, interest: 2 } : one));
}

/** The columns of these roles that tell something, the most telling first. */
export function telling(profiles: readonly Profile[], ...roles: Role[]): Profile[] {
  const rankOf = ({ interest }: Profile): number => Math.round(interest * 4);
  return profiles
    .filter(({ role, interest }) => roles.includes(role) && interest >= 0.2)
    .sort((a, b) => rankOf(b) - rankOf(a));
}

/** Whether it is a total, or is named as what a table is usually about. */
export const isSubject = ({ role, name }: Profile): boolean =>
  role === 'count' || hasWord(name, SUBJECT_WORDS);

export const isFew = ({ distinct }: Profile): boolean => distinct <= FEW;

/** Whether no two rows of the sample agree in all these columns. */
export function isKey(...profiles: Profile[]): boolean {
  const places = profiles.map(({ column }) => tally(column).places);
  return (
    new Set(Array.from(places[0], (_, row) => places.map((one) => one[row]).join())).size ===
    places[0].length
  );
}
