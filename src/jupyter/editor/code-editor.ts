import { acceptCompletion, autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { Prec } from '@codemirror/state';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import { CodeEditor, type IEditorServices } from '@jupyterlab/codeeditor';
import type { CodeEditor as OurEditor, CodeEditorOptions } from '../../editor/host';

const MIME_TYPES = {
  javascript: 'text/javascript',
  expression: 'text/javascript',
  sql: 'text/x-sql',
  json: 'application/json',
  python: 'text/x-python',
};

/** JupyterLab's own CodeMirror, so that it has the user's theme and keys. `leave` is called on Escape. */
export function createCodeEditor(
  editors: IEditorServices,
  host: HTMLElement,
  options: CodeEditorOptions,
  leave: () => void,
): OurEditor {
  const model = new CodeEditor.Model({ mimeType: MIME_TYPES[options.language] });
  const { sharedModel } = model;
  sharedModel.setSource(options.text);
  sharedModel.clearUndoHistory();
  const commit = (): void => options.commit(sharedModel.getSource());
  const complete: CompletionSource = ({ state, pos }) => {
    const found = options.complete(state.sliceDoc(state.doc.lineAt(pos).from, pos));
    return found ? { from: pos - found.length, options: found.options } : null;
  };
  const keys = keymap.of([
    { key: 'Tab', run: acceptCompletion },
    // In JupyterLab these are commands, which are kept out of the graph.
    { key: 'Mod-z', run: () => (sharedModel.undo(), true) },
    { key: 'Mod-Shift-z', run: () => (sharedModel.redo(), true) },
    {
      key: 'Enter',
      run: (view) =>
        acceptCompletion(view) ||
        (view.dispatch(
          view.state.replaceSelection(
            `\n${/^\s*/.exec(view.state.doc.lineAt(view.state.selection.main.head).text)?.[0]}`,
          ),
        ),
        true),
    },
  ]);
  const editor = editors.factoryService.newInlineEditor({
    host,
    model,
    config: {
      lineNumbers: !options.isListing && options.language !== 'expression',
      lineWrap: !options.isListing,
      readOnly: options.readOnly,
    },
    extensions: [
      Prec.highest(keys),
      autocompletion({ override: [complete], icons: false }),
      placeholder(options.placeholder ?? ''),
      EditorView.contentAttributes.of({ 'aria-label': options.label }),
      EditorView.domEventHandlers({ blur: commit }),
    ],
  });
  editor.setCursorPosition(editor.getPositionAt(options.text.length) ?? { line: 0, column: 0 }, {
    scroll: false,
  });
  // Before CodeMirror, which would take Escape for itself even with no list of completions open.
  const onKeyDown = ({ key }: KeyboardEvent): unknown =>
    key === 'Escape' && !host.querySelector('.cm-tooltip-autocomplete') && leave();
  host.addEventListener('keydown', onKeyDown, { capture: true });
  return {
    setText: (text) => void (text !== sharedModel.getSource() && sharedModel.setSource(text)),
    insert: (text) => {
      editor.replaceSelection?.(text);
      editor.focus();
      commit();
    },
    dispose: () => {
      const text = sharedModel.getSource();
      // Not during the render that removes it.
      queueMicrotask(() => options.commit(text));
      host.removeEventListener('keydown', onKeyDown, { capture: true });
      editor.dispose();
      model.dispose();
    },
  };
}
