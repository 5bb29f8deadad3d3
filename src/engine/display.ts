import { getBaseName, getParentPath } from '../document';
import { nextMacrotask } from '../table/macrotask';
import { batch } from './batch';
import type { Engine } from './engine';
import type { Evaluation, Outcome } from './evaluation';
import type { Fields } from './field';
import { ListField } from './fields';
import type { GraphNode } from './node';
import { sameItems } from './plan';
import type { Scope } from './scope';
import { IDLE, sameStatus, type NodeState, type NodeStatus } from './status';

/** Which of its contents' states a container shows: the first that occurs. */
const CONTAINER_STATES: NodeState[] = ['error', 'running', 'blocked', 'ok'];

/** Shows what evaluations did on their nodes: as a status, and as the values of the fields. */
export class Display {
  private touched: GraphNode[] = [];
  private passiveNodes: GraphNode[] = [];
  private isFlushDue = false;

  constructor(
    private readonly engine: Engine,
    private readonly root: Scope,
  ) {}

  touch(node: GraphNode): void {
    if (!node.isTouched) this.touched.push(node);
    node.isTouched = true;
  }

  /** After a change of structure, any node may have something else to show. */
  touchAll(): void {
    const nodes = [...this.engine.model.nodes.values()];
    for (const node of nodes) this.touch(node);
    // Longer paths first, so that a container is shown after its contents.
    this.passiveNodes = nodes
      .filter((node) => node.passive || node.forwards.size > 0)
      .sort((a, b) => b.path.length - a.path.length);
  }

  /** While work goes on. What ends within this turn is then never shown as running. */
  flushSoon(): void {
    if (this.isFlushDue) return;
    this.isFlushDue = true;
    nextMacrotask(() => {
      this.isFlushDue = false;
      this.flush();
    });
  }

  flush(): void {
    if (this.touched.length === 0) return;
    const { touched } = this;
    this.touched = [];
    batch(() => {
      for (const node of touched) {
        node.isTouched = false;
        if (!node.passive && !node.status.isStopped) show(node, this.present(node));
      }
      for (const node of this.passiveNodes) {
        const forwarded = this.presentForwards(node);
        if (node.passive) show(node, this.summarise(node, forwarded));
      }
    });
  }

  /** The node's own evaluation, or, for a loop's body, the one in the loop when that says more. */
  private evaluationOf(node: GraphNode, input?: string): Evaluation | undefined {
    const own = this.root.existing({ node, input });
    if (own && (!own.stale || own.run)) return own;
    for (const scope of this.engine.loops.scopes) {
      const inLoop = scope.existing({ node, input });
      if (inLoop && !inLoop.stale && !scope.body?.owner.stale) return inLoop;
    }
    return own;
  }

  private present(node: GraphNode): NodeStatus {
    const task = this.evaluationOf(node);
    if (task?.run) {
      const { remarks, startedAt, latestProgress: progress } = task.run;
      return { ...remarks, state: 'running', startedAt, progress };
    }
    if (!task?.outcome || task.stale) {
      // An input may have been asked for alone, by a reference or a container's port.
      const failed = this.root
        .tasks(node)
        .find(({ stale, outcome }) => !stale && outcome?.error?.culprit === node.path);
      const base = idleStatus(node);
      const error = node.problem ?? this.constantProblem(node) ?? failed?.outcome?.error?.message;
      if (error !== undefined) return { ...base, state: 'error', error, culprit: node.path };
      return task && (task.queued || task.waits > 0) ? { ...base, waiting: true } : base;
    }
    const { outcome } = task;
    if (outcome.inputs) publish(node.inputs, outcome.inputs);
    if (outcome.values) publish(node.outputs, outcome.values, node.forwards);
    const { remarks, duration, bytes } = outcome;
    const warnings = this.warningsOf(node, remarks.warnings);
    const run = { duration, bytes, cached: task.fromCache, stale: node.stale };
    return { ...remarks, warnings, ...stateOf(node, outcome), ...run };
  }

