import { useEffect, useMemo, useRef, useState, type ReactElement } from 'react';
import '../../../style/drawer.css';
import { getBaseName, type Port } from '../../document';
import type { GraphNode } from '../../engine';
import { isShownInPages } from '../../operators/table/placing';
import { AnyGrid } from '../../output/table';
import type { HeadingExtras } from '../../output/table/heading';
import { formatCount } from '../../scales';
import { Table } from '../../table';
import { DeferredTable, schemaOf, unwatched, type AnyTable } from '../../table/deferred';
import type { Editor } from '../editor';
import { Select } from '../fields/choices';
import { useChanges, useEditor, useValue } from '../ui/hooks';
import { Button } from '../ui/icons';
import { changesBetween } from './changes';
import { columnMenu, renameColumn, type Target } from './column-menu';
import { inputsOf, tablesOf, tableUpstreamOf } from './tables';

const VISIBLE_ROWS = 6;
const MAX_NAMED = 4;
/** The kernel is asked for the rows in view first. */
const COUNT_REST_MILLISECONDS = 300;

/** A node's result, with the tables that it was made from. */
interface Shown {
  readonly port: Port;
  readonly table: AnyTable;
  readonly inputs: readonly AnyTable[];
  readonly filled?: readonly string[];
}

/** Rows that only the browser can make, from so many that a mere click should not fetch them. */
const isCostly = (table: AnyTable): boolean =>
  table instanceof DeferredTable && !table.recipe.plan && !table.collected && isShownInPages(table);

function RowCount({ table }: { table: AnyTable }): ReactElement {
  const [, setCounted] = useState<AnyTable>();
  useEffect(() => {
    if (table instanceof Table || table.numRows !== undefined || isCostly(table)) return undefined;
    const controller = new AbortController();
    const count = (): Promise<void> =>
      table.count(unwatched(controller.signal)).then(
        () => setCounted(table),
        () => undefined,
      );
    const timer = setTimeout(count, COUNT_REST_MILLISECONDS);
    return () => (clearTimeout(timer), controller.abort());
  }, [table]);
  return <b>{table.numRows === undefined ? '…' : formatCount(table.numRows)}</b>;
}

function RenameBox({ target, onEnd }: { target: Target; onEnd(): void }): ReactElement {
  const editor = useEditor();
  return (
    <label className="gc-DrawerFacts">
      {editor.t('New name for %1', target.name)}
      <input
        className="gc-Text"
        autoFocus
        defaultValue={target.name}
        onFocus={({ currentTarget }) => currentTarget.select()}
        onBlur={onEnd}
        onKeyDown={({ key, currentTarget }) => {
          const rename = (): void => renameColumn(editor, target, currentTarget.value.trim());
          if (key === 'Escape' || (key === 'Enter' && editor.attempt(rename)))
            editor.camera?.focus();
        }}
      />
    </label>
  );
}

function Rows({
  shown,
  isStale,
  title,
  close,
}: {
  shown: Shown;
  isStale: boolean;
  title: ReactElement;
  close: ReactElement;
}): ReactElement {
  const editor = useEditor();
  const { t } = editor;
  const { port, table, inputs, filled } = shown;
  const [[input], { length }] = [inputs, schemaOf(table).columns];
  const [renamed, setRenamed] = useState<Target>();
  const [fetched, setFetched] = useState<AnyTable>();
  const changes = useMemo(
    () => input && changesBetween(input, table, filled),
    [input, table, filled],
  );
  const extras: HeadingExtras = {
    marks: new Map(
      (['new', 'changed'] as const).flatMap(
        (kind) => changes?.[kind].map((name) => [name, t(kind)] as const) ?? [],
      ),
    ),
    onPress(name, heading) {
      if (isStale) return;
      const { right, top } = heading.getBoundingClientRect();
      const target = { port, table, name };
      // Beside the heading, which a long menu beneath it would be pushed up to cover.
      const at = { x: right, y: top };
      const items = columnMenu(editor, target, { at, askName: () => setRenamed(target) });
      editor.menu.next({ title: t('Column %1', name), items, at });
    },
  };
  if (editor.readOnly) delete extras.onPress;
  const isOthers = !editor.selection.value.has(port.path);
  const listed = Object.entries(changes ?? {}).filter(([, names]) => names.length > 0);
  return (
    <>
      <div className="gc-DrawerBar">
        {title}
        {renamed ? (
          <RenameBox target={renamed} onEnd={() => setRenamed(undefined)} />
        ) : isOthers ? (
          <span className="gc-DrawerFacts">{t('Running…')}</span>
        ) : (
          <span className="gc-DrawerFacts">
            <span>
              {inputs.map((one, at) => (
                <span key={at}>
                  <RowCount table={one} /> {at < inputs.length - 1 ? '+ ' : `${t('rows in')}, `}
                </span>
              ))}
              <RowCount table={table} />{' '}
              {input ? t('out') : t(table.numRows === 1 ? 'row' : 'rows')}
            </span>
            <span>{t(length === 1 ? '1 column' : '%1 columns', length)}</span>
            {listed.map(([kind, names]: [string, string[]]) => (
              <span key={kind} className="gc-DrawerChange" title={names.join(', ')}>
                <mark data-kind={kind}>{t(kind)}</mark>{' '}
                {names.length > MAX_NAMED ? t('%1 columns', names.length) : names.join(', ')}
              </span>
            ))}
          </span>
        )}
        {close}
      </div>
      <div className="gc-DrawerRows" aria-busy={isStale} data-others={isOthers}>
        {isCostly(table) && fetched !== table ? (
          <p className="gc-Hint">
            {t('A step here needs the browser, so all its rows must be fetched from the kernel.')}
            <Button
              label={t('Fetch the rows')}
              text={t('Fetch')}
              onClick={() => setFetched(table)}
            />
          </p>
        ) : (
          <AnyGrid table={table} visibleRows={VISIBLE_ROWS} extras={extras} />
        )}
      </div>
    </>
  );
}

