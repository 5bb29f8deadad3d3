import {
  edgeKey,
  getBaseName,
  getParentPath,
  removeEdges,
  removeNodes,
  ROOT,
  setNodeKey,
  type DocumentState,
} from '../document';
import { copyNodes, groupNodes, moveInto, pasteNodes, ungroup, type GraphNode } from '../engine';
import { ACTION_LABELS, type ActionId } from './action-list';
import { align, distribute, frame, nudge, selectToward, tidy, boxesOf } from './arranging';
import { copyCode, insertCode, mayGiveTable, offerLanguages } from './code';
import { toggleDrawer } from './drawer/tables';
import type { Editor, MenuItem, PanelTab } from './editor';
import { boxAround } from './layout/geometry';
import { BUILT_IN_LAYOUTS, layeredLayout } from './layout/layouters';
import type { Point } from './layout/types';
import { offerOperators } from './search/offer';
import { linkNodeOf } from './start/link';
import { link, unlink } from './start/linking';
import { TIMELINE_ACTIONS } from './timeline/actions';

export const TEMPLATE_EXTENSION = '.graphcell';

export interface Action {
  /** Whether it applies now. An action that edits is also off in a read-only graph. */
  when?(editor: Editor): boolean;
  readonly edits?: boolean;
  run(editor: Editor): unknown;
}

const atLeast = (count: number) => (editor: Editor) => editor.selection.value.size >= count;
const soleNode = (editor: Editor) =>
  editor.selection.value.size === 1 ? editor.runtime.node(editor.selected[0]) : undefined;
const isOne = (editor: Editor): boolean => soleNode(editor) !== undefined;
const isContainer = (editor: Editor): boolean => soleNode(editor)?.record.type === 'ContainerOp';
const givesTable = (editor: Editor): boolean =>
  isOne(editor) && mayGiveTable(soleNode(editor) as GraphNode);
const isNested = (editor: Editor): boolean => editor.container.value !== ROOT;
const edit = (run: Action['run'], when?: Action['when']): Action => ({ edits: true, run, when });
const showPanel = (tab: PanelTab): Action => ({ run: (editor) => editor.panel.next(tab) });

function applyAndSelect(
  editor: Editor,
  { paths, ...state }: DocumentState & { paths: string[] },
): void {
  editor.apply(state);
  editor.select(paths.filter((path) => getParentPath(path) === editor.container.value));
}

export function paste(editor: Editor, text: string, at?: Point): void {
  const boxes = boxesOf(editor);
  const around = boxes.length > 0 ? boxAround(boxes) : { x: 0, y: 0, height: 0 };
  const corner = at ?? { x: around.x, y: around.y + around.height + 30 };
  const pasted = pasteNodes(
    editor.runtime.model.registry,
    editor.state,
    text,
    editor.container.value,
    corner,
  );
  applyAndSelect(editor, pasted);
  editor.camera?.fit(pasted.paths, { ifHidden: true });
  editor.say(editor.t('Added %1', pasted.paths.join(', ')));
}

function remove(editor: Editor): void {
  const { graph } = editor.runtime;
  const edges = graph.edges.filter((edge) => editor.selectedEdges.value.has(edgeKey(edge)));
  const { selected } = editor;
  editor.apply({ graph: removeNodes(removeEdges(graph, edges), selected) });
  editor.selectedEdges.next(new Set());
  editor.say(editor.t('Deleted %1', [...selected, ...edges.map(edgeKey)].join(', ')));
}

function toggleKey(editor: Editor, key: 'bypass' | 'frozen'): void {
  const { graph } = editor.runtime;
  const on = !editor.selected.every((path) => graph.nodes.get(path)?.[key]);
  editor.apply({
    graph: editor.selected.reduce((edited, path) => setNodeKey(edited, path, key, on), graph),
  });
}

function toggleLook(editor: Editor, key: 'collapsed' | 'pinned'): void {
  const on = !editor.selected.every((path) => editor.layout.nodes[path]?.[key]);
  editor.restyle(
    Object.fromEntries(editor.selected.map((path) => [path, { [key]: on || undefined }])),
  );
}

/** The browser gives the clipboard only to its own copy event, which the canvas answers. */
const copy = (): boolean => document.execCommand('copy');

function offerMenu(editor: Editor, title: string, items: MenuItem[], searchable = false): void {
  editor.menu.next({ title: editor.t(title), items, searchable });
}

async function offerTemplates(editor: Editor): Promise<void> {
  const names = (await editor.host.listFiles()).filter((name) => name.endsWith(TEMPLATE_EXTENSION));
  if (names.length === 0)
    throw new Error(
      editor.t(
        'This folder has no %1 files. Save a container as a template first, or drop one here.',
        TEMPLATE_EXTENSION,
      ),
    );
  offerMenu(
    editor,
    'Insert a template',
    names.map((name) => ({
      label: name,
      run: async () => paste(editor, await editor.host.readFile(name)),
    })),
    true,
  );
}

