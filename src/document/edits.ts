// Edits are pure: each gives a new graph or throws, and touches only its own lines.
// They know nothing of operators; `src/engine/editing.ts` adds the checks that need them.
import { Graph } from './graph';
import { printJson, updateMember, type Json } from './json';
import { LIMITS } from './limits';
import { getParentPath, isWithinContainer, printPort, ROOT, type Port } from './paths';
import { edgeKey, hasRecord, parseLine, type Edge, type Line, type NodeRecord } from './records';
import { didYouMean } from './suggest';
import { trackKey } from './timeline';

export type NewNode = Omit<NodeRecord, 'inputs'> & { inputs?: NodeRecord['inputs'] };

function lineOf(text: string): Line {
  const line = parseLine(text);
  if (!hasRecord(line)) throw new Error(line.problem);
  return line;
}

function withLines(graph: Graph, lines: readonly Line[]): Graph {
  if (graph.refusal) throw new Error(graph.refusal);
  const unchanged =
    lines.length === graph.lines.length &&
    lines.every((line, index) => line.text === graph.lines[index].text);
  if (unchanged) return graph;
  const edited = new Graph(graph.header, lines);
  const size = lines.reduce((sum, line) => sum + line.text.length + 1, graph.header.length);
  const oversized = size > LIMITS.sourceCharacters || lines.length > LIMITS.lines;
  const refusal = oversized ? Graph.parse(edited.toString()).refusal : edited.refusal;
  if (refusal) throw new Error(refusal);
  return edited;
}

function appended(lines: readonly Line[], added: readonly Line[]): Line[] {
  const end = lines.findLastIndex((line) => line.text.trim() !== '') + 1;
  return [...lines.slice(0, end), ...added, ...lines.slice(end)];
}

export function requireNode(graph: Graph, path: string): NodeRecord {
  const node = graph.nodes.get(path);
  if (node) return node;
  throw new Error(
    graph.refusal ?? `There is no node ${path}.${didYouMean(path, graph.nodes.keys())}`,
  );
}

export function printNode({ id, type, inputs = {}, ...rest }: NewNode): string {
  return printJson({ id, type, ...(Object.keys(inputs).length > 0 && { inputs }), ...rest });
}

export function printEdge({ from, to }: Edge): string {
  return JSON.stringify({ from: printPort(from), to: printPort(to) });
}

/** Appends whole lines, as a paste does. Their nodes must be new. */
export function addLines(graph: Graph, texts: readonly string[]): Graph {
  const added = texts.map(lineOf);
  const ids = new Set<string>();
  for (const { node } of added) {
    if (!node) continue;
    if (graph.nodes.has(node.id) || ids.has(node.id)) {
      throw new Error(`There is already a node ${node.id}. Choose another name.`);
    }
    ids.add(node.id);
  }
  for (const id of ids) {
    const parent = getParentPath(id);
    if (parent !== ROOT && !ids.has(parent)) requireNode(graph, parent);
  }
  return withLines(graph, appended(graph.lines, added));
}

export function addNodes(
  graph: Graph,
  nodes: readonly NewNode[],
  edges: readonly Edge[] = [],
): Graph {
  return addLines(graph, [...nodes.map(printNode), ...edges.map(printEdge)]);
}

/** Removes the nodes, whatever they contain, and their edges and tracks. */
export function removeNodes(graph: Graph, paths: Iterable<string>): Graph {
  const doomed = new Set(paths);
  const isDoomed = (path: string): boolean =>
    doomed.has(path) || (path !== ROOT && isDoomed(getParentPath(path)));
  const survives = ({ node, edge, track }: Line): boolean =>
    ![node?.id, edge?.from.path, edge?.to.path, track?.path].some((path) => path && isDoomed(path));
  return withLines(graph, graph.lines.filter(survives));
}

