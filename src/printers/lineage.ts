// Traces a table back to its sources, through the evaluations that made it. It follows values and
// not edges, so that whatever only hands a table on leaves no mark.
import { printPort } from '../document';
import { findReferences, referencedPath, type Operator } from '../engine';
import { tokenOf } from '../engine/cache';
import type { Evaluation, Outcome } from '../engine/evaluation';
import { valueOf, type Link } from '../engine/plan';
import { slotsOf, type Slot, type StepRecord } from '../engine/step-record';
import type { FileOp } from '../operators/files/file';
import { spellingOf } from '../operators/table/spelling';
import type { FromPythonOp } from '../operators/python/from-python';
import type { PythonFunctionOp } from '../operators/python/python-function';
import { tablesByName } from '../operators/sql/duckdb';
import { tablesIn } from '../sql/mentions';
import { tokenize } from '../sql/tokens';
import { Table } from '../table';
import { DeferredTable, type AnyTable } from '../table/deferred';
import type { Making, Operand, Stage } from './stage';

const MAX_DEPTH = 1000;

const RUNS_JAVASCRIPT = 'it runs JavaScript';
const IS_RANDOM = 'it draws random numbers by a rule of its own';
/** These are named even while they give the table that they were given. */
const NEVER_IDLE: Record<string, string> = {
  CodeOp: RUNS_JAVASCRIPT,
  ExpressionOp: RUNS_JAVASCRIPT,
  SampleOp: IS_RANDOM,
};
const REASONS: Record<string, string> = {
  ...NEVER_IDLE,
  MapOp: RUNS_JAVASCRIPT,
  RandomizeAttributeOp: IS_RANDOM,
  ForLoopBeginOp: 'it is part of a loop',
  ForLoopEndOp: 'it is part of a loop',
};

export const isTable = (value: unknown): value is AnyTable =>
  value instanceof Table || value instanceof DeferredTable;

function outcomeOf({
  outcome,
  stale,
  node,
}: Evaluation): Required<Pick<Outcome, 'inputs'>> & Outcome {
  if (outcome?.error) throw new Error(`${outcome.error.culprit} failed. ${outcome.error.message}`);
  if (stale || !outcome) throw new Error(`${node.path} has not finished. Try again when it has.`);
  return { ...outcome, inputs: outcome.inputs ?? {} };
}

const linkAt = ({ plan }: Evaluation, { input, index = 0 }: Slot): Link | undefined =>
  plan?.bindings.find(({ name }) => name === input)?.links[index];

function valueAt(task: Evaluation, { input, index }: Slot): unknown {
  const value = outcomeOf(task).inputs[input];
  return index === undefined ? value : (value as unknown[])[index];
}

/** The stages of a table, each after those that it takes. The last gives the table itself. */
export function lineageOf(link: Link, table: AnyTable): Stage[] {
  const tracer = new Tracer();
  tracer.follow(link, table);
  return tracer.stages;
}

class Tracer {
  readonly stages: Stage[] = [];
  private readonly known = new Map<string, Stage>();
  private depth = 0;

  /** `table` is the link's value as its reader took it, which may have been a list of rows. */
  follow(link: Link, table: AnyTable): Stage {
    const key = `${tokenOf(link.task)} ${link.key}`;
    if (++this.depth > MAX_DEPTH)
      throw new Error(`More than ${MAX_DEPTH} nodes in a row lead here, too many to give as code.`);
    const value = valueOf(link);
    const stage = this.known.get(key) ?? this.trace(link, isTable(value) ? value : table);
    this.known.set(key, stage);
    this.depth--;
    return stage;
  }

  private trace(link: Link, table: AnyTable): Stage {
    const { task } = link;
    const { record, operatorClass } = task.node;
    const { inputs, steps } = outcomeOf(task);
    const value = valueOf(link);
    const slots = slotsOf(inputs);
    if (task.input === undefined) {
      if (record.frozen)
        return this.add(task, table, unknown('it is frozen, so its inputs may have changed since'));
      const last = steps?.findLast(({ result }) => result === tokenOf(value));
      if (last) return this.step(task, last, table);
      const source = this.source(task, table);
      if (source) return source;
    }
    const [slot] = slots.find(([, given]) => given === value) ?? [];
    if (slot && (task.input !== undefined || !(record.type in NEVER_IDLE)))
      return this.input(task, slot, table);
    const reason =
      REASONS[record.type] ??
      (/geo/i.test(operatorClass?.category ?? '')
        ? 'it works on geometry'
        : 'only the graph can do it');
    const taken = slots.filter(([at, given]) => isTable(given) && linkAt(task, at));
    return this.add(
      task,
      table,
      unknown(reason),
      taken.map(([at]) => this.input(task, at)),
    );
  }

