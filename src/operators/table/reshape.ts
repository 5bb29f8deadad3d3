import {
  ColumnField,
  EnumField,
  Operator,
  StringField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { AGGREGATES } from '../../table/relational/aggregate';
import { ColumnsField, tableInput, tableOutput } from './fields';
import { warnOfNumberText } from './number-text';
import { asData, runStep } from './placing';

export class PivotOp extends Operator<PivotOp> {
  static displayName = 'Pivot';
  static description = 'Make a long table wide: one column for each value of a column.';
  static category = 'Table';
  static keywords = ['crosstab', 'wide', 'spread'];

  createInputs() {
    return {
      data: tableInput(),
      keys: new ColumnsField({
        label: 'Rows',
        primary: true,
        description: 'The columns that identify a row of the result.',
      }),
      namesFrom: new ColumnField('', {
        primary: true,
        description: 'The column whose values name the new columns.',
      }),
      valuesFrom: new ColumnField('', {
        primary: true,
        description: 'The column that fills the cells. With none, rows are counted.',
      }),
      op: new EnumField('sum', {
        label: 'Summary',
        values: AGGREGATES,
        primary: true,
        description: 'How the rows of one cell are summarised.',
      }),
    };
  }

  createOutputs() {
    return tableOutput('The keys and the new columns. A cell with no rows is missing.');
  }

  execute(
    { data, keys, namesFrom, valuesFrom, op }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    if (data.columns.length === 0 || namesFrom === '') return { data };
    if (op === 'min' || op === 'max') warnOfNumberText(data, [valuesFrom], context);
    const step = { kind: 'pivot', keys, names: namesFrom, values: valuesFrom, op } as const;
    return asData(runStep([data], step, {}, context));
  }
}

export class UnpivotOp extends Operator<UnpivotOp> {
  static displayName = 'Unpivot';
  static description = 'Make a wide table long: one row for each cell of the chosen columns.';
  static category = 'Table';
  static keywords = ['melt', 'long', 'fold', 'gather'];

  createInputs() {
    return {
      data: tableInput(),
      columns: new ColumnsField({ description: 'The columns to turn into rows.' }),
      nameAs: new StringField('name', {
        label: 'Names to',
        description: 'The new column of their names.',
      }),
      valueAs: new StringField('value', {
        label: 'Values to',
        description: 'The new column of their values.',
      }),
    };
  }

  createOutputs() {
    return tableOutput('The other columns, repeated, beside the names and values.');
  }

  execute(
    { data, columns, nameAs, valueAs }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    if (data.columns.length === 0 || columns.length === 0) return { data };
    const clash = [nameAs, valueAs].find((name) => data.find(name) && !columns.includes(name));
    if (clash !== undefined) {
      throw new Error(
        `The table has a column "${clash}" already. Change "${clash === nameAs ? 'nameAs' : 'valueAs'}".`,
      );
    }
    return asData(runStep([data], { kind: 'unpivot', columns, nameAs, valueAs }, {}, context));
  }
}
