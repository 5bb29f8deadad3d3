import { isJsonObject, type Bezier, type Graph, type JsonObject } from '../document';
import { keyInput, type GraphNode, type Model, type Runtime } from '../engine';
import type { ShownCamera } from './view';

/** A flight that starts and stops at full speed looks like a jolt. */
const FLIGHT_EASE: Bezier = [0.42, 0, 0.58, 1];
const TURNS = ['bearing', 'rotationOrbit'];
const CAMERA_NODE_INPUTS = ['longitude', 'latitude', 'zoom', 'pitch', 'bearing'];

/** The camera with its angles within half a turn of `before`, so that a flight turns the short way. */
function turnedFrom(before: unknown, camera: JsonObject): JsonObject {
  const turned = { ...camera };
  for (const key of TURNS) {
    const [from, to] = [isJsonObject(before) ? before[key] : undefined, camera[key]];
    if (typeof from === 'number' && typeof to === 'number')
      turned[key] = Number((to - 360 * Math.round((to - from) / 360)).toFixed(3));
  }
  return turned;
}

/** The node that gives a map its camera: the map itself, its basemap, or what feeds either. */
export function cameraSourceOf(model: Model, node: GraphNode): GraphNode {
  const feeding = (fed: GraphNode, input: string): GraphNode | undefined => {
    const [edge] = model.edgesInto(fed, input);
    return edge && model.nodes.get(model.origin(edge.from).path);
  };
  const sourceFor = (holder: GraphNode): GraphNode | undefined =>
    feeding(holder, 'viewState') ??
    (holder.ownValue('viewState') === undefined ? undefined : holder);
  const basemap = feeding(node, 'basemap');
  return sourceFor(node) ?? (basemap && sourceFor(basemap)) ?? node;
}

/** Gives each camera a keyframe at the playhead, on the node that it comes from. */
export function keyframeCameras({ model }: Runtime, cameras: readonly ShownCamera[]): Graph {
  return cameras.reduce((graph, { path, viewState: { bounds, ...shown } }) => {
    const node = model.nodes.get(path);
    if (!node) return graph;
    const source = cameraSourceOf(model, node);
    if (source.record.type !== 'MapViewStateOp') {
      if (!('viewState' in source.inputs) || model.edgesInto(source, 'viewState').length > 0)
        throw new Error(
          `The camera of ${path} is computed by ${source.path}. Disconnect that, or put a Camera node in its place.`,
        );
      const camera = turnedFrom(source.ownValue('viewState'), shown as JsonObject);
      return keyInput(model, source.path, 'viewState', camera, { ease: FLIGHT_EASE, graph });
    }
    const camera = turnedFrom({ bearing: source.ownValue('bearing') }, shown as JsonObject);
    return CAMERA_NODE_INPUTS.filter(
      (name) => name in camera && model.edgesInto(source, name).length === 0,
    ).reduce(
      (edited, name) =>
        keyInput(model, source.path, name, camera[name], { ease: FLIGHT_EASE, graph: edited }),
      graph,
    );
  }, model.graph);
}
