import { FORMAT_VERSION, HEADER } from './header';
import { LIMITS } from './limits';
import { PatchedMap } from './patched-map';
import { getParentPath } from './paths';
import {
  conflictMarkOf,
  edgeKey,
  parseLine,
  type Edge,
  type Line,
  type NodeRecord,
} from './records';
import { splitMerged } from './repairs';
import { DEFAULT_TIMELINE, trackKey, type Timeline, type Track } from './timeline';

export interface LineProblem {
  /** Counted from 1, as in the source editor. */
  readonly line: number;
  readonly text: string;
  readonly message: string;
  /** The node that the line declares, if it was understood that far. */
  readonly path?: string;
}

const count = (number: number): string => number.toLocaleString('en-US');

/** Past this many rewritten nodes, an edit makes its graph afresh. */
const MAX_PATCHES = 64;

/** What some lines say. Graphs that differ only inside their nodes' lines share one. */
class Contents {
  readonly nodes = new Map<string, NodeRecord>();
  /** The index of each node's line, or -1 if it has several. */
  readonly places = new Map<string, number>();
  readonly edges: readonly Edge[];
  readonly tracks = new Map<string, Track>();
  readonly timeline: Timeline = DEFAULT_TIMELINE;
  readonly characters: number = 0;
  incoming?: Map<string, Edge[]>;
  outgoing?: Map<string, Edge[]>;
  animated?: Map<string, Track[]>;

  constructor(readonly lines: readonly Line[]) {
    const edges = new Map<string, Edge>();
    for (const [index, { text, node, edge, track, timeline }] of lines.entries()) {
      this.characters += text.length + 1;
      if (node) {
        this.places.set(node.id, this.nodes.has(node.id) ? -1 : index);
        this.nodes.set(node.id, node);
      } else if (track) this.tracks.set(trackKey(track), track);
      else if (timeline) this.timeline = timeline;
      else if (edge && !edges.has(edgeKey(edge))) edges.set(edgeKey(edge), edge);
    }
    this.edges = [...edges.values()];
  }
}

/** A graph as an immutable value. It is its lines: printing gives back the parsed text exactly. */
export class Graph {
  static readonly empty = new Graph(HEADER, []);

  /** By id, in the order of first mention. Of two lines with one id the last counts. */
  readonly nodes: ReadonlyMap<string, NodeRecord>;
  /** In line order, without repeats. */
  readonly edges: readonly Edge[];
  /** By `trackKey`. Of two lines for one target the last counts. */
  readonly tracks: ReadonlyMap<string, Track>;
  readonly timeline: Timeline;
  /** Why the graph can be neither run nor edited: a newer format, or a size past the limits. */
  readonly refusal?: string;

  private readonly contents: Contents;
  private printed?: string;
  private patchedLines?: readonly Line[];
  private children?: Map<string, NodeRecord[]>;

  /** Use `Graph.parse`, or an edit. `patches` replace the lines of some nodes. */
  constructor(
    readonly header: string,
    lines: readonly Line[] | Contents,
    refusal?: string,
    private readonly patches: ReadonlyMap<string, Line> = new Map(),
  ) {
    const contents = (this.contents = lines instanceof Contents ? lines : new Contents(lines));
    const tooMany = contents.nodes.size > LIMITS.nodes;
    this.refusal =
      refusal ??
      (tooMany
        ? `A graph holds at most ${count(LIMITS.nodes)} nodes. Split it into several cells.`
        : headerRefusal(header));
    const { nodes, edges, tracks } = tooMany ? new Contents([]) : contents;
    const records = Array.from(patches, ([id, { node }]) => [id, node as NodeRecord] as const);
    this.nodes = records.length > 0 ? new PatchedMap(nodes, new Map(records)) : nodes;
    this.edges = edges;
    this.tracks = tracks;
    this.timeline = contents.timeline;
  }

  get lines(): readonly Line[] {
    const { contents, patches } = this;
    if (patches.size === 0) return contents.lines;
    return (this.patchedLines ??= contents.lines.map(
      (line) => (line.node && patches.get(line.node.id)) || line,
    ));
  }

  /**
   * Rewrites a node's only line, in a time that does not grow with the graph. Gives `undefined`
   * where that takes an ordinary edit.
   */
  withNodeLine(id: string, rewrite: (text: string) => Line): Graph | undefined {
    const { contents, patches } = this;
    const before = patches.get(id) ?? contents.lines[contents.places.get(id) ?? -1];
    if (!before || this.refusal || patches.size >= MAX_PATCHES) return undefined;
    const line = rewrite(before.text);
    if (line.text === before.text) return this;
    const patched = new Map(patches).set(id, line);
    let characters = this.header.length + contents.characters;
    for (const { text } of patched.values()) characters += text.length;
    const fits = line.node?.id === id && characters <= LIMITS.sourceCharacters;
    return fits ? new Graph(this.header, contents, undefined, patched) : undefined;
  }

