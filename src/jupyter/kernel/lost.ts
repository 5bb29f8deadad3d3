import type { Kernel, KernelMessage } from '@jupyterlab/services';

export interface Future<Reply = unknown> {
  readonly msg: KernelMessage.IMessage;
  readonly done: Promise<Reply>;
  dispose(): void;
}

/** A reply and the idle status travel apart, and either may come first. */
const REPLY_LAG_MILLISECONDS = 1000;

/**
 * A reply never comes if the websocket dropped it, or if an interrupt hit the kernel's own code,
 * and JupyterLab would wait for ever. A kernel answers in order, so once it has answered a later
 * request the future is cancelled.
 */
export function cancelIfLost(kernel: Kernel.IKernelConnection, future: Future): void {
  let timer: number | undefined;
  const cancel = (): void => future.dispose();
  const probe = (): void => void kernel.requestCommInfo({}).then(cancel, () => undefined);
  const onConnection = (_kernel: unknown, status: Kernel.ConnectionStatus): void => {
    if (status === 'connected') probe();
  };
  const onMessage = (_kernel: unknown, message: KernelMessage.IMessage): void => {
    if (idleAfter(message) === future.msg.header.msg_id)
      timer = window.setTimeout(probe, REPLY_LAG_MILLISECONDS);
  };
  const stop = (): void => {
    clearTimeout(timer);
    kernel.connectionStatusChanged.disconnect(onConnection);
    kernel.iopubMessage.disconnect(onMessage);
  };
  kernel.connectionStatusChanged.connect(onConnection);
  kernel.iopubMessage.connect(onMessage);
  future.done.then(stop, stop);
}

/** The id of the request that the kernel has finished with, if that is what it says. */
export function idleAfter({
  content,
  parent_header: parent,
}: KernelMessage.IMessage): string | undefined {
  const isIdle = 'execution_state' in content && content.execution_state === 'idle';
  return isIdle && 'msg_id' in parent ? parent.msg_id : undefined;
}

export class LostAnswer extends Error {
  constructor() {
    super("The kernel's answer was lost, as when the connection drops. Run the cell again.");
  }
}

const MAX_TRIES = 3;

/** Starts an exchange over when an answer is lost. Its single messages are not safe to repeat. */
export async function persist<T>(exchange: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await exchange();
    } catch (error) {
      if (!(error instanceof LostAnswer) || tries === MAX_TRIES) throw error;
    }
  }
}
