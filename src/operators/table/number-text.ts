import type { RunContext } from '../../engine';
import type { Column } from '../../table';
import { DeferredTable, type AnyTable } from '../../table/deferred';
import { isOrdered } from '../../table/relational/keys';
import { meansMissing, parseNumber } from '../../table/text/numbers';

const SAMPLE_SIZE = 500;

/** A value of a column whose text is mostly numbers, if order by text could differ from theirs. */
function numberAmong(column: Column, operands: readonly unknown[]): string | undefined {
  // JSON that mixes numbers with text gives a struct.
  if (!/text|category|struct/.test(column.kind) || isOrdered(column)) return undefined;
  const texts: string[] = [];
  const step = Math.ceil(column.length / SAMPLE_SIZE);
  const rows = Uint32Array.from({ length: column.length / step }, (_, i) => i * step);
  for (const value of column.take(rows).values()) {
    const isText =
      typeof value === 'string' || (typeof value === 'number' && column.kind === 'struct');
    if (isText && !meansMissing(String(value).trim())) texts.push(String(value).trim());
  }
  const numbers = texts.filter((text) => parseNumber(text, '.') ?? parseNumber(text, ','));
  if (numbers.length <= texts.length / 2) return undefined;
  // Codes of one length, such as postcodes and years, have the same order either way.
  const isCode = (value: unknown) =>
    /^\d+$/.test(String(value)) && String(value).length === numbers[0].length;
  return [...texts, ...operands].every(isCode) ? undefined : numbers[0];
}

/** Warns before text that looks like numbers is put in order. `operands` are what it is compared with. */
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
    const example = column && numberAmong(column, operands);
    if (example === undefined) continue;
    context.warn(
      `"${name}" holds numbers as text, such as "${example}", and as text "9" comes after "10". Convert it to number with a Columns node, with "invalid" set to "missing" if some are not numbers.`,
    );
  }
}
