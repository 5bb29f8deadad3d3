import { Operator, type ExtractProps, type RunContext } from '../../engine';
import { schemaOf } from '../../table/deferred';
import { AGGREGATES, type Aggregate } from '../../table/relational/aggregate';
import { ColumnsField, RecordsField } from './fields';
import { warnOfNumberText } from './number-text';
import { anyTableInput, anyTableOutput, asData, runOnInput, runStep } from './placing';

const SUMMARIES = [...AGGREGATES, 'quantile'];

export class GroupByOp extends Operator<GroupByOp> {
  static displayName = 'Group By';
  static description =
    'Summarise rows that share their keys. Missing values are skipped, and missing keys form a group.';
  static category = 'Table';
  static keywords = [
    'aggregate',
    'summarise',
    'count',
    'sum',
    'mean',
    'average',
    'median',
    'quantile',
    'percentile',
  ];

  createInputs() {
    return {
      data: anyTableInput(),
      keys: new ColumnsField({
        label: 'Group by',
        description: 'The columns to group by. With none, the whole table is one group.',
      }),
      aggregates: new RecordsField<Aggregate>(
        'summary',
        [
          { key: 'op', label: 'Summary', kind: 'choice', values: SUMMARIES },
          { key: 'column', label: 'Column', kind: 'column', placeholder: 'rows' },
          {
            key: 'q',
            label: 'Quantile',
            kind: 'number',
            placeholder: () => '0.5',
            isUsed: ({ op }) => op === 'quantile',
          },
          { key: 'as', label: 'Name', kind: 'text', placeholder: 'name' },
        ],
        {
          label: 'Summaries',
          description: `Each is \`{column, op, as}\`, where \`op\` is ${SUMMARIES.join(', ')}. "count" with no column counts rows. "quantile" also takes \`q\`, from 0 to 1.`,
        },
        [{ op: 'count', column: '', as: '' }],
      ),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('A row for each group, in the order of the keys.');
  }

  execute(
    { data, keys, aggregates, runOn }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const schema = schemaOf(data);
    if (schema.columns.length === 0 && keys.length > 0) return { data };
    const extremes = aggregates.filter(({ op }) => op === 'min' || op === 'max');
    warnOfNumberText(
      data,
      extremes.map(({ column }) => column),
      context,
    );
    return asData(
      runStep([data], { kind: 'group', keys, aggregates }, { runOn, reduces: true }, context),
    );
  }
}
