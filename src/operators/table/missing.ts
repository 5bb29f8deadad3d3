import { DataType } from 'apache-arrow';
import { AnyField, EnumField, Operator, type ExtractProps, type RunContext } from '../../engine';
import type { Column, Table } from '../../table';
import { DeferredTable, schemaOf, type AnyTable } from '../../table/deferred';
import { paced } from '../../table/pace';
import { groupBy } from '../../table/relational/aggregate';
import { FILL_METHODS, type FillOptions } from '../../table/relational/fill';
import type { Step } from '../../table/steps';
import { isTextual } from '../../table/steps/conditions';
import { groupsOf } from '../cubes';
import { ColumnsField, ownColumns, sortKeysInput } from './fields';
import { anyTableInput, anyTableOutput, asData, runOnInput, runStep } from './placing';

/** The columns to fill when none is named: 0 does not go into text, nor "none" into numbers. */
function suitedColumns(schema: Table, { method, value, partitionBy, orderBy }: FillOptions) {
  const isNumber = ({ kind }: Column): boolean => kind === 'number' || kind === 'integer';
  const suits = (column: Column): boolean => {
    if (method === 'previous') return !orderBy.some((key) => key.column === column.name);
    if (method === 'mean' || typeof value === 'number') return isNumber(column);
    return typeof value === 'boolean' ? column.kind === 'boolean' : isTextual(column);
  };
  return ownColumns(schema).filter(
    (name) => !partitionBy.includes(name) && suits(schema.column(name)),
  );
}

/** Leaves out the exact columns that have no gap, since a fraction would make floats of them. */
async function worthFilling(data: AnyTable, names: readonly string[], context: RunContext) {
  const exact = names.filter((name) => !DataType.isFloat(schemaOf(data).column(name).field.type));
  if (exact.length === 0) return names;
  const aggregates = ['', ...exact].map((column, at) => ({
    op: 'count' as const,
    column,
    as: `${at}`,
  }));
  const step: Step<'group'> = { kind: 'group', keys: [], aggregates };
  let counts = await groupsOf(data, [], step, 1, context);
  if (!counts) {
    const table = data instanceof DeferredTable ? await data.fetch(exact, context) : data;
    counts = await paced(groupBy(table, [], aggregates), context.signal);
  }
  const [rows, ...present] = counts.columns.map((column) => column.get(0));
  return names.filter((name) => present[exact.indexOf(name)] !== rows);
}

export class FillMissingOp extends Operator<FillMissingOp> {
  static displayName = 'Fill Missing';
  static description = 'Replace missing values with a value, the previous value or the mean.';
  static category = 'Table';
  static keywords = ['nan', 'null', 'gaps', 'blanks'];

  createInputs() {
    return {
      data: anyTableInput(),
      columns: new ColumnsField({
        description: 'The columns to fill. With none, all that suit the method or the value.',
      }),
      method: new EnumField('value', {
        values: FILL_METHODS,
        label: 'With',
        description: 'A fixed value, the last value before the gap, or the mean of the others.',
      }),
      value: new AnyField<unknown>(0, {
        editor: 'fill-value',
        primary: true,
        description: "For `value`. It is read as the column's own type.",
      }),
      partitionBy: new ColumnsField({
        label: 'For each',
        primary: false,
        description: 'For `previous` and `mean`: the columns whose values make a group.',
      }),
      orderBy: sortKeysInput({
        label: 'In order of',
        primary: false,
        description: "For `previous`: the order, each `{column, order}`. With none, the table's.",
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The same rows in the same order, with the gaps filled.');
  }

  async execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { data, method, value } = inputs;
    const schema = schemaOf(data);
    if (schema.columns.length === 0) return { data };
    if (method === 'value' && (value == null || Number.isNaN(value)))
      throw new Error('The value to fill with is itself missing. Type one in "value".');
    const options: FillOptions = {
      columns: [...new Set(inputs.columns)],
      method,
      ...(method === 'value' && { value }),
      partitionBy: method === 'value' ? [] : inputs.partitionBy,
      orderBy: method === 'previous' ? inputs.orderBy.filter(({ column }) => column !== '') : [],
    };
    if (options.columns.length === 0) {
      options.columns = suitedColumns(schema, options);
      if (options.columns.length === 0)
        context.warn('No column suits this way of filling, so nothing is filled. Choose columns.');
      if (method === 'mean' || (typeof options.value === 'number' && !Number.isInteger(value)))
        options.columns = await worthFilling(data, options.columns, context);
      if (options.columns.length === 0) return { data };
      if (method !== 'previous') context.note(`It fills "${options.columns.join('", "')}".`);
    }
    return asData(runStep([data], { kind: 'fill', ...options }, inputs, context));
  }
}

export class DropMissingOp extends Operator<DropMissingOp> {
  static displayName = 'Drop Missing';
  static description = 'Drop the rows that have missing values. NaN counts as missing.';
  static category = 'Table';
  static keywords = ['empty', 'incomplete', 'nan', 'null'];

  createInputs() {
    return {
      data: anyTableInput(),
      columns: new ColumnsField({ description: 'The columns to look at. With none, all of them.' }),
      how: new EnumField('any', {
        values: ['any', 'all'],
        label: 'If missing in',
        description: 'Drop a row if any of these values is missing, or only if all are.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The other rows, in their order.');
  }

  execute({ data, columns, how, runOn }: ExtractProps<typeof this.inputs>, context: RunContext) {
    const schema = schemaOf(data);
    if (schema.columns.length === 0) return { data };
    const conditions = (columns.length > 0 ? columns : ownColumns(schema)).map((column) => ({
      column,
      condition: 'is not null' as const,
      value: '',
    }));
    const match = how === 'any' ? 'all' : 'any';
    return asData(runStep([data], { kind: 'filter', conditions, match }, { runOn }, context));
  }
}
