import { getBaseName, type JsonObject } from '../../document';
import {
  CodeField,
  findReferences,
  ListField,
  messageOf,
  Operator,
  TableField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import type { SqlHost } from '../../sql';
import { columnsIn, tablesIn } from '../../sql/mentions';
import { tokenize } from '../../sql/tokens';
import type { Table } from '../../table';
import { DeferredTable, schemaOf, type AnyTable } from '../../table/deferred';
import { Receiver } from '../python/receiver';
import { warnOfNumberText } from '../table/number-text';
import { isInKernel, runOnInput, type RunOn } from '../table/placing';
import { fixFor, orderedIn, warningsFor } from './advice';
import { QueryFiles } from './files';
import { queryInKernel, type Mention } from './in-kernel';
import { renameTable } from './rename-table';

declare module '../../engine/hosts' {
  interface Hosts {
    sql?: SqlHost;
  }
}

export class DuckDbOp extends Operator<DuckDbOp> {
  static displayName = 'SQL';
  static description = 'Query tables and files with DuckDB SQL.';
  static category = 'Table';
  static keywords = ['duckdb', 'query', 'select', 'database'];
  // A query may read files or the clock.
  static cacheable = false;

  private host?: SqlHost;
  private readonly receiver = new Receiver();
  private readonly files = new QueryFiles();

  createInputs() {
    return {
      query: new CodeField('SELECT * FROM data', {
        language: 'sql',
        description:
          "One or more statements. `FROM 'file.csv'` reads a file, and `{{path.par.name}}` stands for the value of a port.",
      }),
      data: new ListField(new TableField<AnyTable>(), {
        deferred: true,
        description: "Tables to query. The first is `data`, and each also has its node's name.",
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return { data: new TableField<AnyTable>({ description: 'The rows of the last statement.' }) };
  }

  async execute({ query, data, runOn }: ExtractProps<typeof this.inputs>, context: RunContext) {
    const tokens = tokenize(query);
    const tables = tablesByName(data, context.sourcesOf('data'));
    const inputs = Array.from(tablesIn(tokens, tables), ([name, table]) => ({
      name,
      table,
      columns: columnsIn(tokens, name, schemaOf(table).columnNames),
    }));
    for (const warning of warningsFor(tokens)) context.warn(warning);
    for (const { table, columns } of inputs)
      warnOfNumberText(table, orderedIn(tokens, columns), context);
    try {
      return await this.run(query, inputs, runOn, context);
    } catch (cause) {
      const fix = fixFor(messageOf(cause), tokens, [...tables.keys()]);
      throw fix ? new Error(messageOf(cause) + fix, { cause }) : cause;
    }
  }

  private async run(query: string, inputs: Mention[], runOn: RunOn, context: RunContext) {
    const references = findReferences(query, 'sql').map((reference) => ({
      start: reference.start,
      end: reference.end,
      value: context.resolve(reference),
      alias: getBaseName(reference.path),
    }));
    // An exported page has no kernel, and carries its tables whole.
    const mayLeave = !context.hosts.saved?.comesFirst;
    if (
      mayLeave &&
      (runOn === 'auto' ? inputs.some(({ table }) => isInKernel(table)) : runOn === 'kernel')
    ) {
      return { data: await queryInKernel(query, inputs, references, this.receiver, context) };
    }
    const tables = new Map<string, Table>();
    for (const { name, table, columns } of inputs)
      tables.set(
        name,
        table instanceof DeferredTable ? await table.fetch(columns, context) : table,
      );
    this.host = context.hosts.sql;
    if (!this.host) throw new Error('SQL is not available where this graph runs.');
    const result = await this.host.run({
      query,
      ...(await this.files.bind(query, references, context)),
      owner: this,
      tables,
      extensionRepository: context.setting('duckdbExtensionRepository', ''),
      signal: context.signal,
      note: (text) => context.note(text),
      warn: (text) => context.warn(text),
    });
    return { data: result };
  }

  renameSource({ query }: Readonly<JsonObject>, from: string, to: string): JsonObject {
    const text = [query].flat().join('\n');
    const renamed = renameTable(text, from, to);
    return renamed === text ? {} : { query: renamed };
  }

  dispose(): void {
    this.host?.release(this);
    this.receiver.dispose();
  }
}

/** A node named `my-table` is `"my-table"`, and also `my_table`, which needs no quotes. */
export function tablesByName<T>(tables: readonly T[], paths: readonly string[]): Map<string, T> {
  const named = new Map<string, T>(tables.length > 0 ? [['data', tables[0]]] : []);
  const names = paths.map(getBaseName);
  for (const spellings of [names, names.map((name) => name.replaceAll('-', '_'))]) {
    spellings.forEach((name, t) => named.has(name) || named.set(name, tables[t]));
  }
  return named;
}
