// What a node shows on the canvas, and so how large it is. Layout needs that before anything is drawn.
import { expressionOf, type NodeLayout } from '../document';
import {
  CodeField,
  ListField,
  PortField,
  TableField,
  type GraphNode,
  type Model,
  type SomeField,
} from '../engine';

export const NODE_WIDTH = 184;
export const HEADER_HEIGHT = 28;
export const ROW_HEIGHT = 24;
export const CODE_HEIGHT = 50;
const FOOTER_HEIGHT = 22;
const PREVIEW_HEIGHT = 130;
/** How many of the first inputs a node shows when its operator does not say. */
const USUAL_ROWS = 3;

export interface Shape {
  /** The inputs that have a row. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly width: number;
  readonly height: number;
}

export const isCodeRow = (node: GraphNode, name: string): boolean =>
  node.inputs[name] instanceof CodeField || node.inputs[name]?.options.editor === 'formulas';

/** Whether an input takes only edges, and has nothing to type. */
export const isWireOnly = (field: SomeField): boolean =>
  field instanceof PortField ||
  field instanceof TableField ||
  field instanceof ListField ||
  field.kind === 'function';

/** Inputs that gestures in an output write, which would only clutter the node. */
const isBookkeeping = (name: string, field: SomeField): boolean =>
  field.kind === 'selection' || name === 'viewState' || name === 'answers';

function shownInputs(model: Model, node: GraphNode, look: NodeLayout | undefined): string[] {
  const wired = model.graph.edgesInto(node.path).map(({ to }) => to.name);
  const asked = [
    ...wired,
    ...node.tracks.map(({ input }) => input).filter((name) => name !== 'viewState'),
    ...(Array.isArray(look?.shown) ? look.shown : []),
    ...(node.record.customInputs ?? []).map(({ name }) => name),
  ];
  const isSlider = (name: string): boolean =>
    node.record.type === 'NumberOp' &&
    name !== 'val' &&
    expressionOf(node.record.inputs[name]) === undefined;
  const declared = Object.entries(node.inputs).filter(([name, field], index) => {
    if (asked.includes(name)) return true;
    if (node.record.type === 'GraphInputOp')
      return node.forwards.get('value')?.port.path === node.path;
    if (node.record.type === 'ContainerOp' && node.record.customInputs)
      return name in node.record.inputs;
    if (field.options.isUsed) return field.options.isUsed(node.record.inputs);
    const isFolded = Array.isArray(look?.folded) && look.folded.includes(name);
    const isChanged =
      name in node.record.inputs && !isFolded && !isBookkeeping(name, field) && !isSlider(name);
    return isChanged || (field.options.primary ?? index < USUAL_ROWS);
  });
  return [...new Set([...declared.map(([name]) => name), ...wired])];
}

function shownOutputs({ graph }: Model, node: GraphNode): string[] {
  const wired = graph
    .edgesFrom(node.path)
    .flatMap(({ from }) =>
      from.side === 'out' && (node.problem || from.name !== 'value') ? from.name : [],
    );
  const isSpare = (name: string): boolean => {
    if (node.record.type === 'ContainerOp')
      return !node.forwards.has(name) && node.forwards.size > 0;
    return node.record.type === 'GraphOutputOp' || node.outputs[name].options.primary === false;
  };
  return [...new Set([...Object.keys(node.outputs).filter((name) => !isSpare(name)), ...wired])];
}

export function shapeOf(model: Model, node: GraphNode, look: NodeLayout | undefined): Shape {
  const { type } = node.record;
  const size = (key: string, usual: number): number =>
    typeof look?.[key] === 'number' ? Math.max(40, look[key]) : usual;
  if (type === 'CommentOp')
    return {
      inputs: [],
      outputs: [],
      width: size('width', NODE_WIDTH),
      height: size('height', 72),
    };
  const [inputs, outputs] = [shownInputs(model, node, look), shownOutputs(model, node)];
  if (type === 'RerouteOp' && !('value' in node.record.inputs))
    return { inputs, outputs, width: 28, height: HEADER_HEIGHT };
  if (look?.collapsed) return { inputs, outputs, width: NODE_WIDTH, height: HEADER_HEIGHT };
  const rows = inputs.reduce(
    (sum, name) => sum + (isCodeRow(node, name) ? CODE_HEIGHT : ROW_HEIGHT),
    outputs.length > 1 ? outputs.length * ROW_HEIGHT : 0,
  );
  const isViewer = type === 'ViewerOp';
  return {
    inputs,
    outputs,
    width: isViewer ? 300 : NODE_WIDTH,
    height: HEADER_HEIGHT + rows + FOOTER_HEIGHT + (isViewer ? PREVIEW_HEIGHT : 0),
  };
}
