import {
  EnumField,
  ListField,
  Operator,
  PortField,
  type ExtractProps,
  type OperatorClass,
  type RunContext,
} from '../../engine';
import { SelectionField } from '../selection/selection';
import { BrushableHistogramOp } from './brushable-histogram';
import { MarkChart } from './chart';
import {
  dataField,
  frameFields,
  lookFields,
  markFields,
  type Frame,
  type Look,
  type MarkProps,
} from './fields';
import { makeMark, MARKS, recipeOf, type ChartType } from './make';
import type { Mark } from './mark';

/** Marks that share axes cannot each choose a scale, so `auto` is linear for them. */
const SHARED_FRAME: Frame = {
  xScale: 'linear',
  yScale: 'linear',
  xDomain: [null, null],
  yDomain: [null, null],
};

const chartOutputs = () => ({
  chart: new PortField<MarkChart>('chart', { description: 'The chart, for an Out node.' }),
  selection: new SelectionField({ description: 'The selection, for Filter by Selection.' }),
});

function split<Inputs extends Frame & Look>(inputs: Inputs) {
  const { title, xLabel, yLabel, width, height, selection, ...others } = inputs;
  const { xScale, yScale, xDomain, yDomain, ...rest } = others;
  return {
    look: { title, xLabel, yLabel, width, height, selection },
    frame: { xScale, yScale, xDomain, yDomain },
    rest,
  };
}

/** Keeps the latest marks. A brush changes only the selection, and must not bin the rows again. */
function keepingMarks() {
  let latest: { from: unknown[]; marks: Mark[] } | undefined;
  return async (from: unknown[], make: () => Promise<Mark[]>): Promise<Mark[]> => {
    if (latest?.from.length !== from.length || latest.from.some((value, at) => value !== from[at]))
      latest = { from, marks: await make() };
    return latest.marks;
  };
}

export class ChartOp extends Operator<ChartOp> {
  static displayName = 'Chart';
  static description =
    'Draw a bar, histogram, scatter, line, area, box or heatmap chart, with no code. Drag or click in it to select rows.';
  static category = 'Chart';
  static keywords = [...Object.keys(MARKS), 'plot', 'graph', 'brush'];
  static mirrors = { selection: 'selection' };

  private readonly marksFor = keepingMarks();

  createInputs() {
    const chartType = new EnumField('bar', {
      values: Object.keys(MARKS) as ChartType[],
      description: 'The kind of chart.',
    });
    return { ...dataField(), chartType, ...markFields(), ...frameFields(), ...lookFields() };
  }

  createOutputs() {
    return chartOutputs();
  }

  async execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { look, frame, rest } = split(inputs);
    const { chartType: type, ...props } = rest;
    const { data, allData, ...settings } = props;
    const marks = await this.marksFor(
      [data, allData, JSON.stringify([type, settings, frame])],
      async () => [await makeMark({ type, props, frame }, context)],
    );
    if (recipeOf(marks[0])?.inKernel) context.ranOn('kernel');
    if (props.sizeField && type !== 'scatter')
      context.warn('Only a scatter plot shows "sizeField". Clear it, or change "chartType".');
    return { chart: new MarkChart(this.id, marks, look) };
  }
}

export class LayeredChartOp extends Operator<LayeredChartOp> {
  static displayName = 'Layered Chart';
  static description =
    'Draw several marks on one pair of axes. Later marks draw over earlier ones.';
  static category = 'Chart';
  static keywords = ['compose', 'combine', 'overlay', 'marks'];
  static mirrors = { selection: 'selection' };

  private readonly marksFor = keepingMarks();

  createInputs() {
    const marks = new ListField(new PortField<Mark>('mark'), {
      description: 'One edge from each mark. Selections are of the first.',
    });
    return { marks, ...frameFields(), ...lookFields() };
  }

  createOutputs() {
    return chartOutputs();
  }

  async execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    const { look, frame: asked, rest } = split(inputs);
    const given = rest.marks;
    const isMark = (value: Mark | null): value is Mark => typeof value?.draw === 'function';
    if (given.length === 0 || !given.every(isMark))
      throw new Error('Connect mark nodes, such as Line Mark, to "marks".');
    const shared = (scale: Frame['xScale']) => (scale === 'auto' ? 'linear' : scale);
    const frame = { ...asked, xScale: shared(asked.xScale), yScale: shared(asked.yScale) };
    const key = JSON.stringify(frame);
    const framed = (mark: Mark): Mark | Promise<Mark> => {
      const recipe = recipeOf(mark);
      const fits = !recipe || JSON.stringify(recipe.frame) === key;
      return fits ? mark : makeMark({ ...recipe, frame }, context);
    };
    const marks = await this.marksFor([key, ...given], () => Promise.all(given.map(framed)));
    return { chart: new MarkChart(this.id, marks, look) };
  }
}

function markOperator(type: ChartType, displayName: string, what: string): OperatorClass {
  return class MarkOp extends Operator<MarkOp> {
    static displayName = displayName;
    static description = `${what}, as one layer of a Layered Chart.`;
    static category = 'Chart';

    createInputs() {
      return { ...dataField(), ...markFields() };
    }

    createOutputs() {
      return { mark: new PortField<Mark>('mark', { description: 'For a Layered Chart.' }) };
    }

    async execute(props: MarkProps, context: RunContext) {
      return { mark: await makeMark({ type, props, frame: SHARED_FRAME }, context) };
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
