import { toName, type Port } from '../../document';
import { paste, TEMPLATE_EXTENSION } from '../actions';
import { addNode } from '../building';
import type { Editor } from '../editor';
import type { Point } from '../layout/types';

const DATA_FILE =
  /\.(csv|tsv|json|jsonl|ndjson|geojson|topojson|parquet|geoparquet|arrow|feather|xlsx|kml|zip)(\.gz)?$/i;

export const isDataFile = (name: string): boolean =>
  DATA_FILE.test(name) && !/^(package(-lock)?|tsconfig)\.json$/.test(name);

/** Adds the node that reads a file, or the nodes of a template. `path` is relative to the notebook. */
export async function addFile(
  editor: Editor,
  path: string,
  at?: Point,
  loose?: Port,
): Promise<void> {
  if (await editor.host.importProject?.(path)) return;
  if (path.endsWith(TEMPLATE_EXTENSION)) paste(editor, await editor.host.readFile(path), at);
  else
    addNode(editor, 'FileOp', {
      at,
      loose,
      name: toName(path.replace(/^.*\/|\..*$/g, '')),
      inputs: { url: path },
    });
}

/** A file from the desktop is put beside the notebook, where the graph can read it again. */
export async function addUpload(editor: Editor, file: File, at?: Point): Promise<void> {
  if (file.name.endsWith(TEMPLATE_EXTENSION)) return paste(editor, await file.text(), at);
  if (await editor.host.importProject?.(file)) return;
  const name = await editor.host.writeFile(file.name, file);
  if (name) await addFile(editor, name, at);
}
