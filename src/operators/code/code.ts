import {
  AnyField,
  CodeField,
  compileCode,
  isolate,
  ListField,
  Operator,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { Table } from '../../table';
import { isIdentifier } from './names';

/** An easy slip that fails silently, since `data` is the rows in Plot, SQL and accessors. */
const USES_DATA_AS_ROWS = /(?<![.\w$])data\.(filter|map|reduce|slice|sort|length)\b/;

export class CodeOp extends Operator<CodeOp> {
  static displayName = 'Code';
  static description =
    'Run JavaScript. `d` is the first input, `data` lists them all, and `return` gives the result.';
  static category = 'Code';
  static keywords = ['javascript', 'script', 'function'];
  static customInputs = true;

  createInputs() {
    return {
      data: new ListField(new AnyField(), {
        description: 'One item for each edge. A table arrives as an array of rows.',
      }),
      code: new CodeField('', {
        description:
          'A function body, which may `await`. `this` keeps its properties between runs.',
        placeholder: 'return d.filter((row) => row.value > 0)',
      }),
    };
  }

  createOutputs() {
    return { data: new AnyField(null, { description: 'What the code returns.' }) };
  }

  async execute({ code, data, ...custom }: ExtractProps<typeof this.inputs>, context: RunContext) {
    const values = new Map<string, unknown>([
      ['data', data],
      ['d', data[0]],
      ...Object.entries(custom).filter(([name]) => isIdentifier(name)),
    ]);
    const compiled = await compileCode(
      code,
      { form: 'body', parameters: [...values.keys()], self: this.state },
      context,
    );
    const { names, returns } = compiled.analysis;
    if (data.length === 1 && data[0] instanceof Table && USES_DATA_AS_ROWS.test(code))
      context.note('The rows are `d`. `data` is the list of inputs, and has one item.');
    // Copying a large table is slow, so only what the code mentions is copied.
    const copies = new Map<object, unknown>();
    const copied = [...values].map(([name, value]) =>
      names.has(name) ? isolate(value, copies) : undefined,
    );
    const result = await compiled.call(...copied);
    if (!returns && code.trim() !== '')
      context.warn('The code has no `return`, so it gives nothing.');
    return { data: result };
  }
}
