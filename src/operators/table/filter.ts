import {
  AnyField,
  CodeField,
  ColumnField,
  EnumField,
  Operator,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import type { Table } from '../../table';
import { schemaOf } from '../../table/deferred';
import { loadFormulas } from '../../table/formula/load';
import { CONDITIONS, itemsOf, type Condition } from '../../table/relational/filter';
import { RecordsField } from './fields';
import { compileText, located } from './formula-text';
import { warnOfNumberText } from './number-text';
import { anyTableInput, anyTableOutput, asData, runOnInput, runStep } from './placing';

export class FilterOp extends Operator<FilterOp> {
  static displayName = 'Filter';
  static description =
    'Keep the rows that meet a condition. A missing value meets only "is null", as in SQL.';
  static category = 'Table';
  static keywords = ['where', 'rows', 'subset', 'range', 'missing', 'formula'];

  createInputs() {
    return {
      data: anyTableInput(),
      columnName: new ColumnField('', { description: 'The column to test.', primary: true }),
      condition: new EnumField('equals', {
        values: CONDITIONS,
        description: 'The test. "between" includes both ends; text tests match case.',
        primary: true,
      }),
      value: new AnyField<unknown>('', {
        description:
          'What to compare with, read as the type of the column. "in" and "between" take a list, or values separated by commas.',
        editor: 'filter-value',
        primary: true,
      }),
      conditions: new RecordsField<Condition>(
        'condition',
        [
          { key: 'column', label: 'Column', kind: 'column' },
          { key: 'condition', label: 'Condition', kind: 'choice', values: CONDITIONS },
          { key: 'value', label: 'Value', kind: 'operand' },
        ],
        { description: 'Further conditions, each `{column, condition, value}`.', primary: false },
      ),
      formula: new CodeField('', {
        language: 'sql',
        editor: 'formula',
        placeholder: "qty > 10 and name like 'A%'",
        description:
          'A further condition, as a formula. `{{path.out.name}}` stands for the value of a port.',
        primary: false,
      }),
      match: new EnumField('all', {
        values: ['all', 'any'],
        description: 'Whether a row must meet all of the conditions, or any one.',
        primary: false,
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The rows that are kept, in their order and with their types.');
  }

  execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { data, columnName, condition, value, conditions, match } = inputs;
    const schema = schemaOf(data);
    // An empty list of rows has no columns to check the names against.
    if (schema.columns.length === 0) return { data };
    const complete = [{ column: columnName, condition, value }, ...conditions].filter((test) => {
      if (test.column === '') return false;
      if (!lacksValue(schema, test)) return true;
      context.note(`The condition on "${test.column}" has no value yet, so it is left out.`);
      return false;
    });
    for (const { column, condition, value } of complete)
      if (/than|between/.test(condition)) warnOfNumberText(data, [column], context, itemsOf(value));
    const step = { kind: 'filter', conditions: complete, match } as const;
    const text = inputs.formula;
    if (text.trim() === '')
      return complete.length === 0 ? { data } : asData(runStep([data], step, inputs, context));
    return loadFormulas().then((formulas) => {
      const formula = located(formulas, 'formula', text, () =>
        compileText(formulas, text, schema, (reference) => context.resolve(reference), true),
      );
      return asData(runStep([data], { ...step, formula }, inputs, context));
    });
  }
}

function lacksValue(table: Table, { column, condition, value }: Condition): boolean {
  const { kind } = table.column(column);
  if (condition === 'is null' || condition === 'is not null') return false;
  const emptyTextCounts = ['text', 'category'].includes(kind) && condition.endsWith('equals');
  return value == null || (value === '' && !emptyTextCounts);
}
