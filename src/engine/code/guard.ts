import { nextMacrotask } from '../../table/macrotask';
import type { RunContext } from '../operator';

const DEFAULT_BUSY_SECONDS = 5;
const DEFAULT_TOTAL_SECONDS = 60;
const MAX_STRIDE = 1024;

export class TimeLimitError extends Error {
  constructor(seconds: number) {
    super(
      `Stopped after ${seconds} s. If this is not an endless loop, raise the time limit for code ` +
        'in Settings, under Graph Cell.',
    );
  }
}

export interface Guard {
  /** Called in every loop and function of user code. Throws once the code has run too long. */
  tick(): void;
  /** Times a call that awaits, whose loops let the page go on and so never seem busy. */
  during<T>(call: Promise<T>): Promise<T>;
}

/** Code must run on the page's thread, since it makes functions and elements. This stops it there. */
export function createGuard(context: RunContext): Guard {
  const busySeconds = context.setting('codeTimeLimit', DEFAULT_BUSY_SECONDS);
  const totalSeconds = Math.max(
    busySeconds,
    context.setting('asyncCodeTimeLimit', DEFAULT_TOTAL_SECONDS),
  );
  let busySince: number | undefined;
  let awaitingSince: number | undefined;
  let lastCheck = 0;
  // Reading the clock is slow beside a tight loop, so it is read less often while ticks come fast.
  let stride = 1;
  let countdown = 1;

  function check(): void {
    const now = performance.now();
    stride = now - lastCheck < 1 ? Math.min(stride * 2, MAX_STRIDE) : 1;
    lastCheck = now;
    // Stays at 1 if this throws, so that code which catches the error meets it again at once.
    countdown = 1;
    if (busySince === undefined) {
      busySince = now;
      nextMacrotask(() => {
        busySince = undefined;
        stride = countdown = 1;
      });
    }
    context.signal.throwIfAborted();
    if (now - busySince > busySeconds * 1000) throw new TimeLimitError(busySeconds);
    if (now - (awaitingSince ?? now) > totalSeconds * 1000) throw new TimeLimitError(totalSeconds);
    countdown = stride;
  }

  return {
    tick() {
      if (--countdown === 0) check();
    },
    during(call) {
      awaitingSince = performance.now();
      return call.finally(() => (awaitingSince = undefined));
    },
  };
}
