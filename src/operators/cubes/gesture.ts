// While the pointer is on a control, the views that follow it are answered from cubes.
import { BehaviorSubject } from 'rxjs';
import { Table } from '../../table';
import type { AnyTable, Watcher } from '../../table/deferred';
import { paced } from '../../table/pace';
import { parted, type Axis } from './axes';
import { Cube } from './cube';
import { isTest, keyOf, type Question } from './question';
import { MAX_CELLS, Scan, Shelf } from './shelf';

/** A control takes its finest steps if each cube stays under this, and so is quick. Each coarser choice may have twice as many. */
const USUAL_CELLS = 250_000;
/** For a view that has not yet had an answer. */
const USUAL_GROUPS = 50;
/** A view whose bins follow its rows may need new cubes on the way, but not one for each move. */
const SCANS_PER_QUESTION = 4;

/** How a control could be cut into steps. */
export interface Offer {
  /** The finest first. */
  readonly choices: readonly (readonly Axis[])[];
  /** The bounds that it has now, which may lie between its stops. */
  readonly held: readonly number[];
}

const gestures = new WeakMap<AnyTable, Gesture>();
/** The most groups that each view has had, under any filter. */
const sizes = new WeakMap<AnyTable, Map<string, number>>();

const shapeOf = ({ steps, group }: Question): string =>
  keyOf(
    steps.filter((step) => !isTest(step)),
    group,
  );

function cellsOf(question: Question, axes: readonly Axis[]): number {
  const { root } = question;
  const groups = sizes.get(root)?.get(shapeOf(question)) ?? USUAL_GROUPS;
  return Math.min(
    root.numRows ?? Infinity,
    axes.reduce((cells, { count }) => cells * count, groups),
  );
}

export class Gesture {
  readonly axes: readonly Axis[];
  /** How many of its cubes are being made. */
  readonly scanning = new BehaviorSubject(0);
  private readonly leaving = new AbortController();
  /** Aborts when the pointer leaves. */
  readonly presence = this.leaving.signal;
  private scansLeft: number;

  /** Starts on the cubes for these questions. */
  constructor(questions: readonly Question[], { choices, held }: Offer) {
    const coarsest = choices[choices.length - 1];
    const possible = questions.filter((question) => cellsOf(question, coarsest) <= MAX_CELLS);
    const suits = (axes: readonly Axis[], at: number): boolean =>
      possible.every((question) => cellsOf(question, axes) <= USUAL_CELLS * 2 ** at);
    this.axes = choices.find(suits) ?? coarsest;
    this.scansLeft = SCANS_PER_QUESTION * possible.length;
    // Small cubes first, so that a map does not hold up the charts beside it.
    for (const question of possible.toSorted(
      (a, b) => cellsOf(a, coarsest) - cellsOf(b, coarsest),
    )) {
      gestures.set(question.root, this);
      const { rest } = this.part(question, held);
      const found = Shelf.of(question.root).find(rest, this.axes);
      if (found instanceof Scan) this.hold(found);
      else if (found === undefined) this.scan(rest);
    }
  }

  /** The pointer has left. Cubes that are ready go on answering. */
  end(): void {
    this.leaving.abort();
  }

  async answer(question: Question, watcher: Watcher): Promise<Table | undefined> {
    const { signal } = watcher;
    const { tests, rest } = this.part(question);
    const shelf = Shelf.of(question.root);
    let found = shelf.find(rest, this.axes);
    if (found === undefined && tests.length > 0) found = this.scan(rest);
    // The browser's own rows give an answer sooner than the scan ends.
    if (found instanceof Scan && question.inKernel) {
      found.holdUntil(signal);
      watcher.progress(undefined, 'Summarising for the gesture');
      await found.done;
      signal.throwIfAborted();
      found = shelf.find(rest, this.axes);
    }
    return found instanceof Cube ? paced(found.answer(tests), signal) : undefined;
  }

  private part(question: Question, held?: readonly number[]) {
    const { tests, rest: steps } = parted(question.steps, this.axes, question.schema, held);
    return { tests, rest: { ...question, steps } };
  }

  private scan(question: Question): Scan | undefined {
    const isOver = this.presence.aborted || this.scansLeft <= 0;
    if (isOver || cellsOf(question, this.axes) > MAX_CELLS) return undefined;
    this.scansLeft--;
    return this.hold(Shelf.of(question.root).start(question, this.axes));
  }

  private hold(scan: Scan): Scan {
    const { scanning } = this;
    scan.holdUntil(this.presence);
    scanning.next(scanning.value + 1);
    void scan.done.then(() => scanning.next(scanning.value - 1));
    return scan;
  }
}

/** Answers a question from a cube if there is one, or one is on its way from the kernel. Otherwise `direct` does. */
export async function answer<Direct>(
  question: Question | undefined,
  watcher: Watcher,
  direct: () => Direct | Promise<Direct>,
): Promise<Table | Direct> {
  if (!question) return direct();
  const { root, inKernel } = question;
  const result = (await gestures.get(root)?.answer(question, watcher)) ?? (await direct());
  // A chart of the browser's rows reads them itself, and gives nothing.
  if (result instanceof Table || inKernel) {
    const [known, shape] = [sizes.get(root) ?? new Map<string, number>(), shapeOf(question)];
    const size = result instanceof Table ? result.numRows : Infinity;
    if (inKernel || size > USUAL_GROUPS)
      sizes.set(root, known.set(shape, Math.max(size, known.get(shape) ?? 1)));
  }
  return result;
}
