export { MarkChart } from './chart';
export { VALUES_CLASS } from './labels';
export type { Axis, BandAxis, IsPicked, Key, Mark, RulerAxis } from './mark';
export { markOperators } from './operators';
