// Calendar steps on the clocks of a zone. A "clock" is a reading, held as if it were a time in UTC.
import { range } from 'd3-array';
import type { Column } from '../table';
import { MS_PER_DAY as DAY } from '../table/numbers';
import type { BinUnit } from '../table/relational/bin';
import { instantOf, zoneOf, zoneOffsets } from '../table/zones';
import { NOWHERE, type Categories } from './dimension';

const HOUR = 3_600_000;
const MONTH = 30.436875 * DAY;
const LENGTHS = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: HOUR,
  day: DAY,
  week: 7 * DAY,
  month: MONTH,
  quarter: 3 * MONTH,
  year: 12 * MONTH,
};
const FIRST_MONDAY = 4 * DAY;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export interface TimeStep {
  readonly unit: keyof typeof LENGTHS;
  readonly every: number;
}

const ROUND = [1, 2, 5, 10, 20, 50, 100, 200, 500];
const STEPS = Object.entries({
  millisecond: ROUND,
  second: [1, 5, 15, 30],
  minute: [1, 5, 15, 30],
  hour: [1, 3, 6, 12],
  day: [1, 2],
  week: [1, 2],
  month: [1],
  quarter: [1, 2],
  year: [...ROUND, 1000, 10_000],
}).flatMap(([unit, counts]) => counts.map((every) => ({ unit, every }) as TimeStep));

/** About, since months and days differ. */
export const lengthOf = ({ unit, every }: TimeStep): number => LENGTHS[unit] * every;

export const nameOfStep = ({ unit, every }: TimeStep): string =>
  every === 1 ? unit : `${every} ${unit}s`;

/** The round step that is nearest to a length. */
export const stepNear = (length: number): TimeStep =>
  STEPS.find(
    (step, at) => !STEPS[at + 1] || length ** 2 < lengthOf(step) * lengthOf(STEPS[at + 1]),
  ) as TimeStep;

export function clockIn(zone: string | undefined): (instant: number) => number {
  const offsetAt = zoneOffsets(zone);
  return (instant) => instant + offsetAt(instant);
}

/** The starts of steps, from the one that holds `low` to the first after `high`. Weeks start on Monday. */
export function timeEdges(low: number, high: number, step: TimeStep, zone?: string): number[] {
  const offsetAt = zoneOffsets(zone);
  const [length, clock] = [lengthOf(step), low + offsetAt(low)];
  const months = Math.round(length / MONTH) * Number(length >= MONTH);
  const origin = step.unit === 'week' ? FIRST_MONDAY : 0;
  const date = new Date(clock);
  const first = Math.floor(
    months ? (date.getUTCFullYear() * 12 + date.getUTCMonth()) / months : (clock - origin) / length,
  );
  const edges: number[] = [];
  for (let at = first; !(edges[edges.length - 1] > high); at++) {
    const start = months ? new Date(0).setUTCFullYear(0, at * months) : origin + at * length;
    // The hour that clocks repeat in autumn is a step of its own.
    const edge = length <= HOUR ? start - offsetAt(low) : instantOf(start, offsetAt);
    if (Number.isNaN(edge)) return [...edges, high + 1];
    if (edge !== edges[edges.length - 1]) edges.push(edge);
  }
  return edges;
}

/** The starts of steps between two times, with labels. A second line has the day or the year, where that changes. */
export function timeTicks(low: number, high: number, step: TimeStep, zone?: string) {
  const length = lengthOf(step);
  let above = '';
  return timeEdges(low, high, step, zone)
    .filter((value) => value >= low && value <= high)
    .map((value) => {
      const date = new Date(clockIn(zone)(value));
      const [year, month] = [String(date.getUTCFullYear()), MONTHS[date.getUTCMonth()]];
      if (step.unit === 'year') return { value, label: year };
      const day = `${month} ${date.getUTCDate()}`;
      const time = date.toISOString().slice(-13, length < 1000 ? -1 : length < 60_000 ? -5 : -8);
      const [own, context] =
        length < DAY ? [time, `${day}, ${year}`] : [length < MONTH ? day : month, year];
      const label = context === above ? own : `${own}\n${context}`;
      above = context;
      return { value, label };
    });
}

/** Parts of a time that come round again, each with the unit within which it stays the same. */
export const CYCLES = {
  'hour of day': {
    unit: 'hour',
    labels: range(24).map(String),
    of: (date: Date) => date.getUTCHours(),
  },
  'day of week': {
    unit: 'day',
    labels: 'Mon Tue Wed Thu Fri Sat Sun'.split(' '),
    of: (date: Date) => (date.getUTCDay() + 6) % 7,
  },
  'month of year': { unit: 'month', labels: MONTHS, of: (date: Date) => date.getUTCMonth() },
} satisfies Record<string, { unit: BinUnit; labels: string[]; of(date: Date): number }>;
export type Cycle = keyof typeof CYCLES;

export const isCycle = (unit: string): unit is Cycle => unit in CYCLES;

export function cycleOf(cycle: Cycle): Categories {
  const { labels, of } = CYCLES[cycle];
  const code = (column: Column): Int32Array => {
    const [clockAt, date] = [clockIn(zoneOf(column)), new Date()];
    return Int32Array.from(column.numbers(), (instant) =>
      Number.isNaN(date.setTime(Number.isFinite(instant) ? clockAt(instant) : NaN))
        ? NOWHERE
        : of(date),
    );
  };
  const categories = labels.map((label) => ({ label }));
  return { size: labels.length, distinct: labels.length, ordered: true, categories, code };
}
