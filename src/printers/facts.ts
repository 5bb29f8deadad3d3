// What the rows show. Code guards against a missing key or a tie only where there may be one.
import { DataType } from 'apache-arrow';
import { validityOf } from '../table/buffers';
import type { Column, Table } from '../table';
import { DeferredTable, schemaOf, unwatched, type AnyTable } from '../table/deferred';
import { formulas } from '../table/formula/load';
import { columnsIn, type Formula, type FormulaColumn } from '../table/formula/tree';
import { finish, paced, sliced, type Work } from '../table/pace';
import { presenceIn } from '../table/relational/aggregate';
import { groupRows } from '../table/relational/groups';
import { compareKeys, isOrdered, keyReader, labelColumn, type Key } from '../table/relational/keys';

/** Kept with their tables, so that another language, or a change further on, asks little anew. */
const ANSWERS = new WeakMap<AnyTable, Map<string, unknown>>();

/** A formula is worked out on at most so many rows, just to learn which guards it needs. */
const MAX_EVALUATED_ROWS = 200_000;

/** Printing is synchronous and reading rows is not. So it is repeated until it asks nothing new. */
export class Questions {
  private readonly open: [
    answers: Map<string, unknown>,
    key: string,
    work: () => Promise<unknown>,
  ][] = [];

  constructor(readonly signal: AbortSignal) {}

  /** Undefined until `answer` has been awaited, and for good if the work fails. */
  ask<T>(table: AnyTable, question: unknown, work: () => Promise<T>): T | undefined {
    const [answers, key] = [ANSWERS.get(table) ?? new Map(), JSON.stringify(question)];
    ANSWERS.set(table, answers);
    if (!answers.has(key)) this.open.push([answers, key, work]);
    return answers.get(key) as T | undefined;
  }

  /** False if there was nothing to answer. */
  async answer(): Promise<boolean> {
    const open = this.open.splice(0);
    for (const [answers, key, work] of open) {
      if (answers.has(key)) continue;
      const answer = await work().catch(() => undefined);
      this.signal.throwIfAborted();
      answers.set(key, answer);
    }
    return open.length > 0;
  }
}

export function* anyRow(count: number, test: (row: number) => boolean): Work<boolean> {
  let found = false;
  yield* sliced(
    count,
    (from, to) => {
      for (let row = from; row < to && !found; row++) found = test(row);
    },
    2 ** 12,
  );
  return found;
}

type Subject = string | Formula;

/** Each question is answered with true unless the rows are at hand and show otherwise. */
export class Facts {
  readonly schema: Table;

  constructor(
    readonly table: AnyTable,
    private readonly questions: Questions,
    /** Its sources are all of pandas, whose NaN the other libraries read as null. */
    private readonly isOfPandas = false,
    /** Formulas whose columns count as the table's own. */
    private readonly added: readonly FormulaColumn[] = [],
    /** Columns from which the code has just taken the NaN. */
    private readonly cleaned: readonly string[] = [],
  ) {
    this.schema = schemaOf(table);
  }

  with(added: readonly FormulaColumn[]): Facts {
    return new Facts(this.table, this.questions, this.isOfPandas, added);
  }

  without(nan: readonly string[]): Facts {
    return new Facts(this.table, this.questions, this.isOfPandas, this.added, nan);
  }

  get names(): string[] {
    return this.schema.columnNames;
  }

  /** Undefined for one that a formula has just made. */
  stored(name: string): Column | undefined {
    return this.added.some(({ as }) => as === name) ? undefined : this.schema.find(name);
  }

  hasGaps(...subjects: readonly Subject[]): boolean {
    return subjects.some((subject) =>
      typeof subject === 'object' && subject.node === 'literal'
        ? subject.value === null
        : this.look(subject, 'gaps', function* (column) {
            const isPresent = yield* presenceIn(column);
            if (column.kind === 'null') return column.length > 0;
            return isPresent !== undefined && (yield* anyRow(column.length, (i) => !isPresent(i)));
          }),
    );
  }

  /** The graph takes NaN for a missing value. Polars and DuckDB take it for the greatest number. */
  hasNaN(name: string): boolean {
    if (!DataType.isFloat(this.stored(name)?.field.type) || this.cleaned.includes(name))
      return false;
    const work = function* (column: Column): Work<boolean> {
      const [numbers, isValid] = [yield* column.loadNumbers(), validityOf(column.data)];
      return yield* anyRow(
        column.length,
        (i) => Number.isNaN(numbers[i]) && (isValid?.(i) ?? true),
      );
    };
    return this.look(name, 'NaN', work, !this.isOfPandas);
  }

