import { z } from 'zod';
import {
  AnyField,
  ColumnField,
  isAccessor,
  JsonField,
  NumberField,
  Operator,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { isDate, isRow, Table } from '../../table';
import { DeferredTable } from '../../table/deferred';
import { finiteExtent } from '../../table/relational/bin';
import { withExtremes } from './placing';

const asNumber = (value: unknown): number =>
  typeof value === 'number' || typeof value === 'bigint' || isDate(value) ? Number(value) : NaN;

export class ExtentOp extends Operator<ExtentOp> {
  static displayName = 'Extent';
  static description =
    'Find the least and greatest of a column or a list. Missing and infinite values are skipped; times are in milliseconds.';
  static category = 'Table';
  static keywords = ['min', 'max', 'range', 'domain'];

  createInputs() {
    return {
      data: new AnyField<unknown>([], {
        description: 'A table, a list of rows, or a list of numbers.',
        deferred: true,
      }),
      columnName: new ColumnField('', { description: 'The column to measure.' }),
      accessor: new AnyField<unknown>(null, {
        accessor: true,
        description: 'Gives the number of each row, in place of a column.',
      }),
    };
  }

  createOutputs() {
    return {
      min: new NumberField(0, { description: 'The least, or 0 if there are none.' }),
      max: new NumberField(0, { description: 'The greatest, or 0 if there are none.' }),
      extent: new JsonField(
        z.object({ x: z.number(), y: z.number() }),
        { x: 0, y: 0 },
        { kind: 'vec2', description: 'Both: `x` is the least and `y` the greatest.' },
      ),
    };
  }

  execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { data, columnName, accessor } = inputs;
    const measure = (rows: unknown) => {
      const [min, max] = finiteExtent(numbersOf({ ...inputs, data: rows })) ?? [0, 0];
      return { min, max, extent: { x: min, y: max } };
    };
    if (!(data instanceof DeferredTable)) return measure(data);
    const isOfColumn = columnName !== '' && !isAccessor(accessor);
    return (isOfColumn ? withExtremes(data, columnName, context) : data.collect(context)).then(
      measure,
    );
  }
}

function numbersOf({
  data,
  columnName,
  accessor,
}: ExtractProps<ExtentOp['inputs']>): ArrayLike<number> {
  if (Array.isArray(data) && (isAccessor(accessor) || !data.some(isRow))) {
    return data.map((item, index) =>
      asNumber(isAccessor(accessor) ? accessor(item, { index, data }) : item),
    );
  }
  const table = Table.from(data);
  if (isAccessor(accessor)) {
    const cursor = table.cursor();
    return Float64Array.from({ length: table.numRows }, (_, index) => {
      cursor.moveTo(index);
      return asNumber(accessor(cursor.row, { index, data: table }));
    });
  }
  if (columnName === '' && table.columns.length !== 1)
    throw new Error('Choose a column, or connect an accessor.');
  const column = columnName ? table.column(columnName) : table.columns[0];
  if (['text', 'list', 'struct', 'binary', 'geometry'].includes(column.kind)) {
    throw new Error(
      `"${column.name}" holds ${column.kind} values, not numbers or times.${column.kind === 'text' ? ' Convert it with a Columns node.' : ''}`,
    );
  }
  return column.numbers();
}
