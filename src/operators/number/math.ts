import { EnumField, NumberField, Operator, perRow, type ExtractProps } from '../../engine';
import { toNumber } from './to-number';

const OPERATIONS = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  modulo: (a, b) => a % b,
  power: (a, b) => a ** b,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  sine: Math.sin,
  cosine: Math.cos,
  tan: Math.tan,
  log: Math.log,
  sqrt: Math.sqrt,
  round: Math.round,
  floor: Math.floor,
  ceil: Math.ceil,
  abs: Math.abs,
  rad: (a) => (a * Math.PI) / 180,
  deg: (a) => (a * 180) / Math.PI,
} satisfies Record<string, (a: number, b: number) => number>;

export class MathOp extends Operator<MathOp> {
  static displayName = 'Math';
  static description = "Do arithmetic on numbers, or on each row's.";
  static category = 'Value';
  static keywords = Object.keys(OPERATIONS);

  createInputs() {
    return {
      operator: new EnumField('add', {
        values: Object.keys(OPERATIONS) as (keyof typeof OPERATIONS)[],
        description:
          'As in JavaScript: angles are radians, and `log` is natural. `rad` converts from degrees and `deg` to them.',
      }),
      a: new NumberField(0, { accessor: true, description: 'The first number.' }),
      b: new NumberField(0, {
        accessor: true,
        description: 'The second, for the operators from `add` to `max`.',
      }),
    };
  }

  createOutputs() {
    return { result: new NumberField(0, { accessor: true, description: 'The result.' }) };
  }

  execute({ operator, a, b }: ExtractProps<typeof this.inputs>) {
    const operate: (a: number, b: number) => number = OPERATIONS[operator];
    if (typeof a === 'number' && typeof b === 'number') return { result: operate(a, b) };
    return {
      result: perRow([a, operate.length > 1 ? b : 0], (x, y) => operate(toNumber(x), toNumber(y))),
    };
  }
}
