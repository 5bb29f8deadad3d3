import { DataType, Float64, Int64, Precision, Vector, type Int } from 'apache-arrow';
import { assemble, NO_ROW, range } from '../buffers';
import { booleanData, decimalData, numericData, textData } from '../build-flat';
import { Column } from '../column';
import { concatenated, dataInSlices } from '../concat-data';
import { finish, type Work } from '../pace';
import type { Table } from '../table';
import { valueText } from '../text/format';
import { aggregate, presenceIn } from './aggregate';
import { labelColumn } from './keys';
import { operandFor } from './operand';
import { Sequence, type Partition } from './sequence';

export const FILL_METHODS = ['value', 'previous', 'mean'] as const;

/** NaN is missing too. The groups count for `previous` and `mean`, and the order for `previous`. */
export interface FillOptions extends Partition {
  columns: readonly string[];
  method: (typeof FILL_METHODS)[number];
  /** As it was typed. It is read as each column's own type. */
  value?: unknown;
}

export function* fillMissing(table: Table, options: FillOptions): Work<Table> {
  const sequence = yield* Sequence.of(table, options);
  let result = table;
  for (const name of options.columns)
    result = result.withColumn(yield* filled(table.column(name), options, sequence));
  return result;
}

function* filled(column: Column, { method, value }: FillOptions, sequence: Sequence): Work<Column> {
  const { rows, groups } = sequence;
  const isPresent = yield* presenceIn(column);
  if (method === 'previous') {
    if (!isPresent) return column;
    let latest = NO_ROW;
    const sources = yield* sequence.scan((place) => {
      if (isPresent(rows[place])) return (latest = rows[place]);
      return sequence.before(place) === 0 ? (latest = NO_ROW) : latest;
    });
    return column.take(sources);
  }
  let fillers =
    method === 'mean' ? yield* aggregate(column, { op: 'mean' }, groups) : fillerFor(column, value);
  const { type } = column.field;
  if (DataType.isFloat(type) && type.precision === Precision.SINGLE)
    fillers = yield* converted(fillers, type);
  const own = yield* converted(column, fillers.field.type);
  const both = yield* concatenated(own.field.type, [yield* own.loadData(), fillers.data]);
  const isFiller = yield* presenceIn(fillers);
  const sources = yield* sequence.scan((place) => {
    const row = rows[place];
    if (isPresent?.(row) !== false) return row;
    return isFiller?.(groups.ids[row]) === false ? NO_ROW : column.length + groups.ids[row];
  });
  return new Column(own.field, both).take(sources);
}

/** A column of numbers in another type of number, or an empty column in any type. */
function* converted(column: Column, type: DataType): Work<Column> {
  if (String(column.field.type) === String(type)) return column;
  if (column.kind === 'null') {
    const none = Column.fromData(column.name, yield* concatenated(type, []));
    return none.take(new Uint32Array(column.length).fill(NO_ROW));
  }
  yield* column.loadData();
  const read = column.reader as (row: number) => number | null;
  const data = yield* dataInSlices(column.length, read, (all) => numericData(all, type));
  return Column.fromData(column.name, data);
}

/** A value as a column of one row: of `column`'s own type if that holds it, or else of a wider one. */
export function fillerFor(column: Column, value: unknown): Column {
  const { kind, name, field } = column;
  const { type } = field;
  const of = (data: Column['data']): Column => Column.fromData(name, data);
  if (kind === 'null') return Column.fromValues(name, [value]);
  if (kind === 'category') return categoryFor(column, value);
  if (kind === 'text') return of(textIn(type, valueText(value) ?? ''));
  if (['list', 'struct', 'binary', 'geometry'].includes(kind))
    throw new Error(`"${name}" holds ${kind} values, which a typed value cannot fill.`);
  const { key, above } = operandFor(column, value);
  if (kind === 'boolean') return of(booleanData([key === 1]));
  if (kind !== 'number' && kind !== 'integer') {
    if (!above) return of(numericData([key as number], type));
    throw new Error(`"${name}" holds ${kind} values, and "${valueText(value)}" lies between two.`);
  }
  if (DataType.isFloat(type) && type.precision !== Precision.HALF)
    return of(numericData([key as number], type));
  if (!DataType.isFloat(type) && !above && Number.isFinite(Number(key))) {
    const whole = BigInt(key);
    if (DataType.isDecimal(type)) {
      if (whole ** 2n < 100n ** BigInt(type.precision)) return of(decimalData([whole], type));
    } else {
      const fitting = [type as Int, new Int64()].find(
        ({ isSigned, bitWidth }) =>
          (isSigned ? BigInt.asIntN : BigInt.asUintN)(bitWidth, whole) === whole,
      );
      if (fitting) return of(numericData([whole], fitting));
    }
  }
  const number = operandFor(of(numericData([], new Float64())), value).key as number;
  return of(numericData([number], new Float64()));
}

function textIn(type: DataType, text: string): Column['data'] {
  const { values } = textData([text]);
  if (DataType.isUtf8(type)) return textData([text]);
  if (DataType.isLargeUtf8(type))
    return assemble(type, 1, { offsets: BigInt64Array.of(0n, BigInt(values.length)), values });
  // A view holds its length, and then up to 12 bytes, or else 4 and where to find them all.
  const view = new Uint8Array(Int32Array.of(values.length, 0, 0, 0).buffer);
  view.set(values.subarray(0, values.length > 12 ? 4 : 12), 4);
  return assemble(type, 1, { values: view, variadicBuffers: [values] });
}

/** A label that is new comes after the others. */
function categoryFor(column: Column, value: unknown): Column {
  const labels = labelColumn(column);
  const label = fillerFor(labels, value);
  if (String(label.field.type) !== String(labels.field.type))
    throw new Error(`"${valueText(value)}" cannot be one of the categories of "${column.name}".`);
  const parts = { values: new Uint8Array(8), dictionary: new Vector([label.data]) };
  const { type } = column.field;
  const chunks = [column.take(range(0, 0)).data, assemble(type, 1, parts)];
  return Column.fromData(column.name, finish(concatenated(type, chunks)));
}
