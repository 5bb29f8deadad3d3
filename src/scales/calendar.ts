import type { Cell } from '../table/cells';

const LANGUAGES = 'en fr de es pt it nl sv da nb fi pl cs tr ru uk id ja zh ko ar hi'.split(' ');
/** Thirty years of "Jan 2020". */
const MAX_NAMES = 360;
const SEASONS = { spring: 0, summer: 1, autumn: 2, fall: 2, winter: 3 };
const SPELLINGS = { month: { sept: 8 }, weekday: { tues: 1, weds: 2, thur: 3, thurs: 3 } };

type Names = ReadonlyMap<string, number>;

const plain = (name: string): string =>
  name
    .normalize('NFD')
    .replace(/[\u0300-\u036f.]/g, '')
    .trim()
    .toLowerCase();

const known = new Map<string, Names>();

function namesOf(language: string, part: 'month' | 'weekday'): Names {
  const key = `${language} ${part}`;
  if (!known.has(key)) {
    const names = new Map<string, number>(language === 'en' ? Object.entries(SPELLINGS[part]) : []);
    for (const length of ['long', 'short']) {
      const format = new Intl.DateTimeFormat(language, { [part]: length, timeZone: 'UTC' });
      // 2024 began on a Monday.
      for (let rank = 0; rank < (part === 'month' ? 12 : 7); rank++) {
        const day = part === 'month' ? Date.UTC(2024, rank) : Date.UTC(2024, 0, 1 + rank);
        names.set(plain(format.format(day)), rank);
      }
    }
    known.set(key, names);
  }
  return known.get(key) as Names;
}

function* calendars(): Generator<Names> {
  yield new Map(Object.entries(SEASONS));
  yield new Map([1, 2, 3, 4].map((quarter) => [`q${quarter}`, quarter]));
  for (const language of LANGUAGES) {
    yield namesOf(language, 'month');
    yield namesOf(language, 'weekday');
  }
}

/** The place of each in the calendar, if all name months, weekdays, quarters or seasons. A year may go with each. */
export function calendarRanks(cells: readonly Cell[]): Map<Cell, number> | undefined {
  const texts = cells.length > MAX_NAMES ? [] : cells.filter((cell) => cell !== null);
  if (texts.length < 2 || !texts.every((cell) => typeof cell === 'string')) return undefined;
  const parts = texts.map((text) => {
    const [, before, name, after] =
      /^(?:(\d{4})[\s\-/]*)?(.*?)(?:[\s\-/,']+(\d{4}|\d\d))?$/s.exec(plain(text)) ?? [];
    return { name, year: Number(before ?? after ?? 0) };
  });
  // Making the names of every language takes some milliseconds, which most columns need not cost.
  const distinct = new Set(parts.map(({ name }) => name));
  if (distinct.size > 24 || parts.some(({ name }) => name.length > 14)) return undefined;
  for (const names of calendars())
    if (parts.every(({ name }) => names.has(name)))
      return new Map(
        parts.map(({ name, year }, at) => [texts[at], year * 12 + (names.get(name) ?? 0)]),
      );
  return undefined;
}
