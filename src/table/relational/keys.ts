import { DataType, type Dictionary } from 'apache-arrow';
import { validityOf } from '../buffers';
import { Column } from '../column';
import { concatData } from '../concat-data';
import { smallDecimal, storedReader, unscaledDecimal } from '../numbers';
import { toJsonText } from '../value-key';
import { narrowed } from '../values';

/** A cell as a primitive that is equal, and ordered, exactly as the cell is. */
export type Key = number | bigint | string;

/** The labels of a category column as a column of their own. */
export function labelColumn({ name, data }: Column): Column {
  return Column.fromData(
    name,
    concatData((data.type as Dictionary).dictionary, data.dictionary?.data ?? []),
  );
}

export const isOrdered = ({ field }: Column): boolean =>
  DataType.isDictionary(field.type) && field.type.isOrdered;

/**
 * Reads rows as keys; null where missing, which includes NaN. Times are in their stored unit,
 * decimals unscaled, and ordered categories their codes.
 */
export function keyReader(column: Column): (i: number) => Key | null {
  const { data, kind } = column;
  const isValid = validityOf(data);
  const read = presentKeyReader(column);
  if (kind === 'null') return () => null;
  return isValid ? (i) => (isValid(i) ? read(i) : null) : read;
}

function presentKeyReader(column: Column): (i: number) => Key | null {
  const { data } = column;
  if (DataType.isDecimal(data.type))
    return (i) => {
      const digits = smallDecimal(data, i);
      return Number.isNaN(digits) ? narrowed(unscaledDecimal(data, i)) : digits;
    };
  switch (column.kind) {
    case 'number':
    case 'boolean': {
      const numbers = column.numbers();
      return (i) => (Number.isNaN(numbers[i]) ? null : numbers[i]);
    }
    case 'integer':
    case 'date':
    case 'timestamp':
    case 'time':
    case 'duration': {
      const read = storedReader(data);
      return (i) => {
        const value = read(i);
        return Number.isSafeInteger(value) ? value : data.values[i];
      };
    }
    case 'category': {
      const codeAt = storedReader(data);
      if (isOrdered(column)) return codeAt;
      const labels = labelColumn(column);
      const read = keyReader(labels);
      const keys = Array.from({ length: labels.length }, (_, code) => read(code));
      return (i) => keys[codeAt(i)];
    }
    case 'text':
      return column.reader as (i: number) => string;
    default:
      return (i) => toJsonText(column.get(i));
  }
}

/** Text is ordered by code point, as in pandas and DuckDB, and so alike in every locale. */
export function compareKeys(a: Key, b: Key): number {
  if (typeof a !== 'string' || typeof b !== 'string') return a < b ? -1 : a > b ? 1 : 0;
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
