import { acceptCompletion, autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { Compartment, Prec } from '@codemirror/state';
import { Decoration, EditorView, keymap, placeholder, tooltips } from '@codemirror/view';
import { CodeEditor, type IEditorServices } from '@jupyterlab/codeeditor';
import type { CodeEditor as OurEditor, CodeEditorOptions } from '../../editor/host';

const MIME_TYPES = {
  javascript: 'text/javascript',
  expression: 'text/javascript',
  sql: 'text/x-sql',
  json: 'application/json',
  python: 'text/x-python',
};

const FAULT = Decoration.mark({ class: 'gc-Fault' });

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
  const complete: CompletionSource = ({ state, pos, explicit }) => {
    const found = options.complete(state.sliceDoc(state.doc.lineAt(pos).from, pos));
    // A formula offers everything only when that is asked for.
    if (
      options.isFormula &&
      found?.length === 0 &&
      !explicit &&
      /[^.:{]$|^$/.test(state.sliceDoc(0, pos))
    )
      return null;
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
        (options.isFormula && (commit(), true)) ||
        (view.dispatch(
          view.state.replaceSelection(
            `\n${/^\s*/.exec(view.state.doc.lineAt(view.state.selection.main.head).text)?.[0]}`,
          ),
        ),
        true),
    },
  ]);
  const marks = new Compartment();
  const editor = editors.factoryService.newInlineEditor({
    host,
    model,
    config: {
      lineNumbers: !options.isListing && !options.isFormula && options.language !== 'expression',
      lineWrap: !options.isListing,
      readOnly: options.readOnly,
    },
    extensions: [
      Prec.highest(keys),
      autocompletion({ override: [complete], icons: false }),
      // The panel clips what reaches past its edge.
      tooltips({
        tooltipSpace: () => (host.closest('.gc-Editor') ?? document.body).getBoundingClientRect(),
      }),
      marks.of([]),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) options.onChange?.(state.doc.toString());
      }),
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
    underline: (span) => {
      const view = EditorView.findFromDOM(host);
      const to = Math.min(span?.to ?? 0, view?.state.doc.length ?? 0);
      const ranges = span && span.from < to ? [FAULT.range(span.from, to)] : [];
      view?.dispatch({
        effects: marks.reconfigure(EditorView.decorations.of(Decoration.set(ranges))),
      });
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
