import { CommsOverSubshells, type Kernel } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import type { JsonObject } from '../../document';
import { NoKernel } from '../../operators/python';
import { accepted, PROTOCOL, type Answer, type Channel } from '../../operators/python/transfer';
import { cancelIfLost, LostAnswer, persist, type Future } from './lost';
import { Stopper } from './stopper';

// The import comes first because a mere folder named graphcell would load as an empty extension.
const LOAD =
  "__import__('graphcell._bridge'); get_ipython().extension_manager.load_extension('graphcell')";

/** The id of the kernel's answer to the comm's opening. */
const OPENED = 0;

const byKernel = new WeakMap<Kernel.IKernelConnection, Bridge>();

/** Requests and replies over one comm, which lasts until the kernel restarts. */
export class Bridge implements Channel {
  /** Emitted when the kernel has lost its variables. */
  readonly ended = new Signal<this, void>(this);
  /** How the kernel has ended each time. */
  private readonly ends: Kernel.Status[] = [];
  /** What its messages are signed with, which is new after a restart. */
  private process?: string;
  private readonly futures = new Set<Future>();
  private opening?: Promise<Kernel.IComm>;
  private comm?: Kernel.IComm;
  private count = 0;
  private readonly stopper: Stopper;
  private readonly waiting = new Map<number, (answer: Answer<JsonObject>) => void>();

  static of(kernel: Kernel.IKernelConnection): Bridge {
    let bridge = byKernel.get(kernel);
    if (!bridge) byKernel.set(kernel, (bridge = new Bridge(kernel)));
    return bridge;
  }

  private constructor(private readonly kernel: Kernel.IKernelConnection) {
    this.stopper = new Stopper(kernel);
    kernel.statusChanged.connect((_kernel, status) => hasEnded(status) && this.onEnded(status));
    // No status tells of a restart from another page, or while the connection was down.
    kernel.iopubMessage.connect((_kernel, { header, content }) => {
      if (!('execution_state' in content) || content.execution_state !== 'busy') return;
      if (this.comm && header.session !== this.process) this.onEnded('restarting');
      this.process = header.session;
    });
    // The kernel keeps a page's tables for as long as its comm is open, which a reload does not end.
    const close = (): void => void (this.isOpen && this.comm?.close());
    window.addEventListener('pagehide', close);
    kernel.disposed.connect(() => window.removeEventListener('pagehide', close));
  }

  get isOpen(): boolean {
    return this.comm !== undefined && !this.comm.isDisposed;
  }

  nextId(): number {
    return ++this.count;
  }

  /** Loads the magic if need be. Throws `NoKernel`, and tries again when next asked. */
  open(): Promise<Kernel.IComm> {
    if (this.comm?.isDisposed) this.opening = this.comm = undefined;
    if (this.opening) return this.opening;
    const opening = (this.opening = persist(() => this.connect()));
    opening.catch(() => opening === this.opening && (this.opening = undefined));
    return opening;
  }

  /** Once the comm is open this sends at once, and so takes its place right after what was sent last. */
  async request<Content>(
    type: string,
    fields: JsonObject = {},
    bytes?: Uint8Array,
    signal?: AbortSignal,
  ): Promise<Answer<Content>> {
    const comm = this.isOpen && this.comm ? this.comm : await this.open();
    const id = this.nextId();
    const interrupts = this.stopper.count;
    const buffers = bytes ? [bytes.slice().buffer] : [];
    const future = comm.send({ ...fields, protocol: PROTOCOL, type, id }, {}, buffers);
    if (signal) this.stopper.watch(future, signal);
    const answer = await this.answerTo(id, future);
    // An interrupt is never meant for a look at the variables, and a change must not go unseen.
    if (!answer || (answer.content.isInterrupted && type === 'versions')) throw new LostAnswer();
    // An interrupt that was meant for the request before can land on this one.
    if (answer.content.isInterrupted && this.stopper.count > interrupts && !signal?.aborted)
      return this.request(type, fields, bytes, signal);
    return accepted(answer);
  }

