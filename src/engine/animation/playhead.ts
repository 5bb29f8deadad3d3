import { BehaviorSubject } from 'rxjs';
import { batch } from '../batch';
import type { Evaluation } from '../evaluation';
import type { Model } from '../model';
import type { GraphNode } from '../node';
import type { Scheduler } from '../scheduler';
import type { Task } from '../task';
import { Clock, frameAt } from './clock';

interface PlayheadOwner {
  /** Takes in a node's new constants. */
  refresh(node: GraphNode): void;
  show(node: GraphNode): void;
}

/**
 * Where a graph is on its timeline. Moving it re-runs what is animated and nothing else. Sinks with
 * an effect outside the page, such as To Python, are left behind until something else changes.
 */
export class Playhead {
  /** In seconds, for views. Move it with `seek`. */
  readonly time = new BehaviorSubject(0);
  /** Whether there are tracks, or something that has run follows the clock. */
  readonly isAnimated = new BehaviorSubject(false);
  readonly clock = new Clock();
  /** The latest change was a move of the playhead, so its results are neither cached nor saved. */
  isFrame = false;

  private readonly behind = new Set<Evaluation>();
  private isSeeking = false;

  constructor(
    private readonly model: Model,
    private readonly scheduler: Scheduler,
    private readonly owner: PlayheadOwner,
  ) {}

  seek(seconds: number): void {
    if (!Number.isFinite(seconds)) throw new Error('The time must be a number of seconds.');
    const time = Math.min(this.model.graph.timeline.length, Math.max(0, seconds));
    this.isFrame = this.isSeeking = true;
    try {
      this.scheduler.sparing(
        (task) => this.leaveBehind(task),
        () => this.moveTo(time),
      );
    } finally {
      this.isSeeking = false;
    }
    if (time !== this.time.value) this.time.next(time);
  }

  /** Hears of a change other than a frame, with which the sinks that were left behind catch up. */
  catchUp(): void {
    if (this.isSeeking) return;
    this.isFrame = false;
    for (const task of this.behind) {
      task.node.stale = undefined;
      if (this.model.nodes.get(task.node.path) === task.node) this.scheduler.invalidate(task);
    }
    this.behind.clear();
  }

  /** Takes in the timeline of a new graph. */
  followGraph(): void {
    const { length, fps } = this.model.graph.timeline;
    const { sequence } = this.clock;
    if (length !== sequence.value.length || fps !== sequence.value.fps) {
      sequence.next({ length, fps });
      this.seek(this.time.value);
    }
    this.catchUp();
    if (this.model.graph.tracks.size > 0 || !this.scheduler.busy) this.review();
  }

  /** Brings `isAnimated` up to date. Frames never end it: a play bar must not go while it plays. */
  review(): void {
    const isAnimated = this.model.graph.tracks.size > 0 || this.isFollowed;
    if (isAnimated !== this.isAnimated.value && (isAnimated || !this.isFrame))
      this.isAnimated.next(isAnimated);
  }

  private get isFollowed(): boolean {
    return this.clock.time.observed || this.clock.frame.observed;
  }

  private moveTo(time: number): void {
    const { model, clock } = this;
    model.time = time;
    batch(() => {
      for (const path of new Set([...model.graph.tracks.values()].map((track) => track.path))) {
        const node = model.nodes.get(path);
        if (node?.seek(time)) this.owner.refresh(node);
      }
    });
    if (time !== clock.time.value) {
      clock.ticks++;
      clock.time.next(time);
    }
    const frame = frameAt(time, model.graph.timeline);
    if (frame !== clock.frame.value) clock.frame.next(frame);
  }

  private leaveBehind(task: Task): boolean {
    const { node, input, scope } = task as Evaluation;
    const { sink, followsFrames } = node.operatorClass ?? {};
    if (!sink || followsFrames || node.passive || input !== undefined || scope.body) return false;
    if (!this.behind.has(task as Evaluation)) {
      this.behind.add(task as Evaluation);
      node.stale = 'It holds an earlier frame: playing sends nothing out of the graph.';
      this.owner.show(node);
    }
    return true;
  }
}
