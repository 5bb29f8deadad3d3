import type { JsonObject } from '../../document';
import type { RunContext } from '../../engine';
import type { Binding } from '../../sql';
import { isCode, tokenize } from '../../sql/tokens';
import { Column, Table } from '../../table';
import { toBase64 } from '../../table/base64';
import {
  DeferredTable,
  MAX_INLINE_BYTES,
  planOf,
  schemaOf,
  type AnyTable,
} from '../../table/deferred';
import type { Receiver } from '../python/receiver';
import { describeColumns } from '../python/remote';

/** A table that a query mentions, with the columns that it may read. */
export interface Mention {
  readonly name: string;
  readonly table: AnyTable;
  readonly columns: string[];
}

/** Runs a query on the kernel's own DuckDB. A large result stays there. */
export async function queryInKernel(
  query: string,
  tables: readonly Mention[],
  bindings: readonly Binding[],
  receiver: Receiver,
  context: RunContext,
): Promise<AnyTable> {
  const inputs: JsonObject = {};
  const send = async (name: string, given: AnyTable, columns: string[]): Promise<void> => {
    const table =
      given instanceof DeferredTable && !given.recipe.plan ? await given.collect(context) : given;
    if (!(table instanceof DeferredTable) && table.select(columns).byteLength > MAX_INLINE_BYTES)
      throw new Error(
        `"${name}" is in the browser, and too large to send with a query. Set "runOn" to kernel on its From Python, or to browser here.`,
      );
    inputs[name] = {
      plan: planOf(table, columns),
      like: describeColumns(schemaOf(table).slice(0, 0).select(columns)),
    };
  };
  for (const { name, table, columns } of tables) await send(name, table, columns);
  let text = query;
  const values: Column[] = [];
  for (const [index, { start, end, value }] of bindings
    .toSorted((a, b) => b.start - a.start)
    .entries()) {
    const name = `graphcell_${index}`;
    if (value instanceof Table) await send(name, value, value.columnNames);
    else values.push(Column.fromValues(name, [value]));
    text = `${text.slice(0, start)} ${value instanceof Table ? name : `getvariable('${name}')`} ${text.slice(end)}`;
  }
  // A single statement can then stand in brackets.
  const last = tokenize(text).findLast((token) => !isCode(token, ';'));
  const request = {
    query: text.slice(0, last?.end),
    inputs,
    values: toBase64(new Table(values).toIPC()),
  };
  const content = await receiver.receive('auto', context, (kernel, terms) =>
    kernel.query('sql', { ...request, ...terms }, context),
  );
  context.ranOn('kernel');
  return receiver.open(content, context) as AnyTable;
}
