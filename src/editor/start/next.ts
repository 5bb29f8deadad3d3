// What can follow a table in one gesture.
import {
  getBaseName,
  getParentPath,
  toName,
  type Graph,
  type JsonObject,
  type Port,
} from '../../document';
import { addOperator, connect, upstreamOf, type GraphNode } from '../../engine';
import { profilesOf } from '../../scales';
import { freeName, Table } from '../../table';
import { DeferredTable, schemaOf, unwatched, type AnyTable } from '../../table/deferred';
import { addNode, draftOf, withPreferences } from '../building';
import type { Editor, MenuItem } from '../editor';
import { arrange, placeNew } from '../layout/arrange';
import { layeredLayout } from '../layout/layouters';
import type { Point } from '../layout/types';
import { addExplore } from './explore-starter';
import { guessKeys } from './join-keys';
import { scrollToOutput } from './scrolling';
import { addFile, isDataFile } from './sources';
import { addStarter, startersFor, toPython, type Starter, type Step } from './starter';

const SAMPLE_ROWS = 5000;
export const LACKS = {
  map: 'No column looks like a place: geometry, longitude and latitude, H3 cells, or the names or codes of countries, states or counties.',
  chart: 'No column has numbers, times or categories.',
  table: '',
};

/** A node's first output that holds a table. */
export function tableOf(node: GraphNode | undefined): { port: Port; table: AnyTable } | undefined {
  if (node?.status.value.state !== 'ok') return undefined;
  const [name, field] =
    Object.entries(node.outputs).find(
      ([, { value }]) => value instanceof Table || value instanceof DeferredTable,
    ) ?? [];
  return name ? { port: { path: node.path, side: 'out', name }, table: field?.value } : undefined;
}

/** Enough rows to judge a table's columns by, and how many it has. */
export async function sampleOf(table: AnyTable): Promise<[sample: Table, numRows: number]> {
  if (table instanceof Table) return [table, table.numRows];
  const known = table.collected ?? table.recipe.sample;
  if (known.numRows > 0) return [known, table.numRows ?? Infinity];
  const first = await table.page(0, SAMPLE_ROWS, unwatched());
  return [first, first.numRows < SAMPLE_ROWS ? first.numRows : (table.numRows ?? Infinity)];
}

/** The columns that the graph has worked out, which are what its author wants to see. */
function madeColumns({ runtime }: Editor, path: string, table: AnyTable): string[] {
  const sources = [path, ...upstreamOf(runtime.model, path)]
    .filter(
      (one) => !runtime.graph.edgesInto(one).some(({ from }) => tableOf(runtime.node(from.path))),
    )
    .flatMap((one) => tableOf(runtime.node(one))?.table ?? []);
  return schemaOf(table).columnNames.filter(
    (name) => !sources.some((source) => schemaOf(source).find(name)),
  );
}

/** A name that no variable of the kernel has, and that no other node writes. */
async function freeVariable({ runtime }: Editor, wanted: string): Promise<string> {
  const variables = (await runtime.hosts.kernel?.listVariables().catch(() => [])) ?? [];
  const written = [...runtime.graph.nodes.values()].map(({ inputs }) => String(inputs.name));
  const name = wanted.replace(/[^\p{L}\p{N}_]+/gu, '_').replace(/^(?=\p{N})/u, '_');
  return freeName(name, new Set([...variables.map((one) => one.name), ...written]));
}

/** Saves a graph that has new nodes, as one undo step. Many are laid out anew, and folded. */
async function applyGrown(editor: Editor, graph: Graph, isMany = false): Promise<void> {
  const before = editor.runtime.graph;
  const [draft, container] = [draftOf(editor, graph), editor.container.value];
  const added = graph.childrenOf(container).filter(({ id }) => !before.nodes.has(id));
  const nodes = { ...editor.layout.nodes, ...placeNew(draft, editor.layout, container) };
  let layout = { ...editor.layout, nodes } as Editor['layout'];
  if (isMany) {
    for (const { id } of added) layout.nodes[id] = { ...layout.nodes[id], collapsed: true };
    const chosen = before.nodes.size > 1 ? new Set(added.map(({ id }) => id)) : undefined;
    layout = await arrange(draft, layout, container, layeredLayout, editor.layoutOptions, chosen);
    if (editor.runtime.graph !== before)
      throw new Error(editor.t('The graph changed meanwhile. Try again.'));
  }
  editor.apply({ graph, layout });
  editor.select([]);
  editor.camera?.fit();
  editor.say(editor.t('Added %1', added.map(({ id }) => id).join(', ')));
  const outs = added.filter(({ type }) => type === 'OutOp');
  if (outs.length === 0) return;
  editor.panel.next(undefined);
  // A dashboard starts with its count, and its main picture follows.
  scrollToOutput(editor.runtime.node((outs[1] ?? outs[0]).id));
}

export type Showing = Starter | 'explore' | 'python';

