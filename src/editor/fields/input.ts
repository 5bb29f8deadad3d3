import { useState } from 'react';
import type { Json } from '../../document';
import {
  keyInput,
  labelOf,
  messageOf,
  withLabels,
  type GraphNode,
  type SomeField,
} from '../../engine';
import { Table } from '../../table';
import { DeferredTable } from '../../table/deferred';
import type { Editor } from '../editor';
import { usePlayhead } from '../timeline/key-button';
import { currentValue, defaultOf } from '../timeline/keying';
import { useEditor } from '../ui/hooks';

/** What every field editor is given. */
export interface InputProps {
  readonly node: GraphNode;
  readonly name: string;
  readonly field: SomeField;
  /** As saved or keyframed, or the default; during a drag, as previewed. */
  readonly value: Json;
  readonly label: string;
  /** On a node there is one line; the inspector has room. */
  readonly compact: boolean;
  /** The value is a keyframe's, so it cannot be a column. */
  readonly constantOnly?: boolean;
  preview(value: Json): void;
  /** Ends a drag without saving it. */
  endPreview(): void;
  commit(value: Json | undefined): void;
}

/** Reads and writes one input. A value that does not fit is not saved, and `problem` says why. */
export function useInput(
  node: GraphNode,
  name: string,
  compact: boolean,
): InputProps & { problem?: string } {
  const editor = useEditor();
  const [dragged, setDragged] = useState<Json>();
  const [problem, setProblem] = useState<string>();
  const field = node.inputs[name];
  const { runtime } = editor;
  const isAnimated = node.tracksOf(name).length > 0;
  usePlayhead(isAnimated);
  const endPreview = (): void => {
    setDragged(undefined);
    runtime.preview(node.path, name, undefined);
  };
  const keyframe = (value: Json): void => {
    try {
      editor.apply({ graph: keyInput(runtime.model, node.path, name, value) });
    } finally {
      endPreview();
    }
  };
  return {
    node,
    name,
    field,
    compact,
    problem,
    value: dragged ?? currentValue(node, name),
    constantOnly: isAnimated,
    endPreview,
    label: editor.t(labelOf(node, name)),
    preview: (value) => {
      setDragged(value);
      runtime.preview(node.path, name, value);
    },
    commit: (value) => {
      setDragged(undefined);
      try {
        if (isAnimated) keyframe(value ?? defaultOf(field));
        else runtime.setInput(node.path, name, value);
        setProblem(undefined);
      } catch (error) {
        const text = withLabels(node, messageOf(error));
        if (compact) editor.message.next({ text, isProblem: true });
        else setProblem(text);
      }
    },
  };
}

/** The tables that reach a node's input, read upstream so that they are known even when the node itself has failed. */
export function tablesInto(
  { runtime: { model } }: Editor,
  node: GraphNode,
  input = 'data',
): { name: string; table: Table; source?: DeferredTable }[] {
  if (!(input in node.inputs)) return [];
  const fed = model
    .edgesInto(node, input)
    .map(({ from }) => model.origin(from))
    .map(({ path, name }) => ({
      name: path,
      value: model.nodes.get(path)?.outputs[name]?.value as unknown,
    }));
  return (
    fed.length > 0 ? fed : [{ name: '', value: node.inputs[input].value as unknown }]
  ).flatMap(({ name, value }) => {
    try {
      if (value instanceof DeferredTable)
        return { name, table: value.recipe.sample, source: value };
      const table = Table.from(Array.isArray(value) ? value.slice(0, 50) : value);
      return table.columns.length > 0 ? { name, table } : [];
    } catch {
      return [];
    }
  });
}

export const columnsInto = (
  editor: Editor,
  node: GraphNode,
  input?: string,
): string[] | undefined => tablesInto(editor, node, input)[0]?.table.columnNames;
