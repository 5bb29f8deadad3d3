import { useState, type ReactElement } from 'react';
import { getBaseName } from '../../document';
import {
  addCustomInput,
  CUSTOM_INPUT_TYPES,
  labelOf,
  requestOf,
  withLabels,
  type GraphNode,
} from '../../engine';
import { mayGiveTable } from '../code';
import { tableAt } from '../drawer/tables';
import { Select } from '../fields/choices';
import { useChanges, useEditor, useValue } from '../ui/hooks';
import { Button, Icon } from '../ui/icons';
import { Preview } from '../ui/preview';
import { formatDuration, summarise } from '../ui/summary';
import { CodeSection } from './code-section';
import { Inputs } from './inputs';

function NewInput({ node }: { node: GraphNode }): ReactElement {
  const editor = useEditor();
  const { t } = editor;
  const [name, setName] = useState('');
  const [type, setType] = useState('number');
  const add = (): void =>
    void editor.attempt(
      () => (
        editor.apply({ graph: addCustomInput(editor.runtime.model, node.path, name.trim(), type) }),
        setName('')
      ),
    );
  return (
    <div className="gc-Parts gc-NewInput">
      <input
        className="gc-Text"
        aria-label={t('Name of a new input')}
        placeholder={t('new input')}
        value={name}
        onChange={({ target }) => setName(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && add()}
      />
      <Select
        value={type}
        label={t('Type of the new input')}
        options={[...Object.keys(CUSTOM_INPUT_TYPES), 'layer']}
        onCommit={setType}
      />
      <Button icon="add" label={t('Add the input')} disabled={name.trim() === ''} onClick={add} />
    </div>
  );
}

function OutputEntry({ node, name }: { node: GraphNode; name: string }): ReactElement {
  const editor = useEditor();
  const { t } = editor;
  const value: unknown = useValue(node.outputs[name]);
  const [isOpen, setOpen] = useState(false);
  if (tableAt(node.outputs[name]))
    return (
      <div className="gc-OutputEntry">
        <Button
          icon="table"
          label={t('Show the rows beneath the canvas')}
          text={`${name}: ${summarise(value, t)}`}
          onClick={() => editor.drawer.next({ output: name })}
        />
      </div>
    );
  return (
    <details
      className="gc-OutputEntry"
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>
        <span title={name}>{t(labelOf(node, name, 'out'))}</span>{' '}
        <small>{summarise(value, t)}</small>
      </summary>
      {isOpen && <Preview path={node.path} value={value} />}
    </details>
  );
}

function NodeInspector({ node }: { node: GraphNode }): ReactElement {
  const editor = useEditor();
  const { t } = editor;
  const { state, error, culprit, warnings, notes, logs, duration, cached, stale } = useValue(
    node.status,
  );
  const request = requestOf(editor.runtime.model, culprit);
  const icon = request && state === 'error' ? 'unfilled' : state;
  const problem = request?.text ?? (error && withLabels(node, error));
  return (
    <div className="gc-Inspector" data-state={state}>
      <div className="gc-InspectorTitle">
        <Icon name={icon} label={t(icon)} />
        <b>{getBaseName(node.path)}</b>
        <small>
          {t(node.operatorClass?.displayName ?? node.record.type)}
          {duration !== undefined && ` · ${formatDuration(duration)}`}
          {cached && ` · ${t('cached')}`}
        </small>
      </div>
      <p className="gc-Hint">{t(node.operatorClass?.description ?? '').replaceAll('`', '')}</p>
      {problem && (
        <p className={request ? 'gc-Problem gc-mod-note' : 'gc-Problem'}>
          {state === 'blocked' ? `${culprit}: ${problem}` : problem}
        </p>
      )}
      {[...(stale ? [stale] : []), ...warnings].map((text) => (
        <p key={text} className="gc-Problem gc-mod-warning">
          {withLabels(node, text)}
        </p>
      ))}
      {notes.map((text) => (
        <p key={text} className="gc-Problem gc-mod-note">
          {withLabels(node, text)}
        </p>
      ))}
      <Inputs node={node}>
        {node.operatorClass?.customInputs && !editor.readOnly && <NewInput node={node} />}
      </Inputs>
      {logs.length > 0 && (
        <pre className="gc-Log" aria-label={t('Log')} role="log">
          {logs.join('\n')}
        </pre>
      )}
      {state === 'ok' && Object.keys(node.outputs).length > 0 && (
        <div className="gc-Section">{t('Outputs')}</div>
      )}
      {state === 'ok' &&
        Object.keys(node.outputs).map((name) => <OutputEntry key={name} node={node} name={name} />)}
      {mayGiveTable(node) && <CodeSection node={node} />}
    </div>
  );
}

export function Inspector(): ReactElement {
  const editor = useEditor();
  const selection = useValue(editor.selection);
  useChanges(editor.changed);
  useChanges(editor.runtime.busy);
  const node = selection.size === 1 ? editor.runtime.node(editor.selected[0]) : undefined;
  return node ? (
    <NodeInspector key={node.path} node={node} />
  ) : (
    <p className="gc-Hint">{editor.t('Select one node to see all its inputs.')}</p>
  );
}
