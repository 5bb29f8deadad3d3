/** That one task follows another. */
export interface Dependency {
  readonly source: Task;
  readonly dependent: Task;
  isAwaited: boolean;
}

/** Something that the scheduler keeps up to date. Its state is in flags, since sets cost more than a small node's run. */
export abstract class Task {
  /** Its result may be out of date. A running or waiting task is stale too. */
  stale = true;
  queued = false;
  running = false;
  observers = 0;
  /** How many sources it waits for. */
  waits = 0;
  /** How many dependents wait for it. */
  waiters = 0;
  readonly sources = new Map<Task, Dependency>();
  readonly dependents = new Set<Dependency>();
  /** A task that this one awaits in the middle of its run, as a loop awaits its body. */
  awaiting?: Task;

  get isWanted(): boolean {
    return this.observers > 0 || this.waiters > 0;
  }

  get awaitedSources(): Task[] {
    return [...this.sources.values()].filter((one) => one.isAwaited).map((one) => one.source);
  }

  /** Takes one step: waits for sources with `require`, starts a run, or calls `settle`. */
  abstract advance(): void;
  /** Hears that it has just become stale. */
  invalidated(): void {}
  /** Abandons the run, if there is one. */
  abstract interrupt(): void;
  abstract failInCycle(cycle: readonly Task[]): void;
}

/** A ring of waits reachable from `start`. Tasks found to reach none are added to `cleared`. */
export function findCycle(start: Task, cleared: Set<Task>): Task[] | undefined {
  const waitsOf = (task: Task): Task[] => (task.awaiting ? [task.awaiting] : task.awaitedSources);
  const trail = [{ task: start, waits: waitsOf(start) }];
  const onTrail = new Map([[start, 0]]);
  while (trail.length > 0) {
    const { task, waits } = trail[trail.length - 1];
    const next = waits.pop();
    if (!next) {
      cleared.add(task);
      onTrail.delete(task);
      trail.pop();
    } else if (onTrail.has(next)) {
      return trail.slice(onTrail.get(next)).map((step) => step.task);
    } else if (!cleared.has(next)) {
      onTrail.set(next, trail.length);
      trail.push({ task: next, waits: waitsOf(next) });
    }
  }
  return undefined;
}
