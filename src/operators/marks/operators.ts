import {
  ColorField,
  ColumnField,
  EnumField,
  ListField,
  NumberField,
  inSlices,
  Operator,
  PortField,
  StringField,
  TableField,
  type ExtractProps,
  type OperatorClass,
  type RunContext,
} from '../../engine';
import { tallyBy, weightsOf } from '../../scales';
import { schemaOf, type AnyTable } from '../../table/deferred';
import { SelectionField } from '../selection/selection';
import { anyTableInput, isInKernel } from '../table/placing';
import { barMark, histogramMark } from './bars';
import { boxMark } from './box';
import { BrushableHistogramOp } from './brushable-histogram';
import { MarkChart } from './chart';
import { MAX_DOTS, scatterMark } from './dots';
import { AGGREGATES } from './groups';
import { heatmapMark } from './heatmap';
import { areaMark, lineMark } from './lines';
import type { Mark, MarkInputs } from './mark';
import { rolesOf } from './roles';
import { tablesFor } from './summary';

const MARKS = {
  bar: barMark,
  histogram: histogramMark,
  scatter: scatterMark,
  line: lineMark,
  area: areaMark,
  box: boxMark,
  heatmap: (inputs: MarkInputs) => heatmapMark(inputs),
};
type ChartType = keyof typeof MARKS;

const markFields = () => ({
  xField: new ColumnField('', { primary: true, description: 'The column along the bottom.' }),
  yField: new ColumnField('', {
    description: 'The column up the side. Bars, lines and areas count rows without one.',
  }),
  colorField: new ColumnField('', {
    group: 'Grouping',
    primary: false,
    description: 'The column to colour by, with a legend.',
  }),
  facetField: new ColumnField('', {
    group: 'Grouping',
    primary: false,
    description: 'Draws a small chart for each value of this column.',
  }),
  aggregate: new EnumField('auto', {
    values: ['auto', ...AGGREGATES],
    group: 'Grouping',
    primary: false,
    description:
      'How the rows of one shape are combined. `auto` is the sum for bars, the mean otherwise, and the count with no column.',
  }),
  bins: new NumberField(0, {
    min: 0,
    max: 500,
    step: 1,
    group: 'Grouping',
    primary: false,
    description: 'About how many bins; 0 chooses. Edges are rounded.',
  }),
  allData: new TableField<AnyTable>({
    deferred: true,
    optional: true,
    group: 'Selection',
    primary: false,
    description:
      'The table before filtering. It keeps the axes still, and shows in grey behind bars.',
  }),
  color: new ColorField('#4269d0', {
    group: 'Appearance',
    primary: false,
    description: 'The colour, when no column gives it.',
  }),
});

const chartFields = () => {
  const appearance = { group: 'Appearance', primary: false };
  return {
    title: new StringField('', { ...appearance, description: 'A heading above the chart.' }),
    xLabel: new StringField('', {
      ...appearance,
      description: "The x axis's label, in place of its column's name.",
    }),
    yLabel: new StringField('', { ...appearance, description: "The y axis's label." }),
    yScale: new EnumField('linear', {
      ...appearance,
      values: ['linear', 'log', 'sqrt'],
      description: 'The spacing of numbers on the y axis.',
    }),
    width: new NumberField(0, {
      ...appearance,
      min: 0,
      max: 8000,
      step: 10,
      description: "In pixels; 0 follows the cell's width.",
    }),
    height: new NumberField(280, {
      ...appearance,
      min: 80,
      max: 8000,
      step: 10,
      description: 'In pixels.',
    }),
    selection: new SelectionField({
      group: 'Selection',
      primary: false,
      description: 'What was brushed or clicked in the chart. It is saved with the graph.',
    }),
  };
};

const chartOutputs = () => ({
  chart: new PortField<MarkChart>('chart', { description: 'The chart, for an Out node.' }),
  selection: new SelectionField({ description: 'The selection, for Filter by Selection.' }),
});

const dataField = () => anyTableInput('The rows to draw.');
type MarkProps = ExtractProps<ReturnType<typeof markFields> & { data: TableField<AnyTable> }>;

const binnedInKernel = new WeakSet<Mark>();

