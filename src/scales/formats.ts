import type { Column } from '../table';
import { zoneOf, zoneOffsets } from '../table/zones';
import { isTemporal } from './columns';

// Making a format takes far longer than using one.
const WHOLE = new Intl.NumberFormat('en-US');
const ROUNDED = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 6 });

export const formatCount = (count: number): string => WHOLE.format(count);

/** Such as "1 row" and "2,500 rows". */
export const countOf = (count: number, thing: string): string =>
  `${formatCount(count)} ${thing}${count === 1 ? '' : 's'}`;

/** What clocks in the zone showed, with no more parts than it needs. */
export function formatTime(instant: number, zone?: string): string {
  return new Date(instant + zoneOffsets(zone)(instant))
    .toISOString()
    .replace(/(T00:00)?(:00)?\.000Z$|Z$/, '')
    .replace('T', ' ');
}

/** A value that is read alone, as in a tip. */
export function formatValue(value: unknown): string {
  if (value instanceof Date) return formatTime(value.getTime());
  if (typeof value !== 'number') return String(value);
  const size = Math.abs(value);
  if (size >= 1e18 || (size > 0 && size < 1e-6))
    return Number(value.toPrecision(6)).toExponential();
  return (Number.isInteger(value) ? WHOLE : ROUNDED).format(value || 0);
}

/** Writes a column's numbers as what they stand for. */
export function formatIn(column: Column, isYear = false): (value: number) => string {
  if (isTemporal(column)) return (value) => formatTime(value, zoneOf(column));
  return isYear ? (value) => String(Number(value.toFixed(2))) : formatValue;
}

/** How many characters two texts start with alike. */
function sharedStart(a: readonly string[], b: readonly string[]): number {
  const at = a.findIndex((character, index) => character !== b[index]);
  return at < 0 ? a.length : at;
}

/** Labels cut to fit. Where the starts of some are alike, the part that tells them apart is kept. */
export function shortLabels(labels: readonly string[], fits: (text: string) => boolean): string[] {
  if (labels.every(fits)) return [...labels];
  const texts = labels.map((label) => [...label.slice(0, 500)]);
  const cut = texts.map((text, index) => {
    if (fits(labels[index])) return labels[index];
    const alike = Math.max(0, ...texts.map((b, at) => (at === index ? 0 : sharedStart(text, b))));
    const word = text.lastIndexOf(' ', alike - 1) + 1;
    const shortened = (length: number): string => {
      if (alike < length) return `${text.slice(0, length).join('')}…`;
      const head = Math.floor(length / 3);
      const rest = length - head;
      const from = Math.min(alike - word < rest ? word : alike, text.length - rest);
      const end = from + rest < text.length ? '…' : '';
      return `${text.slice(0, head).join('')}…${text.slice(from, from + rest).join('')}${end}`;
    };
    let length = Math.min(text.length - 1, 120);
    while (length > 3 && !fits(shortened(length))) length--;
    return shortened(length);
  });
  return cut.map((label, at) =>
    cut.indexOf(label) === cut.lastIndexOf(label) ? label : `${label} (${at + 1})`,
  );
}
