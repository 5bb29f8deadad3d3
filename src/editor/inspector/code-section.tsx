import { useEffect, useRef, useState, type MouseEvent, type ReactElement } from 'react';
import { messageOf, type GraphNode } from '../../engine';
import type { Code } from '../../printers';
import { LANGUAGES, NOT_LIVE, type Language } from '../../printers/languages';
import { copyCode, insertCode, loadPrinters } from '../code';
import type { CodeEditor } from '../host';
import { useChanges, useEditor, useValue } from '../ui/hooks';
import { Button } from '../ui/icons';

/** Printing reads the rows, so it waits for a slider to rest. */
const PAUSE_MILLISECONDS = 150;

function Listing({ text, language }: { text: string; language: Language }): ReactElement {
  const editor = useEditor();
  const holder = useRef<HTMLDivElement>(null);
  const view = useRef<CodeEditor>();
  useEffect(() => {
    const created = (view.current = editor.host.createCodeEditor(holder.current as HTMLElement, {
      text: '',
      language: language === 'sql' ? 'sql' : 'python',
      label: editor.t('Code in %1', LANGUAGES[language]),
      readOnly: true,
      isListing: true,
      complete: () => undefined,
      commit: () => undefined,
    }));
    return () => created.dispose();
  }, [editor, language]);
  useEffect(() => view.current?.setText(text.trimEnd()), [text, language]);
  return <div ref={holder} className="gc-Code" />;
}

type Printed = { language: Language; isCurrent: boolean } & ({ code: Code } | { problem: string });

function LiveCode({ node, language }: { node: GraphNode; language: Language }): ReactElement {
  const editor = useEditor();
  const { runtime, t } = editor;
  const [printed, setPrinted] = useState<Printed>();
  // An edit upstream can change the code and leave this node's table as it was.
  const changes = useChanges(runtime.changed) + useChanges(runtime.busy);
  useEffect(() => {
    const work = new AbortController();
    const show = (result: { code: Code } | { problem: string }): unknown =>
      work.signal.aborted || setPrinted({ ...result, language, isCurrent: true });
    const print = (): unknown =>
      loadPrinters()
        .then(({ toCode }) => toCode(runtime, node.path, language, work.signal))
        .then(
          (code) => show({ code }),
          (error: unknown) => show({ problem: messageOf(error) }),
        );
    setPrinted((before) => before && { ...before, isCurrent: false });
    const timer = setTimeout(print, PAUSE_MILLISECONDS);
    return () => (clearTimeout(timer), work.abort());
  }, [runtime, node, language, changes]);

  if (!printed) return <p className="gc-Hint">{t('Writing the code…')}</p>;
  if ('problem' in printed) return <p className="gc-Hint">{printed.problem}</p>;
  const { code, isCurrent } = printed;
  const action = (text: string, label: string, use: typeof copyCode): ReactElement => (
    <Button
      text={t(text)}
      label={t(label)}
      disabled={!isCurrent}
      onClick={() => editor.attempt(() => use(editor, code, printed.language))}
    />
  );
  return (
    <>
      <div className="gc-CodeActions">
        {action('Copy', 'Copy the code', copyCode)}
        {!editor.readOnly && action('Insert', 'Insert the code as the next cell', insertCode)}
      </div>
      {code.gaps.map((gap, at) => (
        <p key={at} className="gc-Problem gc-mod-warning">
          {gap}
        </p>
      ))}
      <Listing text={code.text} language={printed.language} />
    </>
  );
}

/** The section is the last in the inspector, so what it opens would be out of sight. */
function reveal({ currentTarget: { parentElement } }: MouseEvent): void {
  setTimeout(() => parentElement?.scrollIntoView({ block: 'nearest' }), 50);
}

/** The steps that lead to a node's table, in a language of the user's choice. */
export function CodeSection({ node }: { node: GraphNode }): ReactElement {
  const editor = useEditor();
  const { t } = editor;
  const { isOpen, language } = useValue(editor.code);
  const isLive = useValue(editor.runtime.live);
  return (
    <details
      className="gc-CodeSection"
      open={isOpen}
      onToggle={({ currentTarget }) => editor.code.next({ isOpen: currentTarget.open, language })}
    >
      <summary className="gc-Section" onClick={reveal}>
        {t('Code')}
      </summary>
      {isOpen && isLive && (
        <div className="gc-CodeBody">
          <div role="group" aria-label={t('Language')}>
            {(Object.keys(LANGUAGES) as Language[]).map((one) => (
              <Button
                key={one}
                label={t('Show it in %1', LANGUAGES[one])}
                text={LANGUAGES[one]}
                pressed={one === language}
                onClick={() => editor.code.next({ isOpen, language: one })}
              />
            ))}
          </div>
          <LiveCode node={node} language={language} />
        </div>
      )}
      {isOpen && !isLive && (
        <>
          <p className="gc-Hint">{t(NOT_LIVE)}</p>
          <Button icon="run" label={t('Run the cell')} text={t('Run')} onClick={editor.host.run} />
        </>
      )}
    </details>
  );
}
