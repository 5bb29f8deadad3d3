import { z } from 'zod';
import {
  ColumnField,
  JsonField,
  NumberField,
  Operator,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { extentOf, isTemporal, requireNumbers } from '../../scales';
import { anyTableInput, withExtremes } from '../table/placing';
import { SelectionField, type Selection } from './selection';

/** What a control needs to know about a range beyond its value. */
export type RangeLimits = { min: number; max: number; isTime: boolean };

const end = z.number().nullable();
const ends = z.tuple([end, end]);

export class RangeOp extends Operator<RangeOp> {
  static displayName = 'Range';
  static description =
    "A range of a column's values, as a selection and as two numbers. Pin it for a slider with two handles.";
  static category = 'Value';
  static keywords = ['between', 'slider', 'control', 'interval'];
  static constant = 'range';

  createInputs() {
    return {
      data: anyTableInput(
        'The table whose column gives the limits. Without one they are 0 and 100.',
      ),
      columnName: new ColumnField('', { description: 'A column of numbers or times.' }),
      range: new JsonField(ends, [null, null], {
        kind: 'range',
        expected: 'two numbers such as [10, 20], with null for an open end',
        description:
          'The two ends, both included. Null leaves an end open. Times are epoch milliseconds.',
      }),
    };
  }

  createOutputs() {
    return {
      selection: new SelectionField({
        description: 'For Filter by Selection. It is empty while both ends are open.',
      }),
      from: new NumberField(0, { description: 'The lower end.' }),
      to: new NumberField(0, { description: 'The upper end.' }),
      limits: new JsonField(
        z.custom<RangeLimits>(),
        { min: 0, max: 100, isTime: false },
        { description: "The column's least and greatest values." },
      ),
    };
  }

  async execute(
    { data, columnName, range }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const column = columnName
      ? (await withExtremes(data, columnName, context)).column(columnName)
      : undefined;
    if (column) requireNumbers(column, 'A range');
    const [min, max] = column ? extentOf(column) : [0, 100];
    const [from, to] = [range[0] ?? min, range[1] ?? max];
    const isOpen = !column || (range[0] === null && range[1] === null);
    const selection: Selection = isOpen
      ? []
      : [{ type: 'range', column: columnName, min: from, max: to }];
    return {
      selection,
      from,
      to,
      limits: { min, max, isTime: column !== undefined && isTemporal(column) },
    };
  }
}
