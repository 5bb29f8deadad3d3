import { nextTurn } from '../../engine';
import type { ReadAside } from '../../operators/files/host';
import { Table } from '../../table';
import type { Outcome, Reply, Request } from './reader.worker';

/** Each file has a worker of its own, so that Cancel can end it and its memory goes with it. */
export const readAside: ReadAside = async ({ name, bytes, sibling }, options, reading, signal) => {
  // The bytes have just been joined, and sending them is another long copy.
  await nextTurn(signal);
  let worker: Worker;
  try {
    worker = new Worker(new URL('./reader.worker.ts', import.meta.url));
  } catch {
    // A content security policy may forbid workers.
    return undefined;
  }
  const send = (request: Request): void => worker.postMessage(request);
  let giveUp = (): void => undefined;
  try {
    const outcome = await new Promise<Outcome | undefined>((resolve, reject) => {
      worker.onerror = worker.onmessageerror = giveUp = () => resolve(undefined);
      signal.addEventListener('abort', giveUp);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if (!('question' in data)) return resolve(data);
        const { id, question } = data;
        Promise.resolve(
          'job' in question
            ? reading.kernel?.(question.job, question.bytes)
            : sibling?.(question.extension),
        ).then((answer) => send({ id, answer }), reject);
      };
      send({ name, bytes, options });
    });
    signal.throwIfAborted();
    // Readers throw plain errors. Any other may be the worker's own, such as code that did not load.
    if (!outcome || outcome.isPlain === false) return undefined;
    reading.offer?.(outcome.parts);
    if (outcome.failure !== undefined) throw new Error(outcome.failure);
    for (const [kind, text] of outcome.remarks) reading[kind](text);
    return { value: outcome.table ? Table.fromIPC(outcome.table) : outcome.value };
  } finally {
    signal.removeEventListener('abort', giveUp);
    worker.terminate();
  }
};
