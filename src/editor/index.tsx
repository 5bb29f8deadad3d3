import { ReactFlowProvider } from '@xyflow/react';
import '@xyflow/react/dist/base.css';
import { lazy, Suspense, useRef, useState, type DragEvent, type ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import '../../style/canvas.css';
import '../../style/editor.css';
import '../../style/panel.css';
import { copyNodes } from '../engine';
import { playerOf } from '../output/playback/player';
import { paste } from './actions';
import { Canvas } from './canvas/canvas';
import { useFittedHeight } from './canvas/fitting';
import type { Editor } from './editor';
import { Messages, SourceProblems } from './notices';
import { profilerOf } from './profile/profiler';
import { clampHeight, ResizeHandle } from './resize-handle';
import { Selections } from './selections';
import { SidePanel } from './side-panel';
import { addUpload } from './start/sources';
import { Next, Start } from './start/start';
import { TimelinePanel } from './timeline/panel';
import { Toolbar } from './toolbar';
import { EditorContext, useChanges, useEditor, useValue } from './ui/hooks';
import { MenuView } from './ui/menu';

/** The least height that a form can be used in. */
const PANEL_HEIGHT = 340;

const Drawer = lazy(() => import('./drawer'));

function Body({ canvas }: { canvas: ReactElement }): ReactElement {
  const editor = useEditor();
  const body = useRef<HTMLDivElement>(null);
  const [dragged, setDragged] = useState<number>();
  const menu = useValue(editor.menu);
  const drawer = useValue(editor.drawer);
  useChanges(editor.changed);
  useValue(editor.isFocusView);
  const { isInCell } = editor;
  const isFolded = useValue(editor.isFolded) && isInCell;
  const least = useValue(editor.panel) ? PANEL_HEIGHT : 0;
  const fitted = Math.max(least, useFittedHeight(editor, body));
  const height = dragged ?? clampHeight(Number(editor.layout.height) || fitted);
  const acceptFiles = (event: DragEvent): boolean => {
    if (editor.readOnly || !event.dataTransfer.types.includes('Files')) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  };
  const onDrop = (event: DragEvent): void => {
    const [files, at] = [
      [...event.dataTransfer.files],
      editor.camera?.toCanvas({ x: event.clientX, y: event.clientY }),
    ];
    if (acceptFiles(event)) {
      editor.attempt(async () => {
        for (const file of files) await addUpload(editor, file, at);
      });
    }
  };
  return (
    <>
      <Toolbar isFolded={isFolded} />
      <SourceProblems />
      <div
        ref={body}
        className="gc-Body"
        style={isInCell ? { height: isFolded ? 0 : height } : { flex: 1 }}
      >
        {!isFolded && (
          <>
            <div className="gc-Stage" onDragOver={acceptFiles} onDrop={onDrop}>
              {canvas}
              <Start />
              <Messages />
            </div>
            <SidePanel />
          </>
        )}
      </div>
      {!isFolded && (
        <>
          <div className="gc-NextPlace" data-reserved={!isInCell}>
            <Next />
          </div>
          {drawer && (
            <Suspense>
              <Drawer />
            </Suspense>
          )}
          <TimelinePanel />
          {isInCell && (
            <ResizeHandle height={height} isDragged={dragged !== undefined} onDrag={setDragged} />
          )}
        </>
      )}
      <Selections />
      {menu && body.current && <MenuView key={menu.title} menu={menu} anchor={body.current} />}
    </>
  );
}

/** Clipboard events go to the selected text, wherever that is, so they are taken from the document. */
function answerClipboard(editor: Editor, element: HTMLElement, signal: AbortSignal): void {
  const isOurs = (): boolean => document.activeElement === element.querySelector('.gc-Canvas');
  const listen = (type: 'copy' | 'paste', answer: (data: DataTransfer) => void): void =>
    document.addEventListener(
      type,
      (event) => {
        const { clipboardData } = event;
        if (!clipboardData || !isOurs()) return;
        event.preventDefault();
        event.stopPropagation();
        editor.attempt(() => answer(clipboardData));
      },
      { capture: true, signal },
    );
  listen(
    'copy',
    (data) =>
      editor.selected.length > 0 &&
      data.setData('text/plain', copyNodes(editor.state, editor.selected)),
  );
  listen('paste', (data) => paste(editor, data.getData('text/plain')));
}

/** A button such as Refresh or Disconnect vanishes when pressed, and would take the keys with it. */
function keepFocus(editor: Editor, element: HTMLElement, signal: AbortSignal): void {
  let focused: Element | undefined;
  const observer = new MutationObserver(() => {
    if (focused?.isConnected) return;
    observer.disconnect();
    if (document.activeElement === document.body) editor.camera?.focus();
  });
  const onFocus = ({ target }: Event): void => {
    focused = target as Element;
    if (focused.matches('button')) observer.observe(element, { childList: true, subtree: true });
    else observer.disconnect();
  };
  // A button that is being removed may lose the focus first, so this waits to see whether it stays.
  const onBlur = (): void =>
    queueMicrotask(
      () => focused?.isConnected && focused !== document.activeElement && observer.disconnect(),
    );
  element.addEventListener('focusin', onFocus, { signal });
  element.addEventListener('focusout', onBlur, { signal });
  signal.addEventListener('abort', () => observer.disconnect());
}

/** Draws an editor in an element, until the result is called. */
export function mountEditor(element: HTMLElement, editor: Editor): () => void {
  const listeners = new AbortController();
  const root = createRoot(element);
  element.classList.add('gc-Editor');
  profilerOf(editor.runtime);
  answerClipboard(editor, element, listeners.signal);
  keepFocus(editor, element, listeners.signal);
  const view = playerOf(editor.runtime).addView(element);
  root.render(
    <EditorContext.Provider value={editor}>
      <Body
        canvas={
          <ReactFlowProvider>
            <Canvas />
          </ReactFlowProvider>
        }
      />
    </EditorContext.Provider>,
  );
  return () => {
    listeners.abort();
    view.unsubscribe();
    root.unmount();
  };
}
