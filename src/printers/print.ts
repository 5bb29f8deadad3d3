// Goes through the stages of a table in order, and has a language print each.
import { getBaseName } from '../document';
import { schemaOf, type AnyTable } from '../table/deferred';
import { noteIn } from '../table/table';
import { Facts, type Questions } from './facts';
import { needsOrder, operationsOf, type Operations, type Setting } from './forms';
import { NoForm, noForm } from './no-form';
import { wordFor } from './quote';
import type { Making, MakingOf, Stage } from './stage';

type Source = Exclude<Making['kind'], 'step' | 'unknown'>;

export interface SourceSetting extends Setting {
  /** The facts of a table that a source makes on its way. */
  factsOf(table: AnyTable): Facts;
}

export type Sources<T> = {
  [Kind in Source]: (making: MakingOf<Kind>, tables: T[], setting: SourceSetting) => T;
};

/** A language at work on one text. `T` is a table in the making, and is never changed. */
export interface Printer<T> {
  readonly language: string;
  readonly operations: Operations<T>;
  readonly sources: Sources<T>;
  /** Throws `NoForm` for a table whose columns the language cannot name. */
  check?(result: Facts): void;
  /** Throws `NoForm` if this cannot be the final result. */
  checkLast?(table: T, result: Facts): void;
  /** The same table, which is to be called after `word` if it needs a name. */
  called(table: T, word: string): T;
  /** Gives a table its name now, so that several steps can take it. */
  share(table: T): T;
  /** Stops the code with `message`, and gives the name of a table that the user is to make of `tables`. */
  gap(message: string, word: string, tables: T[], result: Facts): T;
  finish(table: T, result: Facts): string;
}

export interface Code {
  readonly text: string;
  /** A sentence on each step that has no form. With any, the text stops with an error. */
  readonly gaps: readonly string[];
}

export function print<T>(
  stages: readonly Stage[],
  printer: Printer<T>,
  questions: Questions,
): Code {
  const isOfPandas = stages.every(
    ({ inputs, making, table }) =>
      making.kind === 'step' ||
      (inputs.length === 0 && noteIn(schemaOf(table as AnyTable).metadata).library === 'pandas'),
  );
  const factsOf = (table?: AnyTable): Facts => new Facts(table as AnyTable, questions, isOfPandas);
  const last = stages[stages.length - 1];
  const ordered = new Set([last]);
  const uses = new Map<Stage, number>();
  for (const stage of stages.toReversed()) {
    const { making, inputs } = stage;
    const counts =
      making.kind !== 'step' ||
      needsOrder(making.step, ordered.has(stage), factsOf(inputs[0].table));
    for (const input of inputs) {
      if (counts) ordered.add(input);
      uses.set(input, (uses.get(input) ?? 0) + 1);
    }
  }

  const printed = new Map<Stage, T>();
  const gaps: string[] = [];
  for (const stage of stages) {
    const tables = stage.inputs.map((input) => printed.get(input) as T);
    const inputs = stage.inputs.map(({ table }) => factsOf(table));
    const result = factsOf(stage.table);
    const word = wordFor(getBaseName(stage.path));
    const isOrdered = ordered.has(stage);
    const setting = { facts: inputs[0], inputs, result, isOrdered, word, factsOf };
    let table: T;
    try {
      printer.check?.(result);
      table = printer.called(printStage(stage.making, tables, setting, printer), word);
      if (stage === last) printer.checkLast?.(table, result);
    } catch (error) {
      if (!(error instanceof NoForm)) throw error;
      const gap = `${stage.path} (${stage.title}) has no form in ${printer.language}: ${error.message}.`;
      gaps.push(gap);
      table = printer.gap(gap, word, tables, result);
    }
    printed.set(stage, (uses.get(stage) ?? 0) > 1 ? printer.share(table) : table);
  }
  return { text: printer.finish(printed.get(last) as T, factsOf(last.table)), gaps };
}

function printStage<T>(
  making: Making,
  tables: T[],
  setting: SourceSetting,
  printer: Printer<T>,
): T {
  if (making.kind === 'unknown') return noForm(making.reason);
  if (making.kind !== 'step') return printer.sources[making.kind](making as never, tables, setting);
  const [first, ...others] = tables;
  return operationsOf(making.step, setting.facts).reduce(
    (table, operation) =>
      printer.operations[operation.kind](operation as never, [table, ...others], setting),
    first,
  );
}
