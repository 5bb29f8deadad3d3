// From what is typed in a node to trees. The editor checks its drafts in the same way.
import { findReferences, type Reference } from '../../engine';
import { freeName, type Table } from '../../table';
import type { Formulas } from '../../table/formula/load';
import type { Formula, FormulaColumn } from '../../table/formula/tree';
import { finish } from '../../table/pace';

export interface WrittenColumn {
  as: string;
  formula: string;
}

export type Resolve = (reference: Reference) => unknown;

export function compileText(
  formulas: Formulas,
  text: string,
  schema: Table,
  resolveReference: Resolve,
  isTest = false,
): Formula {
  const resolve = (written: string): unknown => {
    const [reference] = findReferences(written, 'sql');
    if (reference) return resolveReference(reference);
    throw new Error('A value of another node is written {{name.out.val}}.');
  };
  return formulas.compile(text, { schema, resolve }, isTest);
}

/** Runs `action`, and says in an error of its formula where that is. */
export function located<T>(
  { FormulaError }: Formulas,
  subject: string,
  text: string,
  action: () => T,
): T {
  try {
    return action();
  } catch (cause) {
    if (!(cause instanceof FormulaError)) throw cause;
    const lines = text.slice(0, cause.from).split('\n');
    const line = text.includes('\n') ? `line ${lines.length}, ` : '';
    const place = `${line}character ${lines[lines.length - 1].length + 1}`;
    throw new Error(`${cause.message} (${subject}, ${place})`, { cause });
  }
}

export const columnNameFor = ({ as }: WrittenColumn, schema: Table): string =>
  as || freeName('result', new Set(schema.columnNames));

/** The trees of a Formula node's columns. Those with no formula yet are left out. */
export function compileColumns(
  formulas: Formulas,
  written: readonly WrittenColumn[],
  input: Table,
  resolve: Resolve,
): FormulaColumn[] {
  let schema = input.slice(0, 0);
  return written.flatMap((column) => {
    const text = column.formula;
    if (text.trim() === '') return [];
    const as = columnNameFor(column, schema);
    const formula = located(formulas, `formula of "${as}"`, text, () =>
      compileText(formulas, text, schema, resolve),
    );
    schema = schema.withColumn(finish(formulas.computeColumn(schema, { as, formula })));
    return { as, formula };
  });
}
