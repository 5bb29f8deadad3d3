// Run All sends every cell to the kernel at once, and a graph runs in the browser. This wraps
// JupyterLab's `CodeCell.execute` so that a graph waits for the cells before it, and those after it
// wait for the graph. Any cell also waits for live graphs to set their variables.
// ui-tests/run-order.spec.js and ui-tests/agreement.spec.js guard this patch.
import type { ISessionContext } from '@jupyterlab/apputils';
import { CodeCell } from '@jupyterlab/cells';
import type { KernelMessage } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import { cancelIfLost } from './lost';

export type Reply = KernelMessage.IExecuteReplyMsg | void;

export interface RunnableGraph {
  readonly cellId: string;
  /** Whether it would follow a change that this cell makes. */
  follows(cellId: string): boolean;
  /** Whether this cell, if it ran now, might find variables that are not yet the graph's. */
  isBehind(cellId: string): boolean;
  /** Waits until it is not behind. False if an interrupt or the kernel's end came first. */
  catchUp(cellId: string): Promise<boolean>;
  /**
   * `turn` tells whether the cells before it succeeded. `execute` sends the cell itself to the kernel.
   * Gives a reply, as the kernel would.
   */
  takeTurn(cell: CodeCell, turn: Promise<boolean>, execute: () => Promise<Reply>): Promise<Reply>;
}

interface Queue {
  /** For each unfinished cell: whether the cells after it may run. */
  readonly unfinished: Set<Promise<boolean>>;
  /** When the next cell may go on, and whether it may run. */
  held?: Promise<boolean>;
}

/** Emitted when a cell may have changed variables. Without `cellId` it is not known to have ended. */
export const cellRan = new Signal<object, { sessionContext: ISessionContext; cellId?: string }>({});

/** The ids of the requests that are cells of a notebook with a graph, while they are in a kernel. */
export const cellRequests = new Set<string>();

/** A reply for a cell that never reached the kernel. */
export const replyOf = (content: object): Reply => ({ content, metadata: {} }) as Reply;

/** What the kernel does to the cells that were queued behind one that failed. */
export function skip(cell: CodeCell): Reply {
  if (!cell.isDisposed) cell.model.sharedModel.transact(() => cell.model.clearExecution(), false);
  return replyOf({ status: 'aborted' });
}

const allSucceed = async (outcomes: readonly Promise<boolean>[]): Promise<boolean> =>
  (await Promise.all(outcomes)).every(Boolean);

/** One graph's results may be another's input, so this goes on until all are level at once. */
async function catchUp(graphs: readonly RunnableGraph[], cellId: string): Promise<boolean> {
  const others = graphs.filter((graph) => graph.cellId !== cellId);
  do if (!(await allSucceed(others.map((graph) => graph.catchUp(cellId))))) return false;
  while (others.some((graph) => graph.isBehind(cellId)));
  return true;
}

export function installRunQueue(sessions: {
  of(cell: CodeCell['model']): Promise<RunnableGraph> | undefined;
  /** The graphs of a cell's notebook, if it has any. */
  around(cell: CodeCell['model']): Promise<RunnableGraph[]> | undefined;
}): void {
  const original = CodeCell.execute;
  const queues = new WeakMap<ISessionContext, Queue>();

  CodeCell.execute = (cell, sessionContext, metadata) => {
    const queue = queues.get(sessionContext) ?? { unfinished: new Set() };
    queues.set(sessionContext, queue);
    const { held, unfinished } = queue;
    const earlier = [...unfinished];
    const cellId = cell.model.id;
    const [graph, graphs] = [sessions.of(cell.model), sessions.around(cell.model)];
    let wasRunAgain = false;
    const execute = async (): Promise<Reply> => {
      if (cell.isDisposed) return;
      const before = cell.outputArea.future;
      const reply = original(cell, sessionContext, metadata);
      const [{ future }, kernel] = [cell.outputArea, sessionContext.session?.kernel];
      if (!graphs || !kernel || future === before) return reply;
      cancelIfLost(kernel, future);
      cellRequests.add(future.msg.header.msg_id);
      const hasEnded = await reply.then(Boolean, () => false);
      wasRunAgain = !cell.isDisposed && cell.outputArea.future !== future;
      cellRequests.delete(future.msg.header.msg_id);
      cellRan.emit({ sessionContext, ...(hasEnded && { cellId }) });
      return reply;
    };

    /** Lets the next cell go on before this one has ended. */
    let letPass = (): void => undefined;
    const passed = new Promise<boolean>((resolve) => (letPass = () => resolve(true)));
    const executeInTurn = async (): Promise<Reply> => {
      let hasFailed = false;
      for (const outcome of earlier) void outcome.then((ok) => (hasFailed ||= !ok));
      const [isOn = true, around = []] = await Promise.all([held, graphs]);
      // A cell that a graph follows runs alone, so that a change is known to be its own.
      const isAlone = around.some((other) => other.follows(cellId));
      const mayRun =
        isOn && (!isAlone || (await allSucceed(earlier))) && (await catchUp(around, cellId));
      if (!mayRun || hasFailed) return skip(cell);
      if (!isAlone) letPass();
      return execute();
    };

    let reply: Promise<Reply>;
    if (graphs || held) cell.model.executionState = 'running';
    if (graph) {
      const turn = allSucceed(earlier).then(
        async (ok) => ok && catchUp((await graphs) ?? [], cellId),
      );
      reply = graph.then((loaded) => loaded.takeTurn(cell, turn, execute));
    } else reply = graphs || held ? executeInTurn() : execute();

    const tags = cell.model.getMetadata('tags') as unknown;
    const mayFail = Array.isArray(tags) && tags.includes('raises-exception');
    const outcome = reply.then(
      (message) =>
        !message ||
        message.content.status === 'ok' ||
        (mayFail && message.content.status === 'error'),
      () => wasRunAgain,
    );
    unfinished.add(outcome);
    void outcome.then(() => unfinished.delete(outcome));
    if (graphs || held) {
      const next = (queue.held = Promise.race([outcome, passed]));
      void next.then(() => queue.held === next && (queue.held = undefined));
    }
    return reply;
  };
}
