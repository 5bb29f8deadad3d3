// Outputs show in the order of their lines.
import { getParentPath, moveNodeBefore, type Graph } from '../../document';
import { addOperator } from '../../engine';
import { isOutput } from '../../operators/output';
import { draftOf } from '../building';
import type { Editor } from '../editor';
import { placeNew } from '../layout/arrange';

/** The graph with an output one place earlier or later, unless it is at that end. */
export function withOutputMoved(graph: Graph, path: string, step: -1 | 1): Graph | undefined {
  const outputs = [...graph.nodes.values()].filter(({ type, bypass }) => isOutput(type) && !bypass);
  const other = outputs[outputs.findIndex(({ id }) => id === path) + step]?.id;
  if (other === undefined) return undefined;
  return step < 0 ? moveNodeBefore(graph, path, other) : moveNodeBefore(graph, other, path);
}

export function addHeadingBefore(editor: Editor, path: string, heading: string): void {
  const container = getParentPath(path);
  const added = addOperator(editor.runtime.model, 'NoteOp', { container, inputs: { heading } });
  const graph = moveNodeBefore(added.graph, added.path, path);
  const { layout } = editor;
  const beside = path in layout.nodes ? { [added.path]: layout.nodes[path] } : {};
  const nodes = { ...layout.nodes, ...placeNew(draftOf(editor, graph), layout, container, beside) };
  editor.apply({ graph, layout: { ...layout, nodes } as typeof layout });
  editor.say(editor.t('Added %1', added.path));
}