/** Shows a node's table as a map, a chart, a table or a dashboard, or hands it to Python. */
export async function show(editor: Editor, node: GraphNode, how: Showing): Promise<void> {
  const { port, table } = tableOf(node) as { port: Port; table: AnyTable };
  const name = getBaseName(node.path);
  const preferred = (steps: readonly Step[]): Step[] =>
    steps.map((step) => ({ ...step, inputs: withPreferences(editor, step.type, step.inputs) }));
  if (how === 'python') {
    const variable = await freeVariable(editor, `${name}_result`);
    await applyGrown(editor, addStarter(editor.runtime.graph, port, [toPython(variable)]));
    const text = editor.t('The cells below can now read the variable "%1"', variable);
    return editor.message.next({ text, isProblem: false });
  }
  const [sample, numRows] = how === 'table' ? [schemaOf(table), 0] : await sampleOf(table);
  const made = madeColumns(editor, node.path, table);
  const starters = await startersFor(sample, numRows, made);
  if (how !== 'explore') {
    const steps = starters[how];
    if (!steps) throw new Error(editor.t(LACKS[how]));
    return applyGrown(editor, addStarter(editor.runtime.graph, port, preferred(steps)));
  }
  const variable = editor.runtime.hosts.kernel && (await freeVariable(editor, 'selected'));
  const map = starters.map && preferred(starters.map.slice(0, -1));
  const { model, graph } = editor.runtime;
  const exploring = { profiles: profilesOf(sample, made), map, variable };
  await applyGrown(editor, addExplore(model.registry, graph, port, exploring), true);
  if (!variable) return;
  const text = editor.t(
    'The cells below can read the selected rows from the variable "%1"',
    variable,
  );
  editor.message.next({ text, isProblem: false });
}

/** Adds a table step after a node, and opens its form. */
export function addStep(editor: Editor, node: GraphNode, type: string, input?: string): void {
  editor.inspect(addNode(editor, type, { loose: tableOf(node)?.port }), input);
}

async function joinTo(editor: Editor, left: GraphNode, rightPath: string): Promise<void> {
  const { runtime } = editor;
  const observations = [left.path, rightPath].map((path) => runtime.observe(path));
  try {
    await runtime.settled();
    const [ours, theirs] = [left, runtime.node(rightPath)].map(tableOf);
    if (!ours || !theirs) throw new Error(editor.t('%1 has no table to join.', rightPath));
    const [[a], [b]] = await Promise.all([ours.table, theirs.table].map(sampleOf));
    const keys = guessKeys(a, b);
    const inputs: JsonObject = keys ? { leftKeys: [keys[0]], rightKeys: [keys[1]] } : {};
    const container = getParentPath(left.path);
    const { graph, path } = addOperator(runtime.model, 'JoinOp', { container, inputs });
    const draft = draftOf(editor, graph);
    for (const [name, { port }] of Object.entries({ left: ours, right: theirs }))
      draft.update(connect(draft, { from: port, to: { path, side: 'par', name } }));
    await applyGrown(editor, draft.graph);
    editor.inspect(path, 'leftKeys');
  } finally {
    for (const observation of observations) observation.unsubscribe();
  }
}

/** Offers the graph's other tables, the kernel's dataframes and the files nearby. */
export async function offerJoins(editor: Editor, node: GraphNode, at?: Point): Promise<void> {
  const { runtime, host, t } = editor;
  const nodes = [...runtime.model.nodes.values()];
  const behind = upstreamOf(runtime.model, node.path);
  const isRead = (text: string): boolean =>
    nodes.some(
      ({ record }) =>
        /^(FromPython|File)Op$/.test(record.type) &&
        [record.inputs.name, record.inputs.url].includes(text),
    );
  const [variables, files] = await Promise.all([
    runtime.hosts.kernel?.listVariables().catch(() => []) ?? [],
    host.listFiles().catch(() => []),
  ]);
  const offer = (label: string, hint: string, add: () => Promise<string> | string): MenuItem => ({
    label,
    hint,
    run: async () => joinTo(editor, node, await add()),
  });
  const items = [
    ...nodes
      .filter((one) => one !== node && !behind.has(one.path) && 'data' in one.outputs)
      .map(({ path }) => offer(path.slice(1), t('node'), () => path)),
    ...variables
      .filter(({ isTable, name }) => isTable && !isRead(name))
      .map(({ name, size, type }) =>
        offer(name, size || type, () =>
          addNode(editor, 'FromPythonOp', { name: toName(name), inputs: { name } }),
        ),
      ),
    ...files
      .filter((name) => isDataFile(name) && !isRead(name))
      .map((name) =>
        offer(name, t('file'), async () => (await addFile(editor, name), editor.selected[0])),
      ),
  ];
  if (items.length === 0) return addStep(editor, node, 'JoinOp');
  editor.menu.next({ title: t('Join with'), items, at, searchable: items.length > 8 });
}
