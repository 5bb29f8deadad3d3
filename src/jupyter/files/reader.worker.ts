import { readWithRemarks } from '../../operators/files/formats';
import type { FileContent, Parsed, ReadOptions } from '../../operators/files/formats/options';
import { Table } from '../../table';

/** A file to read, or the sibling that was asked for. */
export type Request =
  | (Omit<FileContent, 'sibling'> & { options: ReadOptions })
  | { extension: string; bytes?: Uint8Array };

export type Reply =
  { wanted: string } | { failure: string; isPlain: boolean } | (Parsed & { table?: Uint8Array });

const awaited = new Map<string, (bytes?: Uint8Array) => void>();

const send = (reply: Reply, ...transfer: Transferable[]): void =>
  self.postMessage(reply, { transfer });

/** A reader asks for each extension once. */
const sibling = (extension: string): Promise<Uint8Array | undefined> =>
  new Promise((resolve) => {
    awaited.set(extension, resolve);
    send({ wanted: extension });
  });

self.onmessage = async ({ data }: MessageEvent<Request>) => {
  if ('extension' in data) return awaited.get(data.extension)?.(data.bytes);
  try {
    const { value, remarks } = await readWithRemarks({ ...data, sibling }, data.options);
    if (!(value instanceof Table)) return send({ value, remarks });
    const table = value.toIPC({ hidden: true });
    send({ value: undefined, table, remarks }, table.buffer);
  } catch (error) {
    const { name, message } = error as Error;
    send({ failure: message, isPlain: name === 'Error' });
  }
};