  /** Whether a value that is not missing passes a test. `question` tells this test from others. */
  some<T = number>(
    subject: Subject,
    question: string,
    test: (value: T) => boolean,
    otherwise = true,
  ): boolean {
    if (typeof subject === 'object' && subject.node === 'literal') {
      const { value, type } = subject;
      const read = type.kind === 'text' ? value : Number(value?.replace('inf', 'Infinity'));
      return value !== null && test(read as T);
    }
    const work = function* (column: Column): Work<boolean> {
      yield* column.loadData();
      const read = column.reader;
      return yield* anyRow(column.length, (row) => read(row) !== null && test(read(row) as T));
    };
    return this.look(subject, question, work, otherwise);
  }

  /** These are so rare that a table which is not at hand is judged by its sample. */
  hasInfinity(subject: Subject): boolean {
    return this.some(subject, 'infinity', (value) => Math.abs(Number(value)) === Infinity, false);
  }

  hasMinusZero(name: string): boolean {
    return this.some(name, 'minus zero', (value) => Object.is(value, -0), false);
  }

  /** As floats, such integers would lose digits. */
  hasLongIntegers(name: string): boolean {
    return (
      this.stored(name)?.kind === 'integer' &&
      this.some<unknown>(name, 'long', (value) => typeof value === 'bigint', false)
    );
  }

  /** Whether two rows are alike in all these columns. */
  repeats(names: readonly string[]): boolean {
    const work = function* (table: Table): Work<boolean> {
      const { count } = yield* groupRows(
        names.map((name) => table.column(name)),
        table.numRows,
      );
      return count < table.numRows;
    };
    return this.read(names, ['repeats', names], work) ?? true;
  }

  /** For a category whose labels are not stored in the order of their values: how the graph sorts it. */
  orderOf(name: string): 'as declared' | 'by value' | undefined {
    const column = this.stored(name);
    if (column?.kind !== 'category') return undefined;
    const labels = labelColumn(column);
    const keyAt = keyReader(labels) as (row: number) => Key;
    for (let at = 1; at < labels.length; at++)
      if (compareKeys(keyAt(at - 1), keyAt(at)) > 0)
        return isOrdered(column) ? 'as declared' : 'by value';
    return undefined;
  }

  /** Works on the rows of some columns. Only with `insist` are they taken from a large table in the kernel. */
  read<T>(
    names: readonly string[],
    question: unknown,
    work: (table: Table) => Work<T>,
    insist = false,
  ): T | undefined {
    const { table, questions } = this;
    return questions.ask(table, question, async () => {
      if (!(table instanceof DeferredTable)) return paced(work(table), questions.signal);
      if (table.recipe.place === 'kernel' && !table.collected && !insist) return undefined;
      return paced(work(await table.fetch(names, unwatched(questions.signal))), questions.signal);
    });
  }

  /** A table that stays in the kernel has sent a few rows. */
  private isInSample(name: string, work: (column: Column) => Work<boolean>): boolean {
    const { table } = this;
    const column =
      table instanceof DeferredTable && (table.recipe.glimpse ?? table.recipe.sample).find(name);
    return column ? finish(work(column)) : false;
  }

  private look(
    subject: Subject,
    question: string,
    work: (column: Column) => Work<boolean>,
    otherwise = true,
  ): boolean {
    const name = typeof subject === 'string' ? subject : subject.node === 'column' && subject.name;
    if (name !== false && this.stored(name))
      return (
        this.read([name], [question, name], (table) => work(table.column(name))) ??
        (otherwise || this.isInSample(name, work))
      );
    const as = name === false ? 'graphcell:asked' : name;
    const columns = [
      ...this.added,
      ...(name === false ? [{ as, formula: subject as Formula }] : []),
    ];
    const needed = columns.flatMap(({ formula }) => columnsIn(formula));
    const evaluated = function* (table: Table): Work<boolean | undefined> {
      if (table.numRows > MAX_EVALUATED_ROWS) return undefined;
      const { computeColumn } = yield* formulas();
      let result = table;
      for (const column of columns)
        result = result.withColumn(yield* computeColumn(result, column));
      return yield* work(result.column(as));
    };
    const own = needed.filter((column) => this.schema.find(column));
    return this.read(own, [question, as, columns], evaluated) ?? otherwise;
  }
}
