// The nodes that compute columns from a row's own values. Each gives a `formula` step.
import {
  AnyField,
  BooleanField,
  ColumnField,
  EnumField,
  NumberField,
  StringField,
  type RunContext,
} from '../../engine';
import { freeName, type Table } from '../../table';
import { schemaOf, type AnyTable } from '../../table/deferred';
import {
  DATE_PARTS,
  RESTS,
  TEXT_OPS,
  type DatePart,
  type Recoding,
} from '../../table/formula/choices';
import { loadFormulas, type Formulas } from '../../table/formula/load';
import type { FormulaColumn } from '../../table/formula/tree';
import { defineOperator } from '../define';
import { RecordsField } from './fields';
import { compileColumns, type WrittenColumn } from './formula-text';
import { anyTableInput, anyTableOutput, runOnInput, runStep, type RunOn } from './placing';

async function withColumns(
  { data, runOn }: { data: AnyTable; runOn: RunOn },
  context: RunContext,
  make: (formulas: Formulas, schema: Table) => FormulaColumn[],
): Promise<{ data: AnyTable }> {
  const schema = schemaOf(data);
  // An empty list of rows has no columns to check the names against.
  const columns = schema.columns.length === 0 ? [] : make(await loadFormulas(), schema);
  if (columns.length === 0) return { data };
  return { data: await runStep([data], { kind: 'formula', columns }, { runOn }, context) };
}

const outputs = () => anyTableOutput('The table with the new or changed columns.');
const asInput = () =>
  new StringField('', {
    placeholder: 'same column',
    description: 'A name for the result. By default it replaces the column.',
  });

export const FormulaOp = defineOperator({
  displayName: 'Formula',
  description: 'Add or replace columns with formulas in SQL, such as `"unit price" * qty`.',
  category: 'Table',
  keywords:
    'new add column calculate calculated compute derive mutate percent percentage ratio if case'.split(
      ' ',
    ),
  inputs: () => ({
    data: anyTableInput(),
    columns: new RecordsField<WrittenColumn>(
      'column',
      [
        { key: 'as', label: 'Name', kind: 'text' },
        { key: 'formula', label: 'Formula', kind: 'formula' },
      ],
      {
        editor: 'formulas',
        placeholder: 'Add a formula…',
        description:
          'Each `{as, formula}`. A formula can use the columns before it, and `{{path.out.name}}` stands for the value of a port.',
      },
    ),
    ...runOnInput(),
  }),
  outputs,
  execute: (inputs, context) =>
    withColumns(inputs, context, (formulas, schema) =>
      compileColumns(formulas, inputs.columns, schema, (reference) => context.resolve(reference)),
    ),
});

export const TextOp = defineOperator({
  displayName: 'Text',
  description:
    'Trim a column of text, change its case, replace in it, split it, or extract a part.',
  category: 'Table',
  keywords:
    'split clean trim strip uppercase lowercase replace extract regex substring string column'.split(
      ' ',
    ),
  inputs: () => ({
    data: anyTableInput(),
    columnName: new ColumnField('', { description: 'The column to change.' }),
    op: new EnumField('trim', { values: TEXT_OPS, description: 'What to do.' }),
    find: new StringField('', {
      isUsed: ({ op }) => op === 'replace' || op === 'extract',
      description: 'The text to replace, or the regular expression to extract.',
    }),
    separator: new StringField('', {
      isUsed: ({ op }) => op === 'split',
      placeholder: 'a space',
      description: 'For `split`: the text between the parts. By default a space.',
    }),
    replacement: new StringField('', {
      isUsed: ({ op }) => op === 'replace',
      description: 'For `replace`: the new text.',
    }),
    isPattern: new BooleanField(false, {
      label: 'Use regex',
      isUsed: ({ op }) => op === 'replace',
      description:
        'For `replace`: `find` is a regular expression, and `\\1` in `replacement` its first group.',
    }),
    part: new NumberField(0, {
      label: 'Only part',
      isUsed: ({ op }) => op === 'split',
      step: 1,
      description:
        'For `split`: the part to keep, from 1, or from -1 for the last. With 0, `parts` columns are added.',
    }),
    parts: new NumberField(2, {
      label: 'New columns',
      isUsed: ({ op, part }) => op === 'split' && !part,
      min: 1,
      max: 100,
      softMax: 10,
      step: 1,
      description: 'For `split`: how many columns to add.',
    }),
    as: new StringField('', {
      description:
        'A name for the result. By default `split` and `extract` add to the name, and the others replace the column.',
    }),
    ...runOnInput(),
  }),
  outputs,
  execute: (inputs, context) =>
    withColumns(inputs, context, ({ textChanged }, schema) => {
      const { columnName, op, as } = inputs;
      if (columnName === '') return [];
      const column = schema.column(columnName);
      const find = op === 'split' ? inputs.separator || ' ' : inputs.find;
      if (find === '' && (op === 'replace' || op === 'extract')) {
        context.note(`There is nothing to ${op} yet. Set "find".`);
        return [];
      }
      const free = (name: string): string => freeName(name, new Set(schema.columnNames));
      const made = (name: string, part = Math.trunc(inputs.part)): FormulaColumn => ({
        as: name,
        formula: textChanged(column, { ...inputs, find, part }),
      });
      if (op !== 'split' && op !== 'extract') return [made(as || columnName)];
      if (op === 'extract' || Math.trunc(inputs.part) !== 0)
        return [made(as || free(`${columnName}_part`))];
      return Array.from({ length: inputs.parts }, (_, at) =>
        made(free(`${as || columnName}_${at + 1}`), at + 1),
      );
    }),
});

