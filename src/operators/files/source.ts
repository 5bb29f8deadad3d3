import { didYouMean } from '../../document';
import { blockedByPolicy, type RunContext } from '../../engine';
import { Unavailable } from '../saved';
import { checkSize, fileNameOf, isUrl, type FileHost } from './host';
import { readStream } from './stream';

const TRIES = 4;
const FIRST_PAUSE_MS = 250;
const MAX_PAUSE_MS = 10_000;
const ANSWER_TIMEOUT_MS = 30_000;

export interface Source {
  /** Changes when the content does. For a URL that cannot be known, so it never changes. */
  version: string;
  /** Where it was found. */
  path: string;
  read(): Promise<Uint8Array>;
}

export function fileHost({ hosts }: RunContext): FileHost {
  if (!hosts.files)
    throw new Unavailable('Files are not available where this graph runs. Use a URL.');
  return hosts.files;
}

/** `@/name` is looked for in the folder `data`, then beside the notebook. */
export function pathsFor(address: string): string[] {
  const path = address.replaceAll('\\', '/').replace(/^@\//, '');
  return address.startsWith('@') ? [`data/${path}`, path] : [path];
}

/** Finds a URL or a path. */
export async function locate(address: string, context: RunContext): Promise<Source> {
  if (isUrl(address))
    return { version: address, path: address, read: () => download(address, context) };
  if (/^[a-z][a-z\d+]+:\/\//i.test(address)) {
    throw new Error(
      `"${address}" cannot be read. Use an https URL, or a path from the notebook's folder.`,
    );
  }
  const host = fileHost(context);
  const candidates = pathsFor(address);
  const path = candidates[candidates.length - 1];
  for (const candidate of candidates) {
    const version = await host.version(candidate);
    if (version === undefined) continue;
    const read = () => host.read(candidate, context.signal);
    return { version: `${candidate} ${version}`, path: candidate, read };
  }
  if (path.includes('*'))
    throw new Unavailable(
      `"${address}" has a wildcard. Name each file, and stack them with Concat.`,
    );
  const name = fileNameOf(path);
  const neighbours = await host.list(path.slice(0, path.length - name.length)).catch(() => []);
  const hint = didYouMean(name, neighbours) || " A path starts from the notebook's folder.";
  throw new Unavailable(`There is no file "${address}".${hint}`);
}

async function download(url: string, context: RunContext): Promise<Uint8Array> {
  // A query may hold a key, and errors are saved in the notebook.
  const shown = url.replace(/[?#].*/, '').slice(0, 200);
  for (let tries = 1; ; tries++) {
    const silence = new AbortController();
    const timer = setTimeout(() => silence.abort(), ANSWER_TIMEOUT_MS);
    const signal = AbortSignal.any([context.signal, silence.signal]);
    const response = await fetch(url, { signal }).catch(() => undefined);
    clearTimeout(timer);
    context.signal.throwIfAborted();
    if (response?.ok) {
      const total = Number(response.headers.get('Content-Length'));
      checkSize(total);
      const show = (size: number) =>
        context.progress(total ? Math.min(size / total, 1) : undefined, 'Downloading');
      return response.body ? readStream(response.body, show) : new Uint8Array();
    }
    void response?.body?.cancel();
    const mayPass = !response || response.status >= 500 || [408, 429].includes(response.status);
    if (!mayPass || tries === TRIES) {
      const problem = response
        ? `answered ${response.status} ${response.statusText}`.trim()
        : (blockedByPolicy(url) ??
          'could not be reached. The network may be down, or the site may not let other pages read it (CORS)');
      throw new Unavailable(
        `${shown} ${problem}.${tries > 1 ? ` It was tried ${tries} times.` : ''}`,
      );
    }
    context.progress(undefined, `Trying again (${tries + 1} of ${TRIES})`);
    const asked = Number(response?.headers.get('Retry-After')) * 1000;
    const pause = Math.min(asked || FIRST_PAUSE_MS * 2 ** (tries - 1), MAX_PAUSE_MS);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