/** Rewrites the last line that `isOwn`, or adds one. `undefined` stands for no line, both ways. */
export function replaceRecord(
  graph: Graph,
  isOwn: (line: Line) => boolean,
  rewrite: (text: string | undefined) => string | undefined,
): Graph {
  const last = graph.lines.findLastIndex(isOwn);
  const text = rewrite(graph.lines[last]?.text);
  if (text === graph.lines[last]?.text) return graph;
  const own = text === undefined ? [] : [lineOf(text)];
  if (last < 0) return withLines(graph, appended(graph.lines, own));
  // Lines that it overrules, left by a concurrent edit, go with it.
  const lines = graph.lines.flatMap((line, index) => {
    if (!isOwn(line)) return [line];
    return index === last ? own : [];
  });
  return withLines(graph, lines);
}

function rewriteNode(graph: Graph, path: string, rewrite: (text: string) => string): Graph {
  requireNode(graph, path);
  return (
    graph.withNodeLine(path, (text) => lineOf(rewrite(text))) ??
    replaceRecord(
      graph,
      (line) => line.node?.id === path,
      (text) => text && rewrite(text),
    )
  );
}

const printOptional = (value: unknown): string | undefined =>
  value === undefined ? undefined : printJson(value);

function withInput(nodeText: string, name: string, value: Json | undefined): string {
  return updateMember(nodeText, 'inputs', (inputs = '{}') => {
    const updated = updateMember(inputs, name, () => printOptional(value));
    return updated === '{}' ? undefined : updated;
  });
}

/** Saves an input's value; `undefined` puts it back to its default. */
export function setInput(graph: Graph, path: string, name: string, value: Json | undefined): Graph {
  return rewriteNode(graph, path, (text) => withInput(text, name, value));
}

export function setNodeKey<Key extends 'type' | 'customInputs' | 'controls' | 'bypass' | 'frozen'>(
  graph: Graph,
  path: string,
  key: Key,
  value: NodeRecord[Key] | undefined,
): Graph {
  const saved = value === false || (Array.isArray(value) && value.length === 0) ? undefined : value;
  return rewriteNode(graph, path, (text) => updateMember(text, key, () => printOptional(saved)));
}

/** Pins an input beneath the graph, or unpins it. */
export function setPinned(graph: Graph, path: string, input: string, pinned: boolean): Graph {
  const { controls = [] } = requireNode(graph, path);
  const others = controls.filter((control) => control.input !== input);
  if (pinned && others.length < controls.length) return graph;
  return setNodeKey(graph, path, 'controls', pinned ? [...others, { input }] : others);
}

const isInto = (edge: Edge | undefined, to: Port): boolean =>
  edge?.to.path === to.path && edge.to.name === to.name;

/** Adds an edge. Unless the input is a list, it takes the place of the input's other edges. */
export function addEdge(graph: Graph, edge: Edge, { list = false } = {}): Graph {
  requireNode(graph, edge.from.path);
  requireNode(graph, edge.to.path);
  const key = edgeKey(edge);
  const isSame = (line: Line): boolean => line.edge !== undefined && edgeKey(line.edge) === key;
  const kept = graph.lines.filter((line) => list || isSame(line) || !isInto(line.edge, edge.to));
  return withLines(graph, kept.some(isSame) ? kept : appended(kept, [lineOf(printEdge(edge))]));
}

export function removeEdges(graph: Graph, edges: readonly Edge[]): Graph {
  const keys = new Set(edges.map(edgeKey));
  return withLines(
    graph,
    graph.lines.filter(({ edge }) => !edge || !keys.has(edgeKey(edge))),
  );
}

/** Puts the edges into a list input in the order of `sources`. Edges not named come last. */
export function reorderEdges(graph: Graph, to: Port, sources: readonly Port[]): Graph {
  const order = sources.map(printPort);
  const rank = ({ edge }: Line): number => {
    const index = edge ? order.indexOf(printPort(edge.from)) : -1;
    return index < 0 ? order.length : index;
  };
  const sorted = graph.lines
    .filter(({ edge }) => isInto(edge, to))
    .sort((a, b) => rank(a) - rank(b));
  let next = 0;
  return withLines(
    graph,
    graph.lines.map((line) => (isInto(line.edge, to) ? sorted[next++] : line)),
  );
}

