import { AnyField, Operator, StringField, type ExtractProps, type RunContext } from '../../engine';
import { embedInput, readOrRecall } from '../saved';
import { runOnInput } from '../table/placing';
import { Receiver } from './receiver';

export class FromPythonOp extends Operator<FromPythonOp> {
  static displayName = 'From Python';
  static description = 'Read a variable of the kernel: a dataframe, an array or a plain value.';
  static category = 'Source';
  static keywords = ['dataframe', 'pandas', 'polars', 'variable', 'import'];
  static cacheable = false;

  /** The variable's Python classes, once a kernel has told them. */
  classes?: readonly string[];

  private readonly receiver = new Receiver();

  createInputs() {
    return {
      name: new StringField('', {
        label: 'Variable',
        editor: 'variable',
        placeholder: 'df',
        description: "The variable's name.",
      }),
      embed: embedInput(),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return { data: new AnyField(null, { description: 'A table, or a plain value.' }) };
  }

  async execute(
    { name: typed, embed, runOn }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const name = typed.trim();
    if (name === '') throw new Error('Choose a variable for "name".');
    const content = await readOrRecall(`variable:${name}`, embed, context, () =>
      // What is saved must be all here.
      this.receiver.receive(embed ? 'browser' : runOn, context, async (kernel, terms) => {
        const reading = await kernel.read(name, { follower: this, ...terms }, context);
        this.classes = reading.classes;
        return reading;
      }),
    );
    return { data: this.receiver.open(content, context) };
  }

  dispose(): void {
    this.receiver.kernel?.unfollow(this);
    this.receiver.dispose();
  }
}