  private warningsOf(node: GraphNode, ofRun: readonly string[]): readonly string[] {
    const inputs = this.root.inputTasks(node);
    if (inputs.length === 0 && node.complaints.length === 0) return ofRun;
    const ofInputs = inputs.flatMap(({ outcome }) => outcome?.remarks.warnings ?? []);
    const extra = [...node.complaints, ...ofInputs];
    return extra.length > 0 ? [...extra, ...ofRun] : ofRun;
  }

  private constantProblem(node: GraphNode): string | undefined {
    for (const [name, { problem }] of node.constants) {
      if (problem && this.engine.model.edgesInto(node, name).length === 0) return problem;
    }
    return undefined;
  }

  /** Gives forwarded outputs their values, and returns the outcomes behind them. */
  private presentForwards(node: GraphNode): Outcome[] {
    return [...node.forwards.keys()].flatMap((name) => {
      const location = this.engine.model.locate({ path: node.path, side: 'out', name });
      if (typeof location === 'string') return [];
      const task = this.evaluationOf(location.node, location.input);
      if (!task?.outcome || task.stale) return [];
      const { values } = task.outcome;
      if (values) publish(node.outputs, { [name]: values[location.key] });
      if (
        values &&
        location.input &&
        !(location.node.inputs[location.input] instanceof ListField)
      ) {
        publish(location.node.inputs, { [location.input]: values.value });
      }
      return [task.outcome];
    });
  }

  private summarise(node: GraphNode, forwarded: Outcome[]): NodeStatus {
    const { model } = this.engine;
    const children = model.graph
      .childrenOf(node.path)
      .flatMap(({ id }) => model.nodes.get(id) ?? []);
    const base = withWarningsOf(children, node);
    const problem = node.problem ?? (node.record.bypass ? undefined : this.constantProblem(node));
    if (problem) return { ...base, state: 'error', error: problem, culprit: node.path };
    const parts: Partial<NodeStatus>[] = [
      ...children.map(({ status }) => status.value),
      ...forwarded.map((outcome) => stateOf(node, outcome)),
    ];
    for (const state of CONTAINER_STATES) {
      const part = parts.find((candidate) => candidate.state === state);
      if (!part) continue;
      const { culprit, startedAt } = part;
      const isChild =
        culprit !== undefined && state === 'error' && getParentPath(culprit) === node.path;
      return {
        ...base,
        state,
        culprit,
        startedAt,
        error: isChild ? `${culprit}: ${part.error}` : part.error,
      };
    }
    return base;
  }
}

function show(node: GraphNode, status: NodeStatus): void {
  if (!node.status.observed || !sameStatus(status, node.status.value)) node.status.next(status);
}

function idleStatus({ complaints }: GraphNode): NodeStatus {
  return complaints.length > 0 ? { ...IDLE, warnings: complaints } : IDLE;
}

/** A container hides its contents, and so has to show their warnings. */
function withWarningsOf(children: readonly GraphNode[], node: GraphNode): NodeStatus {
  const warnings = children.flatMap(({ path, status }) =>
    status.value.warnings.map((text) => `${getBaseName(path)}: ${text}`),
  );
  if (warnings.length === 0) return idleStatus(node);
  warnings.unshift(...node.complaints);
  const last = node.status.value.warnings;
  return { ...IDLE, warnings: sameItems(warnings, last) ? last : warnings };
}

function stateOf(
  node: GraphNode,
  outcome: Outcome,
): Pick<NodeStatus, 'state' | 'error' | 'culprit'> {
  const error = outcome.error ?? outcome.lateError;
  if (!error) return { state: 'ok' };
  const { culprit, message } = error;
  return { state: culprit === node.path ? 'error' : 'blocked', error: message, culprit };
}

function publish(
  fields: Fields,
  values: Readonly<Record<string, unknown>>,
  except?: ReadonlyMap<string, unknown>,
): void {
  for (const name in values) {
    const field = fields[name];
    if (field && !except?.has(name) && !Object.is(field.value, values[name]))
      field.next(values[name]);
  }
}
