import { ChoiceOp } from './choice';
import { FilterBySelectionOp } from './filter-by-selection';
import { LinkViewsOp } from './link-views';
import { RangeOp } from './range';

export { LINK_SLOTS } from './link-views';
export type { RangeLimits } from './range';
export * from './selection';
export { pointTest, selectRows } from '../../table/relational/select';

export const selectionOperators = { ChoiceOp, FilterBySelectionOp, LinkViewsOp, RangeOp };
