import { Fragment, useEffect, useRef, useState, type ReactElement, type ReactNode } from 'react';
import { labelOf, type GraphNode } from '../../engine';
import { useEditor, useValue } from '../ui/hooks';
import { InputEntry } from './input-entry';
import { isMain } from './main-inputs';

const SEARCH_FROM = 10;

/** A node's main inputs and those that are set, then `children`, then the rest under "More". */
export function Inputs({ node, children }: { node: GraphNode; children: ReactNode }): ReactElement {
  const editor = useEditor();
  const { t } = editor;
  const holder = useRef<HTMLDivElement>(null);
  const [query, setQuery] = useState('');
  // As when the form opened, so that an input does not jump away while it is being edited.
  const [set] = useState(() => [
    ...editor.runtime.model
      .boundInputs(node)
      .filter((name) => node.inputs[name].kind !== 'selection' && name !== 'viewState'),
    ...node.tracks.map(({ input }) => input),
  ]);
  const request = useValue(editor.focusRequests);
  useEffect(() => {
    if (!request) return;
    if (query) return setQuery('');
    editor.focusRequests.next(undefined);
    const entry =
      request.input === undefined ? '.gc-Entry' : `[data-input="${CSS.escape(request.input)}"]`;
    const first = (controls: string): HTMLElement | null | undefined =>
      holder.current?.querySelector<HTMLElement>(`${entry} :is(${controls})`);
    const control = first('input, select, textarea, .cm-content') ?? first('button');
    control?.closest('details')?.setAttribute('open', '');
    control?.focus();
  }, [editor, request, query]);

  const groupOf = (name: string): string => node.inputs[name].options.group ?? '';
  const names = Object.keys(node.inputs).filter(
    (name) => node.inputs[name].options.isUsed?.(node.record.inputs) ?? true,
  );
  const matches = (name: string): boolean =>
    `${name} ${t(labelOf(node, name))} ${t(groupOf(name))}`
      .toLowerCase()
      .includes(query.trim().toLowerCase());
  const first = names.filter((name) =>
    query ? matches(name) : isMain(node, name) || set.includes(name),
  );
  const rest = query ? [] : names.filter((name) => !first.includes(name));
  const entry = (name: string): ReactElement => <InputEntry key={name} node={node} name={name} />;
  return (
    <div ref={holder}>
      {names.length >= SEARCH_FROM && (
        <input
          type="search"
          className="gc-Text"
          aria-label={t('Search inputs')}
          placeholder={t('Search inputs')}
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
      )}
      {first.map(entry)}
      {children}
      {rest.length > 0 && (
        <details className="gc-More">
          <summary>{t('More')}</summary>
          {[...new Set(['', ...rest.map(groupOf)])].map((group) => (
            <Fragment key={group}>
              {group && <div className="gc-Section">{t(group)}</div>}
              {rest.filter((name) => groupOf(name) === group).map(entry)}
            </Fragment>
          ))}
        </details>
      )}
    </div>
  );
}
