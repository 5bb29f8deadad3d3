import { didYouMean, type Port } from '../document';
import type { Runtime } from '../engine';
import type { Link } from '../engine/plan';
import { isRow, Table } from '../table';
import { applied, DeferredTable, derive, type AnyTable } from '../table/deferred';
import { derivationOf } from '../table/steps';
import { Questions } from './facts';
import { LANGUAGES, NOT_LIVE, type Language } from './languages';
import { isTable, lineageOf } from './lineage';
import { print, type Code, type Printer } from './print';
import { pandasPrinter } from './python/pandas';
import { polarsPrinter } from './python/polars';
import { pythonBlock } from './quote';
import { sqlPrinter } from './sql/printer';
import type { Stage } from './stage';

export type { Code };

/** Each takes the names of the kernel's that the code must leave alone. */
const PRINTERS: Record<Language, (taken: readonly string[]) => Printer<unknown>> = {
  pandas: pandasPrinter,
  polars: polarsPrinter,
  sql: sqlPrinter,
} as never;

/** The steps that lead to a node's table, as code. Throws if there is no such table at present. */
export async function toCode(
  runtime: Runtime,
  path: string,
  language: Language,
  signal = new AbortController().signal,
): Promise<Code> {
  if (!Object.hasOwn(LANGUAGES, language))
    throw new Error(`"language" is pandas, polars or sql, and not ${JSON.stringify(language)}.`);
  const stages = await stagesOf(runtime, path);
  for (const stage of stages) stage.table ??= await remade(stage, signal);
  const taken = stages.flatMap(({ making }) => ('name' in making ? making.name : []));
  const questions = new Questions(signal);
  for (;;) {
    const code = print(stages, PRINTERS[language](taken), questions);
    if (!(await questions.answer())) return code;
  }
}

/** The text as the source of a cell, which is Python. */
export const asCell = (text: string, language: Language): string =>
  language === 'sql'
    ? `import duckdb\n\nresult = duckdb.sql(${pythonBlock(text.trimEnd())})\nresult`
    : `${text}result`;

async function stagesOf(runtime: Runtime, path: string): Promise<Stage[]> {
  const node = runtime.node(path);
  if (!node)
    throw new Error(`There is no node ${path}.${didYouMean(path, runtime.graph.nodes.keys())}`);
  if (!runtime.live.value) throw new Error(NOT_LIVE);
  if (node.problem) throw new Error(node.problem);
  // A node with no outputs, such as To Python, stands for the table that it is given.
  const side = Object.keys(node.outputs).length > 0 ? 'out' : 'par';
  for (const name of Object.keys(side === 'out' ? node.outputs : node.inputs)) {
    const port: Port = { path, side, name };
    const value = await runtime.read(port);
    const isRows = Array.isArray(value) && value.length > 0 && value.every(isRow);
    const kind = (side === 'out' ? node.outputs : node.inputs)[name].kind;
    if (isTable(value) || (isRows && kind !== 'selection'))
      return lineageOf(runtime.root.link(port) as Link, isTable(value) ? value : Table.from(value));
  }
  throw new Error(`${path} gives no table, so it has no code.`);
}

/** The table between two steps of one node. */
function remade({ making, inputs }: Stage, signal: AbortSignal): AnyTable | Promise<AnyTable> {
  const { step } = making as Extract<Stage['making'], { kind: 'step' }>;
  const tables = inputs.map(({ table }) => table as AnyTable);
  const deferred = tables.find((table) => table instanceof DeferredTable);
  return deferred
    ? derive(tables, step, deferred.recipe.place)
    : applied(derivationOf(step, tables as Table[]), tables as Table[], signal);
}
