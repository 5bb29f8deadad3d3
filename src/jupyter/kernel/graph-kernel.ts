import type { NotebookPanel } from '@jupyterlab/notebook';
import type { Kernel, KernelMessage } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import type { JsonObject } from '../../document';
import {
  NoKernel,
  type Follower,
  type KernelHost,
  type KernelVariable,
  type Parcel,
  type Reading,
  type Transfer,
} from '../../operators/python';
import { convert, download, release, upload } from '../../operators/python/transfer';
import type { Lead } from '../cell/lead';
import { Bridge, hasEnded } from './comm';
import { cellSent } from './run-queue';

/** A live graph sets a variable once its value has stayed the same this long, so a drag sends nothing. */
const SETTLE_MILLISECONDS = 300;

interface Following {
  readonly name: string;
  /** The version that the node has. */
  held?: string;
  /** The version at the last look, which tells what the cell since then did. */
  seen?: string;
  /** The version that a cell above left, while it is being fetched. */
  expected?: string;
  reading?: Reading;
}

/** One graph cell's dealings with the kernel: reading and writing variables, and following them. */
export class GraphKernel implements KernelHost {
  /** While the cell is queued or running, it reads everything anew at its own place. */
  queuedRuns = 0;
  /** The run in progress, for which results wait. */
  runId?: number;
  private queries = Promise.resolve();
  private readonly following = new Map<Follower, Following>();

  constructor(
    private readonly panel: NotebookPanel,
    private readonly cellId: string,
    private readonly lead: Lead,
  ) {
    const { sessionContext } = panel;
    cellSent.connect(
      (_queue, sent) => sent.sessionContext === sessionContext && this.look(sent.cellId),
      this,
    );
    sessionContext.iopubMessage.connect(this.onKernelMessage, this);
    sessionContext.statusChanged.connect(
      (_context, status) => hasEnded(status) && this.onKernelGone(),
      this,
    );
    sessionContext.kernelChanged.connect(this.onKernelGone, this);
  }

  get bridge(): Bridge {
    const kernel = this.panel.sessionContext.session?.kernel;
    if (kernel) return Bridge.of(kernel);
    throw new NoKernel(
      'This node needs a Python kernel. Choose one in Kernel → Change Kernel, then run the cells.',
    );
  }

  async listVariables(): Promise<KernelVariable[]> {
    return (await this.bridge.request<{ variables: KernelVariable[] }>('list')).content.variables;
  }

  async read(
    name: string,
    { follower, known, ...options }: Parameters<KernelHost['read']>[1],
    transfer: Transfer,
  ): Promise<Reading> {
    const before = this.following.get(follower);
    const entry: Following = before?.name === name ? before : { name };
    this.following.set(follower, entry);
    const { expected } = entry;
    entry.expected = undefined;
    try {
      const { version, ...reading } = await download(
        this.bridge,
        'read',
        { name, known: known ?? null, ...options },
        transfer,
      );
      entry.seen = version;
      // A cell below got in between the change above and this read, and its value is not ours.
      if (
        expected !== undefined &&
        version !== expected &&
        entry.reading &&
        this.runId === undefined
      ) {
        follower.setStale(staleText(name));
        return entry.reading;
      }
      entry.held = version;
      entry.reading = { digest: reading.digest, notes: reading.notes };
      return reading;
    } catch (error) {
      if (!transfer.signal.aborted) entry.held = entry.reading = undefined;
      throw error;
    }
  }

  unfollow(follower: Follower): void {
    this.following.delete(follower);
  }

  /** One at a time, so that a query which a drag has overtaken is never sent. */
  query(type: string, request: JsonObject, transfer: Transfer): ReturnType<KernelHost['query']> {
    const reply = this.queries.then(() => download(this.bridge, type, request, transfer));
    this.queries = reply.then(
      () => undefined,
      () => undefined,
    );
    return reply;
  }

  async convert(request: JsonObject, bytes: Uint8Array, transfer: Transfer): Promise<Uint8Array> {
    return convert(this.bridge, request, bytes, transfer);
  }

  release(handle: string | undefined): void {
    if (this.panel.sessionContext.session?.kernel) release(this.bridge, handle);
  }

  async write(
    name: string,
    as: string,
    pack: () => Promise<Parcel>,
    transfer: Transfer,
  ): Promise<void> {
    const { runId: run = null } = this;
    if (run === null) await new Promise((resolve) => setTimeout(resolve, SETTLE_MILLISECONDS));
    transfer.signal.throwIfAborted();
    if (run === null && !this.lead.isMine) return;
    await upload(this.bridge, await pack(), { name, as, run }, transfer);
    if (run === null)
      cellSent.emit({ sessionContext: this.panel.sessionContext, cellId: this.cellId });
  }

  dispose(): void {
    this.following.clear();
    Signal.clearData(this);
  }

  /** Asks for the variables' versions right behind a cell, so that a change is known to be that cell's. */
  private look(cellId: string | undefined): void {
    if (
      this.following.size === 0 ||
      (this.queuedRuns > 0 && cellId !== this.cellId) ||
      !this.panel.sessionContext.session?.kernel
    )
      return;
    const ids = [...(this.panel.model?.cells ?? [])].map(({ id }) => id);
    const isAbove =
      cellId !== undefined && ids.slice(0, Math.max(0, ids.indexOf(this.cellId))).includes(cellId);
    const followers = [...this.following];
    const names = followers.map(([, { name }]) => name);
    const react = ({ content: { versions } }: { content: { versions: string[] } }): void =>
      followers.forEach(([follower, entry], index) => {
        const version = versions[index];
        const hasChanged = version !== entry.seen;
        entry.seen = version;
        if (
          !hasChanged ||
          this.following.get(follower) !== entry ||
          (this.queuedRuns > 0 && isAbove)
        )
          return;
        if (version === entry.held) follower.setStale(undefined);
        else if (!isAbove)
          follower.setStale(entry.held === undefined ? undefined : staleText(entry.name));
        else {
          entry.expected = version;
          this.lead.take();
          follower.invalidate();
        }
      });
    this.bridge.request<{ versions: string[] }>('versions', { names }).then(react, () => undefined);
  }

  /** Code from a console, or from anything else that is no cell of ours. */
  private onKernelMessage(_context: unknown, message: KernelMessage.IMessage): void {
    const kernel: Kernel.IKernelConnection | null | undefined =
      this.panel.sessionContext.session?.kernel;
    const parent = message.parent_header as Partial<KernelMessage.IHeader>;
    if (message.header.msg_type !== 'execute_input' || this.following.size === 0) return;
    const isOfCell =
      parent.session === kernel?.clientId &&
      this.panel.content.widgets.some(
        (cell) => futureOf(cell)?.msg.header.msg_id === parent.msg_id,
      );
    if (!isOfCell) this.look(undefined);
  }

  private onKernelGone(): void {
    for (const [follower, entry] of this.following) {
      entry.seen = 'missing';
      if (entry.held !== undefined)
        follower.setStale(`The kernel has changed since "${entry.name}" was read.`);
    }
  }
}

const staleText = (name: string): string =>
  `"${name}" has changed since it was read, but not in a cell above.`;
const futureOf = (cell: object): Kernel.IShellFuture | undefined =>
  (cell as { outputArea?: { future?: Kernel.IShellFuture } }).outputArea?.future;
