import {
  AnyField,
  ColumnField,
  describe,
  EnumField,
  NumberField,
  Operator,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { Table } from '../../table';
import { DeferredTable, schemaOf } from '../../table/deferred';
import { ColumnsField, ORDERS, ownColumns, sortKeysInput, tableInput, tableOutput } from './fields';
import { warnOfNumberText } from './number-text';
import { anyTableInput, anyTableOutput, asData, runOnInput, runStep, SMALL_ROWS } from './placing';

export class SortOp extends Operator<SortOp> {
  static displayName = 'Sort';
  static description =
    'Order rows by one or more columns. Ties keep their order, and missing values go last.';
  static category = 'Table';
  static keywords = ['order by', 'arrange'];

  createInputs() {
    return {
      data: anyTableInput(),
      key: new ColumnField('', {
        label: 'Sort by',
        description: 'The column to sort by.',
      }),
      order: new EnumField('asc', { values: ORDERS, description: 'Ascending or descending.' }),
      thenBy: sortKeysInput({
        description: 'Further keys that settle ties, each `{column, order}`.',
        primary: false,
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The same rows, in order.');
  }

  execute(
    { data, key, order, thenBy, runOn }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const keys = [{ column: key, order }, ...thenBy].filter(({ column }) => column !== '');
    if (keys.length === 0 || schemaOf(data).columns.length === 0) return { data };
    warnOfNumberText(
      data,
      keys.map(({ column }) => column),
      context,
    );
    return asData(runStep([data], { kind: 'sort', keys }, { runOn }, context));
  }
}

export class SliceOp extends Operator<SliceOp> {
  static displayName = 'Slice';
  static description = 'Keep a run of rows, or of the items of a list.';
  static category = 'Table';
  static keywords = ['limit', 'head', 'top', 'first'];

  createInputs() {
    return {
      data: new AnyField<unknown>([], { description: 'A table or a list.', deferred: true }),
      start: new NumberField(0, {
        step: 1,
        description: 'The first row, from 0. A negative number counts from the end.',
      }),
      end: new NumberField(10, {
        step: 1,
        description: 'The row to stop before. A negative number counts from the end.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return {
      data: new AnyField<unknown>([], { description: 'A table for a table, a list for a list.' }),
    };
  }

  execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { data, start, end } = inputs;
    if (data instanceof DeferredTable) return this.sliceDeferred(data, inputs, context);
    if (typeof data !== 'object' || data === null) {
      throw new Error(`"data" expects a table or a list, but got ${describe(data)}.`);
    }
    if (Array.isArray(data)) return { data: data.slice(start, end) };
    const step = { kind: 'slice', start: Math.trunc(start), end: Math.trunc(end) } as const;
    return asData(runStep([Table.from(data)], step, {}, context));
  }

  private async sliceDeferred(
    data: DeferredTable,
    { start, end, runOn }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const total = Math.min(start, end) < 0 ? await data.count(context) : 0;
    const [from, to] = [start, end]
      .map(Math.trunc)
      .map((at) => (at < 0 ? Math.max(0, total + at) : Math.min(at, Number.MAX_SAFE_INTEGER)));
    return {
      data: await runStep(
        [data],
        { kind: 'slice', start: from, end: to },
        { runOn, reduces: to - from <= SMALL_ROWS },
        context,
      ),
    };
  }
}

export class DistinctOp extends Operator<DistinctOp> {
  static displayName = 'Distinct';
  static description = 'Drop rows that repeat an earlier one.';
  static category = 'Table';
  static keywords = ['unique', 'duplicates', 'deduplicate'];

  createInputs() {
    return {
      data: anyTableInput(),
      keys: new ColumnsField({
        description: 'The columns that must be alike. With none, all of them.',
      }),
      keep: new EnumField('first', {
        values: ['first', 'last'],
        description: 'Which of the alike rows stays.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('One row of each kind, with all its columns.');
  }

  execute({ data, keys, keep, runOn }: ExtractProps<typeof this.inputs>, context: RunContext) {
    const schema = schemaOf(data);
    if (schema.columns.length === 0) return { data };
    return asData(
      runStep(
        [data],
        { kind: 'distinct', keys: keys.length > 0 ? keys : ownColumns(schema), keep },
        { runOn },
        context,
      ),
    );
  }
}

export class SampleOp extends Operator<SampleOp> {
  static displayName = 'Sample';
  static description = 'Keep rows chosen at random. The same seed always chooses the same rows.';
  static category = 'Table';
  static keywords = ['random', 'subset'];

  createInputs() {
    return {
      data: tableInput(),
      count: new NumberField(1000, { min: 0, step: 1, description: 'How many rows to keep.' }),
      fraction: new NumberField(0, {
        min: 0,
        max: 1,
        description: 'The share of rows to keep. Above 0, it replaces `count`.',
      }),
      seed: new NumberField(1, { step: 1, description: 'Change it for another choice of rows.' }),
    };
  }

  createOutputs() {
    return tableOutput('The chosen rows, in their order.');
  }

  execute({ data, count, fraction, seed }: ExtractProps<typeof this.inputs>, context: RunContext) {
    const size = Math.round(fraction > 0 ? fraction * data.numRows : count);
    if (size >= data.numRows) return { data };
    return asData(runStep([data], { kind: 'sample', size, seed }, {}, context));
  }
}
