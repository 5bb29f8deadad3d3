import { Dialog, InputDialog, showDialog, showErrorMessage } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import { messageOf } from '../../engine';
import { exportProject } from '../../noodles';
import type { GraphSession, LabServices } from '../services';
import { describePath } from './import';
import { showReport, summaryOf, type Summary } from './report';

async function askForPath(services: LabServices, folder: string): Promise<string | undefined> {
  const trans = services.translator.load('graphcell');
  const { value } = await InputDialog.getText({
    title: trans.__('Export as a Noodles.gl project'),
    label: trans.__("The file's path, from the notebook's folder"),
    text: 'noodles.json',
    okLabel: trans.__('Export'),
  });
  return value?.trim() ? PathExt.join(folder, value.trim()) : undefined;
}

async function mayWrite(services: LabServices, path: string): Promise<boolean> {
  if (!(await describePath(services, PathExt.dirname(path))))
    throw new Error(`There is no folder "${PathExt.dirname(path)}". Create it first.`);
  if (!(await describePath(services, path))) return true;
  const trans = services.translator.load('graphcell');
  const { button } = await showDialog({
    title: trans.__('Replace %1?', PathExt.basename(path)),
    body: trans.__('%1 already exists.', path),
    buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: trans.__('Replace') })],
    // The name on offer is also that of an imported project, which a second Enter must not replace.
    defaultButton: 0,
  });
  return button.accept;
}

/** Writes a graph as a project, at a path from the server's root or one that it asks for. */
export async function exportGraph(
  services: LabServices,
  { panel, cellId, runtime }: GraphSession,
  given?: string,
): Promise<(Summary & { lacking: string[] }) | { refusal: string } | undefined> {
  const trans = services.translator.load('graphcell');
  try {
    const path = given ?? (await askForPath(services, PathExt.dirname(panel.context.path)));
    if (!path || !(await mayWrite(services, path))) return undefined;
    const name = PathExt.basename(panel.context.path, '.ipynb');
    const { text, lacking, report } = exportProject(
      runtime.store.state.value,
      runtime.model.registry,
      name,
    );
    await services.app.serviceManager.contents.save(path, {
      type: 'file',
      format: 'text',
      content: text,
    });
    const cell = panel.content.widgets.find(({ model }) => model.id === cellId);
    if (cell) {
      await showReport(services, cell, report, {
        title: trans.__('Exported %1', path),
        advice:
          lacking.length > 0
            ? trans.__('Operators that Noodles.gl lacks: %1.', lacking.join(', '))
            : trans.__('Noodles.gl has every operator of this graph.'),
      });
    }
    return { ...summaryOf(report), lacking: [...lacking] };
  } catch (error) {
    const refusal = messageOf(error);
    void showErrorMessage(trans.__('The graph cannot be exported'), refusal);
    return { refusal };
  }
}
