import { NumberField, Operator, type ExtractProps } from '../../engine';

export class NumberOp extends Operator<NumberOp> {
  static displayName = 'Number';
  static description = 'A number to type or drag. With `min` and `max` it is a slider.';
  static category = 'Value';
  static keywords = ['constant', 'slider', 'threshold'];
  static constant = 'val';

  createInputs() {
    const slider = { optional: true, group: 'Slider', primary: false };
    return {
      val: new NumberField(0, { description: 'The number.' }),
      min: new NumberField(0, {
        ...slider,
        description: "The slider's left end. It does not limit a typed number.",
      }),
      max: new NumberField(0, { ...slider, description: "The slider's right end." }),
      step: new NumberField(0, {
        ...slider,
        min: 0,
        description: "The slider's step; 0 chooses one.",
      }),
    };
  }

  createOutputs() {
    return { val: new NumberField(0, { description: 'The number.' }) };
  }

  execute({ val }: ExtractProps<typeof this.inputs>) {
    return { val };
  }
}
