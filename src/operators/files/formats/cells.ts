// The cells of a spreadsheet, which have types of their own.
import { DateDay, Duration, Time, TimeUnit, Timestamp } from 'apache-arrow';
import { Column } from '../../../table';
import { numericData, textData } from '../../../table/build-flat';
import { MS_PER_DAY } from '../../../table/numbers';
import { finish } from '../../../table/pace';
import { stackColumns } from '../../../table/relational/stack';
import { floatColumn } from '../../../table/text/build-parsed';
import { serialClock } from '../../../table/text/dates';
import { type Cells, type Spelling, inferColumns, orSerialDates } from '../../../table/text/infer';
import { meansMissing } from '../../../table/text/numbers';
import { clockText } from '../../../table/values';
import type { Report } from './options';

interface Timed {
  kind: 'date' | 'time' | 'duration';
  milliseconds: number;
}

/** What a cell holds, if that is not text. */
export type Typed = number | bigint | boolean | Timed;

/** How a cell shows its number, where that changes the meaning. */
export type Shown = Timed['kind'] | { digits: number } | undefined;

export function shownBy(formatCode: string): Shown {
  // Quotes, escapes, padding, colours and currencies say nothing of the value.
  const [code] = formatCode
    .replace(/"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|General/gi, '')
    .split(';');
  if (/^00+$/.test(code)) return { digits: code.length };
  if (/[#0?]/.test(code.replace(/s\]?[.,]0+/gi, 's'))) return undefined;
  if (code.includes('[')) return 'duration';
  if (/[yd]|mmm/i.test(code)) return 'date';
  return /[hs]/i.test(code) ? 'time' : /m/i.test(code) ? 'date' : undefined;
}

/** A number as its format means it. With leading zeros it is an identifier, and so text. */
export function numberCell(value: number | bigint, shown: Shown, is1904: boolean): Typed | string {
  if (shown === undefined || typeof value === 'bigint') return value;
  if (typeof shown === 'object')
    return /^\d+$/.test(String(value)) ? String(value).padStart(shown.digits, '0') : value;
  const milliseconds = Math.round(value * MS_PER_DAY);
  if (
    shown !== 'duration' &&
    milliseconds >= 0 &&
    milliseconds < MS_PER_DAY &&
    !(is1904 && shown === 'date')
  )
    return { kind: 'time', milliseconds };
  // A clock that has run on past midnight, or a date of which only the clock is shown.
  if (shown === 'duration' || (shown === 'time' && value < 61))
    return { kind: 'duration', milliseconds };
  const clock = serialClock(is1904 ? value + 1462 : value);
  return clock === undefined ? value : { kind: 'date', milliseconds: clock };
}

/** For a heading, or a column that also holds text. */
export function textOfCell(cell: Typed | string): string {
  if (typeof cell !== 'object') return String(cell);
  const { kind, milliseconds } = cell;
  if (kind === 'date') return new Date(milliseconds).toJSON().replace(/(T00:00:00)?(\.000)?Z$/, '');
  return (milliseconds < 0 ? '-' : '') + clockText(Math.abs(milliseconds), 1000);
}

const sortOf = (value: Typed): string => {
  if (typeof value === 'object') return value.kind === 'date' ? 'dates' : 'times';
  return typeof value === 'boolean' ? 'booleans' : 'numbers';
};

function columnOf(name: string, sort: string, values: readonly (Typed | undefined)[]): Column {
  if (sort === 'numbers' && values.some((v) => typeof v === 'number' && !Number.isSafeInteger(v)))
    return floatColumn(
      name,
      values.map((value) => (value === undefined ? null : Number(value))),
    );
  if (sort === 'numbers' || sort === 'booleans') return Column.fromValues(name, values);
  const times = values as (Timed | undefined)[];
  const inUnits = (scale: number) => times.map((time) => time && time.milliseconds * scale);
  if (sort === 'dates' && times.every((time) => !time || time.milliseconds % MS_PER_DAY === 0)) {
    const days = times.map((time) => time && time.milliseconds / MS_PER_DAY);
    return Column.fromData(name, numericData(days, new DateDay()));
  }
  const type =
    sort === 'dates'
      ? new Timestamp(TimeUnit.MICROSECOND)
      : times.some((time) => time?.kind === 'duration')
        ? new Duration(TimeUnit.MICROSECOND)
        : new Time(TimeUnit.MICROSECOND, 64);
  return Column.fromData(name, numericData(inUnits(1000), type));
}

const SORTS: Partial<Record<Column['kind'], string>> = {
  number: 'numbers',
  integer: 'numbers',
  boolean: 'booleans',
  date: 'dates',
  timestamp: 'dates',
};

/**
 * A column of a sheet. A typed cell is never parsed. Text is, only where it stands among typed
 * cells, or `given` says how it is spelt.
 */
export function sheetColumn(
  name: string,
  texts: Cells,
  values: readonly (Typed | undefined)[],
  given: Spelling,
  report: Report,
): Column {
  const asText = () => Column.fromData(name, textData(texts));
  const example = (row: number) => `"${texts[row]}" in row ${row + 1}`;
  const written = texts.map((text, row) =>
    values[row] !== undefined || text === null || meansMissing(text.trim()) ? null : text,
  );
  const firstText = written.findIndex((text) => text !== null);
  const quiet = { note: () => undefined, warn: () => undefined };
  const [parsed] = firstText < 0 ? [] : inferColumns([name], [written], given, quiet);
  const parsedSort = parsed?.field.type.timezone ? undefined : SORTS[parsed?.kind];

  const first = values.find((value) => value !== undefined);
  if (first === undefined) {
    const input = parsedSort === 'dates' ? 'dateOrder' : 'decimal';
    if (parsedSort !== 'numbers' && parsedSort !== 'dates') return asText();
    if (given[input]) return parsed;
    // Nodes that order such numbers warn of it themselves. Dates would be misordered unseen.
    report[parsedSort === 'dates' ? 'warn' : 'note'](
      `The sheet has the ${parsedSort} of "${name}" as text. Set "${input}" to convert them.`,
    );
    return asText();
  }
  const sort = sortOf(first);
  const misfit = values.findIndex((value) => value !== undefined && sortOf(value) !== sort);
  if (misfit >= 0 || (parsed && parsedSort !== sort)) {
    report.warn(
      `"${name}" is text: it has ${sort}, but also ${example(misfit >= 0 ? misfit : firstText)}.`,
    );
    return asText();
  }
  const typed = columnOf(name, sort, values);
  if (!parsed) return sort === 'numbers' ? orSerialDates(typed, given, report) : typed;
  report.warn(`In "${name}", text among the ${sort} was converted, such as ${example(firstText)}.`);
  const rows = Uint32Array.from(texts, (_, row) =>
    written[row] === null ? row : texts.length + row,
  );
  return finish(stackColumns(name, [typed, parsed])).take(rows);
}
