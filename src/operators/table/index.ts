import { BinOp } from './bin';
import { ColumnsOp } from './columns';
import { ConcatOp, JoinOp } from './combine';
import { ExtentOp } from './extent';
import { FilterOp } from './filter';
import { AddDatePartsOp, FormulaOp, RecodeOp, TextOp } from './formula';
import { GroupByOp } from './group-by';
import { MapOp } from './map';
import { DropMissingOp, FillMissingOp } from './missing';
import { RandomizeAttributeOp } from './randomize';
import { PivotOp, UnpivotOp } from './reshape';
import { DistinctOp, SampleOp, SliceOp, SortOp } from './rows';
import { TableEditorOp } from './table-editor';
import { TopNOp, WindowOp } from './window';

export const tableOperators = {
  AddDatePartsOp,
  BinOp,
  ColumnsOp,
  ConcatOp,
  DistinctOp,
  DropMissingOp,
  ExtentOp,
  FillMissingOp,
  FilterOp,
  FormulaOp,
  GroupByOp,
  JoinOp,
  MapOp,
  PivotOp,
  RandomizeAttributeOp,
  RecodeOp,
  SampleOp,
  SliceOp,
  SortOp,
  TableEditorOp,
  TextOp,
  TopNOp,
  UnpivotOp,
  WindowOp,
};
