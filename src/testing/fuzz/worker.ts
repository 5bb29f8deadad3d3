import { parentPort, workerData } from 'node:worker_threads';
import { mulberry32 } from '../../engine/code/utils/index';
import { mutator } from './mutate';
import { TARGETS } from './targets';

/** What the language says when code trips, as opposed to what a parser says on purpose. */
const isClear = (error) =>
  error instanceof Error &&
  error.message !== '' &&
  // That is the last resort for a library's failure, and these readers are our own.
  !/could not be read as (csv|xlsx)/.test(error.message) &&
  !/^(Type|Range|Reference|Syntax|Assertion)Error$/.test(error.name);

const { names, seed, runs } = workerData;
for (const name of names.length > 0 ? names : Object.keys(TARGETS)) {
  const { make, read } = TARGETS[name];
  let refused = 0;
  for (let run = seed; run < seed + runs; run++) {
    const input = make(mutator(mulberry32(run)));
    parentPort.postMessage({ name, run, input });
    try {
      await read(input);
    } catch (error) {
      if (isClear(error)) refused++;
      else parentPort.postMessage({ fault: String(error?.stack ?? error).slice(0, 600) });
    }
  }
  parentPort.postMessage({ summary: `${name}: ${runs - refused} read, ${refused} refused` });
}