export const RecodeOp = defineOperator({
  displayName: 'Recode',
  description: 'Replace values of a column with others, such as codes with labels.',
  category: 'Table',
  keywords: 'replace values map relabel rename merge categories lookup'.split(' '),
  inputs: () => ({
    data: anyTableInput(),
    columnName: new ColumnField('', { description: 'The column to recode.' }),
    values: new RecordsField<Recoding['values'][number]>(
      'value',
      [
        { key: 'from', label: 'Old value', kind: 'operand', of: 'columnName' },
        { key: 'to', label: 'New value', kind: 'operand' },
      ],
      { description: 'Each `{from, to}`. An empty one stands for a missing value.' },
    ),
    rest: new EnumField('keep', {
      label: 'The rest',
      values: RESTS,
      primary: true,
      description: 'What becomes of the values that are not listed.',
    }),
    other: new AnyField<unknown>('Other', {
      label: 'Other value',
      isUsed: ({ rest }) => rest === 'other',
      description: 'Their new value, when `rest` is `other`.',
    }),
    as: asInput(),
    ...runOnInput(),
  }),
  outputs,
  execute: (inputs, context) =>
    withColumns(inputs, context, ({ recoded }, schema) => {
      const { columnName, as } = inputs;
      // A pair that has just been added says nothing yet.
      const values = inputs.values.filter(({ from, to }) => from !== '' || to !== '');
      if (columnName === '' || values.length === 0) return [];
      return [
        {
          as: as || columnName,
          formula: recoded(schema.column(columnName), { ...inputs, values }),
        },
      ];
    }),
});

export const AddDatePartsOp = defineOperator({
  displayName: 'Add Date Parts',
  description: "Add the year, month, weekday, hour and so on of a date, in the column's own zone.",
  category: 'Table',
  keywords: 'year quarter month week day weekday hour extract column'.split(' '),
  inputs: () => ({
    data: anyTableInput(),
    columnName: new ColumnField('', {
      description: 'A column of dates or timestamps. By default the first.',
    }),
    parts: new RecordsField<{ part: DatePart; as: string }>(
      'part',
      [
        { key: 'part', label: 'Part', kind: 'choice', values: DATE_PARTS },
        { key: 'as', label: 'Name', kind: 'text' },
      ],
      { description: 'Each `{part, as}`. Weeks are ISO weeks, and Monday is weekday 1.' },
      [{ part: 'year', as: '' }],
    ),
    ...runOnInput(),
  }),
  outputs,
  execute: (inputs, context) =>
    withColumns(inputs, context, ({ datePart }, schema) => {
      const column = inputs.columnName
        ? schema.column(inputs.columnName)
        : schema.columns.find(({ kind }) => kind === 'date' || kind === 'timestamp');
      if (!column)
        throw new Error('This table has no column of dates. Convert one with a Columns node.');
      if (!inputs.columnName) context.note(`The parts are those of "${column.name}".`);
      const taken = new Set(schema.columnNames);
      const columns = inputs.parts.map(({ part, as: given }) => {
        const plain = part.replaceAll(' ', '_');
        const as = given || freeName(taken.has(plain) ? `${column.name}_${plain}` : plain, taken);
        taken.add(as);
        return { as, formula: datePart(column, part) };
      });
      // A part that replaces the column comes last, as the others read that.
      return columns.toSorted(
        (a, b) => Number(a.as === column.name) - Number(b.as === column.name),
      );
    }),
});
