export * from './deferred-table';
export * from './derive';
export type { Plan, Test } from './plan';
export * from './twins';
export { originOf, unmarked } from './row-marks';
