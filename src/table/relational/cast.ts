import { DateDay, Dictionary, Int32, Int64, TimeUnit, Timestamp, Vector } from 'apache-arrow';
import { assemble } from '../buffers';
import { booleanData, numericData, textData, validityFor } from '../build-flat';
import { Column } from '../column';
import { MS_PER_DAY } from '../numbers';
import { dateColumn, floatColumn } from '../text/build-parsed';
import { parseDate, serialDate } from '../text/dates';
import { textReader } from '../text/format';
import type { Spelling } from '../text/infer';
import { meansMissing, parseBoolean, parseNumber } from '../text/numbers';
import { keyReader, ranksOf } from './keys';
import { scaledOperand } from './operand';
import { firstRows } from './groups';

export const CAST_TYPES = [
  'text',
  'number',
  'integer',
  'boolean',
  'date',
  'timestamp',
  'category',
] as const;
export type CastType = (typeof CAST_TYPES)[number];

export interface CastOptions extends Spelling {
  /** Called for a value that does not convert, which becomes missing unless this throws. */
  onInvalid(row: number, text: string): void;
}

/** Converts by way of each value's exact text, so that nothing is rounded unseen. */
export function castColumn(column: Column, type: CastType, options: CastOptions): Column {
  const { name, length, kind } = column;
  if (kind === type) return column;
  if (type === 'category') return toCategory(column);
  const [textAt, keyAt] = [textReader(column), keyReader(column)];
  const texts = Array.from({ length }, (_, i) => (keyAt(i) === null ? null : textAt(i)));
  const convert = <T>(parse: (text: string) => T | undefined): (T | null)[] =>
    texts.map((text, row) => {
      if (text === null || meansMissing(text.trim())) return null;
      const value = parse(text.trim());
      if (value === undefined) options.onInvalid(row, text);
      return value ?? null;
    });
  const isText = kind === 'text' || kind === 'category';
  const digitsOf = (text: string) => {
    if (kind === 'boolean') return String(Number(text === 'true'));
    if (!isText || options.decimal)
      return parseNumber(text, (isText && options.decimal) || '.')?.digits;
    // With no word on the decimal mark, a comma could mean either thing.
    return /^[^.]*,[^.]*$/.test(text) ? undefined : parseNumber(text, '.')?.digits;
  };
  const dateOf = (text: string) => {
    if (options.serialDates && /^[\d.]+$/.test(text)) return serialDate(Number(text));
    if (options.dateOrder) return parseDate(text, options.dateOrder);
    const [a, b] = [parseDate(text, 'day first'), parseDate(text, 'month first')];
    return a && b && a.clock !== b.clock ? undefined : (a ?? b);
  };
  switch (type) {
    case 'text':
      return Column.fromData(name, textData(texts));
    case 'number':
      return floatColumn(
        name,
        convert(digitsOf).map((digits) => (digits === null ? null : +digits)),
      );
    case 'integer': {
      const values = convert((text) => {
        const { key, above = true } = scaledOperand(digitsOf(text) ?? '', 0) ?? {};
        const whole = above ? undefined : BigInt(key as number);
        return whole === BigInt.asIntN(64, whole ?? 0n) ? whole : undefined;
      });
      return Column.fromData(name, numericData(values, new Int64()));
    }
    case 'boolean': {
      const spelt = (text: string) =>
        text.replace(/^(1|y|yes)$/i, 'true').replace(/^(0|n|no)$/i, 'false');
      return Column.fromData(name, booleanData(convert((text) => parseBoolean(spelt(text)))));
    }
    case 'date': {
      // A zoned time's text shows its own zone's clock, so this is its day there.
      const days = convert(dateOf).map((date) => date && Math.floor(date.clock / MS_PER_DAY));
      return Column.fromData(name, numericData(days, new DateDay()));
    }
    case 'timestamp': {
      const dates = convert(dateOf).map((date) => date && { ...date, hasTime: true });
      if (dates.some(Boolean)) return dateColumn(name, dates);
      return Column.fromData(
        name,
        numericData(new Array(length), new Timestamp(TimeUnit.MICROSECOND)),
      );
    }
  }
}

function toCategory(column: Column): Column {
  const { ranks, count } = ranksOf(column);
  const firsts = firstRows({ ids: ranks, count: count + 1 }).slice(0, count);
  return withLabels(column, column.take(firsts), false);
}

/** The column as a category with these labels, which must include all its values. */
export function withLabels(column: Column, labels: Column, isOrdered: boolean): Column {
  const [labelAt, keyAt] = [keyReader(labels), keyReader(column)];
  const codeOf = new Map(Array.from({ length: labels.length }, (_, code) => [labelAt(code), code]));
  const codes = Array.from({ length: column.length }, (_, i) => codeOf.get(keyAt(i)) ?? null);
  const type = new Dictionary(labels.field.type, new Int32(), null, isOrdered);
  const data = assemble(type, column.length, {
    validity: validityFor(codes),
    values: Int32Array.from(codes, Number),
    dictionary: new Vector([labels.data]),
  });
  return Column.fromData(column.name, data);
}
