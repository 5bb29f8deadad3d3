// Runs graphs for a kernel that has no JupyterLab. `graphcell/_headless.py` hands out the jobs.
import { readLayout, type Graph, type JsonObject } from '../document';
import { Shelf, type Metadata } from '../document/saved-data';
import { GraphTile } from '../editor/graph-tile';
import { messageOf, summariseFailures, type NodeError } from '../engine';
import { createRegistry } from '../operators';
import { kernelOver } from '../operators/python/transfer';
import { SavedData } from '../operators/saved';
import { bundleOf } from '../output/bundle';
import { element } from '../output/view';
import { textOf, type Cell, type LiveGraph, type Notebook } from './export/types';
import { StandaloneGraph } from './graph';
import { channel, files } from './kernel';

type Job =
  | { job: 'wait' }
  | { job: 'open'; notebook: Notebook }
  | {
      job: 'run';
      source: string;
      cell: string;
      index?: number;
      seconds: number;
      settings: JsonObject;
    }
  | { job: 'collect' }
  | { job: 'export'; notebook: Notebook; title: string };

const registry = createRegistry();
/** Earlier graphs stay, for the values that they publish. */
const graphs = new Map<string, StandaloneGraph>();
/** By cell index. Only the command line tells of the notebook; nbconvert gives just a cell's source. */
const finished = new Map<number, { graph: Graph; saved: SavedData }>();
let notebook: Notebook = { cells: [], metadata: {} };

const metadataOf = ({ metadata }: Cell | Notebook): Metadata => ({
  getMetadata: (key) => metadata[key],
  setMetadata: (key, value) => void (metadata[key] = value),
  deleteMetadata: (key) => void delete metadata[key],
});

async function run({
  source,
  cell: id,
  index = -1,
  seconds,
  settings,
}: Job & { job: 'run' }): Promise<JsonObject> {
  graphs.get(id)?.dispose();
  const cell = notebook.cells[index] as Cell | undefined;
  const saved =
    cell &&
    new SavedData({
      shelf: new Shelf(metadataOf(notebook), () => notebook.cells.map(metadataOf)),
      cell: () => metadataOf(cell),
      isWritable: () => true,
    });
  const holder = element('div', 'gc-Tiles');
  document.querySelector('main')?.replaceChildren(holder);
  const runId = channel.nextId();
  const graph = new StandaloneGraph(
    holder,
    {
      source: cell ? textOf(cell.source) : source,
      layout: readLayout(cell?.metadata.graphcell),
      registry,
    },
    { kernel: kernelOver(channel, runId), files, saved, setting: (name) => settings[name] },
  );
  graphs.set(id, graph);
  const { runtime, dashboard } = graph;
  saved?.follow(runtime);

  const timer = setTimeout(
    () => runtime.cancel(undefined, `It was still running after the time-out of ${seconds} s.`),
    seconds * 1000,
  );
  const { obstacle } = runtime.graph;
  const failures: NodeError[] = obstacle ? [] : await runtime.run();
  clearTimeout(timer);
  const ofGraph = settings.graphPicture ? [new GraphTile(runtime)] : [];
  for (const tile of [...dashboard.tiles, ...ofGraph]) await tile.takePicture();
  // A plot warns only when it is drawn.
  await runtime.settled();
  const outputs = [...dashboard.tiles, ...ofGraph].map(bundleOf);
  dashboard.dispose();
  if (cell && saved) {
    cell.source = runtime.graph.toString();
    finished.set(index, { graph: runtime.graph, saved });
  }
  const error = obstacle ?? summariseFailures(failures) ?? null;
  return { run: runId, failure: error, outputs };
}

async function perform(job: Job): Promise<[JsonObject, Uint8Array?]> {
  if (job.job === 'run') return [await run(job)];
  if (job.job === 'collect') return [{ notebook: notebook as unknown as JsonObject }];
  if (job.job === 'open') ({ notebook } = job);
  if (job.job !== 'export') return [{}];
  const { describeData, exportPage } = await import('./export');
  const live = new Map<number, LiveGraph>();
  const stills = new Map<number, string>();
  for (const [index, { graph, saved }] of finished)
    await saved.gather().then(
      (sources) => live.set(index, { graph, sources }),
      (error: unknown) => stills.set(index, messageOf(error)),
    );
  const page = await exportPage({
    ...job,
    graphs: live,
    stills,
    files,
    runtimeUrl: new URL('runtime/', location.href).href,
  });
  const remarks = [...stills].map(
    ([index, why]) => `Only the pictures of the graph in cell ${index + 1} go in. ${why}`,
  );
  return [{ data: describeData(live), remarks }, new Uint8Array(await page.arrayBuffer())];
}

for (;;) {
  const { content: job } = await channel.request<Job>('next');
  if (job.job === 'wait') continue;
  const [result, bytes] = await perform(job).catch(
    (error: unknown) => [{ crash: messageOf(error) }] as const,
  );
  await channel.request('done', result, bytes);
}
