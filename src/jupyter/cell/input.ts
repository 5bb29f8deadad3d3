import type { Cell } from '@jupyterlab/cells';
import type { Notebook } from '@jupyterlab/notebook';
import { Signal } from '@lumino/signaling';
import { Subscription } from 'rxjs';
import { EditorWidget } from '../editor/widget';
import { SOURCE_SHOWN_CLASS } from '../search';
import type { GraphSession, LabServices } from '../services';

/** Puts the canvas in the place of a cell widget's text editor, and switches between the two. */
export class CellInput {
  private readonly subscription = new Subscription();
  private readonly backButton = document.createElement('button');
  private canvas?: EditorWidget;

  constructor(
    private readonly cell: Cell,
    notebook: Notebook,
    private readonly session: GraphSession,
    private readonly services: LabServices,
  ) {
    cell.addClass('gc-Cell');
    this.backButton.className = 'gc-ShowGraph';
    this.backButton.textContent = services.translator.load('graphcell').__('Show graph');
    this.backButton.onclick = () => session.sourceShown.next(false);
    // In a windowed notebook a cell has no input area until it first comes near the viewport.
    void cell.ready.then(() => {
      if (!this.subscription.closed)
        this.subscription.add(session.sourceShown.subscribe((shown) => this.show(shown)));
    });
    // Enter asks the hidden text editor for the focus, so the canvas takes it instead.
    notebook.stateChanged.connect((_notebook, { name, newValue }) => {
      const isEntered = name === 'mode' && newValue === 'edit' && notebook.activeCell === cell;
      if (
        isEntered &&
        !session.sourceShown.value &&
        !this.canvas?.node.contains(document.activeElement)
      ) {
        this.canvas?.activate();
      }
    }, this);
  }

  dispose(): void {
    this.subscription.unsubscribe();
    Signal.clearData(this);
    if (!this.cell.isDisposed) {
      this.cell.removeClass('gc-Cell');
      this.cell.removeClass(SOURCE_SHOWN_CLASS);
      this.cell.inputArea?.showEditor();
    }
    this.backButton.remove();
    this.canvas?.dispose();
  }

  private show(source: boolean): void {
    const { inputArea, node } = this.cell;
    if (!inputArea) return;
    this.cell.toggleClass(SOURCE_SHOWN_CLASS, source);
    const hadFocus = node.contains(document.activeElement);
    if (source) {
      inputArea.showEditor();
      inputArea.editorWidget.node.append(this.backButton);
      if (hadFocus) inputArea.editor.focus();
    } else {
      this.backButton.remove();
      inputArea.renderInput((this.canvas ??= new EditorWidget(this.session, this.services)));
      if (hadFocus) node.focus();
    }
  }
}
