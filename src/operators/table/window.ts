import {
  BooleanField,
  ColumnField,
  EnumField,
  NumberField,
  Operator,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { freeName, type Table } from '../../table';
import { schemaOf } from '../../table/deferred';
import type { SortKey } from '../../table/relational/groups';
import {
  isRank,
  isRolling,
  rankKeys,
  WINDOW_OPS,
  type WindowColumn,
} from '../../table/relational/window';
import { ColumnsField, RecordsField, sortKeysInput } from './fields';
import { warnOfNumberText } from './number-text';
import { anyTableInput, anyTableOutput, asData, runOnInput, runStep } from './placing';

type Asked = Omit<WindowColumn, 'size'> & { size?: number };

const ROLLING_ROWS = 3;
const looksAway = (op: unknown): boolean =>
  ['lag', 'lead', 'difference', 'percent change'].includes(String(op));

/** The records that say enough to be worked out, with their defaults filled in. */
function completed(
  asked: readonly Asked[],
  schema: Table,
  orderBy: readonly SortKey[],
  context: RunContext,
): WindowColumn[] {
  const taken = new Set([...schema.columnNames, ...asked.map(({ as }) => as)]);
  return asked.flatMap(({ op, column: named, size, as }, at) => {
    const column = op === 'row number' ? '' : named;
    if (column === '' && op !== 'row number' && !(isRank(op) && orderBy.length > 0)) {
      context.warn(`"${op}" needs a column${isRank(op) ? ' or an order' : ''}, so it is left out.`);
      return [];
    }
    if (as !== '' && asked.findIndex((other) => other.as === as) < at)
      throw new Error(`Two new columns are named "${as}". Rename one.`);
    const rows = isRolling(op) ? (size ?? ROLLING_ROWS) : looksAway(op) ? (size ?? 1) : 1;
    if (!Number.isInteger(rows) || rows < 1 || rows > 1e9)
      throw new Error(`The size of "${op}" is a whole number from 1 to a billion, not ${rows}.`);
    const name = as || freeName([...op.split(' '), column].filter(Boolean).join('_'), taken);
    taken.add(name);
    return { op, column, size: rows, as: name };
  });
}

export class WindowOp extends Operator<WindowOp> {
  static displayName = 'Window';
  static description =
    'Add rolling means, running totals, ranks, changes or shares, within each group. Rows keep their order.';
  static category = 'Table';
  static keywords = [...WINDOW_OPS, 'percentage', 'smooth'];

  createInputs() {
    return {
      data: anyTableInput(),
      partitionBy: new ColumnsField({
        label: 'For each',
        description: 'The columns whose values make a group. With none, the whole table is one.',
      }),
      orderBy: sortKeysInput({
        label: 'In order of',
        description:
          "The order within a group, each `{column, order}`. Ties, or all rows if there is none, are taken in the table's order.",
      }),
      columns: new RecordsField<Asked>(
        'column',
        [
          { key: 'op', label: 'Calculation', kind: 'choice', values: WINDOW_OPS },
          {
            key: 'column',
            label: 'Of column',
            kind: 'column',
            isUsed: ({ op }) => op !== 'row number',
          },
          {
            key: 'size',
            label: 'Rows',
            kind: 'number',
            placeholder: ({ op }) => (isRolling(op) ? `${ROLLING_ROWS} rows` : '1 row'),
            isUsed: ({ op }) => isRolling(op) || looksAway(op),
          },
          { key: 'as', label: 'Name', kind: 'text', placeholder: 'name' },
        ],
        {
          primary: true,
          description: `Each is \`{op, column, size, as}\`, where \`op\` is ${WINDOW_OPS.join(', ')}. \`size\` counts rows.`,
        },
      ),
      fullWindows: new BooleanField(false, {
        label: 'Full windows only',
        primary: false,
        description:
          'Leave a rolling result missing unless its window has `size` values, as pandas does.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The same rows in the same order, with the new columns.');
  }

  execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { data, partitionBy, fullWindows } = inputs;
    const schema = schemaOf(data);
    if (schema.columns.length === 0) return { data };
    const orderBy = inputs.orderBy.filter(({ column }) => column !== '');
    const columns = completed(inputs.columns, schema, orderBy, context);
    if (columns.length === 0) return { data };
    const compared = columns.filter(({ op }) => /rank|min|max/.test(op));
    warnOfNumberText(
      data,
      [...orderBy, ...compared].map(({ column }) => column),
      context,
    );
    for (const { op, column, as } of columns) {
      if (!isRank(op)) continue;
      const [key] = rankKeys(column, orderBy);
      const end = key.order === 'asc' ? 'lowest' : 'highest';
      context.note(`In "${as}", 1 is the ${end} "${key.column}".`);
    }
    if (!fullWindows && columns.some(({ op, size }) => isRolling(op) && size > 1))
      context.note('The first windows of a group have fewer rows.');
    if (orderBy.length === 0 && columns.some(({ op }) => !isRank(op) && op !== 'share of total'))
      context.note("No order is chosen, so rows are taken in the table's order.");
    const step = { kind: 'window', partitionBy, orderBy, columns, fullWindows } as const;
    return asData(runStep([data], step, inputs, context));
  }
}

export class TopNOp extends Operator<TopNOp> {
  static displayName = 'Top N';
  static description =
    'Keep the rows with the highest or lowest values of a column, overall or in each group.';
  static category = 'Table';
  static keywords = ['bottom', 'best', 'worst', 'highest', 'lowest'];

  createInputs() {
    return {
      data: anyTableInput(),
      column: new ColumnField('', {
        label: 'By',
        description: 'The column to compare. A row where it is missing is never kept.',
      }),
      keep: new EnumField('highest', {
        values: ['highest', 'lowest'],
        description: 'Which end is best.',
      }),
      count: new NumberField(10, {
        min: 0,
        softMax: 50,
        step: 1,
        primary: true,
        description: 'How many rows to keep of each group.',
      }),
      partitionBy: new ColumnsField({
        label: 'For each',
        primary: true,
        description: 'The columns whose values make a group. With none, the whole table is one.',
      }),
      ties: new EnumField('first', {
        values: ['first', 'all'],
        description:
          'Of rows that tie for the last place, keep the first in the table, or all, which may give more than `count`.',
      }),
      ...runOnInput(),
    };
  }

  createOutputs() {
    return anyTableOutput('The kept rows, group by group, with the best first.');
  }

  execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { data, column, keep, partitionBy, ties, runOn } = inputs;
    if (schemaOf(data).columns.length === 0) return { data };
    if (column === '') {
      context.warn('No column is chosen to compare by, so all rows are kept.');
      return { data };
    }
    warnOfNumberText(data, [column], context);
    const key = { column, order: keep === 'highest' ? 'desc' : 'asc' } as const;
    const count = Math.min(Math.trunc(inputs.count), Number.MAX_SAFE_INTEGER);
    const step = { kind: 'top', key, count, partitionBy, ties } as const;
    return asData(runStep([data], step, { runOn, reduces: true }, context));
  }
}
