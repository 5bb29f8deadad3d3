import type { NotebookPanel } from '@jupyterlab/notebook';
import type { KernelMessage } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import { BehaviorSubject, filter, firstValueFrom, race, switchMap, timer } from 'rxjs';
import type { JsonObject } from '../../document';
import {
  NoKernel,
  type Called,
  type Follower,
  type KernelHost,
  type KernelVariable,
  type Parcel,
  type Reading,
  type ReadOptions,
  type Transfer,
} from '../../operators/python';
import {
  call,
  convert,
  download,
  listFunctions,
  release,
  upload,
} from '../../operators/python/transfer';
import { dragEnded } from '../../output/dragging';
import type { Lead } from '../cell/lead';
import { Bridge } from './comm';
import { idleAfter, persist } from './lost';
import { cellRan, cellRequests } from './run-queue';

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
  /** What the node has is from a kernel that has ended. */
  isLost?: boolean;
}

/** A variable that a node sets. */
interface Result {
  readonly name: string;
  /** What the kernel says of it while it is as the node set it. */
  mark?: string;
  /** It went with a kernel that has ended. */
  isLost?: boolean;
}

/** One graph cell's dealings with the kernel: reading and writing variables, and following them. */
export class GraphKernel implements KernelHost {
  /** While the cell is queued or running, it reads everything anew at its own place. */
  queuedRuns = 0;
  /** The run in progress, for which results wait. */
  runId?: number;
  /** How many cells wait for its results, which are then set without delay. */
  readonly waitingCells = new BehaviorSubject(0);
  private queries = Promise.resolve();
  private readonly following = new Map<Follower, Following>();
  private readonly results = new Map<Follower, Result>();
  /** The looks that are not answered yet, and whether each is behind a cell above. */
  private readonly looks = new Map<Promise<void>, boolean>();
  /** The requests, from a console or the like, that the kernel is running. */
  private readonly strangers = new Set<string>();

  constructor(
    private readonly context: NotebookPanel['context'],
    private readonly cellId: string,
    private readonly lead: Lead,
  ) {
    const { sessionContext } = context;
    cellRan.connect(
      (_queue, ran) => ran.sessionContext === sessionContext && this.look(ran.cellId),
      this,
    );
    sessionContext.iopubMessage.connect(this.onKernelMessage, this);
    sessionContext.kernelChanged.connect(this.onKernelGone, this);
    // What the kernel did while the connection was down went unheard.
    sessionContext.connectionStatusChanged.connect(
      (_context, status) => status === 'connected' && this.isConnected && this.look(undefined),
      this,
    );
  }

  private get isConnected(): boolean {
    return Boolean(this.context.sessionContext.session?.kernel) && this.bridge.isOpen;
  }

  get bridge(): Bridge {
    const kernel = this.context.sessionContext.session?.kernel;
    const bridge = kernel && Bridge.of(kernel);
    bridge?.ended.connect(this.onKernelGone, this);
    if (bridge) return bridge;
    throw new NoKernel(
      'This node needs a Python kernel. Choose one in Kernel → Change Kernel, then run the cells.',
    );
  }

  async listVariables(): Promise<KernelVariable[]> {
    const list = () => this.bridge.request<{ variables: KernelVariable[] }>('list');
    return (await persist(list)).content.variables;
  }

  async listFunctions(): Promise<string[]> {
    return persist(() => listFunctions(this.bridge));
  }

