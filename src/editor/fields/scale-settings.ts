import type { ColumnBinding } from '../../operators/layers/row-fields';
import { COLOR_SCALES, isContinuous, isTemporal, MAX_CLASSES } from '../../scales';
import { SIZE_SCALES, spreadOf } from '../../scales';
import { quantileBreaks } from '../../scales/classes';
import type { Column } from '../../table';

/** What a scale is for, and its column once the table is known. */
export interface Subject {
  readonly isColor: boolean;
  readonly column?: Column;
}

export type Setting = Exclude<keyof ColumnBinding, 'column'>;

const FIRST_CLASSES = 5;

const holdsAmounts = ({ column }: Subject): boolean => !column || isContinuous(column);

export function kindsFor(subject: Subject): readonly string[] {
  if (!subject.isColor) return SIZE_SCALES;
  return holdsAmounts(subject) && subject.column
    ? COLOR_SCALES
    : [...(subject.column ? ['categorical'] : COLOR_SCALES), 'raw'];
}

/** The settings that have an effect, given the others. */
export function settingsFor({ scale, breaks }: ColumnBinding, subject: Subject): Setting[] {
  if (scale === 'raw') return ['scale'];
  if (!subject.isColor) return ['scale', 'reverse', 'domain', 'range'];
  const always: Setting[] = ['scale', 'scheme', 'reverse'];
  if (scale === 'categorical' || !holdsAmounts(subject)) return always;
  if (scale === 'threshold' || (!scale && breaks)) return [...always, 'breaks'];
  if (scale === 'quantile') return [...always, 'classes'];
  if (scale === 'quantize') return [...always, 'domain', 'classes'];
  return scale ? [...always, 'domain'] : [...always, 'domain', 'classes', 'breaks'];
}

/** The binding with a change, less what is automatic or no longer has an effect. */
export function changed(
  binding: ColumnBinding,
  change: Partial<ColumnBinding>,
  subject: Subject,
): ColumnBinding {
  const next = { ...binding, ...change };
  // This scale draws nothing without breaks, so it starts with some, and ends when they are cleared.
  if (next.scale === 'threshold' && !next.breaks) {
    if ('breaks' in change) next.scale = undefined;
    else if (subject.column) {
      const breaks = quantileBreaks(spreadOf(subject.column).sorted, FIRST_CLASSES);
      if (breaks.length > 0) next.breaks = breaks;
    }
  }
  if ('scale' in change && !change.scale) next.breaks = undefined;
  const kept = settingsFor(next, subject).flatMap((key) => (next[key] ? [[key, next[key]]] : []));
  return { column: next.column, ...Object.fromEntries(kept) };
}

/** A number, or a time in UTC if that is what the column holds. */
export const showValue = (value: number, column?: Column): string =>
  column && isTemporal(column) && !Number.isNaN(new Date(value).getTime())
    ? new Date(value).toISOString().replace(/(T00:00)?(:00)?\.000Z$/, '')
    : String(value);

export function readValue(typed: string, column?: Column): number {
  const text = typed.trim();
  if (column && isTemporal(column)) {
    const isIso = /^\d{4}(-\d\d){0,2}(T[\d:.]+Z?)?$/.test(text);
    const time = isIso ? Date.parse(text.replace(/T[^Z]+$/, '$&Z')) : NaN;
    if (!Number.isNaN(time)) return time;
    throw new Error(`"${text}" is not a date. Write it like 2024-03-31 or 2024-03-31T18:30.`);
  }
  // "1,000" in a list would otherwise be read as 1 and 0.
  if (text !== '' && Number.isFinite(Number(text)) && !/^0\d/.test(text)) return Number(text);
  throw new Error(`"${text}" is not a number. Write it like 1500 or 0.25, with no commas in it.`);
}

export function readBreaks(text: string, column?: Column): number[] | undefined {
  const breaks = (text.match(/[^\s,;]+/g) ?? []).map((word) => readValue(word, column));
  if (breaks.length >= MAX_CLASSES)
    throw new Error(`Give at most ${MAX_CLASSES - 1} breaks. These are ${breaks.length}.`);
  if (breaks.some((value, at) => value <= breaks[at - 1]))
    throw new Error('Each break must be above the one before, as in 10, 100, 1000.');
  return breaks.length > 0 ? breaks : undefined;
}

export function readDomain(ends: readonly string[], column?: Column): [number, number] {
  const [from, to] = ends.map((end) => readValue(end, column));
  if (from === to) throw new Error('The two ends of the domain are the same. Change one.');
  return [from, to];
}

export function readRange(ends: readonly string[]): [number, number] {
  const [least, most] = ends.map((end) => readValue(end));
  if (Math.min(least, most) < 0) throw new Error('A size cannot be negative. Give 0 or more.');
  return [least, most];
}
