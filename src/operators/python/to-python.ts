import {
  AnyField,
  EnumField,
  Operator,
  StringField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { fromBase64 } from '../../table/base64';
import { DeferredTable } from '../../table/deferred';
import { checkUpload, kernelOf } from './access';
import { NoKernel, type KernelHost, type Parcel } from './host';
import { pack } from './parcel';
import { requestFor } from './remote';

export class ToPythonOp extends Operator<ToPythonOp> {
  static displayName = 'To Python';
  static description =
    'Set a variable of the kernel, for the cells below. A map or chart arrives as its picture.';
  static category = 'Output';
  static keywords = ['dataframe', 'pandas', 'polars', 'variable', 'export'];
  static sink = true;
  static cacheable = false;

  private kernel?: KernelHost;

  createInputs() {
    return {
      data: new AnyField<unknown>(null, {
        description: 'A table, a plain value, a map or a chart.',
        deferred: ({ recipe }) => recipe.plan !== undefined,
      }),
      name: new StringField('', {
        label: 'Variable',
        placeholder: 'result',
        description: 'The variable to set.',
      }),
      as: new EnumField('auto', {
        label: 'As',
        values: ['auto', 'pandas', 'polars', 'arrow', 'geopandas'],
        primary: false,
        description:
          '`auto` gives pandas for a table unless it came from another library, and plain values otherwise.',
      }),
    };
  }

  createOutputs() {
    return {};
  }

  async execute(
    { data, name, as }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ): Promise<void> {
    if (name.trim() === '') throw new Error('Type a name for the variable in "name".');
    // Otherwise naming the node before wiring it would replace the user's variable with None.
    if (data === null && context.sourcesOf('data').length === 0)
      throw new Error('Connect something to "data".');
    const toParcel = async (): Promise<Parcel> => {
      if (data instanceof DeferredTable) {
        context.ranOn('kernel');
        const request = JSON.stringify(requestFor(data));
        return { kind: 'deferred', bytes: new TextEncoder().encode(request) };
      }
      const picture = await context.hosts.pictureOf?.(data);
      const parcel: Parcel = picture
        ? { kind: 'image', bytes: fromBase64(picture) }
        : pack(data, as !== 'auto');
      checkUpload(parcel.bytes, context);
      return parcel;
    };
    try {
      this.kernel = kernelOf(context);
      await this.kernel.write(name.trim(), { follower: this, as }, toParcel, context);
    } catch (error) {
      // A reader with only the saved data has no use for the variable, and should not see a failure.
      if (!(error instanceof NoKernel && context.hosts.saved?.isInUse)) throw error;
      context.note(`"${name.trim()}" was not set. ${error.message}`);
    }
  }

  dispose(): void {
    this.kernel?.unfollow(this);
  }
}
