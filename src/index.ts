// The public API. Every release keeps all of it working, so add with care.
// Members that are marked as internal are left out of the package's types, and may change.
export { Flow, type FlowJson, type FlowOptions } from './api/flow';
export { runOperator } from './api/run-operator';
export {
  generateQualifiedPath,
  getBaseName,
  getDirectChildren,
  getParentPath,
  isDirectChild,
  isWithinContainer,
  nodeId,
  resolvePath,
} from './document';
export {
  AnyField,
  batch,
  BooleanField,
  CodeField,
  ColorField,
  ColumnField,
  DataField,
  DateField,
  EnumField,
  FunctionField,
  ListField,
  NodeError,
  NumberField,
  Operator,
  perRow,
  StringField,
  TableField,
  type Accessor,
  type ExtractProps,
  type GraphEvent,
  type OperatorClass,
  type RunContext,
  type RunEvent,
} from './engine';
export type { FieldEditor } from './editor/host';
export { measureLayout } from './editor/layout/geometry';
export type { Layouter } from './editor/layout/types';
export { IGraphcell } from './jupyter/tokens';
export { Table } from './table';
