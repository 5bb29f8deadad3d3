import { expressionOf, type Json } from '../../document';
import type { GraphNode, Runtime } from '../../engine';
import { cameraSourceOf } from '../keyframe-view';

/** A saved value would count for nothing beside an edge, and would replace an expression. */
const isComputed = ({ model }: Runtime, node: GraphNode, input: string): boolean =>
  model.edgesInto(node, input).length > 0 || expressionOf(node.record.inputs[input]) !== undefined;

/** Noodles.gl projects fly the basemap's camera, which one saved on the map would hide for good. */
const fliesWithBasemap = ({ model, playhead }: Runtime, node: GraphNode): boolean =>
  playhead.isAnimated.value &&
  node.ownValue('viewState') === undefined &&
  (node.tracksOf('basemap').length > 0 || cameraSourceOf(model, node) !== node);

/**
 * Saves what a gesture in an output did. A reader who cannot save can still pan, select and slide.
 * So can one who watches an animation: an animated input has that value until the playhead moves.
 */
export function saveInput(
  runtime: Runtime,
  path: string,
  input: string,
  value: Json | undefined,
): void {
  const node = runtime.node(path);
  if (!node) return;
  if (
    input === 'viewState' &&
    (isComputed(runtime, node, input) || fliesWithBasemap(runtime, node))
  )
    return;
  if (!runtime.store.readOnly && node.tracksOf(input).length === 0)
    runtime.setInput(path, input, value);
  else runtime.preview(path, input, value ?? node.inputs[input]?.defaultValue);
}
