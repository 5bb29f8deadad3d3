import type { Kernel } from '@jupyterlab/services';

export type Future<Reply = unknown> = { readonly done: Promise<Reply>; dispose(): void };

/**
 * A reply that was on its way when the websocket dropped never comes, and JupyterLab would wait for
 * ever. A kernel answers in order, so once it has answered a later request the future is cancelled.
 */
export function cancelIfLost(kernel: Kernel.IKernelConnection, future: Future): void {
  const cancel = (): void => future.dispose();
  const probe = (_kernel: unknown, status: Kernel.ConnectionStatus): void => {
    if (status === 'connected') kernel.requestCommInfo({}).then(cancel, () => undefined);
  };
  const stop = (): unknown => kernel.connectionStatusChanged.disconnect(probe);
  kernel.connectionStatusChanged.connect(probe);
  future.done.then(stop, stop);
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
