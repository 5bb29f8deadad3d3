import type { CodeCell } from '@jupyterlab/cells';
import { SplitPanel, Widget } from '@lumino/widgets';

export interface FocusViewOptions {
  /** The editor's element. It is moved, so that it keeps its selection and what is being typed. */
  readonly editor: HTMLElement;
  readonly cell: CodeCell;
  /** What the view covers. */
  readonly shell: HTMLElement;
  readonly labels: Record<'view' | 'outputs' | 'empty', string>;
  run(): void;
  leave(): void;
}

/** Shows a cell's editor and its outputs side by side in the whole window, until the result is called. */
export function openFocusView(options: FocusViewOptions): () => void {
  const { editor, cell, shell, labels } = options;
  const view = new SplitPanel({ spacing: 5 });
  view.node.className += ' gc-FocusView jp-ThemedContainer';
  Object.assign(view.node, { role: 'dialog', ariaLabel: labels.view });
  const [holder, outputs] = [new Widget(), cell.cloneOutputArea()];
  Object.assign(outputs.node, { role: 'group', ariaLabel: labels.outputs, tabIndex: 0 });
  outputs.node.dataset.empty = labels.empty;
  view.addWidget(holder);
  view.addWidget(outputs);
  view.setRelativeSizes([0.62, 0.38]);

  // The cell keeps its size, so the notebook does not scroll. Its outputs, being hidden, are not drawn twice.
  const { minHeight } = cell.node.style;
  cell.node.style.minHeight = `${cell.node.offsetHeight}px`;
  cell.addClass('gc-mod-inFocusView');
  const place = document.createComment('');
  editor.replaceWith(place);
  holder.node.append(editor);
  shell.inert = true;
  Widget.attach(view, document.body);

  const listeners = new AbortController();
  const { signal } = listeners;
  addEventListener('resize', () => view.update(), { signal });
  view.node.addEventListener('keydown', (event) => onRunKey(event, options), { capture: true });
  // On the document, so that it still hears when a click on a picture has left the focus nowhere.
  document.addEventListener('keydown', (event) => isLeaving(event, view.node) && options.leave(), {
    signal,
  });
  return () => {
    listeners.abort();
    shell.inert = false;
    place.replaceWith(editor);
    if (!cell.isDisposed) {
      cell.removeClass('gc-mod-inFocusView');
      cell.node.style.minHeight = minHeight;
    }
    view.dispose();
  };
}

/** The notebook's keys for running a cell do not reach outside it. */
function onRunKey(event: KeyboardEvent, { run }: FocusViewOptions): void {
  if (event.key !== 'Enter' || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  event.stopPropagation();
  // What is being typed is committed when it loses the focus.
  (event.target as HTMLElement).blur();
  (event.target as HTMLElement).focus({ preventScroll: true });
  run();
}

/** Whether a key is an Escape that nothing else had a use for, such as ending an edit. */
function isLeaving({ key, target, defaultPrevented }: KeyboardEvent, view: HTMLElement): boolean {
  const isOurs = target === document.body || view.contains(target as Node);
  return key === 'Escape' && isOurs && !defaultPrevented && target === document.activeElement;
}
