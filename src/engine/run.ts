import { skip, type BehaviorSubject, type Subscription } from 'rxjs';
import {
  didYouMean,
  printPort,
  type CustomInput,
  type Json,
  type NodeRecord,
  type Port,
} from '../document';
import type { AnyTable } from '../table/deferred';
import { DeferredTable } from '../table/deferred/deferred-table';
import type { Step } from '../table/steps';
import { upstreamOf } from './analysis';
import type { Clock } from './animation';
import { formatLogLine } from './code/format';
import { MissingReference, toNodeError, type NodeError } from './errors';
import type { Evaluation, Outcome, Values } from './evaluation';
import type { Hosts } from './hosts';
import type { InputReader } from './input-reader';
import { referencedPath } from './model';
import type { PortReference, RunContext } from './operator';
import { valueOf, type Link } from './plan';
import type { Registry } from './registry';
import { NO_REMARKS, type Progress } from './status';
import { recordOf, type StepRecord } from './step-record';

const MAX_REMARKS = 200;
const PROGRESS_INTERVAL_MILLISECONDS = 100;
const NO_READS: readonly Read[] = [];
const NOT_THERE = Symbol('not computed yet');

/** Something that a run read beyond its plan, and the value or error that it saw. */
export interface Read {
  readonly port?: Port;
  readonly link: Link | string;
  readonly seen: unknown;
}

/** One execution of an evaluation, and the context that its operator sees. */
export class Run implements RunContext {
  readonly startedAt = performance.now();
  /** Set if the result may be cached. */
  cacheKey?: string;
  /** The parsed inputs, once they are read. */
  inputs?: Values;
  remarks = NO_REMARKS;
  steps?: StepRecord[];
  latestProgress?: Progress;
  /** It read a node that had not run, so its result is worthless. */
  missedValue = false;
  /** Set when the run has ended; functions that it gave out may go on using it. */
  outcome?: Outcome;
  /** The copy of the outcome that the cache holds. */
  cached?: Outcome;

  /** The planned references as they were, so that a function given out always sees the same. */
  private readonly planned?: Map<string, unknown>;
  private allReads?: Read[];
  private readByHandle?: Map<string, Read>;
  private recorded?: Map<Evaluation, Set<string>>;
  private controller?: AbortController;
  private subscriptions?: Subscription[];
  private released = false;
  private progressShownAt = 0;

  constructor(
    readonly evaluation: Evaluation,
    readonly reader: InputReader,
    /** See `InputReader.given`. */
    readonly given: readonly unknown[],
  ) {
    if (reader.plan.references.size === 0) return;
    for (const [handle, link] of reader.plan.references) {
      (this.planned ??= new Map()).set(
        handle,
        typeof link === 'string' ? new MissingReference(link) : see(link),
      );
    }
  }

  get reads(): readonly Read[] {
    return this.allReads ?? NO_READS;
  }

