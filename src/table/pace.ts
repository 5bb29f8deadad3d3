import { nextMacrotask } from './macrotask';

/** With what follows it, a turn stays under 100 ms. Shorter ones would slow a drag, as the page draws between them. */
const TURN_MILLISECONDS = 55;
/** Work that has outlasted a turn is no drag, and leaves more room for a garbage collection. */
const LATER_TURN_MILLISECONDS = 35;
/** Few enough that their numbers stay in the processor's cache. */
export const SLICE_ROWS = 2 ** 15;

let turnEnd: number | undefined;

/** Whether long work should give the page a turn. All who ask share one allowance, since a chain of promises starves the page as surely as a loop does. */
export function isTurnOver(): boolean {
  if (turnEnd !== undefined) return performance.now() > turnEnd;
  turnEnd = performance.now() + TURN_MILLISECONDS;
  nextMacrotask(() => (turnEnd = undefined));
  return false;
}

export async function nextTurn(signal: AbortSignal): Promise<void> {
  await new Promise<void>(nextMacrotask);
  signal.throwIfAborted();
}

/**
 * Long work, written so that it can pause. Where it yields nothing it may go on at once; `true`
 * asks for a new turn, and a promise is waited for. `paced` or `finish` runs it.
 */
export type Work<T> = Generator<Promise<unknown> | true | undefined, T, undefined>;

/** A pass over many rows, which can pause between its slices. */
export function* sliced(
  count: number,
  pass: (from: number, to: number) => void,
  rows = SLICE_ROWS,
): Work<void> {
  for (let from = 0; from < count; from += rows) {
    if (count > rows) yield;
    pass(from, Math.min(count, from + rows));
  }
}

/** Goes before a quick pass over `count` rows that cannot be sliced. */
export function* wholeTurn(count: number): Work<void> {
  if (count > SLICE_ROWS) yield count > 1_500_000 || undefined;
}

export function* awaited<T>(promise: Promise<T>): Work<T> {
  let result: T | undefined;
  yield promise.then((value) => (result = value));
  return result as T;
}

/** The numbers below `count` that pass a test, or all of them. */
export function* rowsWhere(count: number, test?: (row: number) => boolean): Work<Uint32Array> {
  const rows = new Uint32Array(count);
  let kept = 0;
  yield* sliced(count, (from, to) => {
    for (let row = from; row < to; row++) if (!test || test(row)) rows[kept++] = row;
  });
  return kept > count / 2 ? rows.subarray(0, kept) : rows.slice(0, kept);
}

/** Runs work, giving the page its turns, until it is no longer wanted. Short work stays synchronous. */
export function paced<T>(work: Work<T>, signal: AbortSignal, deadline = Infinity): T | Promise<T> {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
    if (!value && !isTurnOver() && performance.now() < deadline) continue;
    return (value instanceof Promise ? value : nextTurn(signal)).then(() =>
      paced(work, signal, performance.now() + LATER_TURN_MILLISECONDS),
    );
  }
}

/** Runs work with no pause. For small tables, and in a worker. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
    if (value instanceof Promise) throw new Error('This work has to wait, so it must be paced.');
  }
}

export async function inSlices(
  count: number,
  signal: AbortSignal,
  pass: (from: number, to: number) => void,
  rows?: number,
): Promise<void> {
  await paced(sliced(count, pass, rows), signal);
}