async function saveTemplate(editor: Editor): Promise<void> {
  const [path] = editor.selected;
  const name = await editor.host.writeFile(
    getBaseName(path) + TEMPLATE_EXTENSION,
    new Blob([copyNodes(editor.state, [path])]),
  );
  if (name) editor.message.next({ text: editor.t('Saved as %1', name), isProblem: false });
}

const ACTIONS: Record<ActionId, Action> = {
  ...TIMELINE_ACTIONS,
  'add-node': edit((editor) => {
    const node = soleNode(editor);
    const [name] = Object.keys(node?.outputs ?? {});
    offerOperators(editor, {
      loose: node && name ? { path: node.path, side: 'out', name } : undefined,
      orAny: true,
    });
  }),
  'find-node': {
    run: (editor) =>
      offerMenu(
        editor,
        'Find a node',
        [...editor.runtime.model.nodes.values()].map(({ path, record, operatorClass }) => ({
          label: path.slice(1),
          hint: operatorClass?.displayName ?? record.type,
          run: () => editor.reveal(path),
        })),
        true,
      ),
  },
  'link-views': edit(link),
  'unlink-views': edit(unlink, ({ runtime }) => linkNodeOf(runtime.model) !== undefined),
  inspect: { when: isOne, run: (editor) => editor.inspect(editor.selected[0]) },
  rename: edit((editor) => editor.renaming.next(editor.selected[0]), isOne),
  delete: edit(remove, (editor) => atLeast(1)(editor) || editor.selectedEdges.value.size > 0),
  duplicate: edit((editor) => {
    const { x, y, height } = boxAround(
      boxesOf(editor).filter(({ id }) => editor.selection.value.has(id)),
    );
    paste(editor, copyNodes(editor.state, editor.selected, { incoming: true }), {
      x: x + 20,
      y: y + height + 20,
    });
  }, atLeast(1)),
  copy: { when: atLeast(1), run: copy },
  'copy-code': { when: givesTable, run: (editor) => offerLanguages(editor, 'Copy as', copyCode) },
  'insert-code': edit((editor) => offerLanguages(editor, 'Insert as', insertCode), givesTable),
  cut: edit((editor) => copy() && remove(editor), atLeast(1)),
  'select-all': {
    run: (editor) =>
      editor.select(editor.runtime.graph.childrenOf(editor.container.value).map(({ id }) => id)),
  },
  'select-left': { run: (editor) => selectToward(editor, { x: -1, y: 0 }) },
  'select-right': { run: (editor) => selectToward(editor, { x: 1, y: 0 }) },
  'select-above': { run: (editor) => selectToward(editor, { x: 0, y: -1 }) },
  'select-below': { run: (editor) => selectToward(editor, { x: 0, y: 1 }) },
  'nudge-left': edit((editor) => nudge(editor, { x: -1, y: 0 }), atLeast(1)),
  'nudge-right': edit((editor) => nudge(editor, { x: 1, y: 0 }), atLeast(1)),
  'nudge-up': edit((editor) => nudge(editor, { x: 0, y: -1 }), atLeast(1)),
  'nudge-down': edit((editor) => nudge(editor, { x: 0, y: 1 }), atLeast(1)),
  escape: {
    run: (editor) => {
      if (editor.isFocusView.value) editor.isFocusView.next(false);
      else if (atLeast(1)(editor)) editor.select([]);
      else editor.host.leave();
    },
  },
  menu: { run: (editor) => offerActions(editor) },
  undo: edit(({ runtime }) => runtime.store.undo()),
  redo: edit(({ runtime }) => runtime.store.redo()),
  group: edit((editor) => {
    const { path, ...state } = groupNodes(editor.runtime.model, editor.state, editor.selected);
    applyAndSelect(editor, { ...state, paths: [path] });
  }, atLeast(1)),
  ungroup: edit(
    (editor) =>
      applyAndSelect(editor, ungroup(editor.runtime.model, editor.state, editor.selected[0])),
    isContainer,
  ),
  enter: { when: isContainer, run: (editor) => editor.open(editor.selected[0]) },
  up: {
    when: isNested,
    run: (editor) => {
      const left = editor.container.value;
      editor.open(getParentPath(left));
      editor.select([left]);
    },
  },
  'move-out': edit(
    (editor) => moveNodesInto(editor, editor.selected, getParentPath(editor.container.value)),
    (editor) => isNested(editor) && atLeast(1)(editor),
  ),
  frame: edit(frame, atLeast(1)),
  collapse: edit((editor) => toggleLook(editor, 'collapsed'), atLeast(1)),
  bypass: edit((editor) => toggleKey(editor, 'bypass'), atLeast(1)),
  freeze: edit((editor) => toggleKey(editor, 'frozen'), atLeast(1)),
  pin: edit((editor) => toggleLook(editor, 'pinned'), atLeast(1)),
  rerun: {
    when: (editor) => atLeast(1)(editor) && editor.runtime.live.value,
    run: (editor) => editor.selected.forEach((path) => editor.runtime.rerun(path)),
  },
  cancel: { when: ({ runtime }) => runtime.busy.value, run: ({ runtime }) => runtime.cancel() },
  'clear-cache': {
    when: ({ runtime }) => runtime.live.value,
    run: ({ runtime }) => runtime.clearCache(),
  },
  'go-to-culprit': {
    when: (editor) => soleNode(editor)?.status.value.state === 'blocked',
    run: (editor) => editor.reveal(soleNode(editor)?.status.value.culprit ?? ''),
  },
  'auto-layout': edit((editor) => tidy(editor, layeredLayout)),
  'choose-layout': edit((editor) =>
    offerMenu(
      editor,
      'Lay out as',
      [...BUILT_IN_LAYOUTS, ...editor.host.layouts].map(([name, layouter]) => ({
        label: editor.t(name),
        run: () => tidy(editor, layouter),
      })),
    ),
  ),
  'align-left': edit((editor) => align(editor, 'x'), atLeast(2)),
  'align-top': edit((editor) => align(editor, 'y'), atLeast(2)),
  'distribute-horizontally': edit((editor) => distribute(editor, 'x'), atLeast(3)),
  'distribute-vertically': edit((editor) => distribute(editor, 'y'), atLeast(3)),
  fit: { run: (editor) => editor.camera?.fit() },
  'zoom-in': { run: (editor) => editor.camera?.zoom(1.25) },
  'zoom-out': { run: (editor) => editor.camera?.zoom(0.8) },
  minimap: { run: ({ showsMinimap }) => showsMinimap.next(!showsMinimap.value) },
  'toggle-panel': { run: ({ panel }) => panel.next(panel.value ? undefined : 'inspect') },
  'toggle-data': { run: toggleDrawer },
  variables: showPanel('variables'),
  profile: showPanel('profile'),
  checkpoints: showPanel('checkpoints'),
  'save-template': { when: isContainer, run: saveTemplate },
  'insert-template': edit(offerTemplates),
  'show-source': { run: ({ host }) => host.showSource() },
  fold: { when: ({ isInCell }) => isInCell, run: (editor) => editor.fold(!editor.isFolded.value) },
  'fit-height': edit(
    (editor) => (editor.remember('height', null), editor.camera?.fit()),
    ({ isInCell, layout }) => isInCell && Boolean(layout.height),
  ),
  'focus-view': {
    when: ({ host }) => host.openInTab !== undefined,
    run: ({ isFocusView }) => isFocusView.next(!isFocusView.value),
  },
  'open-in-tab': {
    when: ({ isInCell }) => isInCell,
    run: ({ host }) => host.openInTab?.(),
  },
};