  async read(
    name: string,
    { follower, known, mayKeep, ...options }: ReadOptions,
    transfer: Transfer,
  ): Promise<Reading> {
    if (!follower)
      return persist(() => download(this.bridge, 'read', { name, ...options }, transfer));
    const before = this.following.get(follower);
    const entry: Following = before?.name === name ? before : { name };
    this.following.set(follower, entry);
    const { expected } = entry;
    const isDue = expected !== undefined || entry.isLost || this.runId !== undefined;
    if (mayKeep && entry.reading && !isDue) {
      if (entry.seen !== entry.held) follower.setStale(staleText(name));
      return entry.reading;
    }
    entry.expected = undefined;
    try {
      // A new kernel must be asked in full, since it does not yet keep the table for plans.
      const request = { name, known: (!entry.isLost && known) || null, ...options };
      const { version, ...reading } = await persist(() =>
        download(this.bridge, 'read', request, transfer),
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
      entry.isLost = false;
      entry.reading = { digest: reading.digest, notes: reading.notes, classes: reading.classes };
      return reading;
    } catch (error) {
      if (transfer.signal.aborted) entry.expected ??= expected;
      else entry.held = entry.reading = undefined;
      throw error;
    }
  }

  unfollow(follower: Follower): void {
    this.following.delete(follower);
    this.results.delete(follower);
  }

  query(type: string, request: JsonObject, transfer: Transfer): ReturnType<KernelHost['query']> {
    return this.inTurn(() => download(this.bridge, type, request, transfer));
  }

  call(request: JsonObject, bytes: Uint8Array, transfer: Transfer): Promise<Called> {
    return this.inTurn(() => call(this.bridge, request, bytes, transfer));
  }

  /** One at a time, so that a request which a drag has overtaken is never sent. */
  private inTurn<T>(ask: () => Promise<T>): Promise<T> {
    const reply = this.queries.then(() => persist(ask));
    this.queries = reply.then(
      () => undefined,
      () => undefined,
    );
    return reply;
  }

  async convert(request: JsonObject, bytes: Uint8Array, transfer: Transfer): Promise<Uint8Array> {
    return persist(() => convert(this.bridge, request, bytes, transfer));
  }

  release(handle: string): void {
    if (this.isConnected) release(this.bridge, handle);
  }

  async write(
    name: string,
    { follower, as }: Parameters<KernelHost['write']>[1],
    pack: () => Promise<Parcel>,
    transfer: Transfer,
  ): Promise<void> {
    const { runId: run = null } = this;
    const result: Result = { name };
    this.results.set(follower, result);
    if (run === null)
      await firstValueFrom(
        race(
          timer(SETTLE_MILLISECONDS).pipe(switchMap(dragEnded)),
          this.waitingCells.pipe(filter(Boolean)),
        ),
      );
    transfer.signal.throwIfAborted();
    if (run === null && !this.lead.isMine) return;
    const parcel = await pack();
    result.mark = await persist(() => upload(this.bridge, parcel, { name, as, run }, transfer));
    result.isLost = false;
    if (run === null)
      cellRan.emit({ sessionContext: this.context.sessionContext, cellId: this.cellId });
  }

  isAbove(cellId: string | undefined): boolean {
    const ids = [...this.context.model.cells].map(({ id }) => id);
    return ids.slice(0, Math.max(0, ids.indexOf(this.cellId))).some((id) => id === cellId);
  }

  follows(cellId: string): boolean {
    return this.following.size > 0 && this.queuedRuns === 0 && this.isAbove(cellId);
  }

  /** The looks that must be answered before a cell runs. One behind a cell below changes no result. */
  looksBefore(cellId: string): Promise<void>[] {
    return [...this.looks].flatMap(([look, isAbove]) =>
      isAbove || this.follows(cellId) ? look : [],
    );
  }

  /** Sets again what a restart took, once all that the graph read from the old kernel is back. */
  restoreResults(): void {
    const isMissing = ({ isLost, held, expected }: Following): boolean | undefined =>
      isLost && held !== undefined && expected === undefined;
    if (this.queuedRuns > 0 || [...this.following.values()].some(isMissing)) return;
    for (const [follower, result] of this.results) {
      if (!result.isLost) continue;
      result.isLost = false;
      this.lead.take();
      follower.invalidate();
    }
  }

  dispose(): void {
    this.following.clear();
    this.results.clear();
    Signal.clearData(this);
  }

  /** Asks what has become of the graph's variables, after a cell or after something unknown. */
  look(cellId: string | undefined): void {
    const followers = [...this.following];
    const results = [...this.results].filter(([, { mark }]) => mark && this.lead.isMine);
    const hasKernel = this.context.sessionContext.session?.kernel;
    if (followers.length + results.length === 0 || this.queuedRuns > 0 || !hasKernel) return;
    const isAbove = this.isAbove(cellId);
    const namesOf = (list: [Follower, { name: string }][]) => list.map(([, { name }]) => name);
    const request = { names: namesOf(followers), results: namesOf(results) };
    const look = persist(() => this.bridge.request<Record<string, string[]>>('versions', request))
      .then(({ content: { versions, marks } }) => {
        results.forEach(([follower, result], index) => {
          if (this.results.get(follower) === result)
            this.checkResult(follower, result, marks[index]);
        });
        const reads = followers.filter(
          ([follower, entry], index) =>
            this.following.get(follower) === entry &&
            this.checkVersion(follower, entry, versions[index], isAbove),
        );
        if (reads.length > 0) this.restoreResults();
      })
      .catch(() => undefined)
      .finally(() => this.looks.delete(look));
    this.looks.set(look, isAbove);
  }

  private checkResult(follower: Follower, result: Result, mark: string): void {
    if (mark === result.mark) return;
    result.mark = undefined;
    follower.setStale(`"${result.name}" in Python is not what this node set.`);
  }

  /** Tells whether the node now reads its variable again. */
  private checkVersion(
    follower: Follower,
    entry: Following,
    version: string,
    isAbove: boolean,
  ): boolean {
    if (version === entry.seen || (this.queuedRuns > 0 && isAbove)) return false;
    entry.seen = version;
    const isSame = version === entry.held;
    if (isSame ? entry.isLost : isAbove) {
      entry.expected = version;
      this.lead.take();
      follower.invalidate();
      return true;
    }
    follower.setStale(isSame || entry.held === undefined ? undefined : staleText(entry.name));
    return false;
  }

  /** Code from a console, or from anything else that is no cell of ours. It may await, so its end counts. */
  private onKernelMessage(_context: unknown, message: KernelMessage.IMessage): void {
    const { header, parent_header: parent } = message;
    if (!('msg_id' in parent)) return;
    if (header.msg_type === 'execute_input' && !cellRequests.has(parent.msg_id))
      this.strangers.add(parent.msg_id);
    if (this.strangers.delete(idleAfter(message) ?? '')) this.look(undefined);
  }

  private onKernelGone(): void {
    for (const [follower, entry] of this.following) {
      Object.assign(entry, { seen: 'missing', expected: undefined, isLost: true });
      if (entry.held !== undefined)
        follower.setStale(`The kernel has changed since "${entry.name}" was read.`);
    }
    for (const [follower, result] of this.results) {
      Object.assign(result, { mark: undefined, isLost: true });
      follower.setStale(`The kernel has changed since "${result.name}" was set.`);
    }
  }
}

const staleText = (name: string): string => `"${name}" has changed since it was read.`;
