import { isGraphSource } from '../../document/header';
import { formatBytes } from '../../engine';
import type { FileHost } from '../../operators/files/host';
import type { Content } from '../../operators/saved';
import { gzip, idOf } from '../../operators/saved/gzip';
import { Table } from '../../table';
import { toBase64 } from '../../table/base64';
import { codeNode, make, markdownNode, picturesNode } from './cells';
import { filesFor } from './libraries';
import { textOf, type LiveGraph, type Manifest, type Notebook, type PageGraph } from './types';

/** A browser cannot hold a much longer text, and the data is one. */
const MAX_DATA_BYTES = 300e6;

export interface Export {
  readonly title: string;
  readonly notebook: Notebook;
  /** By cell index. Any other graph goes in as its pictures. */
  readonly graphs: ReadonlyMap<number, LiveGraph>;
  /** By cell index, why a graph that has run goes in only as its pictures. */
  readonly stills: ReadonlyMap<number, string>;
  /** For the images of Markdown cells. */
  readonly files: FileHost;
  /** The folder that holds `standalone.json`. */
  readonly runtimeUrl: string;
}

function sizeOf({ kind, bytes }: Content): string {
  if (kind !== 'table') return formatBytes(bytes.length);
  const { numRows, columns } = Table.fromIPC(bytes);
  const names = columns.map(({ name }) => name).join(', ');
  return `${numRows.toLocaleString('en')} rows, ${formatBytes(bytes.length)}, with the columns ${names}`;
}

/** A line for each source that a page with these graphs would hold. */
export function describeData(graphs: Export['graphs']): string[] {
  const lines = [...graphs.values()].flatMap(({ sources }) =>
    [...sources].map(([key, content]) => {
      const name = key
        .replace(':', ' ')
        .replace(/(?<=:\/\/[^?#]*)[?#].*/, '')
        .slice(0, 200);
      return `${name}: ${sizeOf(content)}`;
    }),
  );
  return [...new Set(lines)];
}

function script(attributes: Record<string, string>, text: string): HTMLElement {
  const made = make('script', '', text);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/** One HTML file that holds the notebook's text, its graphs, their data and the code to run them. */
export async function exportPage({
  title,
  notebook,
  graphs,
  stills,
  files,
  runtimeUrl,
}: Export): Promise<Blob> {
  const runtimeFile = async (name: string): Promise<Response> => {
    const response = await fetch(runtimeUrl + name, { cache: 'no-cache' });
    if (response.ok) return response;
    throw new Error(
      `graphcell's file ${name} gave status ${response.status}. Install graphcell again.`,
    );
  };
  const manifest = (await (await runtimeFile('standalone.json')).json()) as Manifest;
  const packed = new Map<string, Uint8Array>();

  let room = MAX_DATA_BYTES;
  const carry = async ({ graph, sources }: LiveGraph): Promise<HTMLElement> => {
    const carried: PageGraph = { source: graph.toString(), sources: {} };
    for (const [key, { kind, bytes }] of sources) {
      const copy = await gzip(bytes, room);
      if (!copy)
        throw new Error(
          `A page holds at most ${formatBytes(MAX_DATA_BYTES)} of compressed data. Keep fewer rows or columns.`,
        );
      const file = `data-${idOf(copy)}`;
      if (!packed.has(file)) room -= copy.length;
      packed.set(file, copy);
      carried.sources[key] = { kind, file };
    }
    return script({ type: 'application/json' }, JSON.stringify(carried).replaceAll('<', '\\u003c'));
  };

  const main = make('main', '');
  for (const [index, cell] of notebook.cells.entries()) {
    const graph = graphs.get(index);
    if (cell.cell_type === 'markdown') main.append(await markdownNode(cell, files));
    else if (cell.cell_type !== 'code') continue;
    else if (!isGraphSource(textOf(cell.source))) main.append(codeNode(cell));
    else main.appendChild(picturesNode(cell)).append(graph ? await carry(graph) : '');
    if (stills.has(index))
      main.append(make('p', 'gc-PageText', `These are still pictures. ${stills.get(index)}`));
  }
  const data = describeData(graphs).map((line) => make('li', '', line));
  const footer = make(
    'footer',
    '',
    make('details', '', make('summary', '', 'Data in this page'), make('ul', '', ...data)),
  );

  for (const name of graphs.size > 0 ? filesFor(graphs.values(), manifest) : []) {
    const bytes = new Uint8Array(await (await runtimeFile(name)).arrayBuffer());
    packed.set(name, (await gzip(bytes)) as Uint8Array);
  }
  const parts = [
    make('title', '', title),
    make('style', '', await (await runtimeFile(manifest.page.style)).text()),
    main,
    ...(data.length > 0 ? [footer] : []),
    ...[...packed].map(([name, bytes]) =>
      script({ type: 'application/gzip', 'data-file': name }, toBase64(bytes)),
    ),
    ...(graphs.size > 0 ? [script({ 'data-entry': manifest.page.script }, manifest.boot)] : []),
  ];
  const head =
    '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">\n';
  return new Blob([head, ...parts.map(({ outerHTML }) => `${outerHTML}\n`)], { type: 'text/html' });
}
