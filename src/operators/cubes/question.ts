// What views ask of their tables, in a form that does not depend on where a control stands.
import type { GraphNode } from '../../engine';
import { Table } from '../../table';
import { DeferredTable, isInKernel, schemaOf, type AnyTable } from '../../table/deferred';
import type { Step } from '../../table/steps';

/** Of fewer rows in the browser, reading them all is as quick as reading a cube. */
const MIN_ROWS = 200_000;
const MERGEABLE = ['count', 'sum', 'mean', 'min', 'max'];

/** A grouping of a table, with every step since the last one that was not row by row. */
export interface Question {
  readonly root: AnyTable;
  readonly steps: readonly Step[];
  readonly group: Step<'group'>;
  /** The columns of the table that was asked. */
  readonly schema: Table;
  readonly inKernel: boolean;
}

/**
 * Whether a step leaves a column as it is. Undefined for a step whose result for a row depends on
 * other rows. Sorting counts as none, since no summary in a cube depends on order.
 */
export function spares(step: Step, name: string): boolean | undefined {
  switch (step.kind) {
    case 'filter':
    case 'select':
    case 'sort':
      return true;
    case 'bin':
    case 'log':
    case 'truncate':
      return step.as !== name;
    case 'formula':
      return step.columns.every(({ as }) => as !== name);
    case 'cell':
      return !step.as.includes(name);
    case 'columns':
      return (
        step.names.some(([from, to]) => from === name && to === name) &&
        !step.casts?.some(({ column }) => column === name)
      );
    default:
      return undefined;
  }
}

const lineages = new WeakMap<AnyTable, Pick<Question, 'root' | 'steps'>>();

function lineageOf(table: AnyTable): Pick<Question, 'root' | 'steps'> | undefined {
  const hasMany = isInKernel(table) || ((table as AnyTable).numRows ?? 0) >= MIN_ROWS;
  return lineages.get(table) ?? (hasMany ? { root: table, steps: [] } : undefined);
}

/** Whether a table, or the one that it was filtered from, is worth a cube. */
export const isLarge = (table: AnyTable): boolean => lineageOf(table) !== undefined;

/** Notes how a table was made, so that questions about it can be put to its source. */
export function descending<Made extends AnyTable>(made: Made, from: AnyTable, step: Step): Made {
  const lineage = made !== from && spares(step, '') !== undefined && lineageOf(from);
  if (lineage) {
    const { root, steps } = lineage;
    lineages.set(made, { root, steps: step.kind === 'sort' ? steps : [...steps, step] });
  }
  return made;
}

/** Undefined if no cube could answer it, or none is needed. `steps` must each be row by row. */
export function questionOf(
  table: AnyTable,
  steps: readonly Step[],
  group: Step<'group'>,
): Question | undefined {
  const lineage = lineageOf(table);
  if (!lineage || !group.aggregates.every(({ op }) => MERGEABLE.includes(op))) return undefined;
  const { root } = lineage;
  return {
    root,
    steps: [...lineage.steps, ...steps],
    group,
    schema: schemaOf(table),
    inKernel: isInKernel(table),
  };
}

export const isTest = (step: Step): step is Step<'filter' | 'select'> =>
  step.kind === 'filter' || step.kind === 'select';

/** Equal for equal steps. JSON alone would write the infinities as null. */
export const keyOf = (...parts: unknown[]): string =>
  JSON.stringify(parts, (_name, value: unknown) =>
    typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))
      ? { number: String(value) }
      : value,
  );

/** One run of a node, or one look of a view. */
export interface Asker {
  readonly path: string;
}

const asked = new WeakMap<AnyTable, Map<string, { asker: Asker; all: Map<string, Question> }>>();

/** Notes that a node will ask this again when its table changes. It replaces those of the node's earlier runs. */
export function willAsk(table: AnyTable, question: Question | undefined, asker: Asker): void {
  if (!question) return;
  const byPath =
    asked.get(table) ?? new Map<string, { asker: Asker; all: Map<string, Question> }>();
  const known = byPath.get(asker.path);
  const all = known?.asker === asker ? known.all : new Map<string, Question>();
  all.set(keyOf(question.steps, question.group), question);
  asked.set(table, byPath.set(asker.path, { asker, all }));
}

/** What these nodes last asked of their tables. One that has none, such as a Map, may have asked of any of the others'. */
export function questionsOf(nodes: readonly GraphNode[]): Question[] {
  const tablesOf = ({ inputs }: GraphNode): AnyTable[] =>
    [inputs.data?.value as unknown].filter(
      (one) => one instanceof Table || one instanceof DeferredTable,
    );
  return nodes.flatMap((node) =>
    (node.inputs.data ? tablesOf(node) : nodes.flatMap(tablesOf)).flatMap((table) => [
      ...(asked.get(table)?.get(node.path)?.all.values() ?? []),
    ]),
  );
}
