// The gestures that link and unlink a graph's views.
import { getParentPath } from '../../document';
import type { GraphNode } from '../../engine';
import { draftOf } from '../building';
import type { Editor } from '../editor';
import { arrange, placeNew } from '../layout/arrange';
import { layeredLayout } from '../layout/layouters';
import { linkNodeOf, linkViews, unlinkViews } from './link';

export async function link(editor: Editor): Promise<void> {
  const { graph, path, views } = linkViews(editor.runtime.model);
  const [draft, container] = [draftOf(editor, graph), getParentPath(path)];
  const nodes = { ...editor.layout.nodes, ...placeNew(draft, editor.layout, container) };
  const placed = { ...editor.layout, nodes } as Editor['layout'];
  const before = editor.runtime.graph;
  const layout = await arrange(draft, placed, container, layeredLayout, editor.layoutOptions);
  if (editor.runtime.graph !== before) return link(editor);
  editor.camera?.glide();
  editor.apply({ graph, layout });
  editor.camera?.fit();
  editor.say(editor.t('Linked %1', views.join(', ')));
}

export function unlink(editor: Editor): void {
  const { model } = editor.runtime;
  editor.apply({ graph: unlinkViews(model, linkNodeOf(model) as GraphNode) });
  editor.say(editor.t('The views are no longer linked'));
}
