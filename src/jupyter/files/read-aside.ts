import { nextTurn } from '../../engine';
import type { ReadAside } from '../../operators/files/host';
import { Table } from '../../table';
import type { Reply, Request } from './reader.worker';

/** Each file has a worker of its own, so that Cancel can end it and its memory goes with it. */
export const readAside: ReadAside = async ({ name, bytes, sibling }, options, signal) => {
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
    const reply = await new Promise<Exclude<Reply, { wanted: string }> | undefined>((resolve) => {
      worker.onerror = worker.onmessageerror = giveUp = () => resolve(undefined);
      signal.addEventListener('abort', giveUp);
      worker.onmessage = async ({ data }: MessageEvent<Reply>) =>
        'wanted' in data
          ? send({ extension: data.wanted, bytes: await sibling?.(data.wanted) })
          : resolve(data);
      send({ name, bytes, options });
    });
    signal.throwIfAborted();
    if (!reply) return undefined;
    if ('failure' in reply) {
      // Readers throw plain errors. Any other may be the worker's own, such as code that did not load.
      if (reply.isPlain) throw new Error(reply.failure);
      return undefined;
    }
    return {
      value: reply.table ? Table.fromIPC(reply.table) : reply.value,
      remarks: reply.remarks,
    };
  } finally {
    signal.removeEventListener('abort', giveUp);
    worker.terminate();
  }
};
