import { BigNumberOp } from './big-number';
import { NoteOp } from './note';
import { OutOp } from './out';

export { BigNumber } from './big-number';
export { Note } from './note';

export const outputOperators = { BigNumberOp, NoteOp, OutOp };

/** Whether a node of this type is one of the outputs beneath the graph. */
export const isOutput = (type: string): boolean => type === 'OutOp' || type === 'NoteOp';
