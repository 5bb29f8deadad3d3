import { Table } from '../table';
import { extended, type Plan } from './plan';
import { rowMarks } from './row-marks';

export type Place = 'browser' | 'kernel';

/** Whoever waits for rows. */
export interface Watcher {
  readonly signal: AbortSignal;
  progress(share: number | undefined, text?: string): void;
}

/** For a wait that shows no progress. */
export const unwatched = (signal = new AbortController().signal): Watcher => ({
  signal,
  progress: () => undefined,
});

export interface Query {
  readonly plan: Plan;
  /** The result's columns and their types, as a table of no rows. */
  readonly like: Table;
  readonly maxRows: number;
}

/** The kernel, as far as it runs plans. */
export interface Remote {
  /** Gives `undefined`, and sends nothing, if there are more than `maxRows`. */
  query(query: Query, watcher: Watcher): Promise<Table | undefined>;
  count(plan: Plan, watcher: Watcher): Promise<number>;
}

/** The object in the kernel that a table derives from. */
export interface Origin {
  readonly remote: Remote;
  /** Such as "DuckDB". Plans on one engine can be joined there. */
  readonly engine: string;
  /** Its rows come from a query, so two reads may give them in different orders. */
  readonly isLazy: boolean;
  /** The most rows that a node which needs them all may take. */
  readonly maxRows: number;
}

export interface Recipe {
  readonly origin: Origin;
  /** A few rows, or none, with every column. */
  readonly sample: Table;
  /** The source's sample of those columns that the steps since have left as they were. */
  readonly glimpse?: Table;
  /** Where the steps that follow it run, unless they are told otherwise. */
  readonly place: Place;
  readonly numRows?: number;
  /** How the kernel makes at least these columns. Missing once a step has run that it cannot do. */
  plan?(columns: readonly string[]): Plan;
  /** Makes at least these columns in the browser, or all with the hidden ones. Otherwise the plan is run. */
  compute?(columns: readonly string[] | 'all', watcher: Watcher): Promise<Table>;
}

const NO_ROWS = new Uint32Array();

/** A table whose rows are still in the kernel. Each column crosses when a node first needs it. */
export class DeferredTable {
  /** Its columns, with no rows. */
  readonly schema: Table;
  /** Every column, once some node has needed that. */
  collected?: Table;
  #numRows?: number;
  #held?: Table;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(readonly recipe: Recipe) {
    this.schema = recipe.sample.take(NO_ROWS);
    this.#numRows = recipe.numRows;
  }

  /** Undefined until something has had to count them. */
  get numRows(): number | undefined {
    return this.#numRows;
  }

  get byteLength(): number {
    return (this.collected ?? this.#held)?.byteLength ?? 0;
  }

  /** A table with at least these columns. It is the same one until a further column is asked for. */
  async fetch(columns: readonly string[], watcher: Watcher): Promise<Table> {
    for (const name of columns) this.schema.column(name);
    if (this.collected) return this.collected;
    const table = await (this.recipe.compute?.(columns, watcher) ??
      this.#inTurn(() => this.#extend(columns, watcher)));
    this.#numRows = table.numRows;
    return (this.#held = table);
  }

  async collect(watcher: Watcher): Promise<Table> {
    const { compute, origin } = this.recipe;
    const table = await this.#inTurn(
      async () =>
        (this.collected ??= await (compute?.('all', watcher) ?? this.#query(this.schema, watcher))),
    );
    if (origin.isLazy || !compute) this.#held = undefined;
    this.#numRows = table.numRows;
    return table;
  }

  /** The whole table if it has at most `maxRows`. It needs a plan. */
  async collectIfSmall(maxRows: number, watcher: Watcher): Promise<Table | undefined> {
    const like = this.schema;
    return this.recipe.origin.remote.query(
      { plan: this.planFor(like.columnNames), like, maxRows },
      watcher,
    );
  }

  async count(watcher: Watcher): Promise<number> {
    const { plan, origin, compute } = this.recipe;
    return (this.#numRows ??=
      compute || !plan
        ? (await this.fetch([], watcher)).numRows
        : await origin.remote.count(plan([]), watcher));
  }

  /** Some rows, with every column. */
  async page(start: number, end: number, watcher: Watcher): Promise<Table> {
    if (this.collected || !this.recipe.plan) return (await this.collect(watcher)).slice(start, end);
    const plan = extended(this.planFor(this.schema.columnNames), { step: 'slice', start, end });
    const query = { plan, like: this.#like(this.schema.columnNames), maxRows: end - start };
    return (await this.recipe.origin.remote.query(query, watcher)) as Table;
  }

  planFor(columns: readonly string[]): Plan {
    if (!this.recipe.plan) throw new Error('This table cannot be made in the kernel.');
    return this.recipe.plan(columns);
  }

  /** One at a time, so that two nodes which need a column fetch it once. */
  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #extend(columns: readonly string[], watcher: Watcher): Promise<Table> {
    const held = this.collected ?? this.#held;
    const missing = columns.filter((name) => !held?.find(name));
    if (held && missing.length === 0) return held;
    const kept = this.recipe.origin.isLazy ? undefined : held;
    const wanted = kept ? missing : [...missing, ...(held?.columnNames ?? [])];
    const added =
      wanted.length > 0
        ? await this.#query(this.#like(wanted), watcher)
        : new Table([], { numRows: this.#allow(await this.count(watcher)) });
    const { numRows } = added;
    const all = this.schema.columnNames.flatMap(
      (name) => added.find(name) ?? kept?.find(name) ?? [],
    );
    return (this.#held = new Table(all, {
      numRows,
      metadata: this.schema.metadata,
      hidden: kept?.hidden ?? [rowMarks(this, numRows)],
    }));
  }

  #like(columns: readonly string[]): Table {
    const { schema } = this;
    return new Table(
      schema.columns.filter(({ name }) => columns.includes(name)),
      { metadata: schema.metadata },
    );
  }

  async #query(like: Table, watcher: Watcher): Promise<Table> {
    const { remote, maxRows } = this.recipe.origin;
    // Counting is far cheaper than reading millions of rows only to refuse them.
    if (maxRows < Infinity) this.#allow(await this.count(watcher));
    const table = await remote.query(
      { plan: this.planFor(like.columnNames), like, maxRows },
      watcher,
    );
    return table ?? (this.#allow(Infinity) as never);
  }

  #allow(numRows: number): number {
    const { maxRows, engine } = this.recipe.origin;
    if (numRows <= maxRows) return numRows;
    const count = Number.isFinite(numRows) ? numRows.toLocaleString('en-US') : 'more';
    throw new Error(
      `This needs every row in the browser, but ${engine} has ${count}, and at most ${maxRows.toLocaleString('en-US')} are collected. ` +
        'Put a Filter, Group By or Slice before it. The limit is in Settings, under Graph Cell: Python.',
    );
  }
}

/** A table's columns, whether or not its rows are here. */
export const schemaOf = (table: Table | DeferredTable): Table =>
  table instanceof DeferredTable ? table.schema : table;

export const isInKernel = (table: unknown): table is DeferredTable =>
  table instanceof DeferredTable && table.recipe.place === 'kernel' && !table.collected;