/** Puts a node's line just before another's. */
export function moveNodeBefore(graph: Graph, path: string, next: string): Graph {
  const moved = graph.lines.filter(({ node }) => node?.id === path);
  const rest = graph.lines.filter((line) => !moved.includes(line));
  const at = rest.findIndex(({ node }) => node?.id === next);
  return at < 0 ? graph : withLines(graph, rest.toSpliced(at, 0, ...moved));
}

function withEdge(line: Line, edge: Edge): Line {
  if (line.edge && edgeKey(edge) === edgeKey(line.edge)) return line;
  const text = updateMember(line.text, 'from', () => JSON.stringify(printPort(edge.from)));
  return lineOf(updateMember(text, 'to', () => JSON.stringify(printPort(edge.to))));
}

/** Rewrites edges in place, which keeps the order of list inputs. `undefined` removes one. */
export function mapEdges(graph: Graph, map: (edge: Edge) => Edge | undefined): Graph {
  const lines = graph.lines.flatMap((line) => {
    if (!line.edge) return line;
    const edge = map(line.edge);
    return edge ? withEdge(line, edge) : [];
  });
  return withLines(graph, lines);
}

/** Where each path ends up once `moves` (old path to new) are made. Contents follow a container. */
export function pathMover(moves: ReadonlyMap<string, string>): (path: string) => string {
  return (path) => {
    for (let moved = path; moved !== ROOT; moved = getParentPath(moved)) {
      const target = moves.get(moved);
      if (target !== undefined) return target + path.slice(moved.length);
    }
    return path;
  };
}

/**
 * Renames or moves nodes, with their contents, edges and tracks. `rewriteInputs` is asked about
 * every node and gives the inputs whose references must change.
 */
export function moveNodes(
  graph: Graph,
  moves: ReadonlyMap<string, string>,
  rewriteInputs: InputRewriter = () => ({}),
): Graph {
  const move = pathMover(moves);
  const ids = new Set<string>();
  for (const id of graph.nodes.keys()) {
    if (ids.has(move(id)))
      throw new Error(`There is already a node ${move(id)}. Choose another name.`);
    ids.add(move(id));
  }
  for (const [from, to] of moves) {
    requireNode(graph, from);
    if (isWithinContainer(to, from)) throw new Error(`${from} cannot be moved into itself.`);
    const parent = getParentPath(to);
    if (parent !== ROOT && !ids.has(parent)) throw new Error(`There is no container ${parent}.`);
  }
  return withLines(graph, relocateLines(graph.lines, move, rewriteInputs));
}

type InputRewriter = (node: NodeRecord, move: (path: string) => string) => Record<string, Json>;

/** The lines with every path moved. Nothing is checked. */
export function relocateLines(
  lines: readonly Line[],
  move: (path: string) => string,
  rewriteInputs: InputRewriter,
): Line[] {
  const movePort = (port: Port): Port => ({ ...port, path: move(port.path) });
  return lines.map((line) => {
    const { node, edge, track } = line;
    if (track && move(track.path) !== track.path) {
      const key = trackKey({ ...track, path: move(track.path) });
      return lineOf(updateMember(line.text, 'track', () => JSON.stringify(key)));
    }
    if (edge) return withEdge(line, { from: movePort(edge.from), to: movePort(edge.to) });
    if (!node) return line;
    const id = move(node.id);
    let text = id === node.id ? line.text : updateMember(line.text, 'id', () => JSON.stringify(id));
    for (const [name, value] of Object.entries(rewriteInputs(node, move)))
      text = withInput(text, name, value);
    return text === line.text ? line : lineOf(text);
  });
}