  get path(): string {
    return this.evaluation.node.path;
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  get hosts(): Hosts {
    return this.evaluation.scope.engine.hosts;
  }

  get registry(): Registry {
    return this.evaluation.scope.engine.model.registry;
  }

  get clock(): Clock {
    return this.evaluation.scope.engine.playhead.clock;
  }

  /** Whether its inputs alone decide its result. */
  get isRepeatable(): boolean {
    return this.reads.length === 0 && !this.subscriptions && !this.evaluation.bodyScope;
  }

  setting<T>(name: string, fallback: T): T {
    return (this.hosts.setting?.(name) ?? fallback) as T;
  }

  warn(text: string): void {
    if (!this.remarks.warnings.includes(text)) this.remark('warnings', () => text);
  }

  note(text: string): void {
    if (!this.remarks.notes.includes(text)) this.remark('notes', () => text);
  }

  ranOn(place: 'browser' | 'kernel'): void {
    this.remarks = { ...this.remarks, ranOn: place };
  }

  recordStep(step: Step, tables: readonly AnyTable[], result: AnyTable): void {
    this.steps ??= [];
    this.steps.push(recordOf(step, tables, result, this.inputs ?? {}, this.steps));
  }

  log(...values: unknown[]): void {
    this.remark('logs', () => formatLogLine(values));
  }

  progress(share: number | undefined, text?: string): void {
    this.latestProgress = { share, text };
    if (performance.now() - this.progressShownAt < PROGRESS_INTERVAL_MILLISECONDS) return;
    this.progressShownAt = performance.now();
    this.show();
  }

  sourcesOf(input: string): readonly string[] {
    return this.sourcePortsOf(input).map(({ path }) => path);
  }

  sourcePortsOf(input: string): readonly Port[] {
    const binding = this.reader.plan.bindings.find(({ name }) => name === input);
    return binding?.links.flatMap(({ origin }) => origin ?? []) ?? [];
  }

  upstream(): NodeRecord[] {
    const { model } = this.evaluation.scope.engine;
    return [...upstreamOf(model, this.path)].flatMap((path) => model.graph.nodes.get(path) ?? []);
  }

  upstreamValues(): unknown[] {
    const tasks = new Set([this.evaluation]);
    const values = new Set<unknown>();
    for (const task of tasks)
      for (const link of task.links) {
        tasks.add(link.task);
        values.add(valueOf(link));
      }
    return [...values];
  }

  resolve({ path, side, name, keys = [] }: PortReference): unknown {
    if (!side || name === undefined)
      throw new MissingReference(`Name a port of ${path}, as ${path}.out.data.`);
    const port = { path: referencedPath(path, this.path), side, name };
    const handle = printPort(port);
    let value = this.planned?.has(handle) ? this.planned.get(handle) : this.read(port, handle);
    if (value instanceof MissingReference) throw value;
    if (value instanceof DeferredTable) value = value.collected ?? this.missRows(value, port);
    for (const key of keys) {
      if (typeof value !== 'object' || value === null || !(key in value)) {
        const hint = didYouMean(key, Object.keys(value ?? {}));
        throw new MissingReference(`${handle} has no key "${key}".${hint}`);
      }
      value = (value as Record<string, unknown>)[key];
    }
    return value;
  }

  watch<T>(source: BehaviorSubject<T>): T {
    if (this.released) return source.value;
    const { scope } = this.evaluation;
    const movesWithLoop = (source as unknown) === scope.body?.pass;
    const react = (): void => {
      if (movesWithLoop) return this.evaluation.outdate();
      scope.engine.playhead.catchUp();
      this.evaluation.force();
    };
    (this.subscriptions ??= []).push(source.pipe(skip(1)).subscribe(react));
    this.uncache();
    return source.value;
  }

  save(input: string, value: Json): boolean {
    return this.evaluation.scope.engine.save(this.evaluation, input, value);
  }

  get customInputs(): readonly CustomInput[] {
    return this.evaluation.node.record.customInputs ?? [];
  }

  isSet(input: string): boolean {
    return this.reader.plan.bindings.some(({ name }) => name === input);
  }

  declare(inputs: readonly CustomInput[]): void {
    this.evaluation.scope.engine.declare(this.path, inputs);
  }

  get passes(): number[] {
    const passes = [];
    for (let { body } = this.evaluation.scope; body; { body } = body.owner.scope)
      passes.unshift(body.pass.value.index);
    return passes;
  }

  blame(thrown: unknown): NodeError {
    const error = toNodeError(this.path, thrown);
    if (this.outcome && error.culprit === this.path) {
      for (const outcome of this.outcomes) outcome.lateError = error;
      this.uncache();
      this.show();
    }
    return error;
  }

  /** Makes this run depend on a link that is not in its plan. */
  record(link: Link): void {
    const keys = (this.recorded ??= new Map()).get(link.task) ?? new Set();
    if (keys.has(link.key)) return;
    this.recorded.set(link.task, keys.add(link.key));
    this.evaluation.follow(link);
    (this.allReads ??= []).push({ link, seen: see(link) });
  }

  abort(): void {
    (this.controller ??= new AbortController()).abort();
  }

  /** A newer run has taken over. */
  release(): void {
    this.released = true;
    this.subscriptions?.forEach((subscription) => subscription.unsubscribe());
  }

  /** A computed path names a table that is in the kernel. The next run fetches its rows first. */
  private missRows(table: DeferredTable, { path }: Port): never {
    this.evaluation.awaitedRows = table;
    this.missedValue = true;
    if (this.outcome) this.evaluation.force();
    throw new Error(`The rows of ${path} have not come yet.`);
  }

  private read(port: Port, handle: string): unknown {
    let read = (this.readByHandle ??= new Map<string, Read>()).get(handle);
    if (!read) {
      const { evaluation } = this;
      const link = evaluation.scope.link(port, this.path);
      const isThere = typeof link === 'string' || evaluation.follow(link);
      read = {
        port,
        link,
        seen: typeof link === 'string' ? undefined : isThere ? see(link) : NOT_THERE,
      };
      this.readByHandle.set(handle, read);
      (this.allReads ??= []).push(read);
      this.uncache();
      if (!isThere) this.missedValue = true;
      // An accessor read it, after the run. It is made anew once the value is there.
      if (this.outcome && this.released) evaluation.force();
      else if (this.outcome && !isThere) evaluation.scope.engine.scheduler.invalidate(evaluation);
    }
    if (typeof read.link === 'string') return new MissingReference(read.link);
    if (read.seen === NOT_THERE) throw new Error(`${port.path} has not run yet.`);
    if (read.seen !== undefined && read.seen === read.link.task.outcome?.error) throw read.seen;
    return read.seen;
  }

  /** This run's outcome and its copies: the cache's, and one that has come back from the cache. */
  private get outcomes(): Outcome[] {
    const shown = this.evaluation.outcome;
    const isOurs = shown?.values !== undefined && shown.values === this.outcome?.values;
    return [this.outcome, this.cached, isOurs ? shown : undefined].filter(
      (outcome) => outcome !== undefined,
    );
  }

  private uncache(): void {
    if (this.cached) this.evaluation.scope.engine.cache.clear(this.evaluation.node);
    this.cached = undefined;
  }

  private remark(kind: 'warnings' | 'notes' | 'logs', text: () => string): void {
    const earlier = this.remarks[kind];
    if (earlier.length > MAX_REMARKS) return;
    const added =
      earlier.length === MAX_REMARKS ? `(Only the first ${MAX_REMARKS} are shown.)` : text();
    this.remarks = { ...this.remarks, [kind]: [...earlier, added] };
    for (const outcome of this.outcomes) outcome.remarks = this.remarks;
    this.show();
  }

  private show(): void {
    this.evaluation.scope.engine.touch(this.evaluation);
  }
}

function see({ task, key }: Link): unknown {
  return task.outcome?.error ?? task.outcome?.values?.[key];
}