  /** The kernel going idle ends the wait, so a lost reply is noticed however long a cell holds things up. */
  private async answerTo(id: number, future: Future): Promise<Answer<JsonObject> | undefined> {
    // Beside a cell that awaits, ipykernel 7 answers at once, and never says that it is idle.
    const answered = new Promise<Answer<JsonObject>>((resolve) => this.waiting.set(id, resolve));
    try {
      return await Promise.race([answered, this.replyTo(future).then(() => undefined)]);
    } finally {
      this.waiting.delete(id);
      future.dispose();
    }
  }

  private async replyTo<Reply>(future: Future<Reply>): Promise<Reply> {
    const { length } = this.ends;
    cancelIfLost(this.kernel, future);
    this.futures.add(future);
    try {
      return await future.done;
    } catch (cause) {
      if (this.ends.length === length && !this.kernel.isDisposed) throw new LostAnswer();
      throw new Error(describeEnd(this.ends[this.ends.length - 1]), { cause });
    } finally {
      this.futures.delete(future);
    }
  }

  private onEnded(status: Kernel.Status): void {
    this.ends.push(status);
    this.comm?.dispose();
    this.opening = this.comm = undefined;
    for (const future of this.futures) future.dispose();
    this.ended.emit();
  }

  private async connect(): Promise<Kernel.IComm> {
    const { kernel } = this;
    if (kernel.status === 'dead' || kernel.isDisposed)
      throw new NoKernel('The kernel is dead. Restart it, then run the cells again.');
    const { name: language } = (await kernel.info).language_info;
    if (language.toLowerCase() !== 'python')
      throw new NoKernel(
        `This node needs a Python kernel, but the notebook's is ${language}. Change the kernel.`,
      );
    const load = { code: LOAD, silent: true, store_history: false, stop_on_error: false };
    const { content } = await this.replyTo(kernel.requestExecute(load));
    if (content.status === 'error') {
      const isMissing =
        content.ename === 'ModuleNotFoundError' && content.evalue.includes('graphcell');
      throw new NoKernel(
        isMissing
          ? "The kernel's Python does not have the graphcell package. Install it there, from the same wheel or clone as this extension (%pip install …), and run the cell again."
          : `The kernel could not load graphcell. ${content.ename}: ${content.evalue}`,
      );
    }
    if (content.status !== 'ok')
      throw new NoKernel(
        'The kernel skipped the request, because a cell before it failed. Run the cell again.',
      );
    const comm = withoutSubshell(kernel.createComm('graphcell'));
    comm.onMsg = ({ content: { data }, buffers: [buffer] = [] }) => {
      const bytes = ArrayBuffer.isView(buffer)
        ? new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength)
        : buffer && new Uint8Array(buffer);
      this.waiting.get(data.id as number)?.({ content: data, bytes });
    };
    await this.answerTo(OPENED, comm.open());
    return (this.comm = comm);
  }
}

/** On a subshell our requests would run beside the user's cells, and read a frame while one changes it. */
function withoutSubshell(comm: Kernel.IComm): Kernel.IComm {
  comm.commsOverSubshells = CommsOverSubshells.Disabled;
  // JupyterLab gives every comm its setting again, whenever that is loaded or changed.
  const pinned = { get: () => CommsOverSubshells.Disabled, set: () => undefined };
  return Object.defineProperty(comm, 'commsOverSubshells', pinned);
}

export function describeEnd(status: Kernel.Status | undefined): string {
  if (status === 'autorestarting')
    return 'The kernel died, perhaps for want of memory. Run the cells again.';
  return `The kernel ${status === 'restarting' ? 'was restarted' : 'died or was shut down'}. Run the cells again.`;
}

export function hasEnded(status: Kernel.Status): boolean {
  return (
    status === 'restarting' ||
    status === 'autorestarting' ||
    status === 'dead' ||
    status === 'terminating'
  );
}
