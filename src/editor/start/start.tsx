import { useEffect, useState, type ReactElement } from 'react';
import { getBaseName, ROOT, toName } from '../../document';
import type { GraphNode } from '../../engine';
import type { KernelVariable } from '../../operators/python';
import { Table } from '../../table';
import { DeferredTable } from '../../table/deferred';
import { runAction } from '../actions';
import { addNode, draftOf, withPreferences } from '../building';
import { placeNew } from '../layout/arrange';
import { useChanges, useEditor, useValue } from '../ui/hooks';
import { Button } from '../ui/icons';
import { addFile, isDataFile } from './sources';
import { addStarter, startersFor, type Starter } from './starter';

const MAX_OFFERS = 12;
const STARTERS: [Starter, string, string][] = [
  [
    'map',
    'Map',
    'No column looks like a place: geometry, longitude and latitude, H3 cells, or the names of countries, states or counties.',
  ],
  ['chart', 'Chart', 'No column has numbers, times or categories.'],
  ['table', 'Table', ''],
];

function Sources(): ReactElement {
  const editor = useEditor();
  const { t, runtime, host } = editor;
  const [variables, setVariables] = useState<KernelVariable[]>([]);
  const [files, setFiles] = useState<string[]>([]);
  const [looks, setLooks] = useState(0);
  const isLive = useValue(runtime.live);
  // Opening a notebook asks nothing of the kernel; pointing at an empty graph does.
  useEffect(() => {
    if (!isLive && looks === 0) return;
    runtime.hosts.kernel?.listVariables().then(
      (all) => setVariables(all.filter(({ isTable }) => isTable)),
      () => undefined,
    );
    if (runtime.model.registry.get('FileOp'))
      host.listFiles().then(
        (names) => setFiles(names.filter(isDataFile)),
        () => undefined,
      );
  }, [runtime, host, isLive, looks]);
  const start = (add: () => unknown) => () => editor.attempt(() => (runtime.start(), add()));
  return (
    <div className="gc-Start" onPointerEnter={() => setLooks(looks + 1)}>
      <b>
        {variables.length + files.length > 0 ? t('Start from your data') : t('This graph is empty')}
      </b>
      <div>
        {variables.slice(0, MAX_OFFERS).map(({ name, type, size }) => (
          <button
            key={name}
            type="button"
            onClick={start(() =>
              addNode(editor, 'FromPythonOp', { name: toName(name), inputs: { name } }),
            )}
          >
            {name} <small>{size || type}</small>
          </button>
        ))}
        {files.slice(0, MAX_OFFERS).map((name) => (
          <button key={name} type="button" onClick={start(() => addFile(editor, name))}>
            {name} <small>{t('file')}</small>
          </button>
        ))}
      </div>
      <span className="gc-Hint">
        {variables.length + files.length === 0 &&
          t('Dataframes from the cells above, and data files in this folder, are offered here. ')}
        <Button
          icon="add"
          label={t('Add a node')}
          text={t('Add a node')}
          onClick={() => void runAction(editor, 'add-node')}
        />
      </span>
    </div>
  );
}

function Starters({ node }: { node: GraphNode }): ReactElement | null {
  const editor = useEditor();
  const { t } = editor;
  const { state } = useValue(node.status);
  const given: unknown = useValue(node.outputs.data);
  const value = given instanceof DeferredTable ? given.recipe.sample : given;
  const [found, setFound] = useState<{
    given: unknown;
    starters: Awaited<ReturnType<typeof startersFor>>;
  }>();
  useEffect(() => {
    const numRows = given instanceof DeferredTable ? (given.numRows ?? Infinity) : undefined;
    let isCurrent = true;
    if (value instanceof Table)
      void startersFor(value, numRows).then(
        (starters) => isCurrent && setFound({ given, starters }),
      );
    return () => void (isCurrent = false);
  }, [given, value]);
  if (state !== 'ok' || !found || found.given !== given) return null;
  const { starters } = found;
  const build = (starter: Starter): void => {
    const graph = addStarter(
      editor.runtime.graph,
      { path: node.path, side: 'out', name: 'data' },
      (starters[starter] ?? []).map((step) => ({
        ...step,
        inputs: withPreferences(editor, step.type, step.inputs),
      })),
    );
    const places = placeNew(draftOf(editor, graph), editor.layout, ROOT);
    editor.apply({
      graph,
      layout: {
        ...editor.layout,
        nodes: { ...editor.layout.nodes, ...places } as typeof editor.layout.nodes,
      },
    });
    editor.select([]);
    editor.camera?.fit();
  };
  return (
    <div className="gc-Start gc-mod-next">
      <b>{t('Show %1 as', getBaseName(node.path))}</b>
      <div>
        {STARTERS.map(([starter, label, reason]) => (
          <button
            key={starter}
            type="button"
            disabled={!starters[starter]}
            title={starters[starter] ? undefined : t(reason)}
            onClick={() => editor.attempt(() => build(starter))}
          >
            {t(label)}
          </button>
        ))}
      </div>
    </div>
  );
}

/** Offers data to an empty graph, and then what to make of it. */
export function Start(): ReactElement | null {
  const editor = useEditor();
  useChanges(editor.changed);
  const { model } = editor.runtime;
  const [node] = model.nodes.values();
  if (editor.readOnly || model.nodes.size > 1 || editor.container.value !== ROOT) return null;
  if (!node) return <Sources />;
  return node.outputs.data ? <Starters node={node} /> : null;
}
