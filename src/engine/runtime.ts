import {
  BehaviorSubject,
  filter,
  firstValueFrom,
  Subject,
  Subscription,
  type Unsubscribable,
} from 'rxjs';
import {
  removeEdges,
  setNodeKey,
  type Edge,
  type Graph,
  type GraphStore,
  type Json,
  type Port,
} from '../document';
import { Playhead } from './animation/playhead';
import { batch } from './batch';
import { ResultCache } from './cache';
import { Display } from './display';
import { connect, editInput } from './editing';
import type { Engine } from './engine';
import { messageOf, type NodeError } from './errors';
import { Evaluation } from './evaluation';
import type { GraphEvent, RunEvent } from './events';
import type { FieldOwner, SomeField } from './field';
import type { Hosts } from './hosts';
import { Loops } from './loop-structure';
import { Model } from './model';
import type { GraphNode } from './node';
import type { Registry } from './registry';
import { Scheduler } from './scheduler';
import { Scope } from './scope';
import { warningsBehind, type Warning } from './warnings';

export interface RuntimeOptions {
  store: GraphStore;
  registry: Registry;
  hosts?: Hosts;
  /** Several graphs may share one, and so one bound on memory. */
  cache?: ResultCache;
}

/** Keeps a stored graph's nodes in step with it and, once live, their results too. */
export class Runtime {
  readonly store: GraphStore;
  readonly model: Model;
  readonly hosts: Hosts;
  readonly loops: Loops;
  readonly playhead: Playhead;
  /** Until it is live, nothing runs. */
  readonly live = new BehaviorSubject(false);
  readonly busy = new BehaviorSubject(false);
  /** Emits once `model` has taken in a new graph, or a newly registered operator. */
  readonly changed = new Subject<void>();
  readonly graphEvents = new Subject<GraphEvent>();
  readonly runEvents = new Subject<RunEvent>();

  /** The evaluations, from which a result can be traced to its sources. @internal */
  readonly root: Scope;

  private readonly engine: Engine;
  private readonly display: Display;
  private readonly paused = new Subject<void>();
  /** How many want each path observed, whether or not it exists or the graph is live. */
  private readonly watched = new Map<string, number>();
  private readonly observing = new Map<GraphNode, () => void>();
  private readonly portOfField = new WeakMap<SomeField, Port>();
  private unsaved: { evaluation: Evaluation; input: string; value: Json }[] = [];
  private readonly subscription = new Subscription();

  constructor({ store, registry, hosts = {}, cache = new ResultCache() }: RuntimeOptions) {
    this.store = store;
    this.hosts = hosts;
    this.model = new Model(registry);
    this.loops = new Loops(this.model);
    const scheduler = new Scheduler(() => this.onPause());
    this.playhead = new Playhead(this.model, scheduler, {
      refresh: (node) => this.refresh(node),
      show: (node) => this.show(node),
    });
    this.engine = {
      model: this.model,
      loops: this.loops,
      scheduler,
      playhead: this.playhead,
      cache,
      hosts,
      runEvents: this.runEvents,
      touch: (evaluation) => this.touch(evaluation),
      save: (evaluation, input, value) => {
        // In a loop the write would start the loop again, on every pass.
        if (store.readOnly || evaluation.scope.body || this.playhead.isFrame) return false;
        this.unsaved.push({ evaluation, input, value });
        return true;
      },
      declare: (path, inputs) => {
        if (store.readOnly) return;
        const graph = setNodeKey(this.graph, path, 'customInputs', inputs);
        store.apply({ graph }, { undoable: false });
      },
    };
    this.root = new Scope(this.engine);
    this.display = new Display(this.engine, this.root);
    this.subscription.add(
      store.state.subscribe(({ graph }) => graph !== this.model.graph && this.takeIn(graph)),
    );
    this.subscription.add(registry.changed.subscribe(() => this.takeIn(this.model.graph)));
  }

  get graph(): Graph {
    return this.model.graph;
  }

  node(path: string): GraphNode | undefined {
    return this.model.nodes.get(path);
  }

