import { nextMacrotask } from './macrotask';

/** With what follows it, a turn stays under 100 ms. Shorter ones would slow a drag, as the page draws between them. */
const TURN_MILLISECONDS = 55;
/** Few enough that their numbers stay in the processor's cache. */
export const SLICE_ROWS = 2 ** 15;

let turnEnd: number | undefined;

/** Whether long work should give the page a turn. All who ask share one allowance, since a chain of promises starves the page as surely as a loop does. */
export function isTurnOver(now = performance.now()): boolean {
  if (turnEnd !== undefined) return now > turnEnd;
  turnEnd = performance.now() + TURN_MILLISECONDS;
  nextMacrotask(() => (turnEnd = undefined));
  return false;
}

export async function nextTurn(signal: AbortSignal): Promise<void> {
  await new Promise<void>(nextMacrotask);
  signal.throwIfAborted();
}

/** A pass over many rows that gives the page its turns, and ends when it is no longer wanted. */
export async function inSlices(
  count: number,
  signal: AbortSignal,
  step: (from: number, to: number) => void,
  rows = SLICE_ROWS,
): Promise<void> {
  for (let from = 0; from < count; from += rows) {
    if (count > rows && isTurnOver()) await nextTurn(signal);
    step(from, Math.min(count, from + rows));
  }
}
