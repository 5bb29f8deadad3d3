import { CommsOverSubshells, type Kernel } from '@jupyterlab/services';
import type { JsonObject } from '../../document';
import { NoKernel } from '../../operators/python';
import { accepted, PROTOCOL, type Answer, type Channel } from '../../operators/python/transfer';
import { Stopper } from './stopper';

// The import comes first because a mere folder named graphcell would load as an empty extension.
const LOAD =
  "__import__('graphcell._bridge'); get_ipython().extension_manager.load_extension('graphcell')";

const byKernel = new WeakMap<Kernel.IKernelConnection, Bridge>();

/** Requests and replies over one comm, which lasts until the kernel restarts. */
export class Bridge implements Channel {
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
    kernel.statusChanged.connect((_kernel, status) => {
      if (hasEnded(status)) this.opening = this.comm = undefined;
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
    const opening = (this.opening = this.connect());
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
    let answer: Answer<JsonObject> | undefined;
    const answered = new Promise((resolve) =>
      this.waiting.set(id, (received) => resolve((answer = received))),
    );
    try {
      // The kernel going idle ends the wait, so a lost reply is noticed however long a cell holds things up.
      const future = comm.send(
        { ...fields, protocol: PROTOCOL, type, id },
        {},
        bytes ? [bytes.slice().buffer] : [],
      );
      if (signal) this.stopper.watch(future, signal);
      // Beside a cell that awaits, ipykernel 7 answers at once, and never says that it is idle.
      await Promise.race([future.done, answered]);
    } catch (cause) {
      throw new Error('The kernel stopped before it answered. Run the cells again.', { cause });
    } finally {
      this.waiting.delete(id);
    }
    if (!answer) throw new Error("The kernel's answer was lost. Run the cell again.");
    // An interrupt that was meant for the request before can land on this one.
    if (answer.content.isInterrupted && this.stopper.count > interrupts && !signal?.aborted)
      return this.request(type, fields, bytes, signal);
    return accepted(answer);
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
    const { content } = await kernel.requestExecute({
      code: LOAD,
      silent: true,
      store_history: false,
      stop_on_error: false,
    }).done;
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
    const comm = withoutSubshell(kernel, () => kernel.createComm('graphcell'));
    comm.onMsg = ({ content: { data }, buffers: [buffer] = [] }) => {
      const bytes = ArrayBuffer.isView(buffer)
        ? new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength)
        : buffer && new Uint8Array(buffer);
      this.waiting.get(data.id as number)?.({ content: data, bytes });
    };
    await comm.open().done;
    return (this.comm = comm);
  }
}

/** On a subshell our requests would run beside the user's cells, and read a frame while one changes it. */
function withoutSubshell(
  kernel: Kernel.IKernelConnection,
  create: () => Kernel.IComm,
): Kernel.IComm {
  const usual = kernel.commsOverSubshells;
  if (usual === undefined) return create();
  const comm = create();
  comm.commsOverSubshells = CommsOverSubshells.Disabled;
  return comm;
}

export function hasEnded(status: Kernel.Status): boolean {
  return (
    status === 'restarting' ||
    status === 'autorestarting' ||
    status === 'dead' ||
    status === 'terminating'
  );
}
