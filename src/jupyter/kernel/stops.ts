import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { NotebookPanel } from '@jupyterlab/notebook';
import type { Kernel } from '@jupyterlab/services';
import { describeEnd, hasEnded } from './comm';

export interface Stops {
  /** Aborted by an interrupt or by the kernel's end. The reason for an end is a text. */
  readonly signal: AbortSignal;
  /** How the kernel ended, if it has. */
  readonly end?: Kernel.Status;
  dispose(): void;
}

/** The kernel is idle while a graph runs, so an interrupt reaches the graph only as a command. */
export function watchForStops(app: JupyterFrontEnd, { context }: NotebookPanel): Stops {
  const controller = new AbortController();
  let end: Kernel.Status | undefined;
  const onCommand = (_commands: unknown, { id }: { id: string }): void => {
    const view = app.shell.currentWidget as NotebookPanel | null;
    if (id.includes(':interrupt') && view?.context === context) controller.abort();
  };
  const onStatus = (_context: unknown, status: Kernel.Status): void => {
    if (!hasEnded(status)) return;
    end = status;
    // A death is first told as a restart, and only then as what it is.
    queueMicrotask(() => controller.abort(describeEnd(end)));
  };
  app.commands.commandExecuted.connect(onCommand);
  context.sessionContext.statusChanged.connect(onStatus);
  return {
    signal: controller.signal,
    get end() {
      return end;
    },
    dispose: () => {
      app.commands.commandExecuted.disconnect(onCommand);
      context.sessionContext.statusChanged.disconnect(onStatus);
    },
  };
}
