import {
  ColorField,
  EnumField,
  FunctionField,
  isAccessor,
  NumberField,
  Operator,
  perRow,
  type ExtractProps,
} from '../../engine';
import { MISSING_COLOR, rampLegend, rampOf, SMOOTH_SCHEMES } from '../../scales';
import { toNumber } from '../number/to-number';

export class ColorRampOp extends Operator<ColorRampOp> {
  static displayName = 'Color Ramp';
  static description = "Turn a number from 0 to 1, or each row's, into a colour.";
  static category = 'Color';
  static keywords = ['colour', 'gradient', 'scale', 'palette', 'viridis'];

  createInputs() {
    return {
      value: new NumberField(0, {
        accessor: true,
        min: 0,
        max: 1,
        step: 0.01,
        description:
          "The place on the ramp. A row's value past either end takes that end's colour; a missing one is grey.",
      }),
      colorScheme: new EnumField('viridis', {
        values: SMOOTH_SCHEMES,
        editor: 'ramp',
        description: 'The colours.',
      }),
    };
  }

  createOutputs() {
    return {
      color: new ColorField('#000000', { accessor: true, description: 'The colour at `value`.' }),
      colorRamp: new FunctionField<(share: number) => string>(undefined, {
        description: 'The ramp itself, from a number to a hex colour.',
      }),
    };
  }

  execute({ value, colorScheme }: ExtractProps<typeof this.inputs>) {
    const ramp = rampOf(colorScheme);
    const colorRamp = (place: unknown): string => {
      const share = toNumber(place);
      return Number.isNaN(share) ? MISSING_COLOR : ramp(share);
    };
    const color = perRow([value], colorRamp);
    if (isAccessor(color) && isAccessor(value)) {
      const { label: title = '', invert = (share: number) => share } = value;
      color.legend = rampLegend(title, ramp, [invert(0), invert(1)]);
    }
    return { color, colorRamp };
  }
}
