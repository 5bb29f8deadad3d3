// Runs a formula in the browser: over the buffers of the columns that it names, a slice at a time.
import { DataType } from 'apache-arrow';
import { Column } from '../column';
import { dataInSlices } from '../concat-data';
import { SLICE_ROWS, type Work } from '../pace';
import type { Table } from '../table';
import type { Exact } from './exact';
import { atScale, OPERATIONS, type Reader } from './operations';
import { dataOf, readerOf } from './storage';
import { columnsIn, operandsOf, type Cast, type Formula, type FormulaColumn } from './tree';
import {
  conversion,
  isExact,
  KIND_NAMES,
  literalText,
  literalValue,
  rangeTest,
  scaleOf,
  type Value,
} from './values';

function casting(cast: Cast, read: Reader): Reader {
  const { type, value: source, orNull, digits, bits } = cast;
  const convert = conversion(source.type, type) as (value: Value) => Value | undefined;
  const fits = isExact(type) ? rangeTest(type, cast) : () => true;
  const wanted = digits
    ? `decimal(${digits}, ${scaleOf(type)})`
    : bits
      ? `an integer of ${bits} bits`
      : KIND_NAMES[type.kind];
  return (row) => {
    const value = read(row);
    const result = value === null ? null : convert(value);
    if (result === null || (result !== undefined && fits(result as Exact))) return result;
    if (orNull) return null;
    const text = literalText(value, source.type)?.slice(0, 40);
    const isDate = type.kind === 'date' || type.kind === 'timestamp';
    throw new Error(
      `${source.type.kind === 'text' ? `'${text}'` : text} cannot become ${wanted}. ` +
        (isDate
          ? 'Write it as 2024-01-31, or give its format to strptime.'
          : 'try_cast gives a missing value instead.'),
    );
  };
}

/** Gives a formula's value for a row. A branch that a row does not take is not computed. */
export function evaluatorOf(formula: Formula, columns?: ReadonlyMap<string, Reader>): Reader {
  const operands = operandsOf(formula);
  const args = operands.map((operand) => evaluatorOf(operand, columns));
  switch (formula.node) {
    case 'column':
      return columns?.get(formula.name) as Reader;
    case 'literal': {
      const value = literalValue(formula.value, formula.type);
      return () => value;
    }
    case 'call':
      return OPERATIONS[formula.name](formula, args);
    case 'cast':
      return casting(formula, args[0]);
    case 'case': {
      const last = args.length - 1;
      const parts = args.map((read, at) =>
        at % 2 || at === last ? atScale(read, operands[at], scaleOf(formula.type)) : read,
      );
      return (row) => {
        for (let at = 0; at < last; at += 2) if (parts[at](row)) return parts[at + 1](row);
        return parts[last](row);
      };
    }
  }
}

/** A text is decoded once for a row, however many branches look at it. */
function remembering(read: Reader): Reader {
  let [lastRow, last]: [number, Value] = [-1, null];
  return (row) => (row === lastRow ? last : (last = read((lastRow = row))));
}

function* readerOver(table: Table, formula: Formula, subject: string): Work<Reader> {
  const columns = new Map<string, Reader>();
  for (const name of columnsIn(formula)) {
    const column = table.column(name);
    yield* DataType.isFloat(column.field.type) ? column.loadNumbers() : column.loadData();
    columns.set(name, column.kind === 'text' ? remembering(readerOf(column)) : readerOf(column));
  }
  const read = evaluatorOf(formula, columns);
  return (row) => {
    try {
      return read(row);
    } catch (cause) {
      const place = (row + 1).toLocaleString('en-US');
      throw new Error(`${subject} fails in row ${place}: ${(cause as Error).message}`, { cause });
    }
  };
}

const costOf = (formula: Formula): number =>
  operandsOf(formula).reduce(
    (sum, operand) => sum + costOf(operand),
    formula.node === 'call' && /^regexp|str[fp]time|reverse/.test(formula.name) ? 60 : 1,
  );

/** A costly formula takes thinner slices, so that each is soon over. */
const sliceFor = (formula: Formula): number =>
  Math.ceil(SLICE_ROWS / Math.max(2, costOf(formula) / 2));

export function* computeColumn(
  table: Table,
  { as, formula }: FormulaColumn,
  subject = `"${as}"`,
): Work<Column> {
  if (formula.node === 'column') return table.column(formula.name).rename(as);
  const read = yield* readerOver(table, formula, subject);
  const build = (values: Value[]) => dataOf(values, formula);
  return Column.fromData(as, yield* dataInSlices(table.numRows, read, build, sliceFor(formula)));
}
