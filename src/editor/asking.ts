// Takes the user to what a new node needs.
import { filter, take } from 'rxjs';
import { requestOf, TableField, type GraphNode } from '../engine';
import type { Editor } from './editor';
import { isWireOnly, shapeOf } from './shape';

const isBlank = (value: unknown): boolean =>
  value === '' || (Array.isArray(value) && value.length === 0);

/** The first input on the node that has nothing in it yet. */
function firstBlank({ runtime: { model } }: Editor, node: GraphNode): string | undefined {
  const bound = model.boundInputs(node);
  const [[first, field] = []] = Object.entries(node.inputs);
  // Without its table there are no columns to choose from.
  if (field instanceof TableField && !bound.includes(first as string)) return undefined;
  if (['name', 'url'].some((name) => bound.includes(name))) return undefined;
  return shapeOf(model, node, undefined).inputs.find((name) => {
    const input = node.inputs[name];
    // A list that a preset began has its columns still to choose.
    if (input.options.editor === 'records' && name in node.record.inputs) return true;
    return !bound.includes(name) && !isWireOnly(input) && isBlank(input.defaultValue);
  });
}

/** Opens a new node's form at the input that it needs, if there is one. */
export function askForInput(editor: Editor, path: string): void {
  const node = editor.runtime.node(path);
  if (!node) return;
  const blank = firstBlank(editor, node);
  if (blank) return editor.inspect(path, blank);
  // Some know only once they have seen their table, as a layer does that finds no coordinates.
  const focused = document.activeElement;
  node.status
    .pipe(
      filter(({ state }) => state !== 'idle' && state !== 'running'),
      take(1),
    )
    .subscribe(() => {
      const input = requestOf(editor.runtime.model, path)?.input;
      const hasMovedOn = document.activeElement !== focused || editor.selected.join() !== path;
      if (input && !hasMovedOn && !isWireOnly(node.inputs[input])) editor.inspect(path, input);
    });
}
