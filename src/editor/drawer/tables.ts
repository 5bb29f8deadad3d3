// The tables at a node's ports.
import { TableField, type GraphNode, type Runtime, type SomeField } from '../../engine';
import { isRow, Table } from '../../table';
import { DeferredTable, type AnyTable } from '../../table/deferred';
import type { Editor } from '../editor';

export const isTable = (value: unknown): value is AnyTable =>
  value instanceof Table || value instanceof DeferredTable;

/** It converts each list of rows only once. */
const converter = new TableField<AnyTable>({ deferred: true });

/** A port's table, or its list of rows as one. */
export function tableAt(port: SomeField | undefined): AnyTable | undefined {
  const value: unknown = port?.value;
  if (isTable(value)) return value;
  // A selection is a list of records too.
  if (!['any', 'data'].includes(port?.kind ?? '')) return undefined;
  try {
    return Array.isArray(value) && isRow(value[0]) ? converter.parse(value) : undefined;
  } catch {
    return undefined;
  }
}

/** A node's outputs that hold tables. A spare one counts only if it is wired, or is `asked` for. */
export function tablesOf(
  { graph }: Runtime,
  node: GraphNode,
  asked?: string,
): Map<string, AnyTable> {
  if (node.status.value.state !== 'ok') return new Map();
  const wanted = [asked, ...graph.edgesFrom(node.path).map(({ from }) => from.name)];
  return new Map(
    Object.entries(node.outputs).flatMap(([name, port]) => {
      const table = (port.options.primary !== false || wanted.includes(name)) && tableAt(port);
      return table ? [[name, table]] : [];
    }),
  );
}

/** The tables that edges bring to a node, its main one first. */
export function inputsOf({ model }: Runtime, node: GraphNode): AnyTable[] {
  return Object.entries(node.inputs)
    .filter(([, { options }]) => options.primary !== false)
    .flatMap(([name]) => model.edgesInto(node, name))
    .map(({ from }) => model.origin(from))
    .flatMap(({ path, name }) => tableAt(model.nodes.get(path)?.outputs[name]) ?? []);
}

/** The nearest node before this one that gives a table. */
export function tableUpstreamOf(runtime: Runtime, node: GraphNode): GraphNode | undefined {
  const reached = new Set([node]);
  for (const one of reached) {
    if (one !== node && tablesOf(runtime, one).size > 0) return one;
    for (const { from } of runtime.graph.edgesInto(one.path))
      reached.add(runtime.node(from.path) ?? node);
  }
  return undefined;
}

/** With no one node selected, it opens on the last table, or else the last node. */
export function toggleDrawer(editor: Editor): void {
  const { runtime, drawer, selection, container } = editor;
  if (selection.value.size === 1) return drawer.next(drawer.value ? undefined : {});
  const nodes = runtime.graph
    .childrenOf(container.value)
    .flatMap(({ id }) => runtime.node(id) ?? []);
  const last = nodes.findLast((node) => tablesOf(runtime, node).size > 0) ?? nodes.at(-1);
  drawer.next({});
  if (last) editor.reveal(last.path);
}
