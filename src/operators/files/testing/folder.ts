import { mkdir, mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, resolve } from 'node:path';

/** A file host over a real folder. */
export const folderHost = (root) => ({
  root,
  version: (path) =>
    stat(resolve(root, path)).then(
      ({ mtimeMs, size }) => `${mtimeMs} ${size}`,
      () => undefined,
    ),
  find: (path) =>
    stat(resolve(root, path)).then(
      (found) => ({ size: found.isDirectory() ? null : found.size, places: [resolve(root, path)] }),
      () => undefined,
    ),
  read: async (path) => new Uint8Array(await readFile(resolve(root, path))),
  list: (folder) => readdir(resolve(root, folder)),
  async write(path, bytes) {
    await mkdir(dirname(resolve(root, path)), { recursive: true });
    await writeFile(resolve(root, path), bytes);
  },
  remove: () => rm(root, { recursive: true }),
});

export const temporaryFolder = async () =>
  folderHost(await mkdtemp(resolve(tmpdir(), 'graphcell-')));
