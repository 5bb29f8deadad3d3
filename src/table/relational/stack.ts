import { DataType, Int64, TimeUnit, Timestamp } from 'apache-arrow';
import { NO_ROW } from '../buffers';
import { numericData } from '../build-flat';
import { Column } from '../column';
import { concatData } from '../concat-data';
import { EXTENSION_NAME } from '../geometry/geoarrow';
import { TICKS_PER_SECOND } from '../numbers';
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

/** The columns end to end, in a type that holds them all. `what` names them in an error. */
export function stackColumns(name: string, columns: readonly Column[], what = `"${name}"`): Column {
  const typed = columns.filter((column) => column.kind !== 'null');
  const [first = columns[0]] = typed;
  if (new Set(typed.map(signature)).size <= 1) {
    const chunks = columns.map((c) => (c.kind === 'null' ? blank(first, c.length) : c).data);
    return Column.fromData(name, concatData(first.field.type, chunks), first.field.metadata);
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
  if (isTimed) return stackTimes(name, columns, typed);
  const values = columns.flatMap((column) => column.values());
  const fitsInt64 = ({ field: { type } }: Column): boolean =>
    DataType.isInt(type) && (type.isSigned || type.bitWidth < 64);
  if (typed.every(fitsInt64))
    return Column.fromData(name, numericData(values as (number | null)[], new Int64()));
  const stacked = Column.fromValues(name, values);
  // With no value to go by, it still has a type of the family.
  const like = typed.find(({ kind }) => kind === 'number' || kind === 'text') ?? first;
  return stacked.kind === 'null' ? blank(like, values.length).rename(name) : stacked;
}

function stackTimes(name: string, columns: readonly Column[], typed: readonly Column[]): Column {
  const unitOf = ({ kind, field }: Column): TimeUnit =>
    kind === 'date' ? TimeUnit.MILLISECOND : field.type.unit;
  const finest = typed.reduce((a, b) => (unitOf(b) > unitOf(a) ? b : a));
  const unit = unitOf(finest);
  const ticks = columns.flatMap((column) => {
    if (column.kind === 'null') return column.values() as null[];
    const keyAt = keyReader(column);
    const scale = BigInt(TICKS_PER_SECOND[unit] / TICKS_PER_SECOND[unitOf(column)]);
    return Array.from({ length: column.length }, (_, i) => {
      const key = keyAt(i);
      if (key === null) return null;
      const scaled = BigInt(column.kind === 'date' ? column.numbers()[i] : key) * scale;
      if (BigInt.asIntN(64, scaled) === scaled) return scaled;
      throw new Error(
        `"${name}" mixes nanoseconds with times that are too distant to count in them.`,
      );
    });
  });
  const zones = new Set(typed.map(zoneOf));
  const { type } = finest.field;
  const isInstant = DataType.isTimestamp(type) || DataType.isDate(type);
  const zone = zones.size > 1 ? 'UTC' : zoneOf(finest);
  return Column.fromData(name, numericData(ticks, isInstant ? new Timestamp(unit, zone) : type));
}

/** The rows of all tables. Columns are matched by name, and are missing where a table lacks them. */
export function concatTables(tables: readonly Table[]): Table {
  if (tables.length === 1) return tables[0];
  const names = new Set(tables.flatMap((table) => table.columnNames));
  const partOf = (table: Table, name: string) =>
    table.find(name) ?? blank(Column.fromValues(name, []), table.numRows);
  return new Table(
    Array.from(names, (name) =>
      stackColumns(
        name,
        tables.map((table) => partOf(table, name)),
      ),
    ),
    { numRows: tables.reduce((sum, table) => sum + table.numRows, 0) },
  ).withGeometryOf(tables[0]);
}
