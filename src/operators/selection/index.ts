import { ChoiceOp } from './choice';
import { FilterBySelectionOp } from './filter-by-selection';
import { RangeOp } from './range';

export type { RangeLimits } from './range';
export * from './selection';
export { pointTest, selectRows } from '../../table/relational/select';

export const selectionOperators = { ChoiceOp, FilterBySelectionOp, RangeOp };
