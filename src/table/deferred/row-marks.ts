// A hidden column of row numbers, which follows fetched rows through filters and sorts. A tooltip
// finds the rest of its row by it.
import { makeData, Uint32, type Field } from 'apache-arrow';
import { range } from '../buffers';
import { Column } from '../column';
import { Table } from '../table';
import type { DeferredTable } from './deferred-table';

const sources = new WeakMap<Field, DeferredTable>();

export function rowMarks(source: DeferredTable, numRows: number): Column {
  const marks = Column.fromData('row', makeData({ type: new Uint32(), data: range(0, numRows) }));
  sources.set(marks.field, source);
  return marks;
}

/** The deferred table that a fetched table's row came from, and the row's number there. */
export function originOf(
  table: Table,
  row: number,
): { source: DeferredTable; row: number } | undefined {
  const marks = table.hidden.find(({ field }) => sources.has(field));
  const source = marks && sources.get(marks.field);
  return source && { source, row: marks.take(Uint32Array.of(row)).get(0) as number };
}

export function unmarked(table: Table): Table {
  const hidden = table.hidden.filter(({ field }) => !sources.has(field));
  const { columns, numRows, metadata } = table;
  return hidden.length < table.hidden.length
    ? new Table(columns, { numRows, metadata, hidden })
    : table;
}
