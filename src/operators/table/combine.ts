import {
  AnyField,
  BooleanField,
  EnumField,
  ListField,
  NumberField,
  Operator,
  perRow,
  StringField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { Table } from '../../table';
import { schemaOf } from '../../table/deferred';
import { JOIN_TYPES } from '../../table/relational/join';
import { reportJoin } from '../../table/relational/join-report';
import { ColumnsField } from './fields';
import { surveyJoin } from './join-survey';
import { anyTableInput, anyTableOutput, asData, isInKernel, runOnInput, runStep } from './placing';

export class JoinOp extends Operator<JoinOp> {
  static displayName = 'Join';
  static description = 'Match the rows of two tables by their keys. A missing key matches nothing.';
  static category = 'Table';
  static keywords = ['merge', 'lookup', 'inner', 'left', 'outer'];

  createInputs() {
    return {
      left: anyTableInput('The table whose order the result keeps.'),
      right: anyTableInput('The table to look rows up in.'),
      how: new EnumField('inner', {
        label: 'Join type',
        values: JOIN_TYPES,
        description:
          'Which unmatched rows stay. "semi" and "anti" keep the left rows that have, or lack, a match.',
        primary: true,
      }),
      leftKeys: new ColumnsField({
        of: 'left',
        primary: true,
        description: 'Its key columns. With none, the columns that both tables have.',
      }),
      rightKeys: new ColumnsField({
        of: 'right',
        primary: true,
        description: 'The right keys, in the same order, if their names differ.',
      }),
      suffix: new StringField('_right', {
        primary: false,
        description: 'Added to a right column whose name the left table has too.',
      }),
      countMatches: new BooleanField(true, {
        primary: false,
        description:
          'Whether a join in the kernel counts its unmatched rows and repeated keys. That reads the keys of both tables.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The left columns, then the right ones other than the keys.');
  }

  execute({ how, suffix, runOn, ...given }: ExtractProps<typeof this.inputs>, context: RunContext) {
    const [left, right] = [schemaOf(given.left), schemaOf(given.right)];
    if (left.columns.length === 0 || right.columns.length === 0) {
      throw new Error(
        `Connect a table with columns to "${left.columns.length ? 'right' : 'left'}".`,
      );
    }
    const shared = left.columnNames.filter(
      (name) => right.find(name) && !name.startsWith('__index_level_'),
    );
    const leftKeys = [given.leftKeys, given.rightKeys, shared].find((keys) => keys.length > 0);
    if (!leftKeys)
      throw new Error('The tables share no column. Choose "leftKeys" and "rightKeys".');
    if (leftKeys === shared) context.note(`Joined on ${shared.join(', ')}.`);
    const rightKeys = given.rightKeys.length > 0 ? given.rightKeys : leftKeys;
    if (leftKeys.length !== rightKeys.length) {
      throw new Error(
        `There are ${leftKeys.length} left keys and ${rightKeys.length} right keys. Choose as many of each.`,
      );
    }
    const step = { kind: 'join', how, leftKeys, rightKeys, suffix } as const;
    const sides = [given.left, given.right];
    const result = runStep(sides, step, { runOn }, context);
    if (!(result instanceof Promise)) return { data: result };
    return result.then(async (data) => {
      if (isInKernel(data) && given.countMatches)
        reportJoin(await surveyJoin(sides, step, context), how, context);
      return { data };
    });
  }
}

export class ConcatOp extends Operator<ConcatOp> {
  static displayName = 'Concat';
  static description = 'Put tables, or lists, end to end. Columns are matched by name.';
  static category = 'Table';
  static keywords = ['union', 'append', 'stack', 'flatten'];

  createInputs() {
    return {
      values: new ListField(new AnyField(), {
        description: 'Tables, lists, single values, or accessors that give them.',
      }),
      depth: new NumberField(1, {
        min: 0,
        max: 2,
        step: 1,
        description:
          'How many levels of lists to flatten. With 0, the result is the list of the inputs.',
      }),
    };
  }

  createOutputs() {
    return {
      data: new AnyField<unknown>([], { description: 'A table if any input is one, else a list.' }),
    };
  }

  execute({ values, depth }: ExtractProps<typeof this.inputs>, context: RunContext) {
    // A loop gives its tables as one list.
    const parts = values.flatMap((value) =>
      Array.isArray(value) && value[0] instanceof Table ? (value as unknown[]) : [value],
    );
    if (depth >= 1 && parts.some((part) => part instanceof Table)) {
      const tables = parts.filter((part) => part != null).map(Table.from);
      return asData(runStep(tables, { kind: 'concat' }, {}, context));
    }
    return { data: perRow(values, (...items) => items.flat(depth)) };
  }
}
