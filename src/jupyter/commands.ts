import { showErrorMessage } from '@jupyterlab/apputils';
import { NotebookActions, type NotebookPanel } from '@jupyterlab/notebook';
import { HEADER } from '../document/header';
import { graphIcon } from './icon';
import type { LabServices } from './services';
import type { Sessions } from './sessions';

/** Makes a live graph in a new cell below the active one, or in the active one if `reuseEmpty` and it is empty. */
export async function insertGraph(
  panel: NotebookPanel,
  services: LabServices,
  { reuseEmpty = false } = {},
): Promise<void> {
  const notebook = panel.content;
  if (!notebook.model) return;
  if (reuseEmpty && notebook.activeCell?.model.sharedModel.getSource().trim() === '') {
    NotebookActions.changeCellType(notebook, 'code');
    notebook.activeCell.model.sharedModel.setSource(HEADER);
  } else {
    const index = notebook.activeCell ? notebook.activeCellIndex + 1 : 0;
    notebook.model.sharedModel.insertCell(index, {
      cell_type: 'code',
      source: HEADER,
      metadata: { trusted: true },
    });
    notebook.activeCellIndex = index;
    notebook.deselectAll();
  }
  notebook.mode = 'command';
  const session = await services.sessionOf(notebook.activeCell);
  session?.sourceShown.next(false);
  session?.runtime.start();
  await notebook.scrollToItem(notebook.activeCellIndex).catch(() => undefined);
  notebook.activate();
}

export function addCellCommands(services: LabServices, sessions: Sessions): void {
  const { app, notebooks, palette } = services;
  const trans = services.translator.load('graphcell');
  const category = trans.__('Graph Cell');

  app.commands.addCommand('graphcell:insert', {
    label: trans.__('Insert Graph Cell Below'),
    caption: trans.__('Insert a graph cell below'),
    describedBy: { args: { type: 'object', properties: { toolbar: { type: 'boolean' } } } },
    icon: (args) => (args.toolbar ? graphIcon : undefined),
    isEnabled: () => notebooks.currentWidget !== null,
    execute: () => notebooks.currentWidget && insertGraph(notebooks.currentWidget, services),
  });
  app.commands.addCommand('graphcell:export-html', {
    label: trans.__('Export as HTML with Live Graphs…'),
    describedBy: { args: { type: 'object', properties: {} } },
    isEnabled: () => notebooks.currentWidget !== null,
    async execute() {
      const panel = notebooks.currentWidget;
      try {
        if (panel) await (await import('./export-page')).exportAsHtml(panel, sessions, services);
      } catch (error) {
        await showErrorMessage(trans.__('The page could not be made'), error as Error);
      }
    },
  });
  app.commands.addCommand('graphcell:to-code', {
    label: trans.__("Give a Node's Table as Code"),
    describedBy: {
      args: {
        type: 'object',
        properties: {
          path: { type: 'string', description: "The node's path, such as /strong." },
          language: { type: 'string', enum: ['pandas', 'polars', 'sql'] },
        },
        required: ['path'],
      },
    },
    async execute({ path, language = 'pandas' }) {
      const session = await services.sessionOf(notebooks.activeCell);
      if (!session) throw new Error(trans.__('The active cell is no graph cell.'));
      if (typeof path !== 'string') throw new Error(trans.__('Give "path", such as "/strong".'));
      const { toCode } = await import('../printers');
      return (await toCode(session.runtime, path, language as 'pandas')).text;
    },
  });
  for (const command of ['graphcell:insert', 'graphcell:export-html'])
    palette?.addItem({ command, category });
}
