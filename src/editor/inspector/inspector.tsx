import { useEffect, useRef, useState, type ReactElement } from 'react';
import { getBaseName } from '../../document';
import { addCustomInput, CUSTOM_INPUT_TYPES, type GraphNode } from '../../engine';
import { isTable } from '../drawer/tables';
import { Select } from '../fields/choices';
import { useChanges, useEditor, useValue } from '../ui/hooks';
import { Button, Icon } from '../ui/icons';
import { Preview } from '../ui/preview';
import { formatDuration, summarise } from '../ui/summary';
import { InputEntry } from './input-entry';

const SEARCH_FROM = 10;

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
  if (isTable(value))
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
        {name} <small>{summarise(value, t)}</small>
      </summary>
      {isOpen && <Preview path={node.path} value={value} />}
    </details>
  );
}

function NodeInspector({ node }: { node: GraphNode }): ReactElement {
  const editor = useEditor();
  const { t } = editor;
  const holder = useRef<HTMLDivElement>(null);
  const [query, setQuery] = useState('');
  const { state, error, culprit, warnings, notes, logs, duration, cached, stale } = useValue(
    node.status,
  );
  const request = useValue(editor.focusRequests);
  useEffect(() => {
    if (!request) return;
    editor.focusRequests.next(undefined);
    const entry =
      request.input === undefined ? '.gc-Entry' : `[data-input="${CSS.escape(request.input)}"]`;
    const first = (controls: string): HTMLElement | null | undefined =>
      holder.current?.querySelector<HTMLElement>(`${entry} :is(${controls})`);
    (first('input, select, textarea, .cm-content') ?? first('button'))?.focus();
  }, [editor, request]);

  const entries = Object.entries(node.inputs);
  const matching = entries.filter(([name, { options }]) =>
    `${name} ${options.group ?? ''}`.toLowerCase().includes(query.toLowerCase()),
  );
  const groups = [...new Set(matching.map(([, { options }]) => options.group ?? ''))];
  const namesIn = (group: string): string[] =>
    matching.filter(([, { options }]) => (options.group ?? '') === group).map(([name]) => name);
  const entriesIn = (group: string): ReactElement[] =>
    namesIn(group).map((name) => <InputEntry key={name} node={node} name={name} />);
  return (
    <div ref={holder} className="gc-Inspector" data-state={state}>
      <div className="gc-InspectorTitle">
        <Icon name={state} label={t(state)} />
        <b>{getBaseName(node.path)}</b>
        <small>
          {t(node.operatorClass?.displayName ?? node.record.type)}
          {duration !== undefined && ` · ${formatDuration(duration)}`}
          {cached && ` · ${t('cached')}`}
        </small>
      </div>
      <p className="gc-Hint">{t(node.operatorClass?.description ?? '').replaceAll('`', '')}</p>
      {error && (
        <p className="gc-Problem">{state === 'blocked' ? `${culprit}: ${error}` : error}</p>
      )}
      {[...(stale ? [stale] : []), ...warnings].map((text) => (
        <p key={text} className="gc-Problem gc-mod-warning">
          {text}
        </p>
      ))}
      {notes.map((text) => (
        <p key={text} className="gc-Problem gc-mod-note">
          {text}
        </p>
      ))}
      {entries.length >= SEARCH_FROM && (
        <input
          type="search"
          className="gc-Text"
          aria-label={t('Search inputs')}
          placeholder={t('Search inputs')}
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
      )}
      {entriesIn('')}
      {node.operatorClass?.customInputs && !editor.readOnly && <NewInput node={node} />}
      {groups.filter(Boolean).map((group) => (
        <details
          key={group}
          open={
            query !== '' ||
            namesIn(group).some(
              (name) => node.ownValue(name) !== undefined || name === request?.input,
            ) ||
            undefined
          }
        >
          <summary>{t(group)}</summary>
          {entriesIn(group)}
        </details>
      ))}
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
