import { textData } from '../build-flat';
import { Column } from '../column';
import { dateColumn, floatColumn, wholeValue } from './build-parsed';
import { type DateOrder, hasShortYear, parseDate, serialDate } from './dates';
import {
  type DecimalMark,
  type ParsedNumber,
  isSpreadsheetError,
  isWhole,
  meansMissing,
  parseBoolean,
  parseNumber,
} from './numbers';

export type Cells = readonly (string | null)[];

export interface Spelling {
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** Whether dates are a spreadsheet's count of days. */
  serialDates?: boolean;
}

export interface Report {
  note(text: string): void;
  warn(text: string): void;
}

/** The values of a column under each convention that fits all of it. */
type Readings<Convention extends string, T> = Partial<Record<Convention, (T | null)[]>>;

function readAll<T>(cells: Cells, parse: (text: string) => T | undefined) {
  const values: (T | null)[] = [];
  for (const cell of cells) {
    const value = cell === null || meansMissing(cell) ? null : parse(cell);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return values;
}

const NAMES_IDENTIFIER =
  /(^|[^a-z])(id|code|zip|postcode|fips|phone|tel|sku|isbn|version|ref)([^a-z]|$)/;

/** Whether reading these as numbers would change how an identifier is written. */
function looksLikeIdentifiers(name: string, cells: Cells): boolean {
  const isNamedSo = NAMES_IDENTIFIER.test(name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase());
  const isCode = (cell: string) => /^(0\d|\+\d{7,}$|\+\d+ \d|\d{20,}$)/.test(cell);
  // pandas writes whole numbers as 7.0 once their column has a gap.
  const changes = (cell: string) => !/^(0|-?[1-9]\d*)([.,]0)?$/.test(cell) && !meansMissing(cell);
  if (cells.some((cell) => cell !== null && (isCode(cell) || (isNamedSo && changes(cell))))) {
    return true;
  }
  // 12E3 among whole numbers is a part number; among fractions it is twelve thousand.
  return (
    cells.some((cell) => cell !== null && /^\d+E\d+$/.test(cell)) &&
    cells.every((cell) => cell === null || /^\d+(E\d+)?$/.test(cell))
  );
}

function numberReadings(name: string, cells: Cells): Readings<DecimalMark, ParsedNumber> {
  const point = readAll(cells, (text) => parseNumber(text, '.'));
  const hasMark = cells.some((cell) => cell !== null && /[.,]/.test(cell));
  const comma = hasMark ? readAll(cells, (text) => parseNumber(text, ',')) : point;
  const units = new Set((point ?? comma)?.map((number) => number?.unit));
  units.delete(undefined);
  const isNumeric = (point ?? comma) && units.size <= 1 && !looksLikeIdentifiers(name, cells);
  return isNumeric ? { '.': point, ',': comma } : {};
}

function dateReadings(cells: Cells) {
  const dayFirst = readAll(cells, (text) => parseDate(text, 'day first'));
  const hasOrder = cells.some((cell) => cell !== null && /(^| )\d\d?[-/] ?\d\d?[-/]/.test(cell));
  const monthFirst = hasOrder ? readAll(cells, (t) => parseDate(t, 'month first')) : dayFirst;
  return { 'day first': dayFirst, 'month first': monthFirst };
}

/** The convention that some column proves, if no other column contradicts it. */
function proven<C extends string>(all: Readings<C, unknown>[], [a, b]: [C, C]): C | undefined {
  const [onlyA, onlyB] = [all.some((r) => r[a] && !r[b]), all.some((r) => r[b] && !r[a])];
  return onlyA === onlyB ? undefined : onlyA ? a : b;
}

/**
 * Gives columns of text their types. A column that could be read in two ways stays text, with a
 * warning, unless `given` or another column settles it. `usualMark` settles 1.234 in its favour.
 */
export function inferColumns(
  names: readonly string[],
  texts: readonly Cells[],
  given: Spelling & { usualMark?: '.' },
  report: Report,
): Column[] {
  const trimmed = texts.map((cells) => cells.map((cell) => cell?.trim() ?? null));
  const numbers = trimmed.map((cells, c) => numberReadings(names[c], cells));
  const dates = trimmed.map(dateReadings);
  const fileMark = proven(numbers, ['.', ',']);
  const fileOrder = proven(dates, ['day first', 'month first']);

  return names.map((name, c) => {
    const cells = trimmed[c];
    const asText = () => Column.fromData(name, textData(texts[c]));
    const example = (row: number) => `"${cells[row]}" in row ${row + 1}`;
    if (cells.every((cell) => cell === null || meansMissing(cell))) return asText();

    const { '.': point, ',': comma } = numbers[c];
    const numberClash = point?.findIndex((n, i) => comma && n?.digits !== comma[i]?.digits) ?? -1;
    const usual = cells.some((cell) => cell?.includes(',')) ? undefined : given.usualMark;
    const mark = given.decimal ?? (numberClash < 0 ? (point ? '.' : ',') : (usual ?? fileMark));
    if (!mark) {
      report.warn(
        `"${name}" stays text: ${example(numberClash)} may have decimals or thousands. Set "decimal".`,
      );
      return asText();
    }
    const parsed = numbers[c][mark];
    if (parsed) {
      if (numberClash >= 0 && !given.decimal && fileMark && mark !== fileMark) {
        report.warn(
          `In "${name}", ${example(numberClash)} was read with a decimal point. If it marks thousands, set "decimal".`,
        );
      }
      if (mark === ',' && point !== comma) report.note('Numbers have a decimal comma.');
      const failed = cells.findIndex((cell) => cell !== null && isSpreadsheetError(cell));
      if (failed >= 0) report.warn(`In "${name}", errors such as ${example(failed)} are missing.`);
      return orSerialDates(numberColumn(name, parsed, report), given, report);
    }

    const { 'day first': days, 'month first': months } = dates[c];
    const dateClash = days?.findIndex((d, i) => months && d?.clock !== months[i]?.clock) ?? -1;
    const order =
      given.dateOrder ?? (dateClash < 0 ? (days ? 'day first' : 'month first') : fileOrder);
    if (!order) {
      report.warn(
        `"${name}" stays text: ${example(dateClash)} may have the day or the month first. Set "dateOrder".`,
      );
      return asText();
    }
    const times = dates[c][order];
    if (
      times?.some((t) => t?.offset !== undefined) &&
      times.some((t) => t && t.offset === undefined)
    ) {
      report.warn(`"${name}" stays text: some of its times have a zone and some do not.`);
      return asText();
    }
    if (times) {
      if (days !== months) report.note(`Dates have the ${order}.`);
      if (cells.some((cell) => cell && hasShortYear(cell))) {
        report.warn(`"${name}" has years of two digits, which were read as 1969 to 2068.`);
      }
      return dateColumn(name, times);
    }

    const booleans = readAll(cells, parseBoolean);
    if (booleans) return Column.fromValues(name, booleans);
    const stray = strayRow(name, cells, {
      decimal: given.decimal ?? fileMark,
      dateOrder: given.dateOrder ?? fileOrder,
    });
    if (stray) report.warn(`"${name}" stays text: ${example(stray.row)} is not ${stray.expected}.`);
    return asText();
  });
}

function numberColumn(name: string, parsed: (ParsedNumber | null)[], report: Report): Column {
  const unit = parsed.find((number) => number?.unit)?.unit;
  if (unit)
    report.note(unit === '%' ? `"${name}" is in percent: 50% is 0.5.` : `"${name}" is in ${unit}.`);
  if (parsed.every((number) => number === null || isWhole(number))) {
    return Column.fromValues(
      name,
      parsed.map((number) => number && wholeValue(number)),
    );
  }
  return floatColumn(
    name,
    parsed.map((number) => number && Number(number.digits)),
  );
}

/** Numbers that look like a spreadsheet's dates may be a count of anything, so they are converted only on request. */
export function orSerialDates(column: Column, { serialDates }: Spelling, report: Report): Column {
  const words = column.name.replace(/([a-z])([A-Z])/g, '$1 $2');
  const isNamedSo = /(^|[^a-z])(date|datum|fecha|day|time|timestamp|datetime)([^a-z]|$)/i.test(
    words,
  );
  if (!isNamedSo) return column;
  const serials = Array.from(column.numbers());
  if (serials.some((serial) => serial < (serialDates ? 1 : 25_000) || serial > 60_000))
    return column;
  if (serialDates)
    return dateColumn(
      column.name,
      serials.map((serial) => serialDate(serial) ?? null),
    );
  report.warn(
    `"${column.name}" stays numbers, but may hold a spreadsheet's dates. If so, set "dateOrder" to "serial number".`,
  );
  return column;
}

/** In a column of mostly numbers or mostly dates, the first cell that is not one. */
function strayRow(name: string, cells: Cells, { decimal = '.', dateOrder }: Spelling) {
  const isBlank = (cell: string | null): cell is null => cell === null || meansMissing(cell);
  const sample = cells.slice(0, 200).filter((cell) => !isBlank(cell)) as string[];
  const parsers = {
    'a number': (text: string) => parseNumber(text, decimal),
    'a date': (text: string) => parseDate(text, dateOrder),
  };
  for (const [expected, parse] of Object.entries(parsers)) {
    const fitting = sample.filter((text) => parse(text));
    if (fitting.length <= 0.6 * sample.length) continue;
    if (expected === 'a number' && looksLikeIdentifiers(name, fitting)) continue;
    const row = cells.findIndex((cell) => !isBlank(cell) && !parse(cell));
    if (row >= 0) return { row, expected };
  }
  return undefined;
}