/** Why a node has no rows to show, and where the nearest are. */
function Elsewhere({ node }: { node: GraphNode }): ReactElement {
  const editor = useEditor();
  const { t, runtime } = editor;
  const { state } = node.status.value;
  const source = tableUpstreamOf(runtime, node);
  const why = !runtime.live.value
    ? t('Run the graph to see its rows.')
    : state === 'ok'
      ? !source && t('It gives no table.')
      : t(state === 'error' || state === 'blocked' ? 'It has no result.' : 'Running…');
  return (
    <span className="gc-DrawerFacts">
      {why}
      {source && (
        <Button
          label={t('Go to %1', source.path)}
          text={t('Show the rows of %1', getBaseName(source.path))}
          onClick={() => editor.reveal(source.path)}
        />
      )}
    </span>
  );
}

function NodeData({ node, output }: { node: GraphNode; output?: string }): ReactElement {
  const editor = useEditor();
  const { t, runtime } = editor;
  const { state } = useValue(node.status);
  const tables = tablesOf(runtime, node, output);
  const name = output !== undefined && tables.has(output) ? output : [...tables.keys()][0];
  const table = tables.get(name);
  // The last rows stay while the next are made, so that the page does not jump.
  const last = useRef<Shown>();
  const isStale = runtime.live.value && (state === 'running' || state === 'idle');
  if (!isStale)
    last.current = table && {
      port: { path: node.path, side: 'out', name },
      table,
      inputs: inputsOf(runtime, node),
      filled: node.record.type === 'FillMissingOp' ? node.inputs.columns.value : undefined,
    };
  const title = (
    <>
      <b>{getBaseName(node.path)}</b>
      {tables.size > 1 && (
        <Select
          label={t('Output')}
          value={name}
          options={[...tables.keys()]}
          onCommit={(chosen) => editor.drawer.next({ output: chosen })}
        />
      )}
    </>
  );
  const close = <Button icon="close" label={t('Close the data')} onClick={() => shut(editor)} />;
  return (
    <div
      className="gc-Drawer"
      role="group"
      aria-label={t('Data of %1', getBaseName(node.path))}
      onKeyDown={({ key }) => key === 'Escape' && editor.camera?.focus()}
    >
      {last.current ? (
        <Rows shown={last.current} {...{ isStale, title, close }} />
      ) : (
        <div className="gc-DrawerBar">
          {title}
          <Elsewhere node={node} />
          {close}
        </div>
      )}
    </div>
  );
}

function shut(editor: Editor): void {
  editor.drawer.next(undefined);
  editor.camera?.focus();
}

/** The rows of the selected node, beneath the canvas. */
export default function Drawer(): ReactElement | null {
  const editor = useEditor();
  const [drawer, selection] = [useValue(editor.drawer), useValue(editor.selection)];
  useChanges(editor.changed);
  useChanges(editor.runtime.busy);
  const node = selection.size === 1 && editor.runtime.node(editor.selected[0]);
  return node ? <NodeData node={node} output={drawer?.output} /> : null;
}
