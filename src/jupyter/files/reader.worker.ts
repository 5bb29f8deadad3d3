import { readFile } from '../../operators/files/formats';
import type { FileContent, KernelJob, ReadOptions } from '../../operators/files/formats/options';
import { Table } from '../../table';

/** What only the page can get: a file beside this one, or the kernel's work. */
export type Question = { extension: string } | { job: KernelJob; bytes: Uint8Array };

/** A file to read, or the answer to a question. */
export type Request =
  (Omit<FileContent, 'sibling'> & { options: ReadOptions }) | { id: number; answer?: Uint8Array };

export interface Outcome {
  remarks: ['note' | 'warn', string][];
  parts: string[];
  value?: unknown;
  table?: Uint8Array;
  failure?: string;
  isPlain?: boolean;
}

export type Reply = { id: number; question: Question } | Outcome;

const awaited: ((answer?: Uint8Array) => void)[] = [];

const send = (reply: Reply, ...transfer: Transferable[]): void =>
  self.postMessage(reply, { transfer });

const ask = (question: Question): Promise<Uint8Array | undefined> =>
  new Promise((resolve) => send({ id: awaited.push(resolve) - 1, question }));

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  if ('id' in data) return awaited[data.id](data.answer);
  const said: Outcome = { remarks: [], parts: [] };
  try {
    const value = await readFile(
      { ...data, sibling: (extension) => ask({ extension }) },
      data.options,
      {
        note: (text) => said.remarks.push(['note', text]),
        warn: (text) => said.remarks.push(['warn', text]),
        offer: (parts) => (said.parts = said.parts.concat(parts)),
        kernel: (job, bytes) => ask({ job, bytes }),
      },
    );
    if (!(value instanceof Table)) return send({ ...said, value });
    const table = value.toIPC({ hidden: true });
    send({ ...said, table }, table.buffer);
  } catch (error) {
    const { name, message } = error as Error;
    send({ ...said, failure: message, isPlain: name === 'Error' });
  }
};