async function makeMark(
  type: ChartType,
  { allData, ...inputs }: MarkProps,
  context: RunContext,
): Promise<Mark> {
  const { data: given, xField, yField, colorField, facetField } = inputs;
  if (schemaOf(given).columns.length === 0) throw new Error('Connect a table to "data".');
  const hasWhole = allData !== given && allData && schemaOf(allData).columns.length > 0;
  const isSummed =
    isInKernel(given) && (type !== 'scatter' || (await given.count(context)) > MAX_DOTS);
  const fields = [xField, yField, colorField, facetField].filter(Boolean);
  const [[data, all = data], d3] = await Promise.all([
    tablesFor(
      hasWhole ? [given, allData] : [given],
      fields,
      isSummed ? rolesOf(type, inputs, given.schema) : undefined,
      context,
    ),
    import('d3'),
  ]);
  for (const column of [all, data].flatMap((table) => fields.map((name) => table.find(name))))
    if (column?.kind === 'text' || column?.kind === 'category')
      await tallyBy(column, (count, step) => inSlices(count, context.signal, step));
  const mark = MARKS[type]({ ...inputs, data, all, d3 });
  if (weightsOf(data)) binnedInKernel.add(mark);
  return mark;
}

export class ChartOp extends Operator<ChartOp> {
  static displayName = 'Chart';
  static description =
    'Draw a bar, histogram, scatter, line, area, box or heatmap chart, with no code. Drag or click in it to select rows.';
  static category = 'Chart';
  static keywords = [...Object.keys(MARKS), 'plot', 'graph', 'brush'];
  static mirrors = { selection: 'selection' };

  /** A brush changes only the selection, and must not bin the rows again. */
  private latest?: { from: unknown[]; marks: Mark[] };

  createInputs() {
    const chartType = new EnumField('bar', {
      values: Object.keys(MARKS) as ChartType[],
      description: 'The kind of chart.',
    });
    return { data: dataField(), chartType, ...markFields(), ...chartFields() };
  }

  createOutputs() {
    return chartOutputs();
  }

  async execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { chartType, title, xLabel, yLabel, yScale, width, height, selection, ...props } = inputs;
    const from = [chartType, ...Object.values(props)];
    let { latest } = this;
    if (!latest?.from.every((value, index) => value === from[index])) {
      this.latest = latest = { from, marks: [await makeMark(chartType, props, context)] };
    }
    if (binnedInKernel.has(latest.marks[0])) context.ranOn('kernel');
    return {
      chart: new MarkChart(this.id, latest.marks, {
        title,
        xLabel,
        yLabel,
        yScale,
        width,
        height,
        selection,
      }),
    };
  }
}

export class LayeredChartOp extends Operator<LayeredChartOp> {
  static displayName = 'Layered Chart';
  static description =
    'Draw several marks on one pair of axes. Later marks draw over earlier ones.';
  static category = 'Chart';
  static keywords = ['compose', 'combine', 'overlay', 'marks'];
  static mirrors = { selection: 'selection' };

  createInputs() {
    const marks = new ListField(new PortField<Mark>('mark'), {
      description: 'One edge from each mark. Selections are of the first.',
    });
    return { marks, ...chartFields() };
  }

  createOutputs() {
    return chartOutputs();
  }

  execute({ marks, ...options }: ExtractProps<typeof this.inputs>) {
    const isMark = (value: Mark | null): value is Mark => typeof value?.draw === 'function';
    if (marks.length === 0 || !marks.every(isMark))
      throw new Error('Connect mark nodes, such as Line Mark, to "marks".');
    return { chart: new MarkChart(this.id, marks, options) };
  }
}

function markOperator(type: ChartType, displayName: string, what: string): OperatorClass {
  return class MarkOp extends Operator<MarkOp> {
    static displayName = displayName;
    static description = `${what}, as one layer of a Layered Chart.`;
    static category = 'Chart';

    createInputs() {
      return { data: dataField(), ...markFields() };
    }

    createOutputs() {
      return { mark: new PortField<Mark>('mark', { description: 'For a Layered Chart.' }) };
    }

    async execute(inputs: MarkProps, context: RunContext) {
      return { mark: await makeMark(type, inputs, context) };
    }
  };
}

export const markOperators = {
  BrushableHistogramOp,
  ChartOp,
  LayeredChartOp,
  AreaMarkOp: markOperator('area', 'Area Mark', 'Stacked areas along x'),
  BarMarkOp: markOperator('bar', 'Bar Mark', 'A bar for each category'),
  BoxMarkOp: markOperator('box', 'Box Mark', 'Quartiles and outliers for each category'),
  HeatmapMarkOp: markOperator('heatmap', 'Heatmap Mark', 'A grid of coloured cells'),
  HistogramMarkOp: markOperator(
    'histogram',
    'Histogram Mark',
    'A bar for each bin of numbers or times',
  ),
  LineMarkOp: markOperator('line', 'Line Mark', 'Lines along x'),
  ScatterMarkOp: markOperator('scatter', 'Scatter Mark', 'A dot for each row'),
};
