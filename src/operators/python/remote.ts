import type { JsonObject } from '../../document';
import { Table } from '../../table';
import { toBase64 } from '../../table/base64';
import { DeferredTable, type Remote } from '../../table/deferred';
import type { Description, KernelHost } from './host';

export interface Limits {
  readonly bytes: number;
  /** Steps on a frame of at most this many rows run in the browser, and a lazy table may give as many. */
  readonly rows: number;
}

export const describeColumns = (like: Table): string => toBase64(like.toIPC({ hidden: true }));

function remoteOf(kernel: KernelHost, limit: number): Remote {
  return {
    async query({ plan, like, maxRows }, watcher) {
      const request = {
        plan,
        like: describeColumns(like),
        maxRows: maxRows < Infinity ? maxRows : null,
        limit,
      };
      const { parcel } = await kernel.query('query', request as JsonObject, watcher);
      return parcel && Table.fromIPC(parcel.bytes);
    },
    count: async (plan, watcher) =>
      (await kernel.query('count', { plan }, watcher)).count as number,
  };
}

/** `bytes` are a few of a table's rows, with its description in their metadata. */
export function readSample(bytes: Uint8Array): { sample: Table; description: Description } {
  const received = Table.fromIPC(bytes);
  const metadata = new Map(received.metadata);
  const description = JSON.parse(metadata.get('graphcell:source') ?? '') as Description;
  metadata.delete('graphcell:source');
  const sample = new Table(received.columns, { metadata, hidden: received.hidden });
  return { sample, description };
}

export const toDeferred = (
  sample: Table,
  { handle, engine, isLazy, numRows }: Description,
  kernel: KernelHost,
  limits: Limits,
  runOn: string,
): DeferredTable =>
  new DeferredTable({
    origin: {
      remote: remoteOf(kernel, limits.bytes),
      engine,
      isLazy,
      maxRows: isLazy ? limits.rows : Infinity,
    },
    sample,
    place: runOn === 'auto' && numRows !== null && numRows <= limits.rows ? 'browser' : 'kernel',
    numRows: numRows ?? undefined,
    plan: (columns) => ({ source: handle, columns: [...columns], steps: [] }),
  });

/** Asks the kernel to make a table from its own objects, so that no row crosses. */
export const requestFor = (table: DeferredTable) => ({
  plan: table.planFor(table.schema.columnNames),
  like: describeColumns(table.schema),
});
