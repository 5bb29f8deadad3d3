import { AnyField, ColumnField, Operator, type ExtractProps, type RunContext } from '../../engine';
import { categoriesOf, type Cell } from '../../scales';
import { anyTableInput } from '../table/placing';
import { rowsOf, summaryOf } from '../table/summary';
import { SelectionField, type Selection } from './selection';

const MAX_CHOICES = 1000;

export class ChoiceOp extends Operator<ChoiceOp> {
  static displayName = 'Choice';
  static description =
    "One of a column's values, as a selection and as itself. Pin it for a drop-down.";
  static category = 'Value';
  static keywords = ['select', 'drop-down', 'control', 'category'];
  static constant = 'value';

  createInputs() {
    return {
      data: anyTableInput('The table whose column gives the choices.'),
      columnName: new ColumnField('', { description: 'The column.' }),
      value: new AnyField<Cell>(null, {
        description: 'The chosen value. Null stands for all of them.',
      }),
    };
  }

  createOutputs() {
    return {
      selection: new SelectionField({
        description: 'For Filter by Selection. It is empty while nothing is chosen.',
      }),
      value: new AnyField<Cell>(null, { description: 'The chosen value.' }),
      choices: new AnyField<Cell[]>([], { description: "The column's values, in order." }),
    };
  }

  async execute(
    { data, columnName, value }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    if (!columnName) throw new Error('Choose a column for "columnName".');
    const table =
      (await summaryOf(data, { categories: [columnName], binned: [] }, context)) ??
      (await rowsOf(data, [columnName], context));
    const { categories, distinct } = categoriesOf(table.column(columnName), MAX_CHOICES);
    if (distinct > MAX_CHOICES)
      context.warn(`Only the ${MAX_CHOICES} commonest of ${distinct} values are offered.`);
    const selection: Selection =
      value === null ? [] : [{ type: 'values', column: columnName, values: [value] }];
    return { selection, value, choices: categories.flatMap(({ cell }) => cell ?? []) };
  }
}
