import { DeferredTable } from '../table/deferred/deferred-table';
import { tokenOf } from './cache';
import { evaluateExpression } from './code/expression';
import type { Engine } from './engine';
import { messageOf, NodeError, toNodeError } from './errors';
import { InputReader, type Selection } from './input-reader';
import type { GraphNode } from './node';
import { makePlan, sameItems, signLink, valueOf, type Link, type Plan } from './plan';
import { Run } from './run';
import type { Scope } from './scope';
import { estimateBytes } from './size';
import { NO_REMARKS, type Remarks } from './status';
import type { StepRecord } from './step-record';
import { Task } from './task';
import { warningsBehind, type Warning } from './warnings';

export type Values = Readonly<Record<string, unknown>>;

/** How an evaluation ended: with `values` or with an `error`. */
export interface Outcome {
  readonly values?: Values;
  readonly error?: NodeError;
  /** The parsed inputs that it ran with. */
  inputs?: Values;
  /** A function among the values failed after the run had ended. */
  lateError?: NodeError;
  remarks: Remarks;
  readonly steps?: readonly StepRecord[];
  readonly duration?: number;
  readonly bytes?: number;
}

const NO_SELECTION: Selection = {};

/** Computes one node, or one input of a node, in one scope. */
export class Evaluation extends Task {
  /** What dependents see. It is current unless the task is stale. */
  outcome?: Outcome;
  fromCache = false;
  /** For a loop's End: the scope in which its body runs. */
  bodyScope?: Scope;

  /** A table that the last run came upon, and needed the rows of. */
  awaitedRows?: DeferredTable;

  /** While it is frozen: what its sources warned of when they gave it its result. */
  frozenWarnings?: readonly Warning[];

  plan?: Plan;

  private reader?: InputReader;
  /** It is kept while the node is blocked. */
  private latest?: Run;
  private readonly engine: Engine;

  constructor(
    readonly scope: Scope,
    readonly node: GraphNode,
    readonly input?: string,
  ) {
    super();
    this.engine = scope.engine;
  }

  /** The run in progress. */
  get run(): Run | undefined {
    return this.latest && !this.latest.outcome ? this.latest : undefined;
  }

  get warnings(): readonly string[] {
    const ofRun = this.outcome?.remarks.warnings ?? NO_REMARKS.warnings;
    return this.node.complaints.length > 0 ? [...this.node.complaints, ...ofRun] : ofRun;
  }

  /** What it is wired to. */
  get links(): readonly Link[] {
    return [
      ...(this.plan?.needed ?? []),
      ...(this.plan?.bindings.flatMap(({ links }) => links) ?? []),
    ];
  }

  /** Compares the wiring with the graph's, and goes stale if they differ. */
  replan(): void {
    if (!this.plan) return;
    const plan = makePlan(this.scope, this);
    const readsMoved = this.latest?.reads.some(
      ({ port, link }) =>
        port && !sameItems(signLink(link), signLink(this.scope.link(port, this.node.path))),
    );
    if (!readsMoved && sameItems(plan.signature, this.plan.signature)) return;
    this.plan = plan;
    this.reader = undefined;
    this.freezeWarnings();
    this.engine.scheduler.unlink(this);
    if (readsMoved || this.node.operatorClass?.loopRole) this.forget();
    this.engine.scheduler.invalidate(this);
    this.engine.touch(this);
    this.scope.body?.owner.force();
  }

  /** Runs again even with the same inputs. */
  force(): void {
    this.outdate();
    this.scope.body?.owner.force();
  }

  /** As `force`, but a loop around it goes on: this is how the loop moves to its next pass. */
  outdate(): void {
    this.forget();
    this.engine.scheduler.invalidate(this);
  }

  /** Ends a run that is in progress, or due, with an error. */
  cancel(message: string): void {
    if (!this.stale) return;
    this.engine.scheduler.stop(this);
    this.fail(new NodeError(this.node.path, message));
  }

  dispose(): void {
    this.engine.scheduler.remove(this);
    this.forget();
    this.bodyScope?.dispose();
    this.outcome = this.plan = this.reader = this.bodyScope = undefined;
  }

  invalidated(): void {
    this.engine.touch(this);
  }

  interrupt(): void {
    if (this.run) this.forget();
  }

  failInCycle(cycle: readonly Task[]): void {
    const paths = cycle.flatMap((task) => (task instanceof Evaluation ? [task.node.path] : []));
    this.fail(
      new NodeError(this.node.path, `${describeCycle(paths.reverse())} Remove one of these links.`),
    );
  }

