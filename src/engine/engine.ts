import type { Subject } from 'rxjs';
import type { CustomInput, Json } from '../document';
import type { Playhead } from './animation';
import type { ResultCache } from './cache';
import type { Evaluation } from './evaluation';
import type { RunEvent } from './events';
import type { Hosts } from './hosts';
import type { Loops } from './loop-structure';
import type { Model } from './model';
import type { Scheduler } from './scheduler';

/** The parts of a `Runtime` that its evaluations share. */
export interface Engine {
  readonly model: Model;
  readonly loops: Loops;
  readonly scheduler: Scheduler;
  readonly playhead: Playhead;
  readonly cache: ResultCache;
  readonly hosts: Hosts;
  readonly runEvents: Subject<RunEvent>;
  /** Says that an evaluation has something new to show. Statuses go out when the scheduler pauses. */
  touch(evaluation: Evaluation): void;
  /** See `RunContext.save`. */
  save(evaluation: Evaluation, input: string, value: Json): boolean;
  /** See `RunContext.declare`. */
  declare(path: string, inputs: readonly CustomInput[]): void;
}
