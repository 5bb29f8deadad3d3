import type { JsonObject } from '../../document';
import { Unavailable } from '../saved';
import type { Called, KernelHost, KernelVariable, Parcel, Reading, Transfer } from './host';

/** Checked by `graphcell/_messages.py`, which is the other end. */
export const PROTOCOL = 1;

export interface Answer<Content> {
  readonly content: Content;
  readonly bytes?: Uint8Array;
}

/** Requests to a kernel: over a comm in JupyterLab, and over HTTP in a headless run. */
export interface Channel {
  readonly isOpen: boolean;
  /** A number for a transfer or a run. */
  nextId(): number;
  request<Content>(
    type: string,
    fields?: JsonObject,
    bytes?: Uint8Array,
    signal?: AbortSignal,
  ): Promise<Answer<Content>>;
}

/** Throws the kernel's refusal, if that is what it answered. */
export function accepted<Content>(answer: Answer<JsonObject>): Answer<Content> {
  const { error, isMissing } = answer.content;
  if (typeof error === 'string') throw new (isMissing ? Unavailable : Error)(error);
  return answer as Answer<Content>;
}

/** A message over 10 MB from the browser closes the websocket, with no error to the sender. */
const UPLOAD_CHUNK_BYTES = 8_000_000;

/** So that the kernel, the server and the page each work on one at the same time. */
const CHUNKS_IN_FLIGHT = 3;

function report(watcher: Transfer, done: number, total: number): void {
  watcher.signal.throwIfAborted();
  const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(0);
  watcher.progress(done / total, `${megabytes(done)} of ${megabytes(total)} MB`);
}

/** Runs a transfer, and has the kernel drop its bytes if it does not finish. */
async function withTransfer<T>(
  channel: Channel,
  steps: (transfer: number) => Promise<T>,
): Promise<T> {
  const transfer = channel.nextId();
  try {
    return await steps(transfer);
  } catch (error) {
    if (channel.isOpen) channel.request('release', { transfer }).catch(() => undefined);
    throw error;
  }
}

type Reply = Reading & { version: string; count?: number };

/** A reply that has a `kind` comes with bytes. */
export function download(
  channel: Channel,
  type: string,
  request: JsonObject,
  watcher: Transfer,
): Promise<Reply> {
  return withTransfer(channel, async (transfer) => {
    watcher.signal.throwIfAborted();
    const first = await channel.request<Reply & { kind?: Parcel['kind']; size: number }>(
      type,
      { ...request, transfer },
      undefined,
      watcher.signal,
    );
    const { kind, size, ...reply } = first.content;
    if (!kind) return reply;
    // Copied even when there is one chunk: Arrow needs its buffers aligned, and a message's are not.
    const bytes = new Uint8Array(size);
    const step = first.bytes?.length ?? 0;
    const ask = (offset: number) => {
      const answer = channel.request('chunk', { transfer, offset });
      // After a cancel nobody waits for it.
      answer.catch(() => undefined);
      return answer;
    };
    const coming: Promise<Answer<unknown>>[] = [];
    for (
      let offset = 0, asked = step, chunk = first.bytes;
      ;
      chunk = (await coming.shift())?.bytes
    ) {
      if (chunk?.length !== Math.min(step, size - offset) || step === 0)
        throw new Error("Part of the kernel's answer was lost. Run the cell again.");
      for (; coming.length < CHUNKS_IN_FLIGHT && asked < size; asked += step)
        coming.push(ask(asked));
      bytes.set(chunk, offset);
      offset += chunk.length;
      if (offset >= size) return { ...reply, parcel: { kind, bytes } };
      report(watcher, offset, size);
    }
  });
}

export function release(channel: Channel, handle: string): void {
  if (channel.isOpen) channel.request('release', { handle }).catch(() => undefined);
}

/** Sends bytes, and then `use` names their transfer in a request. */
function put<T>(
  channel: Channel,
  bytes: Uint8Array,
  watcher: Transfer,
  use: (transfer: number) => Promise<T>,
): Promise<T> {
  return withTransfer(channel, async (transfer) => {
    for (let offset = 0; offset < bytes.length; offset += UPLOAD_CHUNK_BYTES) {
      if (offset > 0) report(watcher, offset, bytes.length);
      await channel.request(
        'put',
        { transfer },
        bytes.subarray(offset, offset + UPLOAD_CHUNK_BYTES),
      );
    }
    watcher.signal.throwIfAborted();
    return use(transfer);
  });
}

/** Gives a mark, which the variable has for as long as it stays as it was set. */
export const upload = (
  channel: Channel,
  { kind, bytes }: Parcel,
  request: JsonObject,
  watcher: Transfer,
): Promise<string> =>
  put(channel, bytes, watcher, async (transfer) => {
    const reply = await channel.request<{ mark: string }>('write', { ...request, kind, transfer });
    return reply.content.mark;
  });

export const convert = (
  channel: Channel,
  request: JsonObject,
  bytes: Uint8Array,
  watcher: Transfer,
): Promise<Uint8Array> =>
  put(channel, bytes, watcher, async (upload) => {
    const { parcel } = await download(channel, 'convert', { ...request, upload }, watcher);
    return (parcel as Parcel).bytes;
  });

export const call = (
  channel: Channel,
  request: JsonObject,
  bytes: Uint8Array,
  watcher: Transfer,
): Promise<Called> =>
  put(
    channel,
    bytes,
    watcher,
    (upload) =>
      download(channel, 'call', { ...request, upload }, watcher) as Promise<Reply & Called>,
  );

export const listFunctions = async (channel: Channel): Promise<string[]> =>
  (await channel.request<{ names: string[] }>('functions')).content.names;

/** For a graph that runs once, and so follows no variable. With `run`, its results wait for that to end. */
export const kernelOver = (channel: Channel, run: number | null): KernelHost => ({
  listVariables: async () =>
    (await channel.request<{ variables: KernelVariable[] }>('list')).content.variables,
  listFunctions: () => listFunctions(channel),
  read: (name, { follower, mayKeep, ...options }, transfer) =>
    download(channel, 'read', { name, ...options }, transfer),
  unfollow: () => undefined,
  query: (type, request, transfer) => download(channel, type, request, transfer),
  convert: (request, bytes, transfer) => convert(channel, request, bytes, transfer),
  call: (request, bytes, transfer) => call(channel, request, bytes, transfer),
  release: (handle) => release(channel, handle),
  write: async (name, { as }, pack, transfer) =>
    void (await upload(channel, await pack(), { name, as, run }, transfer)),
});