  private input(task: Evaluation, slot: Slot, table = valueAt(task, slot) as AnyTable): Stage {
    const link = linkAt(task, slot);
    if (link) return this.follow(link, table);
    const isComputed = task.node.constants.get(slot.input)?.expression !== undefined;
    return this.add(task, table, isComputed ? unknown(RUNS_JAVASCRIPT) : { kind: 'rows' });
  }

  private step(task: Evaluation, { step, from }: StepRecord, table?: AnyTable): Stage {
    if (from.includes(undefined) && table)
      return this.add(task, table, unknown('it takes a list where code needs a table'));
    const inputs = (from as (StepRecord | Slot)[]).map((one) =>
      'step' in one ? this.step(task, one) : this.input(task, one),
    );
    return this.add(task, table, { kind: 'step', step }, inputs);
  }

  /** For the operators that make a table by other means than steps. */
  private source(task: Evaluation, table: AnyTable): Stage | undefined {
    const { operator, record } = task.node;
    const { inputs, remarks } = outcomeOf(task);
    const name = String(inputs.name).trim();
    switch (record.type) {
      case 'FromPythonOp': {
        const { classes = [] } = operator as unknown as FromPythonOp;
        return this.add(task, table, { kind: 'variable', name, classes });
      }
      case 'TableEditorOp':
      case 'JSONOp': {
        const isFed = linkAt(task, { input: 'data' }) || task.plan?.references.size;
        return isFed ? undefined : this.add(task, table, { kind: 'rows' });
      }
      case 'FileOp':
      case 'CSVOp': {
        const { bytes, path } = (operator as unknown as FileOp).loader;
        if (String(inputs.url).trim() === '') return this.add(task, table, { kind: 'rows' });
        const options = { ...inputs, ...spellingOf(inputs as never) };
        const isSound = remarks.warnings.length === 0;
        return this.add(task, table, { kind: 'file', path, bytes, options, isSound });
      }
      case 'SubscribeOp': {
        const published = task.scope.engine.hosts.globals?.follow(String(inputs.name)).value;
        const { id, owner } = published?.publisher as Operator;
        const node = owner?.runtime.node(id);
        const publisher = node && owner?.runtime.root.existing({ node });
        return publisher && this.input(publisher, { input: 'value' }, table);
      }
      case 'DuckDbOp':
        return this.query(task, table, String(inputs.query), inputs.data as AnyTable[]);
      case 'PythonFunctionOp':
        return this.call(task, table, name, operator as unknown as PythonFunctionOp);
    }
    return undefined;
  }

  private query(task: Evaluation, table: AnyTable, query: string, data: AnyTable[]): Stage {
    const slots = data.map((_, index) => ({ input: 'data', index }));
    const paths = slots.map((slot) => linkAt(task, slot)?.origin?.path ?? '');
    const named = tablesIn(tokenize(query), tablesByName(slots, paths));
    const inputs = [...named.values()].map((slot) => this.input(task, slot));
    const references = findReferences(query, 'sql').map((reference) => {
      const { start, end, side = 'out', name = '', keys } = reference;
      const path = referencedPath(reference.path, task.node.path);
      const link = task.plan?.references.get(printPort({ path, side, name })) as Link;
      const value = keys.reduce((holder, key) => Object(holder)[key], valueOf(link));
      const operand: Operand = isTable(value)
        ? { input: inputs.push(this.follow(link, value)) - 1 }
        : { value };
      return { start, end, ...operand };
    });
    const names = [...named.keys()];
    return this.add(task, table, { kind: 'query', query, names, references }, inputs);
  }

  private call(task: Evaluation, table: AnyTable, name: string, operator: PythonFunctionOp): Stage {
    const parameters = operator.known?.signature.parameters ?? [];
    const inputs: Stage[] = [];
    const args = operator.keys.map((key) => {
      const isPlaced = typeof key === 'number';
      const slot = isPlaced ? { input: 'data', index: key } : { input: key };
      const parameter = isPlaced
        ? parameters.filter(({ byPlace }) => byPlace)[key]
        : parameters.find(({ input }) => input.name === key);
      const value = valueAt(task, slot);
      const operand = isTable(value)
        ? { input: inputs.push(this.input(task, slot)) - 1 }
        : { value };
      return { ...operand, parameter, key: isPlaced ? undefined : (parameter?.name ?? key) };
    });
    return this.add(task, table, { kind: 'call', name, args, classes: operator.classes }, inputs);
  }

  private add(
    { node }: Evaluation,
    table: AnyTable | undefined,
    making: Making,
    inputs: Stage[] = [],
  ): Stage {
    const title = node.operatorClass?.displayName ?? node.record.type;
    const stage = { path: node.path, title, making, inputs, table };
    this.stages.push(stage);
    return stage;
  }
}

const unknown = (reason: string): Making => ({ kind: 'unknown', reason });