  /** Makes the graph live: from now on its sinks, and what is observed, are kept up to date. */
  start(): void {
    if (this.live.value) return;
    this.live.next(true);
    for (const node of this.model.nodes.values()) this.updateObservation(node);
  }

  /**
   * Runs the graph as a cell is run: what reads the outside world, and what failed, runs again.
   * Gives the failures that reach a sink. Aborting `signal` cancels what is running; its
   * reason, if that is a text, is their error.
   */
  async run(signal?: AbortSignal): Promise<NodeError[]> {
    this.start();
    this.playhead.catchUp();
    for (const task of this.allTasks()) {
      const { outcome, node } = task;
      const isOutward =
        node.operatorClass?.cacheable === false && task.input === undefined && !node.record.frozen;
      if (isOutward || outcome?.lateError || outcome?.error?.culprit === node.path) task.force();
    }
    const cancel = (): void =>
      this.cancel(undefined, typeof signal?.reason === 'string' ? signal.reason : 'Interrupted.');
    signal?.addEventListener('abort', cancel);
    await this.settled();
    signal?.removeEventListener('abort', cancel);
    return this.failures;
  }

  /** Resolves when nothing is running or due to run. */
  async settled(): Promise<void> {
    if (!this.engine.scheduler.busy) return;
    await firstValueFrom(this.paused.pipe(filter(() => !this.engine.scheduler.busy)), {
      defaultValue: undefined,
    });
  }

  /** Whether a sink with an effect outside the page, such as To Python, is yet to take in a change. */
  get hasEffectsDue(): boolean {
    const isDue = (node: GraphNode): boolean | undefined =>
      node.operatorClass?.sink &&
      !node.operatorClass.followsFrames &&
      this.root.existing({ node })?.stale;
    return this.engine.scheduler.busy && [...this.observing.keys()].some(isDue);
  }

  /** Resolves when the scheduler next has done what it can for now. */
  nextPause(): Promise<void> {
    return firstValueFrom(this.paused, { defaultValue: undefined });
  }

  /** The errors that keep a sink from its result, one for each culprit. */
  get failures(): NodeError[] {
    const errors = [...this.observing.keys()]
      .filter((node) => node.operatorClass?.sink)
      .flatMap((node) => this.root.existing({ node })?.outcome?.error ?? []);
    return [...new Map(errors.map((error) => [error.culprit, error])).values()];
  }

  /** What these nodes, and all that their results come from, warn of. Ask once the graph has settled. */
  warningsOf(nodes: readonly GraphNode[]): Warning[] {
    return warningsBehind(nodes.flatMap((node) => this.root.existing({ node }) ?? []));
  }

  /** The nodes whose results follow from an input. A view, and what feeds it, do not count as following its own selection. */
  dependentsOf(node: GraphNode, input: string): GraphNode[] {
    const isMirrored = Object.values(node.operatorClass?.mirrors ?? {}).includes(input);
    const own = this.root.existing({ node });
    const first = [this.root.existing({ node, input }), isMirrored ? undefined : own];
    const tasks = new Set(first.filter((task) => task !== undefined));
    for (const task of tasks)
      for (const { dependent } of task.dependents)
        if (dependent !== own) tasks.add(dependent as Evaluation);
    const feeding = new Set(isMirrored && own ? [own] : []);
    for (const task of feeding)
      for (const source of task.sources.keys()) feeding.add(source as Evaluation);
    return [...tasks]
      .filter((task) => task.input === undefined && !feeding.has(task))
      .map((task) => task.node);
  }

  /** Keeps a node up to date although no sink needs it, as for a preview. */
  observe(path: string): Unsubscribable {
    const count = (change: number): void => {
      const total = (this.watched.get(path) ?? 0) + change;
      if (total > 0) this.watched.set(path, total);
      else this.watched.delete(path);
      const node = this.node(path);
      if (node) this.updateObservation(node);
    };
    count(1);
    return new Subscription(() => count(-1));
  }

