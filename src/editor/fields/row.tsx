import type { ReactElement } from 'react';
import type { JsonObject } from '../../document';
import { isColumnBinding, isColumnsBinding } from '../../operators/layers';
import { SMOOTH_SCHEMES } from '../../scales';
import { useEditor } from '../ui/hooks';
import { ColumnPicker, Select, Swatch } from './choices';
import { columnsInto, type InputProps } from './input';
import { NumberEditor, VectorEditor } from './number';
import { JsonEditor, StringEditor } from './text';

const SCALES = ['linear', 'log', 'quantile', 'diverging', 'categorical'];

function PositionEditor({ node, value, label, commit }: InputProps): ReactElement {
  const editor = useEditor();
  const columns = columnsInto(editor, node);
  const pair = isColumnsBinding(value)
    ? value.columns
    : [isColumnBinding(value) ? value.column : '', ''];
  const choose = (axis: number, name: string): void => {
    const [first, second, ...rest] = pair.with(axis, name);
    // One column alone is of positions or points.
    commit(
      first && second
        ? { columns: [first, second, ...rest] }
        : first || second
          ? { column: first || second }
          : undefined,
    );
  };
  return (
    <span className="gc-Parts">
      {['longitude', 'latitude'].map((axis, at) => (
        <ColumnPicker
          key={axis}
          columns={columns}
          none={editor.t('auto')}
          value={pair[at]}
          label={`${label}, ${editor.t(axis)}`}
          onCommit={(name) => choose(at, name)}
        />
      ))}
    </span>
  );
}

/** A layer's `get…` input: a constant, or a column. */
export function RowEditor(props: InputProps): ReactElement {
  const editor = useEditor();
  const { node, field, value, label, compact, commit } = props;
  if (field.kind === 'position' && !Array.isArray(value)) return <PositionEditor {...props} />;
  if (field.kind === 'position' || field.kind === 'vec2')
    return Array.isArray(value) ? <VectorEditor {...props} /> : <JsonEditor {...props} />;
  const binding = isColumnBinding(value) ? (value as JsonObject & { column: string }) : undefined;
  const Constant =
    field.kind === 'color'
      ? Swatch
      : field.kind === 'number'
        ? NumberEditor
        : field.kind === 'string'
          ? StringEditor
          : JsonEditor;
  if (props.constantOnly) return <Constant {...props} />;
  const refine = (key: string, chosen: string): void =>
    commit(
      Object.fromEntries(
        Object.entries({ ...binding, [key]: chosen }).filter(([, part]) => part !== ''),
      ),
    );
  // With no constant by default, the layer finds the column itself.
  const isAuto = field.kind === 'shape' || (field.kind === 'value' && field.defaultValue === null);
  const columns = columnsInto(editor, node) ?? (binding ? [binding.column] : []);
  return (
    <span className="gc-Stack">
      <span className="gc-Parts">
        {!binding && !(isAuto && value === null) && <Constant {...props} />}
        <Select
          options={columns}
          none={isAuto ? editor.t('auto') : editor.t('fixed')}
          value={binding?.column ?? ''}
          label={`${label}, ${editor.t('column')}`}
          onCommit={(column) => commit(column ? { column } : undefined)}
        />
      </span>
      {binding && field.kind === 'color' && !compact && (
        <span className="gc-Parts">
          <Select
            options={SCALES}
            none={editor.t('auto scale')}
            value={String(binding.scale ?? '')}
            label={`${label}, ${editor.t('scale')}`}
            onCommit={(scale) => refine('scale', scale)}
          />
          <Select
            options={SMOOTH_SCHEMES}
            none={editor.t('auto colours')}
            value={String(binding.scheme ?? '')}
            label={`${label}, ${editor.t('colours')}`}
            onCommit={(scheme) => refine('scheme', scheme)}
          />
        </span>
      )}
    </span>
  );
}
