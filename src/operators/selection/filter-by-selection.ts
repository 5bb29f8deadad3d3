import { EnumField, ListField, Operator, type ExtractProps, type RunContext } from '../../engine';
import { schemaOf } from '../../table/deferred';
import { anyTableInput, anyTableOutput, runOnInput, runStep } from '../table/placing';
import { SelectionField } from './selection';

export class FilterBySelectionOp extends Operator<FilterBySelectionOp> {
  static displayName = 'Filter by Selection';
  static description = 'Keep the rows that are selected in charts or on maps.';
  static category = 'Table';
  static keywords = ['brush', 'lasso', 'selected'];

  createInputs() {
    return {
      data: anyTableInput('Any table that has the columns that were selected on.'),
      selection: new ListField(new SelectionField(), {
        description: 'One edge from each view. A row must be in all of them.',
      }),
      whenEmpty: new EnumField('all', {
        values: ['all', 'none'],
        description: 'Which rows to give while nothing is selected.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The selected rows, in their order.');
  }

  async execute(
    { data, selection, whenEmpty, runOn }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const clauses = selection.flat();
    if (clauses.length > 0)
      return { data: await runStep([data], { kind: 'select', clauses }, { runOn }, context) };
    if (whenEmpty === 'all') return { data };
    return {
      data: await runStep([schemaOf(data)], { kind: 'slice', start: 0, end: 0 }, {}, context),
    };
  }
}
