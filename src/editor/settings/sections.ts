// Which nodes and inputs decide how an output looks.
import type { GraphNode, Model } from '../../engine';
import { isColumnBinding } from '../../operators/layers';
import type { RowField } from '../../operators/layers/row-fields';
import { isMain } from '../inspector/main-inputs';
import { isWireOnly } from '../shape';

/** The kinds of edge that carry a picture, or a part of one. */
const PICTURE_KINDS = ['map', 'layer', 'chart', 'mark', 'widget'];
/** The inputs of a scale that is not kept in a column's binding. */
const SCALE_INPUT =
  /^(color(Field|Scale|ScaleType|Scheme|Reverse|Domain|Classes|Breaks|Range|Aggregation|Ramp)|valueColumn|sizeField|get(Color)?Weight|aggregation|m(in|ax)Value)$/;
const ALSO_MAIN = ['sort', 'height', 'text'];

export interface Section {
  readonly node: GraphNode;
  readonly inputs: readonly string[];
}

/** The node that an Out shows, and then its layers or marks. */
function picturedBy(model: Model, out: GraphNode): GraphNode[] {
  const nodes = new Set([out]);
  for (const node of nodes)
    for (const { from } of model.graph.edgesInto(node.path)) {
      const { path, name } = model.origin(from);
      const source = model.nodes.get(path);
      if (source && (node === out || PICTURE_KINDS.includes(source.outputs[name]?.kind)))
        nodes.add(source);
    }
  return [...nodes].slice(1);
}

function isScale(node: GraphNode, name: string): boolean {
  const field = node.inputs[name] as RowField;
  const isScaled = field.kind === 'color' || field.sizeShape !== undefined;
  if (name === 'sizeField') return name in node.record.inputs;
  return SCALE_INPUT.test(name) || (isScaled && isColumnBinding(node.record.inputs[name]));
}

export function sectionsOf(model: Model, out: GraphNode, onlyScales: boolean): Section[] {
  const isWanted = (node: GraphNode, name: string): boolean => {
    const isWired = model.edgesInto(node, name).length > 0;
    // An edge stays in view where it stands in for a setting, and leads to the node that gives it.
    if (isWireOnly(node.inputs[name]) && !node.inputs[name].options.editor) return false;
    if (onlyScales) return isScale(node, name) || (isWired && /Color$/.test(name));
    if (name === 'vis' || name === 'data') return false;
    return (
      isMain(node, name) || ALSO_MAIN.includes(name) || isColumnBinding(node.record.inputs[name])
    );
  };
  return [...picturedBy(model, out), out]
    .map((node) => ({
      node,
      inputs: Object.keys(node.inputs)
        .filter((name) => isWanted(node, name))
        .sort((a, b) => Number(b === 'title') - Number(a === 'title')),
    }))
    .filter(({ inputs }) => inputs.length > 0);
}
