import { AnyField, Operator, StringField, type ExtractProps, type RunContext } from '../../engine';
import { embedInput, readOrRecall, type Content } from '../saved';
import { runOnInput, type RunOn } from '../table/placing';
import { kernelOf, limitsOf } from './access';
import type { KernelHost } from './host';
import { unpack } from './parcel';
import { toDeferred } from './remote';

export class FromPythonOp extends Operator<FromPythonOp> {
  static displayName = 'From Python';
  static description = 'Read a variable of the kernel: a dataframe, an array or a plain value.';
  static category = 'Source';
  static keywords = ['dataframe', 'pandas', 'polars', 'variable', 'import'];
  static cacheable = false;

  /** The variable's Python classes, once a kernel has told them. */
  classes?: readonly string[];

  private kernel?: KernelHost;
  /** Given out again while the variable is unchanged, so that nothing downstream runs. */
  private latest?: { content: Content; data: unknown };
  private received?: { digest: string; manner: string; content: Content; handle?: string };

  createInputs() {
    return {
      name: new StringField('', {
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
      this.read(name, embed ? 'browser' : runOn, context),
    );
    if (this.latest?.content !== content)
      this.latest = { content, data: content.deferred ?? unpack(content) };
    if (content.deferred?.recipe.place === 'kernel') context.ranOn('kernel');
    return { data: this.latest.data };
  }

  dispose(): void {
    this.kernel?.unfollow(this);
    this.kernel?.release(this.received?.handle);
    this.latest = this.received = undefined;
  }

  private async read(name: string, runOn: RunOn, context: RunContext): Promise<Content> {
    const { received } = this;
    const kernel = (this.kernel = kernelOf(context));
    const limits = limitsOf(context);
    const manner = JSON.stringify([runOn, limits]);
    const known = received?.manner === manner ? received.digest : undefined;
    const { digest, notes, classes, parcel } = await kernel.read(
      name,
      { follower: this, known, runOn, limit: limits.bytes, maxRows: limits.rows },
      context,
    );
    this.classes = classes;
    for (const note of notes) context.note(note);
    if (!parcel && received) return received.content;
    const { table, handle } =
      parcel?.kind === 'deferred' && runOn !== 'browser'
        ? toDeferred(parcel.bytes, kernel, limits, runOn)
        : {};
    kernel.release(this.received?.handle);
    const content = { ...parcel, ...(table && { kind: 'table', deferred: table }) } as Content;
    this.received = { digest, manner, content, handle };
    return content;
  }
}