  /** The only nodes in which it can differ from another graph, if that is known without comparing them. */
  rewrittenSince(other: Graph): string[] | undefined {
    if (other.contents !== this.contents) return undefined;
    return [...new Set([...this.patches.keys(), ...other.patches.keys()])];
  }

  /** Never throws. Lines unchanged since `previous` keep their identity, so comparing is cheap. */
  static parse(source: string, previous?: Graph): Graph {
    if (previous?.printed === source) return previous;
    const tooLong = (limit: string): Graph =>
      new Graph(source, [], `A graph's source holds at most ${limit}. Keep data in files instead.`);
    if (source.length > LIMITS.sourceCharacters) {
      return tooLong(`${count(LIMITS.sourceCharacters)} characters`);
    }
    const lineBreak = source.indexOf('\n', Math.max(0, source.search(/\S/)));
    if (lineBreak < 0) return new Graph(source, []);
    const texts = source.slice(lineBreak + 1).split('\n');
    if (texts.length > LIMITS.lines) return tooLong(`${count(LIMITS.lines)} lines`);
    const known = new Map(previous?.lines.map((line) => [line.text, line]));
    const lines = texts.map((text) => known.get(text) ?? parseLine(text));
    const graph = new Graph(source.slice(0, lineBreak), lines);
    graph.printed = source;
    return graph;
  }

  toString(): string {
    this.printed ??= [this.header, ...this.lines.map((line) => line.text)].join('\n');
    return this.printed;
  }

  private get firstLine(): number {
    return this.header.split('\n').length + 1;
  }

  /** Why a run of the cell fails before any node runs: the refusal, or a line that cannot be read. */
  get obstacle(): string | undefined {
    const { lines, refusal, firstLine } = this;
    const index = lines.findIndex(({ isUnreadable }) => isUnreadable);
    if (refusal || index < 0) return refusal;
    const marker = lines.findIndex(({ text }) => conflictMarkOf(text));
    const merged = splitMerged(this);
    // A heading's underline in a merged cell looks like a conflict's middle.
    if (marker >= 0 && !merged)
      return `Line ${firstLine + marker} marks a merge conflict. Keep one side, on the canvas or in the source.`;
    const { text, problem } = lines[index];
    const line = `Line ${firstLine + index} cannot be read: ${text.trim().slice(0, 60)}${text.trim().length > 60 ? '…' : ''}`;
    return merged
      ? `${line}\nIt is no part of a graph, and may be from a merged cell. Split it off on the canvas, or remove it from the source.`
      : `${line}\n${problem} Mend it in the source, or remove it.`;
  }

  get problems(): LineProblem[] {
    const { firstLine } = this;
    return this.lines.flatMap(({ text, node, edge, track, problem }, index) => {
      const owner = edge?.to.path ?? track?.path;
      const dangling = owner !== undefined && !this.nodes.has(owner);
      const message = problem ?? (dangling ? `There is no node ${owner}.` : undefined);
      return message ? [{ line: firstLine + index, text, message, path: node?.id }] : [];
    });
  }

  edgesInto(path: string): readonly Edge[] {
    this.contents.incoming ??= groupBy(this.edges, (edge) => edge.to.path);
    return this.contents.incoming.get(path) ?? [];
  }

  edgesFrom(path: string): readonly Edge[] {
    this.contents.outgoing ??= groupBy(this.edges, (edge) => edge.from.path);
    return this.contents.outgoing.get(path) ?? [];
  }

  tracksOf(path: string): readonly Track[] {
    this.contents.animated ??= groupBy(this.tracks.values(), (track) => track.path);
    return this.contents.animated.get(path) ?? [];
  }

  childrenOf(container: string): readonly NodeRecord[] {
    this.children ??= groupBy(this.nodes.values(), (node) => getParentPath(node.id));
    return this.children.get(container) ?? [];
  }
}

function headerRefusal(header: string): string | undefined {
  const match = /^\s*%%graphcell(?:\s+v(\d+))?\s*$/.exec(header);
  if (!match) return `The first line must be "${HEADER}".`;
  if (Number(match[1] ?? FORMAT_VERSION) <= FORMAT_VERSION) return undefined;
  return (
    `This graph is in format v${match[1]}, and this graphcell reads up to v${FORMAT_VERSION}. ` +
    'It is read-only here. Upgrade graphcell to run or edit it.'
  );
}

function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