  /** Makes the graph live, runs what a port needs, and gives its value or throws the failure. */
  async read(port: Port): Promise<unknown> {
    this.start();
    for (;;) {
      const link = this.root.link(port);
      if (typeof link === 'string') throw new Error(link);
      const release = this.engine.scheduler.observe(link.task);
      await this.settled();
      release();
      const { stale, outcome } = link.task;
      if (outcome?.error && !stale) throw outcome.error;
      // Otherwise an edit came between the settling and now, and the port is looked up again.
      if (outcome?.values && !stale) return outcome.values[link.key];
    }
  }

  /** Gives an input a value that is not saved, as during a drag. `undefined`, or an edit, ends it. */
  preview(path: string, input: string, value: unknown): void {
    const node = this.node(path);
    if (!node) return;
    node.override(input, value);
    this.playhead.catchUp();
    this.refresh(node);
  }

  /** Saves an input's value as one undo step, and ends its preview. Throws if it does not fit. */
  setInput(path: string, input: string, value: Json | undefined): void {
    try {
      this.store.apply({ graph: editInput(this.model, path, input, value) });
    } finally {
      this.preview(path, input, undefined);
    }
  }

  /** Saves an edge as one undo step. Throws if its types do not fit or it closes a cycle. */
  connect(edge: Edge): void {
    this.store.apply({ graph: connect(this.model, edge) });
  }

  /** Runs a node again, whatever is cached. */
  rerun(path: string): void {
    const node = this.node(path);
    if (!node) return;
    this.playhead.catchUp();
    this.engine.cache.clear(node);
    for (const task of this.tasksOf(node)) task.force();
  }

  /** Forgets every result, so that a live graph computes them all again. */
  clearCache(): void {
    for (const path of this.model.nodes.keys()) this.rerun(path);
  }

  /** Ends one node's run, or every run, with an error. */
  cancel(path?: string, message = 'Cancelled.'): void {
    const { scheduler } = this.engine;
    const tasks = path === undefined ? scheduler.unfinishedTasks : scheduler.runningTasks;
    for (const task of tasks) {
      if (!(task instanceof Evaluation) || (path ?? task.node.path) !== task.node.path) continue;
      if (path !== undefined || !task.scope.body) task.cancel(message);
    }
  }

  /** Chooses the pass that a loop's body shows. `path` is the loop's Begin. */
  inspectPass(path: string, index: number): void {
    const pass = this.node(path)?.inspectedPass;
    pass?.next({ ...pass.value, index });
  }

  dispose(): void {
    if (this.subscription.closed) return;
    this.subscription.unsubscribe();
    for (const node of this.model.nodes.values()) this.release(node);
    this.model.nodes.clear();
    for (const subject of [
      this.paused,
      this.changed,
      this.graphEvents,
      this.runEvents,
      this.busy,
      this.live,
      this.playhead.time,
      this.playhead.isAnimated,
    ]) {
      subject.complete();
    }
  }

  private takeIn(graph: Graph): void {
    const { added, removed, changed, structural, events } = batch(() => this.model.update(graph));
    if (structural) this.loops.reset();
    for (const node of removed) this.release(node);
    for (const node of added) this.adopt(node);
    const suspects = structural ? this.allTasks() : changed.flatMap((node) => this.tasksOf(node));
    for (const task of suspects) task.replan();
    for (const node of [...added, ...changed]) {
      this.updateObservation(node);
      this.display.touch(node);
    }
    for (const event of events) {
      const node = event.type === 'edgeRemoved' && this.node(event.edge.to.path);
      if (!node) continue;
      const { name } = event.edge.to;
      if (name in node.inputs && this.model.edgesInto(node, name).length === 0)
        node.showConstant(name);
    }
    if (structural) this.display.touchAll();
    this.playhead.followGraph();
    this.changed.next();
    // A live graph shows its statuses once the scheduler has had its turn, so that nothing flickers.
    if (this.live.value) this.engine.scheduler.requestDrain();
    else this.display.flush();
    for (const event of events) this.graphEvents.next(event);
  }

