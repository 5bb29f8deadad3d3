import {
  ColumnField,
  EnumField,
  NumberField,
  Operator,
  StringField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { freeName } from '../../table';
import { schemaOf } from '../../table/deferred';
import { roundWidth, TIME_UNITS } from '../../table/relational/bin';
import { anyTableInput, anyTableOutput, runOnInput, runStep, withExtremes } from './placing';

export class BinOp extends Operator<BinOp> {
  static displayName = 'Bin';
  static description =
    "Add a column with the start of each row's range of numbers, or of its day, month and so on. Group by it to count.";
  static category = 'Table';
  static keywords = ['bucket', 'histogram', 'round', 'truncate', 'resample'];

  createInputs() {
    return {
      data: anyTableInput(),
      columnName: new ColumnField('', { description: 'A column of numbers, dates or timestamps.' }),
      count: new NumberField(20, {
        min: 1,
        softMax: 100,
        step: 1,
        description: 'For numbers: about how many bins, at round edges.',
      }),
      width: new NumberField(0, {
        min: 0,
        description: 'For numbers: the width of a bin. Above 0, it replaces `count`.',
      }),
      unit: new EnumField('day', {
        values: TIME_UNITS,
        primary: true,
        description:
          "For times: the length of a bin, in the column's own zone. Weeks start on Monday.",
      }),
      as: new StringField('', {
        description: 'The new column. By default the old name with `_bin`.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput(
      'The table with the new column. A bin includes its start but not its end.',
    );
  }

  async execute(
    { data, columnName, count, width, unit, as, runOn }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const schema = schemaOf(data);
    if (schema.columns.length === 0 || columnName === '') return { data };
    const column = schema.column(columnName);
    const name = as || freeName(`${columnName}_bin`, new Set(schema.columnNames));
    if (column.kind === 'date' || column.kind === 'timestamp') {
      const step = { kind: 'truncate', column: columnName, as: name, unit } as const;
      return { data: await runStep([data], step, { runOn }, context) };
    }
    if (!['number', 'integer', 'null'].includes(column.kind)) {
      throw new Error(
        `"${columnName}" holds ${column.kind} values, not numbers or times. Convert it with a Columns node.`,
      );
    }
    const size =
      width ||
      roundWidth((await withExtremes(data, columnName, context)).column(columnName), count);
    if (!width) context.note(`Bins are ${size} wide.`);
    const step = { kind: 'bin', column: columnName, as: name, width: size } as const;
    return { data: await runStep([data], step, { runOn }, context) };
  }
}
