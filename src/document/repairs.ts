// What other tools leave in a graph's source: a merge's conflicts, and the text of merged cells.
import type { Graph } from './graph';
import { isGraphSource } from './header';
import { conflictMarkOf, hasRecord, type Line } from './records';

interface Side {
  /** What follows the marker, such as a branch's name. */
  readonly label: string;
  readonly lines: readonly string[];
  /** The whole source, with this side in place of the conflict. */
  readonly source: string;
}

export interface Conflict {
  readonly sides: readonly [Side, Side];
  /** The source with both sides, unless they disagree about one thing. */
  readonly both?: string;
}

const textsOf = (lines: readonly Line[]): string[] => lines.map(({ text }) => text);
const sourceOf = ({ header }: Graph, lines: readonly Line[]): string =>
  [header, ...textsOf(lines)].join('\n');

const subjectOf = ({ node, track, timeline }: Line): string | undefined =>
  node?.id ?? (track && `${track.path} track`) ?? (timeline && 'timeline');

/** The first conflict that has all its markers. The common ancestor of `diff3` is no side. */
export function firstConflict(graph: Graph): Conflict | undefined {
  const { lines } = graph;
  const marks = lines.map(({ text }) => conflictMarkOf(text));
  const end = marks.indexOf('>', Math.max(0, marks.indexOf('<')));
  const start = marks.lastIndexOf('<', end);
  const middle = marks.indexOf('=', start);
  if (end < 0 || start < 0 || middle < 0 || middle > end) return undefined;
  const base = marks.slice(0, middle).indexOf('|', start);
  const [ours, theirs] = [
    lines.slice(start + 1, base < 0 ? middle : base),
    lines.slice(middle + 1, end),
  ];
  const keeping = (kept: readonly Line[]): string =>
    sourceOf(graph, [...lines.slice(0, start), ...kept, ...lines.slice(end + 1)]);
  const side = (marker: number, kept: readonly Line[]): Side => ({
    label: lines[marker].text.replace(/^[<>]+/, '').trim(),
    lines: textsOf(kept),
    source: keeping(kept),
  });
  const [texts, subjects] = [new Set(textsOf(ours)), new Set(ours.map(subjectOf))];
  const added = theirs.filter(({ text }) => !texts.has(text));
  const disagree = added.map(subjectOf).some((subject) => subject && subjects.has(subject));
  return {
    sides: [side(start, ours), side(end, theirs)],
    both: disagree ? undefined : keeping([...ours, ...added]),
  };
}

/** The graph's own source, and that of each cell that was merged into it, if any was. */
export function splitMerged(graph: Graph): { source: string; cells: string[] } | undefined {
  const { lines } = graph;
  const start = lines.findIndex(({ isUnreadable }) => isUnreadable);
  if (start < 0 || !isForeign(lines[start]) || firstConflict(graph)) return undefined;
  const own = lines.slice(0, start);
  while (own.at(-1)?.text.trim() === '') own.pop();
  const cells: string[][] = [[]];
  for (const line of lines.slice(start)) {
    if (isGraphSource(line.text)) cells.push([]);
    // An edit since the merge has put its records after the other cell's text.
    if (cells.length === 1 && hasRecord(line)) own.push(line);
    else cells[cells.length - 1].push(line.text);
  }
  return {
    source: sourceOf(graph, own),
    cells: cells.map((texts) => texts.join('\n').trimEnd()).filter(Boolean),
  };
}

const isForeign = ({ text }: Line): boolean => !/^\s*\{/.test(text) && !conflictMarkOf(text);
