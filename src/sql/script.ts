import { Column, Table, freeName, isRow } from '../table';
import { parseDate } from '../table/text/dates';
import { zoneOf } from '../table/zones';
import type { Database } from './database';
import { explainError, isCrash } from './errors';
import { restoreTypes } from './from-duckdb';
import type { Binding, SqlRequest } from './host';
import { tablesIn } from './mentions';
import { type Replacement, Statement } from './statement';
import { caveatFor, enumLabels, selectList, toDuckDb } from './to-duckdb';
import { type Token, isCode, quoteName, quoteText, splitStatements, tokenize } from './tokens';
import { utcMacros } from './utc-macros';

const QUERY_STARTS = ['select', 'with', 'from', 'values', 'pivot', 'unpivot', 'table', '('];

/** A request, ready to run. What its statements create lasts only for that run. */
export class Script {
  readonly #tokens: Token[];
  /** The inputs that the query mentions, by name. The others need not be loaded. */
  readonly #named: Map<string, Table>;
  readonly #tableBindings: (Binding & { value: Table })[] = [];
  readonly #valueBindings: Binding[] = [];

  constructor(private readonly request: SqlRequest) {
    this.#tokens = tokenize(request.query);
    this.#named = tablesIn(this.#tokens, request.tables ?? []);
    for (const binding of request.bindings ?? []) {
      const { value, start } = binding;
      const before = this.#tokens.findLast((token) => token.end <= start);
      const isRows = isCode(before, 'from', 'join') && Array.isArray(value) && value.every(isRow);
      if (value instanceof Table || isRows) {
        this.#tableBindings.push({ ...binding, value: Table.from(value) });
      } else this.#valueBindings.push(binding);
    }
  }

  get tables(): Table[] {
    return [...this.#named.values(), ...this.#tableBindings.map(({ value }) => value)];
  }

  /** `stored` gives the name under which each of `tables` is loaded. `id` is unique to this run. */
  async run(database: Database, stored: ReadonlyMap<Table, string>, id: number): Promise<Table> {
    const { files = new Map<string, Uint8Array>() } = this.request;
    const scratch = `scratch_${id}`;
    this.#advise();
    try {
      for (const [name, bytes] of files) {
        await database.call((duckdb) => duckdb.registerFileBuffer(name, bytes.slice()));
      }
      return await database.connected(async (connection) => {
        const replacements = await this.#prepare(database, connection, stored, scratch);
        return restoreTypes(await this.#execute(database, connection, replacements), this.tables);
      });
    } finally {
      for (const name of files.keys()) {
        await database.call((duckdb) => duckdb.dropFile(name)).catch(() => undefined);
      }
      const cleanUp = `DETACH DATABASE IF EXISTS ${scratch}; DROP TABLE IF EXISTS ${scratch}_values`;
      await database.connected((c) => database.execute(c, cleanUp)).catch(() => undefined);
    }
  }

  #advise(): void {
    const { note, warn } = this.request;
    const columns = this.tables.flatMap((table) => table.columns);
    for (const caveat of new Set(columns.map(caveatFor))) if (caveat) note?.(caveat);
    if (!columns.some(zoneOf)) return;
    const literal = this.#tokens.find(
      ({ kind, text }, t, tokens) =>
        kind === 'string' &&
        parseDate(text)?.offset &&
        !isCode(tokens[t - 1], 'timestamptz', 'zone') &&
        !tokens.slice(t + 1, t + 4).some((next) => isCode(next, 'timestamptz')),
    );
    const text = literal && quoteText(literal.text);
    if (text) warn?.(`DuckDB ignores the offset in ${text}. Write TIMESTAMPTZ ${text}.`);
  }

  async #prepare(
    database: Database,
    connection: number,
    stored: ReadonlyMap<Table, string>,
    scratch: string,
  ): Promise<Replacement[]> {
    const { extensionRepository } = this.request;
    const view = (name: string, table: Table) =>
      `CREATE VIEW ${name} AS SELECT ${selectList(table)} FROM memory.${stored.get(table)}`;
    const setup = [
      extensionRepository
        ? `SET custom_extension_repository = ${quoteText(extensionRepository.replace(/\/+$/, ''))}`
        : 'RESET custom_extension_repository',
      `ATTACH ':memory:' AS ${scratch}`,
      `USE ${scratch}`,
      ...utcMacros(new Set(this.#tokens.filter((t) => t.kind === 'word').map((t) => t.text))),
      ...Array.from(this.#named, ([name, table]) => view(quoteName(name), table)),
    ];
    const replacements: Replacement[] = [];
    this.#tableBindings.forEach(({ value, alias, ...span }, b) => {
      // A schema for each, so that two files of one name can both keep it as their alias.
      const text = `bound_${b}.${quoteName(alias || 'bound')}`;
      setup.push(`CREATE SCHEMA bound_${b}`, view(text, value));
      replacements.push({ ...span, text });
    });
    if (this.#valueBindings.length > 0) {
      // Values travel as data, never as SQL. Unlike prepared statements, variables keep every
      // type, work in any statement, and leave the query cancellable.
      const values = this.#valueBindings.map(({ value }, b) => Column.fromValues(`${b}`, [value]));
      await database.insert(`${scratch}_values`, toDuckDb(new Table(values)));
      const names = new Set<string>();
      this.#valueBindings.forEach(({ start, end, value }, b) => {
        const name = freeName('value', names);
        names.add(name);
        const narrow = Number.isInteger(value) && Math.abs(value as number) < 2 ** 31;
        const read = `SELECT c${b}${narrow ? '::INTEGER' : ''} FROM memory.${scratch}_values`;
        setup.push(`SET VARIABLE ${quoteName(name)} = (${read})`);
        replacements.push({ start, end, text: ` getvariable('${name}') ` });
      });
    }
    await database.execute(connection, [...setup, 'SET errors_as_json = true'].join(';\n'));
    return replacements;
  }

  async #execute(database: Database, connection: number, replacements: Replacement[]) {
    const { query, signal } = this.request;
    const statements = splitStatements(this.#tokens);
    const mayHaveEnums =
      this.#tokens.some((token) => isCode(token, 'enum')) ||
      this.tables.some((table) => table.columns.some(enumLabels));
    let result = new Table([]);
    for (const tokens of statements) {
      const isLast = tokens === statements[statements.length - 1];
      // A streamed result lacks the labels of its ENUMs, so such a result is stored, then read.
      const store = isLast && mayHaveEnums && isCode(tokens[0], ...QUERY_STARTS);
      const span = { start: tokens[0].start, end: tokens[tokens.length - 1].end };
      const prefix = store ? 'CREATE TEMP TABLE graphcell_result AS ' : '';
      const statement = new Statement(query, span, replacements, prefix);
      try {
        const bytes = await database.stream(connection, statement.text, signal);
        if (store) result = await database.execute(connection, 'FROM graphcell_result');
        else if (isLast) result = Table.fromIPC(bytes);
      } catch (error) {
        if (signal?.aborted || error === database.stopped) throw error;
        if (isCrash(error as Error)) database.stop();
        throw explainError(error as Error, query, statement);
      }
    }
    return result;
  }
}
