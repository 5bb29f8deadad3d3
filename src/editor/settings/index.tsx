import { useEffect, useRef, useState, type ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import '../../../style/settings.css';
import { getBaseName } from '../../document';
import type { GraphNode } from '../../engine';
import type { SettingsRequest } from '../../output/view';
import type { Editor } from '../editor';
import { TextBox } from '../fields/text';
import { InputEntry } from '../inspector/input-entry';
import { EditorContext, useChanges, useEditor } from '../ui/hooks';
import { Button } from '../ui/icons';
import { addHeadingBefore, withOutputMoved } from './order';
import { sectionsOf } from './sections';

function Placing({ out }: { out: GraphNode }): ReactElement {
  const editor = useEditor();
  const { t, runtime } = editor;
  const mover = (step: -1 | 1, icon: 'up' | 'down', label: string): ReactElement => {
    const graph = withOutputMoved(runtime.graph, out.path, step);
    return (
      <Button icon={icon} label={label} disabled={!graph} onClick={() => editor.apply({ graph })} />
    );
  };
  return (
    <div className="gc-Parts gc-NewInput">
      <TextBox
        text=""
        label={t('Add a heading above')}
        placeholder={t('Add a heading above')}
        onCommit={(text) => text && editor.attempt(() => addHeadingBefore(editor, out.path, text))}
      />
      {mover(-1, 'up', t('Move this output earlier'))}
      {mover(1, 'down', t('Move this output later'))}
    </div>
  );
}

function Settings({ out, ...request }: { out: GraphNode } & SettingsRequest): ReactElement {
  const editor = useEditor();
  const { t, runtime } = editor;
  const holder = useRef<HTMLDivElement>(null);
  useChanges(editor.changed);
  useChanges(runtime.busy);
  // As when it opened, so that a scale stays in view while its column is being changed.
  const [scales, setScales] = useState(() =>
    request.onlyScales ? sectionsOf(runtime.model, out, true) : [],
  );
  const live = scales.filter(({ node }) => runtime.node(node.path) === node);
  const sections = live.length > 0 ? live : sectionsOf(runtime.model, out, false);
  useEffect(() => {
    const first = (controls: string) => holder.current?.querySelector<HTMLElement>(controls);
    (first('.gc-Entry :is(input, select, textarea)') ?? first('button'))?.focus({
      preventScroll: true,
    });
    holder.current?.scrollIntoView({ block: 'nearest' });
  }, [scales]);
  const title = live.length > 0 ? t('Scale') : t('Settings');
  return (
    <div
      ref={holder}
      className="gc-Panel"
      role="group"
      aria-label={t('%1 of %2', title, getBaseName(out.path))}
      onKeyDown={({ key }) => key === 'Escape' && request.close()}
    >
      <div className="gc-Tabs">
        <b>{title}</b>
        {live.length > 0 && (
          <Button
            label={t('Show the main settings')}
            text={t('Other settings')}
            onClick={() => setScales([])}
          />
        )}
        <Button icon="close" label={t('Close the settings')} onClick={request.close} />
      </div>
      <div className="gc-PanelBody">
        {sections.map(({ node, inputs }) => (
          <div key={node.path} role="group" aria-label={getBaseName(node.path)}>
            <div className="gc-Section">
              {getBaseName(node.path)} <small>{t(node.operatorClass?.displayName ?? '')}</small>
              <Button
                label={t('Show all inputs of %1 in the graph', node.path)}
                text={t('All inputs')}
                onClick={() => (editor.reveal(node.path), editor.inspect(node.path))}
              />
            </div>
            {inputs.map((name) => (
              <InputEntry key={name} node={node} name={name} />
            ))}
          </div>
        ))}
        {live.length === 0 && !editor.readOnly && <Placing out={out} />}
      </div>
    </div>
  );
}

/** Draws an output's main settings in an element, until the result is called. */
export function mountSettings(
  element: HTMLElement,
  editor: Editor,
  out: GraphNode,
  request: SettingsRequest,
): () => void {
  const root = createRoot(element);
  element.classList.add('gc-Editor');
  root.render(
    <EditorContext.Provider value={editor}>
      <Settings out={out} {...request} />
    </EditorContext.Provider>,
  );
  // It may be closed from one of its own events.
  return () => queueMicrotask(() => root.unmount());
}
