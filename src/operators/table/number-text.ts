import type { RunContext } from '../../engine';
import type { Column } from '../../table';
import { DeferredTable, type AnyTable } from '../../table/deferred';
import { isOrdered } from '../../table/relational/keys';
import { parseDate } from '../../table/text/dates';
import { meansMissing, parseNumber } from '../../table/text/numbers';

const SAMPLE_SIZE = 500;

/** Some of the values of a column of text. */
function textsOf(column: Column): string[] {
  // JSON that mixes numbers with text gives a struct.
  if (!/text|category|struct/.test(column.kind) || isOrdered(column)) return [];
  const texts: string[] = [];
  const step = Math.ceil(column.length / SAMPLE_SIZE);
  const rows = Uint32Array.from({ length: column.length / step }, (_, i) => i * step);
  for (const value of column.take(rows).values()) {
    const isText =
      typeof value === 'string' || (typeof value === 'number' && column.kind === 'struct');
    if (isText && !meansMissing(String(value).trim())) texts.push(String(value).trim());
  }
  return texts;
}

/** One of some texts that are mostly dates, unless they start with the year and so sort well. */
function dateAmong(texts: readonly string[]): string | undefined {
  const dates = texts.filter((text) => parseDate(text) ?? parseDate(text, 'month first'));
  if (dates.length <= texts.length / 2) return undefined;
  return dates.find((text) => !/^\d{4}\D\d\d\D\d\d/.test(text));
}

/** One of some texts that are mostly numbers, if order by text could differ from theirs. */
function numberAmong(texts: readonly string[], operands: readonly unknown[]): string | undefined {
  const numbers = texts.filter((text) => parseNumber(text, '.') ?? parseNumber(text, ','));
  if (numbers.length <= texts.length / 2) return undefined;
  // Codes of one length, such as postcodes and years, have the same order either way.
  const isCode = (value: unknown) =>
    /^\d+$/.test(String(value)) && String(value).length === numbers[0].length;
  return [...texts, ...operands].every(isCode) ? undefined : numbers[0];
}

/** Warns before text that looks like numbers or dates is put in order. `operands` are what it is compared with. */
export function warnOfNumberText(
  table: AnyTable,
  names: readonly string[],
  context: RunContext,
  operands: readonly unknown[] = [],
): void {
  const known =
    table instanceof DeferredTable
      ? (table.collected ?? table.recipe.glimpse ?? table.recipe.sample)
      : table;
  for (const name of new Set(names)) {
    const column = known.find(name);
    const texts = column ? textsOf(column) : [];
    const date = dateAmong(texts);
    if (date !== undefined)
      context.warn(
        `"${name}" holds dates as text, such as "${date}", which are put in the order of their spelling. Convert it to date with a Columns node.`,
      );
    const example = date === undefined ? numberAmong(texts, operands) : undefined;
    if (example === undefined) continue;
    context.warn(
      `"${name}" holds numbers as text, such as "${example}", and as text "9" comes after "10". Convert it to number with a Columns node, with "invalid" set to "missing" if some are not numbers.`,
    );
  }
}
