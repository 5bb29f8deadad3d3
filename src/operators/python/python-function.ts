import { jsonEqual, type JsonObject } from '../../document';
import {
  AnyField,
  ListField,
  Operator,
  StringField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { Table } from '../../table';
import { joinBytes } from '../../table/concat-data';
import { DeferredTable, twinOf } from '../../table/deferred';
import { Unavailable, type Content, type SavedDataHost, type SourceKey } from '../saved';
import { runOnInput, type RunOn } from '../table/placing';
import { checkUpload } from './access';
import { pack, unpack } from './parcel';
import { Receiver } from './receiver';
import { requestFor } from './remote';
import { argumentsFor, inputsFor, type Argument, type Signature } from './signature';

/** The function as the node last read it. The kernel keeps it under its version. */
interface Known {
  readonly version: string;
  readonly signature: Signature;
}

export class PythonFunctionOp extends Operator<PythonFunctionOp> {
  static displayName = 'Python Function';
  static description =
    "Call a function of the kernel. Edges into `data` are its first arguments, and its other parameters become the node's inputs.";
  static category = 'Code';
  static keywords = ['def', 'call', 'apply', 'pipe', 'udf', 'pandas', 'scikit-learn', 'model'];
  static cacheable = false;
  static customInputs = true;

  known?: Known;
  /** The places and names of the last call's arguments. */
  keys: readonly Argument[0][] = [];
  /** The Python classes of its result. */
  classes: readonly string[] = [];

  private readonly receiver = new Receiver();
  /** Python's, from the last call. */
  private warnings: readonly string[] = [];
  private lastInputs: readonly unknown[] = [];

  createInputs() {
    return {
      name: new StringField('', {
        editor: 'python-function',
        label: 'Function',
        description: "The function's name. It is looked up, and never evaluated.",
      }),
      data: new ListField(new AnyField(), {
        deferred: ({ recipe }) => recipe.plan !== undefined,
        description: 'One positional argument for each edge. A table arrives as a dataframe.',
      }),
      ...runOnInput('Where a table that it returns is kept, as for From Python.'),
    };
  }

  createOutputs() {
    return { data: new AnyField(null, { description: 'What the function returns.' }) };
  }

  async execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { name: typed, data, runOn, ...values } = inputs;
    const name = typed.trim();
    if (name === '') throw new Error('Choose a function for "name".');
    const { saved } = context.hosts;
    const key: SourceKey = `result:${[context.path, ...context.passes].join(' ')}`;
    if (saved?.comesFirst) return { data: await this.recall(name, key, saved, context) };

    const { version, signature } = await this.lookUp(
      name,
      [...data, ...Object.values(values)],
      context,
    );
    declareInputs(signature, data.length, context);
    const given = argumentsFor(name, signature, data, values, context);
    this.keys = given.map(([key]) => key);
    const planned = await Promise.all(given.map(inKernel));
    const content = await this.call(version, planned, runOn, context).catch((error: unknown) => {
      // What the kernel cannot make again, as after a restart, may still be in the browser.
      const hasTwins = planned.some(([, value], at) => value !== given[at][1]);
      if (hasTwins && error instanceof Unavailable)
        return this.call(version, given, runOn, context);
      throw error;
    });
    await saved?.keep(key, content, false, context);
    if (this.warnings.length > 0)
      await saved?.keep(`${key} warnings`, pack(this.warnings, false) as Content, false, context);
    const result = this.receiver.open(content, context);
    if (result === null) context.warn(`${name}() returned None, so it gives nothing.`);
    return { data: result };
  }

  dispose(): void {
    this.receiver.kernel?.unfollow(this);
    this.receiver.dispose();
  }

  /** In an exported page. */
  private async recall(name: string, key: SourceKey, saved: SavedDataHost, context: RunContext) {
    const [content, warnings] = [await saved.recall(key), await saved.recall(`${key} warnings`)];
    if (!content) throw new Error(`Python does not run in this page, so ${name}() has no result.`);
    context.warn(
      `This is the last result of ${name}(). Python does not run in this page, so it does not follow its inputs.`,
    );
    for (const warning of warnings ? (unpack(warnings) as string[]) : []) context.warn(warning);
    return this.receiver.open(content, context);
  }

  private async lookUp(name: string, inputs: unknown[], context: RunContext): Promise<Known> {
    const { known, lastInputs, receiver } = this;
    this.lastInputs = inputs;
    // A run with the same inputs is a Refresh or a Retry. Any other must not take up what a cell below defined.
    const mayKeep =
      inputs.length !== lastInputs.length ||
      inputs.some((value, at) => !Object.is(value, lastInputs[at]));
    const options = { follower: this, isFunction: true, mayKeep, owner: receiver.owner };
    const { digest, parcel } = await receiver
      .connect(context)
      .read(name, { ...options, held: known?.version ?? null }, context);
    if (parcel) this.known = { version: digest, signature: unpack(parcel) as Signature };
    context.signal.throwIfAborted();
    return this.known as Known;
  }

  private call(
    version: string,
    given: readonly Argument[],
    runOn: RunOn,
    context: RunContext,
  ): Promise<Content> {
    const parts: Uint8Array[] = [];
    let end = 0;
    const described = given.map(([key, value]): JsonObject => {
      if (value instanceof DeferredTable) return { key, ...requestFor(value) };
      const { kind, bytes } = pack(value, false);
      parts.push(bytes);
      return { key, kind, start: end, end: (end += bytes.length) };
    });
    const bytes = joinBytes(parts);
    checkUpload(bytes, context);
    return this.receiver.receive(runOn, context, async (kernel, terms) => {
      const called = await kernel.call({ ...terms, version, arguments: described }, bytes, context);
      this.classes = called.classes ?? [];
      for (const line of called.prints) context.log(line);
      this.warnings = called.warnings;
      for (const warning of called.warnings) context.warn(warning);
      if (called.failure !== undefined) throw new Error(called.failure);
      return called;
    });
  }
}

const inKernel = async ([key, value]: Argument): Promise<Argument> => [
  key,
  (value instanceof Table && (await twinOf(value))) || value,
];

/** Keeps the node's inputs in step with the signature. A list that was written by hand is left alone. */
function declareInputs(signature: Signature, edgeCount: number, context: RunContext): void {
  const present = context.customInputs;
  if (present.length > 0 && !present.some(({ auto }) => auto)) return;
  const wanted = inputsFor(signature, present, edgeCount, (input) => context.isSet(input));
  if (!jsonEqual(wanted, present)) context.declare(wanted);
  context.signal.throwIfAborted();
}
