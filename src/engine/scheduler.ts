import { nextMacrotask } from '../table/macrotask';
import { isTurnOver } from '../table/pace';
import { findCycle, type Dependency, type Task } from './task';

/**
 * Changes are pushed and work is pulled. A change marks everything downstream as stale; then each
 * observed task asks for the sources that it needs, and runs once they have all settled. Both walks
 * use lists, not recursion, so the length of a chain is not limited by the stack.
 */
export class Scheduler {
  private readonly observed = new Set<Task>();
  private readonly running = new Set<Task>();
  /** Tasks that were still waiting when the queue last ran empty. */
  private readonly waiting = new Set<Task>();
  private queue: Task[] = [];
  private head = 0;
  /** Tasks that began to wait since the last check for cycles. */
  private newlyWaiting: Task[] = [];
  private mayHaveOrphans = false;
  private drainRequested = false;
  private isSpared?: (task: Task) => boolean;

  /** `onPause` is called whenever the scheduler has done what it can for now. */
  constructor(private readonly onPause: () => void) {}

  get busy(): boolean {
    return this.drainRequested || this.head < this.queue.length || this.running.size > 0;
  }

  get runningTasks(): Task[] {
    return [...this.running];
  }

  /** Those that run, and those that are about to. */
  get unfinishedTasks(): Task[] {
    return [...this.running, ...this.queue.slice(this.head).filter((task) => task.stale)];
  }

  /** Keeps a task up to date until the returned function is called. */
  observe(task: Task): () => void {
    task.observers++;
    this.observed.add(task);
    this.enqueue(task);
    let observing = true;
    return () => {
      if (!observing) return;
      observing = false;
      if (task.observers > 0 && --task.observers === 0) this.observed.delete(task);
      if (task.stale) this.suspectOrphans();
    };
  }

  /** Marks a task and all that depends on it as stale, and abandons their runs. */
  invalidate(first: Task): void {
    const pending = [first];
    for (let task = pending.pop(); task; task = pending.pop()) {
      if (this.isSpared?.(task)) continue;
      this.stop(task);
      if (!task.stale) {
        task.stale = true;
        task.invalidated();
        for (const { dependent } of task.dependents) pending.push(dependent);
      }
      if (task.isWanted) this.enqueue(task);
    }
    this.requestDrain();
  }

  /** Makes changes that leave some tasks as they are. The caller must invalidate those later. */
  sparing(isSpared: (task: Task) => boolean, change: () => void): void {
    this.isSpared = isSpared;
    try {
      change();
    } finally {
      this.isSpared = undefined;
    }
  }

  /** Makes `task` follow `source`. If that is stale, `task` waits and is advanced again later. */
  require(task: Task, source: Task): boolean {
    const dependency = this.link(task, source);
    if (!source.stale) return true;
    if (!dependency.isAwaited) {
      dependency.isAwaited = true;
      source.waiters++;
      if (task.waits++ === 0) this.newlyWaiting.push(task);
    }
    this.enqueue(source);
    return false;
  }

  link(dependent: Task, source: Task): Dependency {
    let dependency = dependent.sources.get(source);
    if (!dependency) {
      dependency = { source, dependent, isAwaited: false };
      dependent.sources.set(source, dependency);
      source.dependents.add(dependency);
    }
    return dependency;
  }

  unlink(task: Task): void {
    this.endWaits(task);
    for (const dependency of task.sources.values()) dependency.source.dependents.delete(dependency);
    task.sources.clear();
  }

  markRunning(task: Task): void {
    task.running = true;
    this.running.add(task);
  }

  settle(task: Task): void {
    this.endRunning(task);
    task.stale = false;
    for (const dependency of task.dependents) {
      if (!dependency.isAwaited) continue;
      this.endWait(dependency);
      if (dependency.dependent.waits === 0) this.enqueue(dependency.dependent);
    }
    this.requestDrain();
  }

  /** Abandons a task's run and its waits. It stays stale. */
  stop(task: Task): void {
    task.interrupt();
    this.endRunning(task);
    this.endWaits(task);
  }

  /** Takes a task out for good. Whatever waited for it looks at its sources again. */
  remove(task: Task): void {
    task.observers = 0;
    this.observed.delete(task);
    this.stop(task);
    this.unlink(task);
    for (const { dependent } of task.dependents) this.invalidate(dependent);
    task.stale = false;
  }

  requestDrain(): void {
    if (this.drainRequested) return;
    this.drainRequested = true;
    queueMicrotask(() => this.drain());
  }

  private suspectOrphans(): void {
    this.mayHaveOrphans = true;
    this.requestDrain();
  }

  private endRunning(task: Task): void {
    if (task.running) this.running.delete(task);
    task.running = false;
  }

  private endWait(dependency: Dependency): void {
    dependency.isAwaited = false;
    dependency.source.waiters--;
    if (--dependency.dependent.waits === 0 && this.waiting.size > 0)
      this.waiting.delete(dependency.dependent);
  }

  private endWaits(task: Task): void {
    if (task.waits === 0) return;
    for (const dependency of task.sources.values())
      if (dependency.isAwaited) this.endWait(dependency);
    this.suspectOrphans();
  }

  private enqueue(task: Task): void {
    if (task.queued || !task.stale) return;
    task.queued = true;
    this.queue.push(task);
    this.requestDrain();
  }

  private drain(): void {
    while (this.head < this.queue.length) {
      if (isTurnOver()) {
        nextMacrotask(() => this.drain());
        this.onPause();
        return;
      }
      const task = this.queue[this.head++];
      task.queued = false;
      if (task.stale && !task.running && task.waits === 0 && task.isWanted) task.advance();
      if (this.head === this.queue.length) this.breakCycles();
    }
    this.queue = [];
    this.head = 0;
    if (this.mayHaveOrphans) this.stopOrphans();
    this.drainRequested = false;
    if (this.queue.length > 0) this.requestDrain();
    this.onPause();
  }

  /** Stops work that no observed task is waiting for any more. */
  private stopOrphans(): void {
    const wanted = new Set(this.observed);
    for (const task of wanted) for (const source of task.awaitedSources) wanted.add(source);
    for (const task of [...this.running, ...this.waiting]) if (!wanted.has(task)) this.stop(task);
    this.mayHaveOrphans = false;
  }

  /** With the queue empty, tasks that wait for one another in a ring would wait for ever. */
  private breakCycles(): void {
    const starts = this.newlyWaiting.filter((task) => task.waits > 0);
    this.newlyWaiting = [];
    for (const task of starts) this.waiting.add(task);
    const cleared = new Set<Task>();
    for (const start of starts) {
      while (start.waits > 0) {
        const cycle = findCycle(start, cleared);
        if (!cycle) break;
        for (const task of cycle) this.stop(task);
        for (const task of cycle) task.failInCycle(cycle);
      }
    }
  }
}
