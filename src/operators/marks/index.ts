export { MarkChart } from './chart';
export type { Category } from '../../scales';
export type { Axis, ColorScale, IsPicked, Mark, Plot } from './mark';
export { markOperators } from './operators';
