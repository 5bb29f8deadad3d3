import { Dialog, showDialog } from '@jupyterlab/apputils';
import { PageConfig, PathExt, URLExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { Widget } from '@lumino/widgets';
import { builtInOperators } from '../operators';
import { element } from '../output/view';
import { describeData, exportPage } from '../standalone/export';
import type { LiveGraph, Notebook } from '../standalone/export/types';
import { createFileHost } from './files/host';
import type { LabServices } from './services';
import type { Sessions } from './sessions';

/** Says which data would go in, and then downloads the notebook as a live page. */
export async function exportAsHtml(
  panel: NotebookPanel,
  sessions: Sessions,
  services: LabServices,
): Promise<void> {
  const trans = services.translator.load('graphcell');
  const { model, path } = panel.context;
  const graphs = new Map<number, LiveGraph>();
  const stills = new Map<number, string>();
  const remarks: string[] = [];
  for (const [index, cell] of [...model.cells].entries()) {
    const session = await sessions.of(cell);
    if (!session) continue;
    const { runtime, outputs, saved } = session;
    await runtime.settled();
    await outputs.flush();
    const foreign = [...runtime.graph.nodes.values()].find(
      ({ type }) => !(type in builtInOperators),
    );
    // A page runs its graphs on opening, so it gets none that its maker has not run.
    if (!runtime.live.value)
      remarks.push(
        trans.__('The graph in cell %1 has not been run, so only its pictures go in.', index + 1),
      );
    else if (foreign)
      remarks.push(
        trans.__(
          'The graph in cell %1 uses %2, which a page does not have, so only its pictures go in.',
          index + 1,
          foreign.type,
        ),
      );
    else
      await saved.gather().then(
        (sources) => graphs.set(index, { graph: runtime.graph, sources }),
        (error: Error) => {
          stills.set(index, error.message);
          remarks.push(
            trans.__(
              'Only the pictures of the graph in cell %1 go in. %2',
              index + 1,
              error.message,
            ),
          );
        },
      );
  }
  const notebook = model.toJSON() as unknown as Notebook;

  const data = describeData(graphs);
  const body = element('div', 'gc-ExportSummary');
  const lead =
    data.length > 0
      ? trans.__(
          "The page holds the notebook's text, code and outputs, and all of this data, which any reader can take out:",
        )
      : trans.__("The page holds the notebook's text, code and outputs, and no other data.");
  body.append(element('p', '', lead));
  if (data.length > 0)
    body.appendChild(element('ul')).append(...data.map((line) => element('li', '', line)));
  body.append(...remarks.map((text) => element('p', '', text)));
  const { button } = await showDialog({
    title: trans.__('Export as HTML'),
    body: new Widget({ node: body }),
    buttons: [Dialog.cancelButton(), Dialog.okButton({ label: trans.__('Export') })],
  });
  if (!button.accept) return;

  const title = PathExt.basename(path, '.ipynb');
  const page = await exportPage({
    title,
    notebook,
    graphs,
    stills,
    files: createFileHost(panel, services.app.serviceManager.contents),
    runtimeUrl: URLExt.join(PageConfig.getOption('fullLabextensionsUrl'), 'graphcell/static/'),
  });
  const href = URL.createObjectURL(page);
  Object.assign(element('a'), { href, download: `${title}.html` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
