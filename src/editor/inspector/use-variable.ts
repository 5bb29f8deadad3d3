import { addNodes, nodeId, toName, getParentPath } from '../../document';
import {
  childrenOf,
  CodeField,
  describeType,
  editInput,
  GLOBAL,
  ITEM,
  referenceTo,
  type GraphNode,
  type KeyPath,
  type Variable,
} from '../../engine';
import { makeEdge } from '../building';
import type { Editor } from '../editor';
import type { Point } from '../layout/types';
import { isWireOnly } from '../shape';

const MAX_VARIABLES = 5000;

export const labelOf = (keyPath: KeyPath): string =>
  keyPath.join(' · ').replaceAll(` · ${ITEM}`, ITEM).replace(/^\//, '');

/** Variables and all their columns, keys and items, each after its parent. */
export function flatten(variables: readonly Variable[]): Variable[] {
  const all: Variable[] = [];
  const visit = (variable: Variable): void => {
    if (all.push(variable) >= MAX_VARIABLES) return;
    for (const [key, type] of childrenOf(variable.type))
      visit({ ...variable, keyPath: [...variable.keyPath, key], type });
  };
  variables.forEach(visit);
  return all;
}

/** A published value is read through a Subscribe node, which is added if there is none. */
function throughSubscriber(editor: Editor, user: string, [, name, ...keys]: KeyPath): KeyPath {
  const { graph } = editor.runtime;
  const existing = graph
    .childrenOf(getParentPath(user))
    .find(({ type, inputs }) => type === 'SubscribeOp' && inputs.name === name);
  const id = existing?.id ?? nodeId(toName(name), getParentPath(user), graph.nodes);
  if (!existing)
    editor.apply({ graph: addNodes(graph, [{ id, type: 'SubscribeOp', inputs: { name } }]) });
  return [id, 'value', ...keys];
}

/** Makes an input use a variable: at the cursor of its code, by an edge, as a column's name, or as an expression. */
export function applyVariable(
  editor: Editor,
  node: GraphNode,
  input: string,
  chosen: KeyPath,
): void {
  const { runtime, variables, codeTarget } = editor;
  const field = node.inputs[input];
  const keyPath = chosen[0] === GLOBAL ? throughSubscriber(editor, node.path, chosen) : chosen;
  const isAtCursor = codeTarget?.path === node.path && codeTarget.input === input;
  const text = referenceTo(
    variables,
    keyPath,
    node.path,
    field instanceof CodeField
      ? field.language
      : isAtCursor && field.options.editor === 'formulas'
        ? 'sql'
        : 'expression',
  );
  const set = (value: Parameters<typeof editInput>[3]): void =>
    editor.apply({ graph: editInput(runtime.model, node.path, input, value) });
  const isColumn = keyPath.length === 3 && variables.get(chosen.slice(0, 2))?.type.kind === 'table';
  if (isAtCursor) codeTarget.editor.insert(text);
  else if (field instanceof CodeField)
    set([node.record.inputs[input] ?? []].flat().join('\n') + text);
  else if (isColumn && field.kind === 'column') set(keyPath[2]);
  else if (isColumn && field.options.editor === 'row') set({ column: keyPath[2] });
  else if (keyPath.length === 2 && isWireOnly(field))
    makeEdge(editor, {
      from: { path: keyPath[0], side: 'out', name: keyPath[1] },
      to: { path: node.path, side: 'par', name: input },
    });
  else set({ $expr: text });
}

export function offerVariables(editor: Editor, node: GraphNode, input: string, at: Point): void {
  const items = flatten(editor.variables.list(node.path)).map(({ keyPath, type }) => ({
    label: labelOf(keyPath),
    hint: describeType(type),
    run: () => applyVariable(editor, node, input, keyPath),
  }));
  editor.menu.next({ title: editor.t('Use a variable'), items, at, searchable: true });
}
