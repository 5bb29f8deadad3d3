import { z } from 'zod';
import { ColumnField, JsonField, NumberField, PortField, TableField } from '../../engine';
import { binsOf, extentOf, NOWHERE, requireNumbers, type Bins } from '../../scales';
import { Column, Table } from '../../table';
import { defineOperator } from '../define';
import { runStep } from '../table/placing';
import { SelectionField, type Selection } from '../selection/selection';
import { histogramMark } from './bars';
import { MarkChart } from './chart';
import { defaultsOf, frameFields, lookFields, markFields } from './fields';
import type { Mark } from './mark';

const OPEN = null as unknown as number;
const endField = (description: string) =>
  new NumberField(OPEN, { optional: true, primary: true, description });

function binTable(column: Column, { size, edges, code }: Bins): Table {
  const all = column.numbers();
  const values = Array.from({ length: size }, (): number[] => []);
  code(column).forEach((bin, row) => bin !== NOWHERE && values[bin].push(all[row]));
  const columns = {
    x0: edges.slice(0, -1),
    x1: edges.slice(1),
    count: values.map(({ length }) => length),
    values,
  };
  return new Table(Object.entries(columns).map(([name, cells]) => Column.fromValues(name, cells)));
}

const latest = new WeakMap<Column, { bins: number; mark: Mark; binData: Table }>();

/** Kept, since a brush must not bin the rows again. */
function binned(data: Table, column: Column, bins: number) {
  const known = latest.get(column);
  if (known?.bins === bins) return known;
  const settings = {
    ...defaultsOf({ ...markFields(), ...frameFields() }),
    xField: column.name,
    bins,
  };
  const mark = histogramMark({ ...settings, data, all: data, fits: { x: {}, y: {} } });
  const made = { bins, mark, binData: binTable(column, binsOf(column, bins)) };
  latest.set(column, made);
  return made;
}

export const BrushableHistogramOp = defineOperator({
  displayName: 'Histogram Filter',
  description: 'Keep the rows in a range of a column: typed, or dragged across its histogram.',
  category: 'Chart',
  keywords: ['brushable', 'brush', 'range', 'bins'],
  inputs: () => ({
    data: new TableField({ description: 'The rows.' }),
    field: new ColumnField('', { description: 'A column of numbers or times.' }),
    brushMin: endField('The least value to keep. Left empty, there is none.'),
    brushMax: endField('The greatest value to keep.'),
    binCount: new NumberField(20, {
      description: 'About how many bins. Edges are rounded.',
      accessor: false,
      min: 5,
      max: 100,
      step: 1,
      primary: false,
    }),
    selection: new SelectionField({
      primary: false,
      description: 'What was brushed in the chart. It counts in place of the typed range.',
    }),
  }),
  outputs: () => ({
    filteredData: new TableField({ description: 'The rows in the range, with both its ends.' }),
    chart: new PortField<MarkChart>('chart', { description: 'The histogram, for an Out node.' }),
    binData: new TableField({ description: 'Of all rows: `x0`, `x1`, `count` and `values`.' }),
    extent: new JsonField(z.array(z.number()).length(2).nullable(), null, {
      expected: '2 numbers',
      description: "The column's least and greatest values.",
    }),
  }),
  async execute({ data, field, brushMin, brushMax, binCount, selection: brushed }, context) {
    if (!field) throw new Error('Choose a column for "field".');
    const column = data.column(field);
    requireNumbers(column, 'A histogram');
    const extent = extentOf(column);
    const [min, max] = [brushMin ?? extent[0], brushMax ?? extent[1]];
    const typed: Selection =
      brushMin == null && brushMax == null ? [] : [{ type: 'range', column: field, min, max }];
    const own = brushed.filter((clause) => 'column' in clause && clause.column === field);
    const selection = own.length > 0 ? own : typed;
    const { mark, binData } = binned(data, column, binCount);
    const look = { ...defaultsOf(lookFields()), height: 180, selection };
    const step = { kind: 'select', clauses: selection } as const;
    return {
      filteredData: selection.length > 0 ? await runStep([data], step, {}, context) : data,
      chart: new MarkChart(context.path, [mark], look),
      binData,
      extent,
    };
  },
});
