import type { ReactElement } from 'react';
import { isColumnBinding, isColumnsBinding } from '../../operators/layers';
import type { RowField } from '../../operators/layers/row-fields';
import { currentValue } from '../timeline/keying';
import { useEditor } from '../ui/hooks';
import { ColumnPicker, Select, Swatch } from './choices';
import { columnsInto, tablesInto, type InputProps } from './input';
import { NumberEditor, VectorEditor } from './number';
import { ScaleEditor } from './scale';
import { JsonEditor, StringEditor } from './text';

/** `getPointRadius` is in `pointRadiusUnits`. A height has no such input. */
function unitsOf({ node, name }: InputProps): string {
  const input = `${name[3].toLowerCase()}${name.slice(4)}Units`;
  return input in node.inputs ? String(currentValue(node, input)) : 'meters';
}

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
  const binding = isColumnBinding(value) ? value : undefined;
  const Constant =
    field.kind === 'color'
      ? Swatch
      : field.kind === 'number'
        ? NumberEditor
        : field.kind === 'string'
          ? StringEditor
          : JsonEditor;
  if (props.constantOnly) return <Constant {...props} />;
  const isColor = field.kind === 'color';
  const { sizeShape } = field as RowField;
  const units = sizeShape && unitsOf(props);
  const pick = (column: string): void => {
    // In pixels a column's own numbers are seldom good sizes. In metres they often are.
    const scale = sizeShape === 'radius' ? 'sqrt' : 'linear';
    const kept = binding?.range && { range: binding.range };
    commit(column ? { column, ...(units === 'pixels' && { scale, ...kept }) } : undefined);
  };
  // With no constant by default, the layer finds the column itself.
  const isAuto = field.kind === 'shape' || (field.kind === 'value' && field.defaultValue === null);
  const table = tablesInto(editor, node).at(0)?.table;
  const columns = table?.columnNames ?? (binding ? [binding.column] : []);
  return (
    <span className="gc-Stack">
      <span className="gc-Parts">
        {!binding && !(isAuto && value === null) && <Constant {...props} />}
        <Select
          options={columns}
          none={isAuto ? editor.t('auto') : editor.t('fixed')}
          value={binding?.column ?? ''}
          label={`${label}, ${editor.t('column')}`}
          onCommit={pick}
        />
      </span>
      {binding && (isColor || sizeShape) && !compact && (
        <ScaleEditor
          key={binding.column}
          {...{ binding, label, isColor, units, commit }}
          column={table?.find(binding.column)}
        />
      )}
    </span>
  );
}
