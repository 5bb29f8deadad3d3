import { Dialog, showDialog } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import type { EditorHost } from '../../editor/host';
import { toBase64 } from '../../table/base64';
import type { LabServices } from '../services';

/** An upload goes in one request, as base64. Larger files go through the file browser, which splits them. */
const MAX_UPLOAD_MEGABYTES = 100;

/** The files beside a notebook, through Jupyter's contents service. */
export function folderOf(
  panel: NotebookPanel,
  { app, translator }: LabServices,
): Pick<EditorHost, 'listFiles' | 'readFile' | 'writeFile'> {
  const { contents } = app.serviceManager;
  const trans = translator.load('graphcell');
  const pathOf = (name: string): string => contents.resolvePath(panel.context.path, `../${name}`);
  const listFiles = async (orBelow = false, folder = ''): Promise<string[]> => {
    const { content } = await contents.get(pathOf(folder || '.'), { content: true });
    const pathsOf = (wanted: string): string[] =>
      (content as { name: string; type: string }[])
        .filter(({ type }) => type === wanted)
        .map(({ name }) => PathExt.join(folder, name))
        .sort();
    const folders = orBelow ? pathsOf('directory').filter((name) => /data/i.test(name)) : [];
    const below = await Promise.all(folders.map((name) => listFiles(false, name).catch(() => [])));
    return [...pathsOf('file'), ...below.flat()];
  };
  return {
    listFiles,
    readFile: async (name) =>
      (await contents.get(pathOf(name), { type: 'file', format: 'text', content: true }))
        .content as string,
    async writeFile(path, content) {
      const name = PathExt.basename(path);
      if (content.size > MAX_UPLOAD_MEGABYTES * 2 ** 20) {
        throw new Error(
          trans.__(
            '%1 is over %2 MB. Upload it in the file browser, then drag it from there.',
            name,
            MAX_UPLOAD_MEGABYTES,
          ),
        );
      }
      if ((await listFiles()).includes(name)) {
        const buttons = [Dialog.cancelButton(), Dialog.warnButton({ label: trans.__('Replace') })];
        const { button } = await showDialog({
          title: trans.__('Replace %1?', name),
          body: trans.__('The folder already has a file of this name.'),
          buttons,
        });
        if (!button.accept) return undefined;
      }
      await contents.save(pathOf(name), {
        type: 'file',
        format: 'base64',
        content: toBase64(new Uint8Array(await content.arrayBuffer())),
      });
      return name;
    },
  };
}