  advance(): void {
    const plan = (this.plan ??= makePlan(this.scope, this));
    const { latest } = this;
    if (this.node.record.frozen && this.input === undefined && latest?.outcome?.values) {
      return this.settle(latest.outcome);
    }
    if (plan.problem) return this.fail(new NodeError(this.node.path, plan.problem));
    // Which sources count may change from run to run; those that still do are linked again below.
    if (plan.hasLazyInputs || latest?.reads.length) this.engine.scheduler.unlink(this);
    if (!this.obtain(plan.needed)) return;

    const reader = (this.reader ??= new InputReader(this, plan));
    const selection = plan.hasLazyInputs ? this.select(reader) : NO_SELECTION;
    if (!selection) return;
    const given = reader.given(selection);
    const isAsBefore =
      latest && sameItems(given, latest.given) && reader.wiring === latest.reader.wiring;
    if (isAsBefore && latest.outcome && !this.awaitedRows) {
      const verdict = this.checkReads(latest);
      if (verdict === 'waiting') return;
      if (verdict === 'same') return this.settle(latest.outcome);
    }
    this.start(new Run(this, reader, given), selection);
  }

  /** Follows a link outside the plan, and tells whether its value is there. */
  follow(link: Link): boolean {
    this.engine.scheduler.link(this, link.task);
    if (!link.task.stale) this.lend(link);
    return !link.task.stale;
  }

  /** Waits for the links, or fails with the first that failed. True when all have their values. */
  private obtain(links: readonly Link[]): boolean {
    let ready = true;
    for (const { task } of links) ready = this.engine.scheduler.require(this, task) && ready;
    if (!ready) {
      this.engine.touch(this);
      return false;
    }
    if (this.scope.body) for (const link of links) this.lend(link);
    for (const { task } of links) {
      if (!task.outcome?.error) continue;
      this.fail(task.outcome.error);
      return false;
    }
    return true;
  }

  /** What a loop's body takes from outside, its End depends on. */
  private lend(link: Link): void {
    if (link.task.scope !== this.scope) this.scope.body?.owner.run?.record(link);
  }

  /** Looks, in the order of reading, at what the last run read beyond its plan. */
  private checkReads(run: Run): 'same' | 'changed' | 'waiting' {
    for (const { link, seen } of run.reads) {
      if (typeof link === 'string') continue;
      if (!this.engine.scheduler.require(this, link.task)) return 'waiting';
      this.lend(link);
      if (!Object.is(seen, link.task.outcome?.error ?? valueOf(link))) return 'changed';
    }
    return 'same';
  }

  /** Asks the operator which lazy links it needs. Gives nothing until they have their values. */
  private select(reader: InputReader): Selection | undefined {
    const { bindings } = reader.plan;
    const counts = Object.fromEntries(bindings.map(({ name, links }) => [name, links.length]));
    let selection;
    try {
      selection = this.node.operator?.select?.(reader.read({}) as never, counts) ?? {};
    } catch (error) {
      return void this.fail(toNodeError(this.node.path, error));
    }
    return this.obtain(reader.selectedLinks(selection)) ? selection : undefined;
  }

  /** False for an input alone, and for a node that only forwards. */
  private get runsOperator(): boolean {
    return this.input === undefined && !this.node.passive;
  }

  private start(run: Run, selection: Selection): void {
    const { node, engine, runsOperator } = this;
    const { given, reader } = run;
    this.forget();
    this.latest = run;
    this.frozenWarnings = undefined;
    const type = runsOperator ? node.operatorClass : undefined;
    if (runsOperator) node.stale = undefined;
    if (type?.cacheable && !type.sink && !this.scope.body)
      run.cacheKey = `${given.map(tokenOf).join()};${reader.wiring}`;
    if (runsOperator && engine.runEvents.observed) this.announceStart(reader.plan);
    try {
      if (this.awaitedRows || given.some(isDeferred)) this.collectThenProceed(run, selection);
      else this.proceed(run, selection);
    } catch (error) {
      this.finishWithError(run, error);
    }
  }

  /** Fetches the rows of the deferred tables that it cannot take as they are. */
  private collectThenProceed(run: Run, selection: Selection): void {
    const tables = run.reader.tablesToCollect(selection).concat(this.awaitedRows ?? []);
    this.awaitedRows = undefined;
    const rows = tables.filter(({ collected }) => !collected).map((table) => table.collect(run));
    if (rows.length > 0) this.wait(run, Promise.all(rows), () => this.proceed(run, selection));
    else this.proceed(run, selection);
  }

  private wait(run: Run, promise: PromiseLike<unknown>, next: (result: unknown) => void): void {
    if (this.latest === run) this.engine.scheduler.markRunning(this);
    this.engine.touch(this);
    Promise.resolve(promise)
      .then(next)
      .catch((error: unknown) => this.finishWithError(run, error));
  }

  private proceed(run: Run, selection: Selection): void {
    if (this.latest !== run) return;
    const inputs = (run.inputs = run.reader.read(selection));
    const cached =
      run.cacheKey === undefined ? undefined : this.engine.cache.get(this.node, run.cacheKey);
    if (cached) return this.finish(run, { ...(cached as Outcome), inputs }, true);
    const result = this.execute(inputs, run);
    if (isPromise(result)) this.wait(run, result, this.finishWithValues.bind(this, run));
    else this.finishWithValues(run, result);
  }

