import type { MouseEvent, ReactElement } from 'react';
import {
  edgeKey,
  expressionOf,
  getParentPath,
  printPort,
  removeEdges,
  removeTracks,
  reorderEdges,
  setPinned,
  type Json,
  type Port,
} from '../../document';
import { CodeField, removeCustomInput, withLabels, type GraphNode } from '../../engine';
import { offerPorts } from '../building';
import type { Editor, MenuItem } from '../editor';
import { FieldView } from '../fields';
import { useInput, type InputProps } from '../fields/input';
import { isWireOnly } from '../shape';
import { KeyButton } from '../timeline/key-button';
import { isAnimatable } from '../timeline/keying';
import { useEditor } from '../ui/hooks';
import { beneath, Button } from '../ui/icons';
import { offerVariables } from './use-variable';

function menuOf(
  editor: Editor,
  { node, name, field, value, commit }: InputProps,
  event: MouseEvent,
): MenuItem[] {
  const { t, runtime } = editor;
  const { path, record } = node;
  const [page, port]: [ReturnType<typeof beneath>, Port] = [
    beneath(event),
    { path, side: 'par', name },
  ];
  const isPinned = record.controls?.some(({ input }) => input === name) ?? false;
  const shown = [editor.layout.nodes[path]?.shown ?? []].flat() as Json[];
  const isAnimated = node.tracksOf(name).length > 0;
  const isFree = runtime.model.edgesInto(node, name).length === 0;
  const isTyped = isFree && !isWireOnly(field) && !(field instanceof CodeField);
  const siblings = runtime.graph.childrenOf(getParentPath(path)).map(({ id }) => id);
  const items: (MenuItem | false | undefined)[] = [
    isAnimated && {
      label: t('Remove its keyframes'),
      run: () => editor.apply({ graph: removeTracks(runtime.graph, path, name) }),
    },
    !isAnimated &&
      name in record.inputs && { label: t('Reset to default'), run: () => commit(undefined) },
    { label: t('Connect from…'), run: () => offerPorts(editor, port, siblings, { page }) },
    isFree &&
      !isAnimated && {
        label: t('Use a variable…'),
        run: () => offerVariables(editor, node, name, page),
      },
    isTyped &&
      !isAnimated &&
      expressionOf(value) === undefined && {
        label: t('Compute with an expression'),
        run: () => (commit({ $expr: JSON.stringify(value) ?? '' }), editor.inspect(path, name)),
      },
    (isTyped || isPinned) && {
      label: isPinned ? t('Unpin from beneath the graph') : t('Pin beneath the graph'),
      run: () => editor.apply({ graph: setPinned(runtime.graph, path, name, !isPinned) }),
    },
    {
      label: shown.includes(name)
        ? t('Show on the node only when set')
        : t('Always show on the node'),
      run: () =>
        editor.restyle({
          [path]: {
            shown: shown.includes(name)
              ? shown.filter((other) => other !== name)
              : [...shown, name],
          },
        }),
    },
    record.customInputs?.some((custom) => custom.name === name) && {
      label: t('Remove this input'),
      run: () => editor.apply({ graph: removeCustomInput(runtime.graph, path, name) }),
    },
  ];
  return items.filter((item) => typeof item === 'object');
}

/** The edges into an input, in their order. */
function Sources({ node, name }: { node: GraphNode; name: string }): ReactElement {
  const editor = useEditor();
  const { t, runtime, readOnly } = editor;
  const edges = runtime.model.edgesInto(node, name);
  const raise = (at: number): void => {
    const sources = edges.map(({ from }) => from);
    editor.apply({
      graph: reorderEdges(
        runtime.graph,
        edges[at].to,
        sources.toSpliced(at - 1, 2, sources[at], sources[at - 1]),
      ),
    });
  };
  return (
    <span className="gc-Stack">
      {edges.map((edge, at) => (
        <span key={edgeKey(edge)} className="gc-Parts gc-Source">
          <Button
            label={t('Go to %1', edge.from.path)}
            text={`← ${printPort(edge.from).replace('.out.', ' · ').slice(1)}`}
            onClick={() => editor.reveal(edge.from.path)}
          />
          {at > 0 && (
            <Button
              icon="up"
              label={t('Move %1 earlier', edge.from.path)}
              disabled={readOnly}
              onClick={() => raise(at)}
            />
          )}
          <Button
            icon="close"
            label={t('Disconnect %1', edge.from.path)}
            disabled={readOnly}
            onClick={() => editor.apply({ graph: removeEdges(runtime.graph, [edge]) })}
          />
        </span>
      ))}
    </span>
  );
}

export function InputEntry({ node, name }: { node: GraphNode; name: string }): ReactElement {
  const editor = useEditor();
  const { problem, ...input } = useInput(node, name, false);
  const { field, value, label } = input;
  const isWired = editor.runtime.model.edgesInto(node, name).length > 0;
  const isWide =
    !isWired &&
    (field instanceof CodeField ||
      ['records', 'formulas', 'table-grid', 'bezier-curve', 'stops'].includes(
        field.options.editor ?? '',
      ) ||
      expressionOf(value) !== undefined);
  const fault = problem ?? (isWired ? undefined : node.constants.get(name)?.problem);
  return (
    <div
      className="gc-Entry"
      data-input={name}
      data-wide={isWide}
      data-changed={name in node.record.inputs || node.tracksOf(name).length > 0}
    >
      <span title={`${name}: ${editor.t(field.options.description ?? '').replaceAll('`', '')}`}>
        {label}
      </span>
      <div>
        {isWired ? (
          <Sources node={node} name={name} />
        ) : isWireOnly(field) && !(name in node.record.inputs) && !field.options.editor ? (
          <span className="gc-Hint">{editor.t('not connected')}</span>
        ) : (
          <FieldView {...input} />
        )}
        {!isWide && isAnimatable(editor, node, name) && <KeyButton node={node} name={name} />}
      </div>
      <Button
        icon="more"
        label={editor.t('Options for %1', label)}
        disabled={editor.readOnly}
        onClick={(event) =>
          editor.menu.next({
            title: label,
            items: menuOf(editor, input, event),
            at: beneath(event),
          })
        }
      />
      {fault && (
        <p className="gc-Problem" role="alert">
          {withLabels(node, fault)}
        </p>
      )}
    </div>
  );
}
