import { PageConfig, PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { ServerConnection, type Contents } from '@jupyterlab/services';
import { checkSize, type FileHost } from '../../operators/files/host';
import { readStream } from '../../operators/files/stream';
import { Unavailable } from '../../operators/saved';
import { fromBase64, toBase64 } from '../../table/base64';

/** The files around a notebook. Paths follow the notebook when it is moved. */
export function createFileHost(panel: NotebookPanel, contents: Contents.IManager): FileHost {
  const resolve = (path: string): string => {
    const drive = contents.driveName(panel.context.path);
    const local = PathExt.join(PathExt.dirname(contents.localPath(panel.context.path)), path);
    if (local.split('/')[0] === '..') {
      throw new Unavailable(
        `"${path}" is outside the folder that Jupyter serves. Read it in Python instead.`,
      );
    }
    return (drive && `${drive}:`) + (local === '.' ? '' : local);
  };
  const describe = (path: string) =>
    contents.get(resolve(path), { content: false }).catch((error: unknown) => {
      if (error instanceof ServerConnection.ResponseError && error.response.status === 404)
        return undefined;
      throw error;
    });

  return {
    async version(path) {
      const model = await describe(path);
      if (model?.type === 'directory') throw new Error(`"${path}" is a folder. Name a file in it.`);
      return model && `${model.path} ${model.last_modified} ${model.size}`;
    },

    async find(path) {
      const model = await describe(path);
      if (!model) return undefined;
      const root = !contents.driveName(model.path) && PageConfig.getOption('serverRoot');
      return {
        size: model.type === 'directory' ? null : (model.size ?? 0),
        places: [...(root ? [`${root}/${model.path}`] : []), `./${path}`],
      };
    },

    async read(path, signal) {
      checkSize((await describe(path))?.size ?? 0);
      // The download address streams the bytes, where `get` would wrap them in base64 and JSON.
      const url = await contents.getDownloadUrl(resolve(path));
      const { serverSettings } = contents;
      const init = { signal, cache: 'no-store' } as const;
      const response = await (url.startsWith(serverSettings.baseUrl)
        ? ServerConnection.makeRequest(url, init, serverSettings)
        : fetch(url, init));
      // That address refuses a file behind a symbolic link, which the contents service gives.
      if (response.status === 403) {
        const model = await contents.get(resolve(path), {
          type: 'file',
          format: 'base64',
          content: true,
        });
        return fromBase64(model.content as string);
      }
      if (!response.ok) throw new Error(`Jupyter answered ${response.status} for "${path}".`);
      return response.body ? readStream(response.body) : new Uint8Array();
    },

    async write(path, bytes) {
      const folder = PathExt.dirname(path);
      if (!(await describe(folder)))
        throw new Error(`There is no folder "${folder}". Create it first.`);
      const content = toBase64(bytes);
      await contents.save(resolve(path), { type: 'file', format: 'base64', content });
    },

    async list(folder) {
      const { content } = await contents.get(resolve(folder), { content: true });
      return (content as Contents.IModel[]).map(({ name }) => name);
    },
  };
}