  private finishWithValues(run: Run, result: unknown): void {
    const { inputs, remarks, steps } = run;
    const duration = this.durationOf(run);
    const values = this.runsOperator ? checkOutputs(this.node, result) : (result as Values);
    const bytes = this.runsOperator ? estimateBytes(values) : 0;
    this.finish(run, { values, inputs, remarks, steps, duration, bytes }, false);
  }

  private finishWithError(run: Run, thrown: unknown): void {
    const { inputs, remarks } = run;
    const error = toNodeError(this.node.path, thrown, inputs ? 'computing' : 'reading its inputs');
    this.finish(run, { error, inputs, remarks, duration: this.durationOf(run) }, false);
  }

  private durationOf({ startedAt }: Run): number {
    return performance.now() - startedAt;
  }

  private finish(run: Run, outcome: Outcome, fromCache: boolean): void {
    const { engine } = this;
    if (this.latest !== run) return;
    run.outcome = outcome;
    // The run asked for a value that was not there. Checking its reads fetches that, and runs again.
    if (run.missedValue) return engine.scheduler.invalidate(this);
    // Frames would push out of the cache all that is worth keeping.
    const isWorthKeeping = !fromCache && run.isRepeatable && !engine.playhead.isFrame;
    if (run.cacheKey !== undefined && outcome.values && isWorthKeeping) {
      // Inputs are left out, or an entry would keep their tables alive uncounted.
      run.cached = { ...outcome, inputs: undefined };
      engine.cache.set(this.node, run.cacheKey, run.cached, outcome.bytes ?? 0);
    }
    if (engine.runEvents.observed && this.runsOperator) this.announceEnd(outcome, fromCache);
    this.settle(outcome);
    this.fromCache = fromCache;
  }

  private execute(inputs: Values, run: Run): unknown {
    const { node, input } = this;
    if (input === undefined)
      return node.passive ? {} : node.operator?.execute(inputs as never, run);
    const expression = this.plan?.bindings[0].constant?.expression;
    if (expression === undefined) return asValues(inputs[input]);
    return evaluateExpression(expression, input, node.inputs[input], run).then(asValues);
  }

  private announceStart(plan: Plan): void {
    const { runEvents } = this.engine;
    for (const link of plan.bindings.flatMap(({ links }) => links)) {
      if (link.edge && !link.task.stale)
        runEvents.next({ type: 'passed', edge: link.edge, value: valueOf(link) });
    }
    runEvents.next({ type: 'started', path: this.node.path });
  }

  private announceEnd({ error, duration = 0 }: Outcome, cached: boolean): void {
    const { path } = this.node;
    this.engine.runEvents.next(
      error
        ? { type: 'failed', path, error: error.message }
        : { type: 'finished', path, duration, cached },
    );
  }

  private fail(error: NodeError): void {
    this.settle({ error, remarks: NO_REMARKS });
  }

  private settle(outcome: Outcome): void {
    this.outcome = outcome;
    this.freezeWarnings();
    // A loop's body keeps only one pass, so its End speaks for all of them.
    const loop = this.scope.body?.owner.run;
    if (loop) for (const text of this.warnings) loop.warn(`In ${this.node.path}: ${text}`);
    this.engine.scheduler.settle(this);
    this.engine.touch(this);
  }

  private freezeWarnings(): void {
    if (this.node.record.frozen && this.input === undefined && this.outcome?.values)
      this.frozenWarnings ??= warningsBehind(this.sources.keys());
    else this.frozenWarnings = undefined;
  }

  /** Drops the latest run, aborting it if it is in progress. */
  private forget(): void {
    const { latest } = this;
    if (!latest) return;
    this.latest = this.awaiting = undefined;
    latest.release();
    if (latest.outcome) return;
    latest.abort();
    this.engine.touch(this);
    if (this.input === undefined)
      this.engine.runEvents.next({ type: 'aborted', path: this.node.path });
  }
}

/** `paths` are in the direction that data flows. */
export function describeCycle(paths: readonly string[]): string {
  const steps = paths.filter((path, index) => path !== paths[(index + 1) % paths.length]);
  const ring = steps.length > 0 ? steps : paths.slice(0, 1);
  const shown = ring.length > 12 ? [...ring.slice(0, 6), '…', ...ring.slice(-5)] : ring;
  return `This is a cycle: ${[...shown, ring[0]].join(' → ')}.`;
}

const asValues = (value: unknown): Values => ({
  value,
  first: Array.isArray(value) ? value[0] : value,
});
const isDeferred = (value: unknown): boolean => value instanceof DeferredTable;

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function checkOutputs(node: GraphNode, result: unknown): Values {
  const values = (result ?? {}) as Values;
  if (typeof values !== 'object' || Array.isArray(values)) {
    throw new Error(
      `execute() must return an object with the outputs: ${Object.keys(node.outputs).join(', ')}.`,
    );
  }
  for (const name in values) {
    try {
      node.outputs[name]?.checkOutput(values[name]);
    } catch (cause) {
      throw new Error(`The output "${name}" ${messageOf(cause)}`, { cause });
    }
  }
  return values;
}
