import { useEffect, useRef, type ComponentType, type ReactElement } from 'react';
import { expressionOf } from '../../document';
import type { FieldEditor } from '../host';
import { useEditor } from '../ui/hooks';
import {
  BooleanEditor,
  ColorEditor,
  ColumnEditor,
  ColumnsEditor,
  DateEditor,
  EnumEditor,
  RampEditor,
  SelectionEditor,
} from './choices';
import { ColorScaleEditor } from './color-scale';
import { CodeFieldEditor, ExpressionEditor } from './code';
import { BezierCurveEditor, StopsEditor } from './curves';
import { FunctionEditor } from './function';
import { FormulaEditor, FormulasEditor } from './formula';
import type { InputProps } from './input';
import { NumberEditor, VectorEditor } from './number';
import { PartEditor } from './part';
import { RecordsEditor } from './records';
import { RowEditor } from './row';
import { FillValueEditor } from './table/fill-value';
import { FilterValueEditor } from './table/filter-value';
import { TableGridEditor } from './table/grid';
import { JsonEditor, PublishedEditor, StringEditor, VariableEditor } from './text';

/** By a field's `editor` option, or else its kind. */
const EDITORS: Record<string, ComponentType<InputProps>> = {
  'bezier-curve': BezierCurveEditor,
  boolean: BooleanEditor,
  code: CodeFieldEditor,
  color: ColorEditor,
  'color-scale': ColorScaleEditor,
  column: ColumnEditor,
  columns: ColumnsEditor,
  date: DateEditor,
  enum: EnumEditor,
  'fill-value': FillValueEditor,
  'filter-value': FilterValueEditor,
  formula: FormulaEditor,
  formulas: FormulasEditor,
  number: NumberEditor,
  'python-function': FunctionEditor,
  part: PartEditor,
  published: PublishedEditor,
  ramp: RampEditor,
  range: VectorEditor,
  records: RecordsEditor,
  row: RowEditor,
  selection: SelectionEditor,
  stops: StopsEditor,
  string: StringEditor,
  'table-grid': TableGridEditor,
  variable: VariableEditor,
  vec2: VectorEditor,
  vec3: VectorEditor,
};

function Contributed({ create, ...props }: InputProps & { create: FieldEditor }): ReactElement {
  const holder = useRef<HTMLSpanElement>(null);
  const view = useRef<ReturnType<FieldEditor>>();
  const latest = useRef(props);
  latest.current = props;
  const { field, value } = props;
  useEffect(() => {
    const element = holder.current as HTMLElement;
    view.current = create(element, {
      field,
      preview: (next) => latest.current.preview(next),
      commit: (next) => latest.current.commit(next),
    });
    return () => {
      view.current?.dispose?.();
      element.replaceChildren();
    };
  }, [create, field]);
  useEffect(() => view.current?.update(value), [value, create, field]);
  return <span ref={holder} className="gc-Parts nodrag" />;
}

export function FieldView(props: InputProps): ReactElement {
  const { fieldEditors } = useEditor().host;
  const { options, kind } = props.field;
  if (expressionOf(props.value) !== undefined) return <ExpressionEditor {...props} />;
  const create = fieldEditors.get(options.editor ?? kind);
  if (create) return <Contributed {...props} create={create} />;
  const View = EDITORS[options.editor ?? ''] ?? EDITORS[kind] ?? JsonEditor;
  return <View {...props} />;
}
