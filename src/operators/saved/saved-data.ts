import type { Graph, NodeRecord } from '../../document';
import {
  savedEntriesOf,
  writeSaved,
  type Metadata,
  type SavedEntry,
  type Shelf,
} from '../../document/saved-data';
import { formatBytes, type RunContext, type Runtime } from '../../engine';
import { fromBase64, toBase64 } from '../../table/base64';
import { unwatched } from '../../table/deferred';
import { gunzip, gzip, idOf } from './gzip';
import type { Content, SavedDataHost, SourceKey } from './host';

const DEFAULT_CAP_MEGABYTES = 10;
/** A notebook from elsewhere could hold a small gzip of something endless. */
const MAX_UNPACKED_BYTES = 2 ** 30;
/** About as many numbers as a page has room for. */
const MAX_PAGE_CELLS = 35e6;

interface Place {
  readonly shelf: Shelf;
  cell(): Metadata;
  isWritable(): boolean;
}

/** One graph cell's saved data, and a list of all that its nodes have read. */
export class SavedData implements SavedDataHost {
  isInUse = false;
  private runtime?: Runtime;
  private readonly reads = new Map<string, { run: unknown; contents: Map<SourceKey, Content> }>();
  /** Entries whose switch was turned off, for an undo in a graph that cannot read them anew. */
  private withdrawn: Record<string, SavedEntry> = {};
  private readonly unpacked = new Map<SourceKey, { id: string; content: Content }>();
  private readonly ids = new WeakMap<Content, string>();

  constructor(private readonly place: Place) {}

  follow(runtime: Runtime): void {
    this.runtime = runtime;
    runtime.changed.subscribe(() => this.matchGraph(runtime.graph));
  }

  /** What the graph's nodes last read, whether or not it is saved. Throws if a table is too large to fetch. */
  async gather(): Promise<Map<SourceKey, Content>> {
    const sources = new Map([...this.reads.values()].flatMap(({ contents }) => [...contents]));
    for (const [key, { deferred }] of sources) {
      if (!deferred) continue;
      const { place, origin } = deferred.recipe;
      const count = await deferred.count(unwatched());
      const isHuge = place === 'kernel' && count * deferred.schema.columns.length > MAX_PAGE_CELLS;
      if (count > origin.maxRows || (isHuge && !origin.isLazy))
        throw new Error(
          `"${key.slice(key.indexOf(':') + 1)}" has ${count.toLocaleString('en-US')} rows, which is too many for a page.`,
        );
      sources.set(key, { kind: 'table', bytes: (await deferred.collect(unwatched())).toIPC() });
    }
    return sources;
  }

  async recall(key: SourceKey): Promise<Content | undefined> {
    const entry = savedEntriesOf(this.place.cell())[key] as SavedEntry | undefined;
    const text = entry && this.place.shelf.get(entry.id);
    if (!entry || text === undefined) return undefined;
    if (this.unpacked.get(key)?.id !== entry.id) {
      const content = { kind: entry.kind as Content['kind'], bytes: await unpackCopy(text) };
      this.unpacked.set(key, { id: entry.id, content });
    }
    this.isInUse = true;
    return this.unpacked.get(key)?.content;
  }

  async keep(key: SourceKey, content: Content, embed: boolean, context: RunContext): Promise<void> {
    context.signal.throwIfAborted();
    this.noteRead(key, content, context);
    if (!embed || !this.place.isWritable()) return;
    const { shelf } = this.place;
    const cap = context.setting('savedDataLimit', DEFAULT_CAP_MEGABYTES) * 1e6;
    const replaced = (savedEntriesOf(this.place.cell())[key] as SavedEntry | undefined)?.id;
    let id = this.ids.get(content);
    let text = id && shelf.get(id);
    if (!text) {
      const packed = await gzip(content.bytes, cap);
      context.signal.throwIfAborted();
      if (packed) this.ids.set(content, (id = idOf(packed)));
      // Another browser may compress the same bytes differently, which should change no file.
      text = packed && (shelf.get(idOf(packed)) ?? toBase64(packed));
    }
    const { [key]: before, ...others } = savedEntriesOf(this.place.cell());
    const { ids } = shelf;
    if (replaced !== undefined) ids.splice(ids.indexOf(replaced), 1);
    const taken = [...new Set(ids)].reduce(
      (sum, other) => sum + (other === id ? 0 : (shelf.get(other)?.length ?? 0)),
      0,
    );
    if (id && text && taken + text.length <= cap) {
      shelf.offer(id, text, replaced);
      writeSaved(this.place.cell(), { ...others, [key]: { id, kind: content.kind } });
      context.note(`Saved in the notebook: ${formatBytes(text.length)}.`);
    } else {
      // An earlier copy would pass for the data that the pictures show.
      writeSaved(this.place.cell(), others);
      context.warn(
        `Not saved: a notebook holds at most ${formatBytes(cap)} of data${taken > 0 ? `, and ${formatBytes(taken)} is taken` : ''}. Keep fewer rows or columns, or raise the limit in Settings, under Graph Cell: Sharing.`,
      );
    }
    shelf.tidy(replaced);
  }

  private noteRead(key: SourceKey, content: Content, { path, signal }: RunContext): void {
    const { runtime } = this;
    // A loop runs one node many times, each perhaps with another file.
    const run =
      runtime &&
      [...runtime.loops.scopes].some((scope) => scope.tasks(runtime.node(path)).length > 0)
        ? runtime.node(path)?.record
        : signal;
    let read = this.reads.get(path);
    if (!read || read.run !== run) this.reads.set(path, (read = { run, contents: new Map() }));
    read.contents.set(key, content);
  }

  private matchGraph(graph: Graph): void {
    for (const path of this.reads.keys()) if (!graph.nodes.has(path)) this.reads.delete(path);
    if (graph.refusal || !this.place.isWritable()) return;
    const all = Object.entries({ ...this.withdrawn, ...savedEntriesOf(this.place.cell()) });
    if (all.length === 0) return;
    const savers = [...graph.nodes.values()].filter(({ inputs }) => inputs.embed);
    const wanted = all.filter(([key]) => savers.some((node) => mayRead(graph, node, key)));
    this.withdrawn = Object.fromEntries(all.filter((entry) => !wanted.includes(entry)));
    writeSaved(this.place.cell(), Object.fromEntries(wanted));
    this.place.shelf.tidy();
  }
}

async function unpackCopy(text: string): Promise<Uint8Array> {
  let bytes: Uint8Array | undefined;
  try {
    bytes = await gunzip(fromBase64(text), MAX_UNPACKED_BYTES);
  } catch (cause) {
    throw new Error('The data saved in this notebook is damaged. Ask for the file again.', {
      cause,
    });
  }
  if (bytes) return bytes;
  throw new Error('The data saved in this notebook unpacks to more than 1 GB, and is not read.');
}

/** A name that comes by an edge or an expression could be any. A shapefile has several parts. */
function mayRead(graph: Graph, { id, type, inputs }: NodeRecord, key: string): boolean {
  const [kind, input] = type === 'FromPythonOp' ? ['variable', 'name'] : ['file', 'url'];
  if (!key.startsWith(`${kind}:`)) return false;
  const name = inputs[input] ?? '';
  if (typeof name !== 'string' || graph.edgesInto(id).some(({ to }) => to.name === input))
    return true;
  const stem = (address: string): string =>
    address.replace(/\.(shp|dbf|prj|cpg|gml|xsd)(?=$|[?#])/i, '');
  return stem(key) === stem(`${kind}:${name.trim()}`);
}
