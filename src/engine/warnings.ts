import type { Evaluation } from './evaluation';
import type { Task } from './task';

export type Warning = { readonly path: string; readonly text: string };

/**
 * The warnings of some evaluations and of all that they were computed from, sources first. It
 * follows what was read, and not the edges: references count, and a branch not taken does not.
 */
export function warningsBehind(ends: Iterable<Task>): Warning[] {
  const found = new Map<string, Warning>();
  const add = (warning: Warning): unknown => found.set(`${warning.path}\n${warning.text}`, warning);
  const seen = new Set<Task>();
  // No recursion, since a chain may be thousands of nodes long.
  const trail: { task?: Evaluation; sources: Iterator<Task> }[] = [
    { sources: ends[Symbol.iterator]() },
  ];
  while (trail.length > 0) {
    const { task, sources } = trail[trail.length - 1];
    const source = task?.frozenWarnings ? undefined : (sources.next().value as Evaluation);
    if (!source) {
      trail.pop();
      task?.frozenWarnings?.forEach(add);
      task?.warnings.forEach((text) => add({ path: task.node.path, text }));
    } else if (!seen.has(source)) {
      seen.add(source);
      trail.push({ task: source, sources: source.sources.keys() });
    }
  }
  return [...found.values()];
}
