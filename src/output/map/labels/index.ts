export { drawLabels } from './draw';
export type { Box, Label, LabelView } from './label';
