import { BooleanField, type RunContext } from '../../engine';
import type { DeferredTable } from '../../table/deferred';

/** A source's bytes: a variable as Arrow IPC or as JSON, or a file. The same object while unchanged. */
export interface Content {
  readonly kind: 'table' | 'value' | 'file';
  readonly bytes: Uint8Array;
  /** A table whose rows are in the kernel. `bytes` are then only a sample. */
  readonly deferred?: DeferredTable;
}

/** Such as `variable:trips`, `file:data/trips.csv` or `result:/clusters`. */
export type SourceKey = `${'variable' | 'file' | 'result'}:${string}`;

/** The source is not there, as opposed to being there and unreadable. Saved data may stand in for it. */
export class Unavailable extends Error {}

/** The copies of a graph's sources that travel with it. */
export interface SavedDataHost {
  /** True in an exported page, which never asks for a source that it carries. */
  readonly comesFirst?: boolean;
  /** Whether saved data has stood in for a source. */
  readonly isInUse: boolean;
  recall(key: SourceKey): Promise<Content | undefined>;
  /** Hears of every source that a node reads, and saves it if `embed`. */
  keep(key: SourceKey, content: Content, embed: boolean, context: RunContext): Promise<void>;
}

declare module '../../engine/hosts' {
  interface Hosts {
    saved?: SavedDataHost;
  }
}

export const embedInput = (): BooleanField =>
  new BooleanField(false, {
    label: 'Save data in notebook',
    primary: true,
    description:
      'Store a compressed copy in the notebook, for a reader who lacks the source. Every row and column goes in.',
  });

/** Reads a source, or its saved copy where the source is not to be had. */
export async function readOrRecall(
  key: SourceKey,
  embed: boolean,
  context: RunContext,
  read: () => Promise<Content>,
): Promise<Content> {
  const { saved } = context.hosts;
  const carried = saved?.comesFirst && (await saved.recall(key));
  if (carried) return carried;
  let content: Content;
  try {
    content = await read();
  } catch (error) {
    const copy = error instanceof Unavailable && (await saved?.recall(key));
    if (!copy) throw error;
    context.note(`Uses the data saved in this notebook. ${error.message.split(/(?<=\.) /)[0]}`);
    await saved?.keep(key, copy, false, context);
    return copy;
  }
  await saved?.keep(key, content, embed, context);
  return content;
}
