// Parquet that the browser cannot hold is left to the kernel, as a lazy table.
import type { RunContext } from '../../engine';
import { NoKernel } from '../python/host';
import type { Receiver } from '../python/receiver';
import type { Content } from '../saved';
import type { RunOn } from '../table/placing';
import { MAX_FILE_BYTES, type Found } from './host';
import { pathsFor } from './source';

const PARQUET_NAME = /\.((geo)?parquet|parq|pq)$/i;

interface Options {
  readonly format?: string;
  readonly runOn: RunOn;
  readonly embed: boolean;
  readonly pulse: number;
  /** Hears the path of the one file that is scanned, or nothing for a folder. */
  onFound(path: string): void;
}

/** `pattern` picks the files of a folder. */
type Target = Found & { pattern: string; path: string };

async function findParquet(
  address: string,
  { format = 'auto', runOn }: Options,
  { hosts: { files } }: RunContext,
): Promise<Target | undefined> {
  if (!['auto', 'parquet'].includes(format) || /^[a-z][a-z\d+]+:/i.test(address)) return undefined;
  const isParquet = format === 'parquet' || PARQUET_NAME.test(address);
  for (const path of pathsFor(address)) {
    const start =
      isParquet && path.includes('*') ? path.lastIndexOf('/', path.indexOf('*')) + 1 : -1;
    const [own, pattern] = start < 0 ? [path, ''] : [path.slice(0, start), path.slice(start)];
    const found = !pattern.split('/').includes('..') && (await files?.find?.(own));
    if (!found) continue;
    const isForKernel =
      found.size === null || (isParquet && (found.size > MAX_FILE_BYTES || runOn === 'kernel'));
    return isForKernel ? { ...found, pattern, path } : undefined;
  }
  return undefined;
}

/** Gives nothing for a file that the browser reads itself. */
export async function scanParquet(
  address: string,
  options: Options,
  receiver: Receiver,
  context: RunContext,
): Promise<Content | undefined> {
  const target = await findParquet(address, options, context);
  if (!target) {
    receiver.dispose();
    if (options.runOn === 'kernel')
      context.warn('It is read in the browser. The kernel scans only Parquet that has a path.');
    return undefined;
  }
  const { runOn, embed, pulse } = options;
  options.onFound(target.size === null ? '' : target.path);
  try {
    // What is saved must be all here.
    return await receiver.receive(embed ? 'browser' : runOn, context, (kernel, terms) =>
      kernel.query('scan', { ...target, ...terms, address, pulse }, context),
    );
  } catch (error) {
    if (!(error instanceof NoKernel)) throw error;
    const what =
      target.size === null
        ? 'A folder of Parquet files'
        : target.size > MAX_FILE_BYTES
          ? 'A Parquet file of more than 500 MB'
          : 'With "runOn" at kernel, a file';
    throw new NoKernel(`${what} is read by Python. ${error.message}`);
  }
}
