import { useState, type ReactElement } from 'react';
import { setInput, setNodeKey } from '../../document';
import type { KernelHost } from '../../operators/python';
import { unpack } from '../../operators/python/parcel';
import { inputsFor, type Signature } from '../../operators/python/signature';
import { unwatched } from '../../table/deferred';
import { useEditor } from '../ui/hooks';
import type { InputProps } from './input';
import { TextBox } from './text';

/** A busy kernel must not hold up the edit. The inputs then come when the node runs. */
const PATIENCE_MILLISECONDS = 500;

function signatureOf(kernel: KernelHost, name: string): Promise<Signature | undefined> {
  const read = kernel.read(name, { isFunction: true }, unwatched()).then(
    ({ parcel }) => parcel && (unpack(parcel) as Signature),
    () => undefined,
  );
  const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS));
  return Promise.race([read, timeout]);
}

/** Picks a function of the kernel, and gives the node its inputs in the same undo step. */
export function FunctionEditor({ node: { path }, value, label }: InputProps): ReactElement {
  const editor = useEditor();
  const { model, hosts } = editor.runtime;
  const [names, setNames] = useState<string[]>([]);
  const [picked, setPicked] = useState<string>();
  const load = (): void => void hosts.kernel?.listFunctions().then(setNames, () => undefined);
  const pick = async (name: string): Promise<void> => {
    setPicked(name);
    // A name that is not in the list goes in at once, since a run of the cell may be right behind it.
    const signature =
      hosts.kernel && names.includes(name) ? await signatureOf(hosts.kernel, name) : undefined;
    setPicked(undefined);
    const node = model.nodes.get(path);
    if (!node) return;
    let graph = setInput(model.graph, path, 'name', name || undefined);
    if (signature) {
      const [bound, { length }] = [model.boundInputs(node), model.edgesInto(node, 'data')];
      const present = node.record.customInputs ?? [];
      const inputs = inputsFor(signature, present, length, (input) => bound.includes(input));
      graph = setNodeKey(graph, path, 'customInputs', inputs);
    }
    editor.apply({ graph });
  };
  return (
    <TextBox
      text={picked ?? String(value)}
      label={label}
      placeholder={editor.t('choose')}
      suggestions={names}
      onFocus={load}
      onPointerEnter={load}
      onCommit={(name) => void editor.attempt(() => pick(name))}
    />
  );
}