  private readonly fieldOwner: FieldOwner = {
    setValue: (field, value) => {
      const port = this.portOfField.get(field);
      if (port?.side !== 'par') throw new Error('An output gets its value from its operator.');
      this.preview(port.path, port.name, value);
    },
    connect: (source, target) => {
      const edge = { from: this.portOfField.get(source), to: this.portOfField.get(target) } as Edge;
      this.connect(edge);
      return new Subscription(() => this.store.apply({ graph: removeEdges(this.graph, [edge]) }));
    },
  };

  private adopt(node: GraphNode): void {
    const { path, operator } = node;
    if (!operator) return;
    operator.owner = {
      runtime: this,
      invalidate: () => this.rerun(path),
      setStale: (text) => {
        node.stale = text;
        this.show(node);
      },
    };
    for (const [side, fields] of [
      ['par', node.inputs],
      ['out', node.outputs],
    ] as const) {
      for (const name in fields) {
        fields[name].owner = this.fieldOwner;
        this.portOfField.set(fields[name], { path, side, name });
      }
    }
  }

  private release(node: GraphNode): void {
    this.observing.get(node)?.();
    this.observing.delete(node);
    for (const scope of [this.root, ...this.loops.scopes]) scope.remove(node);
    this.engine.cache.clear(node);
    if (node.operator) node.operator.owner = undefined;
    node.operator?.dispose();
    node.status.complete();
  }

  private updateObservation(node: GraphNode): void {
    const isSink = node.operatorClass?.sink === true && !node.record.bypass;
    const wanted =
      this.live.value && !this.graph.refusal && (isSink || this.watched.has(node.path));
    if (wanted === this.observing.has(node)) return;
    if (wanted) this.observing.set(node, this.engine.scheduler.observe(this.root.task({ node })));
    else {
      this.observing.get(node)?.();
      this.observing.delete(node);
    }
  }

  private tasksOf(node: GraphNode): Evaluation[] {
    return [this.root, ...this.loops.scopes].flatMap((scope) => scope.tasks(node));
  }

  private allTasks(): Evaluation[] {
    return [this.root, ...this.loops.scopes].flatMap((scope) => scope.tasks());
  }

  private touch(evaluation: Evaluation): void {
    // A body changes on every pass, so it is shown only when its End is.
    if (evaluation.scope.body) return;
    this.display.touch(evaluation.node);
    if (evaluation.bodyScope) this.touchBody(evaluation);
    this.engine.scheduler.requestDrain();
  }

  private touchBody({ run, bodyScope }: Evaluation): void {
    if (run) return;
    for (const task of bodyScope?.tasks() ?? []) {
      this.display.touch(task.node);
      this.touchBody(task);
    }
  }

  private refresh(node: GraphNode): void {
    for (const task of this.tasksOf(node)) task.replan();
    this.show(node);
  }

  private show(node: GraphNode): void {
    this.display.touch(node);
    this.engine.scheduler.requestDrain();
  }

  private saveForEndedRuns(): void {
    const due = this.unsaved.filter(({ evaluation }) => !evaluation.run);
    this.unsaved = this.unsaved.filter((entry) => !due.includes(entry));
    for (const {
      evaluation: { node },
      input,
      value,
    } of due) {
      try {
        if (this.node(node.path) === node)
          this.store.apply(
            { graph: editInput(this.model, node.path, input, value) },
            { undoable: false },
          );
      } catch (error) {
        node.complaints = [
          ...node.complaints,
          `"${input}" could not be saved. ${messageOf(error)}`,
        ];
        this.display.touch(node);
      }
    }
  }

  private onPause(): void {
    if (this.unsaved.length > 0) this.saveForEndedRuns();
    const { busy } = this.engine.scheduler;
    if (busy) this.display.flushSoon();
    else this.display.flush();
    if (!busy) this.playhead.review();
    // Work that ends within one turn still reports being busy, so that listeners see it settle.
    if (this.live.value && !this.busy.value) this.busy.next(true);
    if (!busy && this.busy.value) this.busy.next(false);
    this.paused.next();
  }
}
