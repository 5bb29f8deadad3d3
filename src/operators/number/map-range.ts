import { isAccessor, NumberField, Operator, perRow, type ExtractProps } from '../../engine';
import { toNumber } from './to-number';

export class MapRangeOp extends Operator<MapRangeOp> {
  static displayName = 'Map Range';
  static description =
    "Rescale a number, or each row's, from one range to another. It is linear and not clamped.";
  static category = 'Value';
  static keywords = ['scale', 'normalize', 'remap'];

  createInputs() {
    return {
      val: new NumberField(0, { accessor: true, description: 'The number to rescale.' }),
      inMin: new NumberField(0, { description: 'The value that becomes `outMin`.' }),
      inMax: new NumberField(1, { description: 'The value that becomes `outMax`.' }),
      outMin: new NumberField(0, { description: 'The result at `inMin`.' }),
      outMax: new NumberField(1, { description: 'The result at `inMax`.' }),
    };
  }

  createOutputs() {
    return { scaled: new NumberField(0, { accessor: true, description: 'The rescaled number.' }) };
  }

  execute({ val, inMin, inMax, outMin, outMax }: ExtractProps<typeof this.inputs>) {
    const scaled = perRow([val], (value) => {
      const number = toNumber(value);
      // An empty range, as from the extent of one row, maps to the middle.
      const share = inMax === inMin ? number * 0 + 0.5 : (number - inMin) / (inMax - inMin);
      return outMin + share * (outMax - outMin);
    });
    if (isAccessor(scaled) && isAccessor(val)) {
      scaled.label = val.label;
      scaled.invert = (result) => {
        const value = inMin + ((result - outMin) / (outMax - outMin)) * (inMax - inMin);
        return val.invert?.(value) ?? value;
      };
    }
    return { scaled };
  }
}
