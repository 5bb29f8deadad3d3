import { useEffect, useState, type ReactElement } from 'react';
import { toName } from '../../document';
import type { KernelVariable } from '../../operators/python';
import { runAction } from '../actions';
import { addNode } from '../building';
import { useChanges, useEditor, useValue } from '../ui/hooks';
import { Button } from '../ui/icons';
import { NextSteps } from './next-steps';
import { addFile, isDataFile } from './sources';

const MAX_OFFERS = 12;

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
  const start = (add: () => unknown) => () =>
    editor.attempt(() => (runtime.start(), editor.drawer.next({}), add()));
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

/** Offers data to an empty graph. */
export function Start(): ReactElement | null {
  const editor = useEditor();
  useChanges(editor.changed);
  return editor.readOnly || editor.runtime.model.nodes.size > 0 ? null : <Sources />;
}

/** Offers next steps to the selected table, or to the only one. */
export function Next(): ReactElement | null {
  const editor = useEditor();
  useChanges(editor.changed);
  const selection = useValue(editor.selection);
  const { nodes } = editor.runtime.model;
  if (editor.readOnly) return null;
  const [path, another] = nodes.size === 1 ? nodes.keys() : selection;
  const node = another === undefined && nodes.get(path);
  return node ? <NextSteps key={path} node={node} /> : null;
}
