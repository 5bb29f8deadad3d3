import { EnumField, Operator, type ExtractProps, type RunContext } from '../../engine';
import { schemaOf } from '../../table/deferred';
import type { Renaming } from '../../table/deferred/plan';
import { CAST_TYPES, type CastType } from '../../table/relational/cast';
import { ColumnsField, RecordsField } from './fields';
import { anyTableInput, anyTableOutput, asData, runOnInput, runStep } from './placing';
import { spellingInputs, spellingOf } from './spelling';

const TYPES = ['unchanged', ...CAST_TYPES];

export class ColumnsOp extends Operator<ColumnsOp> {
  static displayName = 'Columns';
  static description = 'Pick, drop, rename and convert columns.';
  static category = 'Table';
  static keywords = ['select', 'rename', 'cast', 'type', 'drop', 'reorder'];

  createInputs() {
    return {
      data: anyTableInput(),
      pick: new ColumnsField({
        label: 'Keep',
        description: 'The columns to keep, in order. With none, all.',
      }),
      changes: new RecordsField<{ column: string; as: string; type: CastType | 'unchanged' }>(
        'change',
        [
          { key: 'column', label: 'Column', kind: 'column' },
          { key: 'as', label: 'New name', kind: 'text', placeholder: 'new name' },
          { key: 'type', label: 'Type', kind: 'choice', values: TYPES },
        ],
        {
          description: `Each is \`{column, as, type}\`, where \`type\` is ${CAST_TYPES.join(', ')}.`,
        },
      ),
      drop: new ColumnsField({ description: 'Columns to leave out.', primary: false }),
      invalid: new EnumField('error', {
        label: 'If invalid',
        values: ['error', 'missing'],
        primary: false,
        description: 'What becomes of a value that does not convert.',
      }),
      ...spellingInputs(),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The same rows, with these columns.');
  }

  execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { data, pick, drop } = inputs;
    const schema = schemaOf(data);
    if (schema.columns.length === 0) return { data };
    const changes = inputs.changes.filter(({ column }) => column !== '');
    for (const name of [...drop, ...changes.map(({ column }) => column)]) schema.column(name);
    const kept = (pick.length > 0 ? schema.select(pick) : schema).columnNames.filter(
      (name) => !drop.includes(name),
    );
    const names: Renaming = kept.map((name) => [
      name,
      changes.findLast(({ column, as }) => column === name && as)?.as ?? name,
    ]);
    const casts = changes.flatMap(({ column, type }) =>
      type !== 'unchanged' && kept.includes(column) ? { column, type } : [],
    );
    const settings = { names, casts, invalid: inputs.invalid, spelling: spellingOf(inputs) };
    return asData(runStep([data], { kind: 'columns', ...settings }, inputs, context));
  }
}
