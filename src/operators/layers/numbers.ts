import { inSlices, type Accessor } from '../../engine';
import { requireNumeric } from '../../scales';
import type { NumbersInPlace, Table } from '../../table';
import { toNumber } from '../number/to-number';
import { cachedWhenDone, rowVisitor, type Attribute } from './attribute';
import type { ColumnBinding } from './row-fields';

function copyNumbers(
  { values, rows }: NumbersInPlace,
  fallback: number,
  target: Float32Array,
  from: number,
  to: number,
): void {
  for (let index = from; index < to; index++) {
    const number = values[rows ? rows[index] : index];
    // As one expression, the two kinds of number would be boxed.
    if (Number.isFinite(number)) target[index] = number;
    else target[index] = fallback;
  }
}

/** A number for each row. One that is missing or not finite becomes `fallback`, so that the row still draws. */
export function numbersOf(
  table: Table,
  source: Accessor | ColumnBinding,
  input: string,
  fallback: number,
  signal: AbortSignal,
): Promise<Attribute> {
  return cachedWhenDone(table, source, `numbers ${fallback}`, async () => {
    const value = new Float32Array(table.numRows);
    if (typeof source === 'function') {
      const put = (result: unknown, index: number): void => {
        const number = toNumber(result);
        value[index] = Number.isFinite(number) ? number : fallback;
      };
      await inSlices(value.length, signal, rowVisitor(table, source, put));
    } else {
      const numbers = requireNumeric(table.column(source.column), `"${input}"`).numbersInPlace();
      await inSlices(value.length, signal, (from, to) =>
        copyNumbers(numbers, fallback, value, from, to),
      );
    }
    return { value, size: 1 };
  });
}
