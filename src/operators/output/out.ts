import { AnyField, EnumField, Operator, type ExtractProps, type RunContext } from '../../engine';
import { isShownInPages } from '../table/placing';

export const spanInput = () => ({
  span: new EnumField('full', {
    label: 'Width',
    values: ['full', 'two thirds', 'half', 'third'],
    primary: false,
    description: "How much of the cell's width it takes. Outputs that fit sit side by side.",
  }),
});

export class OutOp extends Operator<OutOp> {
  static displayName = 'Out';
  static description = 'Show a map, layer, chart, table or value beneath the graph.';
  static category = 'Output';
  static keywords = ['output', 'display', 'show'];
  static sink = true;
  static followsFrames = true;

  createInputs() {
    return {
      vis: new AnyField(null, { description: 'What to show.', deferred: isShownInPages }),
      ...spanInput(),
    };
  }

  createOutputs() {
    return {};
  }

  /** Whoever hosts the graph draws the input, so there is nothing to compute. */
  execute({ vis }: ExtractProps<typeof this.inputs>, context: RunContext): void {
    if (vis === null && context.sourcesOf('vis').length === 0)
      context.note('Connect a map, a chart, a table or a value.');
  }
}
