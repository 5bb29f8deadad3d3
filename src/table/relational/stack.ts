import { type Data, DataType, Float64, Int64, TimeUnit, Timestamp } from 'apache-arrow';
import { NO_ROW } from '../buffers';
import { numericData, textData } from '../build-flat';
import { Column } from '../column';
import { concatenated, dataInSlices } from '../concat-data';
import { EXTENSION_NAME } from '../geometry/geoarrow';
import { TICKS_PER_SECOND } from '../numbers';
import { rowsWhere, type Work } from '../pace';
import { Table } from '../table';
import { toJsonText } from '../value-key';
import { zoneOf } from '../zones';
import { isOrdered, keyReader, labelColumn } from './keys';

const signature = (column: Column): string =>
  toJsonText([
    String(column.field.type),
    column.field.metadata.get(EXTENSION_NAME),
    isOrdered(column),
    column.categories(),
  ]);

/** Columns of one family can share a type without any value changing its meaning. */
function familyOf(column: Column): string {
  const { kind } = column;
  if (kind === 'category') return familyOf(labelColumn(column));
  if (kind === 'integer' || kind === 'number') return 'numbers';
  if (kind !== 'date' && kind !== 'timestamp') return kind === 'text' ? kind : `${kind} values`;
  return zoneOf(column) ? 'times with a zone' : 'dates or times with no zone';
}

const blank = (like: Column, length: number) => like.take(new Uint32Array(length).fill(NO_ROW));

type Conversion = (column: Column) => Work<Data>;

const converting =
  <T>(build: (values: T[]) => Data): Conversion =>
  (column) =>
    dataInSlices(column.length, column.reader as (row: number) => T, build);

/** The columns end to end, in a type that holds them all. `what` names them in an error. */
export function* stackColumns(
  name: string,
  columns: readonly Column[],
  what = `"${name}"`,
): Work<Column> {
  const typed = columns.filter((column) => column.kind !== 'null');
  const [first = columns[0]] = typed;
  for (const column of columns) yield* column.loadData();
  const joined = function* (convert: Conversion, metadata?: Map<string, string>): Work<Column> {
    const chunks: Data[] = [];
    for (const column of columns) chunks.push(yield* convert(column));
    return Column.fromData(name, yield* concatenated(chunks[0].type, chunks), metadata);
  };
  if (new Set(typed.map(signature)).size <= 1) {
    const asFirst: Conversion = (c) => (c.kind === 'null' ? blank(first, c.length) : c).loadData();
    return yield* joined(asFirst, first.field.metadata);
  }
  const families = [...new Set(typed.map(familyOf))];
  if (families.length > 1) {
    throw new Error(
      `${what} cannot combine ${families[0]} with ${families[1]}. Give them one type with a Columns node.`,
    );
  }
  const isTimed = typed.every(({ kind }) =>
    ['date', 'timestamp', 'time', 'duration'].includes(kind),
  );
  if (isTimed) return yield* joined(toCommonTime(name, typed));
  if (families[0] === 'text') return yield* joined(converting<string | null>(textData));
  const asNumbers = (type: DataType) => converting<number | null>((all) => numericData(all, type));
  const fitsInt64 = ({ field: { type } }: Column): boolean =>
    DataType.isInt(type) && (type.isSigned || type.bitWidth < 64);
  if (typed.every(fitsInt64)) return yield* joined(asNumbers(new Int64()));
  if (typed.some(({ kind }) => kind === 'number')) {
    let tooLarge = 0;
    for (const { length, reader } of typed)
      tooLarge += (yield* rowsWhere(length, (row) => typeof reader(row) === 'bigint')).length;
    if (tooLarge === 0) return yield* joined(asNumbers(new Float64()));
  }
  const values = columns.flatMap((column) => column.values());
  const stacked = Column.fromValues(name, values);
  // With no value to go by, it still has a type of the family.
  const like = typed.find(({ kind }) => kind === 'number') ?? first;
  return stacked.kind === 'null' ? blank(like, values.length).rename(name) : stacked;
}

function toCommonTime(name: string, typed: readonly Column[]): Conversion {
  const unitOf = ({ kind, field }: Column): TimeUnit =>
    kind === 'date' ? TimeUnit.MILLISECOND : field.type.unit;
  const finest = typed.reduce((a, b) => (unitOf(b) > unitOf(a) ? b : a));
  const unit = unitOf(finest);
  const isInstant = finest.kind === 'timestamp' || finest.kind === 'date';
  const zone = new Set(typed.map(zoneOf)).size > 1 ? 'UTC' : zoneOf(finest);
  const type = isInstant ? new Timestamp(unit, zone) : finest.field.type;
  return (column) => {
    const keyAt = keyReader(column);
    const scale = BigInt(TICKS_PER_SECOND[unit] / (TICKS_PER_SECOND[unitOf(column)] ?? 1));
    const ticksAt = (row: number): bigint | null => {
      const key = keyAt(row);
      if (key === null) return null;
      const scaled = BigInt(column.kind === 'date' ? column.numbers()[row] : key) * scale;
      if (BigInt.asIntN(64, scaled) === scaled) return scaled;
      throw new Error(
        `"${name}" mixes nanoseconds with times that are too distant to count in them.`,
      );
    };
    return dataInSlices(column.length, ticksAt, (ticks) => numericData(ticks, type));
  };
}

/** The rows of all tables. Columns are matched by name, and are missing where a table lacks them. */
export function* concatTables(tables: readonly Table[]): Work<Table> {
  if (tables.length === 1) return tables[0];
  const columns: Column[] = [];
  for (const name of new Set(tables.flatMap((table) => table.columnNames))) {
    const parts = tables.map(
      (table) => table.find(name) ?? blank(Column.fromValues(name, []), table.numRows),
    );
    columns.push(yield* stackColumns(name, parts));
  }
  const numRows = tables.reduce((sum, table) => sum + table.numRows, 0);
  return new Table(columns, { numRows }).withGeometryOf(tables[0]);
}