/** The nodes lose their positions, and so are placed beside their neighbours in the other container. */
export function moveNodesInto(editor: Editor, paths: readonly string[], container: string): void {
  const {
    graph,
    layout,
    paths: moved,
  } = moveInto(editor.runtime.model, editor.state, paths, container);
  editor.apply({
    graph,
    layout: {
      ...layout,
      nodes: Object.fromEntries(Object.entries(layout.nodes).filter(([id]) => !moved.includes(id))),
    },
  });
  editor.message.next({ text: editor.t('Moved to %1', moved.join(', ')), isProblem: false });
}

export function canRun(editor: Editor, id: ActionId): boolean {
  const { edits, when } = ACTIONS[id];
  return !(edits && editor.readOnly) && (when?.(editor) ?? true);
}

/** Resolves when the action has ended. A failure is shown on the canvas. */
export async function runAction(editor: Editor, id: ActionId): Promise<void> {
  let result: unknown;
  if (canRun(editor, id)) editor.attempt(() => (result = ACTIONS[id].run(editor)));
  await Promise.allSettled([result]);
}

const NODE_MENU: ActionId[] = [
  'inspect',
  'toggle-data',
  'enter',
  'go-to-culprit',
  'rename',
  'duplicate',
  'copy',
  'copy-code',
  'insert-code',
  'cut',
  'delete',
  'rerun',
  'collapse',
  'bypass',
  'freeze',
  'pin',
  'group',
  'ungroup',
  'move-out',
  'frame',
  'save-template',
  'align-left',
  'align-top',
  'distribute-horizontally',
  'distribute-vertically',
];
const GRAPH_MENU: ActionId[] = [
  'find-node',
  'link-views',
  'unlink-views',
  'undo',
  'redo',
  'choose-layout',
  'fit-height',
  'minimap',
  'variables',
  'profile',
  'checkpoints',
  'insert-template',
  'cancel',
  'clear-cache',
  'open-in-tab',
];

/** The menu of the selection, or of the whole graph. */
export function offerActions(
  editor: Editor,
  at?: Point,
  ofGraph = !atLeast(1)(editor) && editor.selectedEdges.value.size === 0,
): void {
  const items = (ofGraph ? GRAPH_MENU : NODE_MENU)
    .filter((id) => canRun(editor, id))
    .map((id) => ({
      label: editor.t(ACTION_LABELS[id]),
      hint: editor.host.shortcutOf(id),
      run: () => runAction(editor, id),
    }));
  editor.menu.next({ title: editor.t('Actions'), items, at });
}
