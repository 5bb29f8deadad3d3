import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { CodeCell } from '@jupyterlab/cells';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { NoKernel } from '../../operators/python';
import { describeEnd, type Bridge } from './comm';
import type { GraphKernel } from './graph-kernel';
import { LostAnswer } from './lost';
import { replyOf, skip, type Reply } from './run-queue';
import { watchForStops } from './stops';

export interface Turn {
  readonly app: JupyterFrontEnd;
  readonly panel: NotebookPanel;
  readonly python: GraphKernel;
  readonly cell: CodeCell;
  /** Runs the graph to its end. Gives a text that names the nodes that failed, if any did. */
  evaluate(signal: AbortSignal): Promise<string | undefined>;
  /** Sends the cell to the kernel, whose magic commits the results or raises the error. */
  execute?(): Promise<Reply>;
}

async function openBridge(python: GraphKernel): Promise<Bridge | undefined> {
  try {
    await python.bridge.open();
    return python.bridge;
  } catch (error) {
    if (error instanceof NoKernel) return undefined;
    throw error;
  }
}

/** One run of a graph cell, whose turn has come. */
export async function runTurn(turn: Turn): Promise<Reply> {
  const { python, cell, execute } = turn;
  const stops = watchForStops(turn.app, turn.panel);
  const endWithKernel = (): Reply =>
    stops.end === 'autorestarting' ? endWithoutMagic(cell, describeEnd(stops.end)) : skip(cell);
  try {
    const bridge = execute && (await openBridge(python));
    const run = (python.runId = bridge?.nextId());
    const error = stops.signal.aborted
      ? undefined
      : await turn.evaluate(stops.signal).finally(() => (python.runId = undefined));
    if (stops.end) return endWithKernel();
    const interrupted = stops.signal.aborted;
    if (!execute || !bridge)
      return endWithoutMagic(cell, interrupted ? 'The graph was interrupted.' : error);
    await bridge.request('stage', { run: run ?? 0, error: error ?? null, interrupted });
    return await execute().catch(() => Promise.reject(new LostAnswer()));
  } catch (error) {
    if (stops.end) return endWithKernel();
    return endWithoutMagic(cell, (error as Error).message);
  } finally {
    python.runId = undefined;
    stops.dispose();
  }
}

/** With no Python to count the run or raise its error, the cell is given the same ending here. */
function endWithoutMagic(cell: CodeCell, error: string | undefined): Reply {
  if (cell.isDisposed) return;
  skip(cell);
  cell.outputHidden = false;
  if (error === undefined) return replyOf({ status: 'ok' });
  const failure = { ename: 'GraphError', evalue: error, traceback: [`GraphError: ${error}`] };
  cell.model.outputs.add({ output_type: 'error', ...failure });
  return replyOf({ status: 'error', ...failure });
}
