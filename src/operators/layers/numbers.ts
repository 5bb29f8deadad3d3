import { inSlices, type Accessor } from '../../engine';
import { requireNumeric, setExtent } from '../../scales';
import type { Column, NumbersInPlace, Table } from '../../table';
import { toNumber } from '../number/to-number';
import { cachedWhenDone, rowVisitor, type Attribute } from './attribute';
import type { ColumnBinding } from './row-fields';

interface Tallied {
  missing: number;
  min: number;
  max: number;
}

function copyNumbers(
  { values, rows }: NumbersInPlace,
  fallback: number,
  target: Float32Array,
  from: number,
  to: number,
  found: Tallied,
): void {
  let { missing, min, max } = found;
  for (let row = from; row < to; row++) {
    const number = values[rows ? rows[row] : row];
    if (Number.isFinite(number)) {
      target[row] = number;
      if (number < min) min = number;
      if (number > max) max = number;
    } else {
      target[row] = fallback;
      missing++;
    }
  }
  Object.assign(found, { missing, min, max });
}

/** A column's values as they are. The same pass finds their extent, since a slider repeats it at each move. */
export async function plainNumbers(column: Column, fallback: number, signal: AbortSignal) {
  const numbers = column.numbersInPlace();
  const value = new Float32Array(column.length);
  const found = { missing: 0, min: Infinity, max: -Infinity };
  await inSlices(value.length, signal, (from, to) =>
    copyNumbers(numbers, fallback, value, from, to, found),
  );
  if (found.min <= found.max) setExtent(column, [found.min, found.max]);
  return { attribute: { value, size: 1 }, missing: found.missing };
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
    if (typeof source !== 'function') {
      const column = requireNumeric(table.column(source.column), `"${input}"`);
      return (await plainNumbers(column, fallback, signal)).attribute;
    }
    const value = new Float32Array(table.numRows);
    const put = (result: unknown, index: number): void => {
      const number = toNumber(result);
      value[index] = Number.isFinite(number) ? number : fallback;
    };
    await inSlices(value.length, signal, rowVisitor(table, source, put));
    return { value, size: 1 };
  });
}
