import type { CellType } from '@jupyterlab/nbformat';
import { NotebookActions, type NotebookPanel } from '@jupyterlab/notebook';
import { HTMLSelect, ReactWidget } from '@jupyterlab/ui-components';
import type { ReactElement } from 'react';
import { HEADER } from '../document/header';
import { insertGraph } from './commands';
import type { LabServices } from './services';
import { isGraphCell } from './sessions';

const GRAPH = 'graph';
const MIXED = '-';

/** Takes the place of JupyterLab's cell type selector, whose list of types is fixed. */
export class CellTypeSelector extends ReactWidget {
  constructor(
    private readonly panel: NotebookPanel,
    private readonly services: LabServices,
  ) {
    super();
    this.addClass('jp-Notebook-toolbarCellType');
    const refresh = (): void => this.update();
    panel.content.activeCellChanged.connect(refresh, this);
    panel.content.selectionChanged.connect(refresh, this);
    // This hears every change of every cell, so it must not go through them all.
    panel.content.modelContentChanged.connect(
      () => this.isOnGraph !== this.wasOnGraph && refresh(),
      this,
    );
  }

  private wasOnGraph = false;

  private get isOnGraph(): boolean {
    return isGraphCell(this.panel.content.activeCell?.model);
  }

  private get type(): string {
    const { selectedCells } = this.panel.content;
    const types = new Set(
      selectedCells.map(({ model }) => (isGraphCell(model) ? GRAPH : model.type)),
    );
    return types.size === 1 ? [...types][0] : MIXED;
  }

  private async choose(type: string): Promise<void> {
    const notebook = this.panel.content;
    const cell = notebook.activeCell;
    if (type === GRAPH) await insertGraph(this.panel, this.services, { reuseEmpty: true });
    else if (type === 'code' && cell && this.type === GRAPH) {
      // A graph is a code cell already: an empty one becomes plain, and any other shows its text.
      if (cell.model.sharedModel.getSource().trim() === HEADER)
        cell.model.sharedModel.setSource('');
      else (await this.services.sessionOf(cell))?.sourceShown.next(true);
    } else if (type !== MIXED) NotebookActions.changeCellType(notebook, type as CellType);
    this.update();
    notebook.activate();
  }

  render(): ReactElement {
    const lab = this.services.translator.load('jupyterlab');
    const trans = this.services.translator.load('graphcell');
    this.wasOnGraph = this.isOnGraph;
    return (
      <HTMLSelect
        className="jp-Notebook-toolbarCellTypeDropdown"
        value={this.type}
        aria-label={lab.__('Cell type')}
        title={lab.__('Select the cell type')}
        onChange={(event) => void this.choose(event.target.value)}
        onKeyDown={(event) => event.key === 'Enter' && this.panel.content.activate()}
        options={[
          MIXED,
          { value: 'code', label: lab.__('Code') },
          { value: 'markdown', label: lab.__('Markdown') },
          { value: 'raw', label: lab.__('Raw') },
          { value: GRAPH, label: trans.__('Graph') },
        ]}
      />
    );
  }
}
