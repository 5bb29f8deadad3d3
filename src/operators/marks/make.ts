import { inSlices, type RunContext } from '../../engine';
import { isContinuous, isTemporal, tallyBy, weightsOf } from '../../scales';
import type { Table } from '../../table';
import { schemaOf } from '../../table/deferred';
import { colorsFor, paletteFor } from '../color/column-colors';
import { unfilteredOf } from '../selection/link-views';
import { isInKernel } from '../table/placing';
import { barMark, histogramMark } from './bars';
import { boxMark } from './box';
import { scatterMark } from './dots';
import { distinctNumbers, USUAL_COLORS } from './encoding';
import type { Frame, MarkProps, MarkSettings } from './fields';
import { heatmapMark } from './heatmap';
import { areaMark, lineMark } from './lines';
import type { Mark, MarkInputs } from './mark';
import { tablesFor } from './tables';

export const MARKS = {
  bar: barMark,
  histogram: (inputs: MarkInputs) => histogramMark(inputs),
  scatter: scatterMark,
  line: lineMark,
  area: areaMark,
  box: boxMark,
  heatmap: (inputs: MarkInputs) => heatmapMark(inputs),
};
export type ChartType = keyof typeof MARKS;

export interface Recipe {
  readonly type: ChartType;
  readonly props: MarkProps;
  readonly frame: Frame;
}

const recipes = new WeakMap<Mark, Recipe & { inKernel: boolean }>();

/** What a mark was made from, so that a layered chart can make it again for its own axes. */
export const recipeOf = (mark: Mark) => recipes.get(mark);

async function colorsOf(
  type: ChartType,
  { colorField, colorScale }: MarkSettings,
  all: Table,
  context: RunContext,
): Promise<MarkInputs['colors']> {
  if (!colorField) return undefined;
  const column = all.column(colorField);
  const { scale, classes, breaks } = colorScale;
  if (type === 'scatter') return colorsFor(column, colorScale, context);
  const isFew = (): boolean =>
    type !== 'heatmap' && !(scale ?? classes ?? breaks) && !!distinctNumbers(column, USUAL_COLORS);
  return !isContinuous(column) || scale === 'categorical' || isFew()
    ? { palette: await paletteFor(column, colorScale, context) }
    : undefined;
}

export async function makeMark(recipe: Recipe, context: RunContext): Promise<Mark> {
  const { type, props, frame } = recipe;
  const { data: given, allData: wired, ...own } = props;
  const whole = wired && schemaOf(wired).columns.length > 0 ? wired : unfilteredOf(given);
  const settings = { ...own, ...frame };
  const { xField, yField, colorField, facetField, sizeField, timeUnit } = settings;
  const schema = schemaOf(given);
  if (schema.columns.length === 0) throw new Error('Connect a table to "data".');
  if (timeUnit !== 'auto' && xField && !isTemporal(schema.column(xField)))
    throw new Error(
      `"timeUnit" needs times on x, but "${xField}" holds ${schema.column(xField).kind}. Cast the column, or set "timeUnit" to auto.`,
    );
  if (timeUnit !== 'auto' && type === 'scatter')
    throw new Error(
      'A scatter plot shows each time as it is. Set "timeUnit" to auto, or choose a line or a heatmap.',
    );
  const fields = [xField, yField, colorField, facetField, sizeField].filter(Boolean);
  const tables = await tablesFor(type, settings, fields, given, whole, context);
  const { data, all } = tables;
  for (const column of [all, data].flatMap((table) => fields.map((name) => table.find(name))))
    if (column?.kind === 'text' || column?.kind === 'category')
      await tallyBy(column, (count, step) => inSlices(count, context.signal, step));
  const colors = await colorsOf(type, settings, all, context);
  const mark = MARKS[type]({
    ...settings,
    ...tables,
    hasBackdrop: !!whole && whole !== given,
    colors,
  });
  recipes.set(mark, { ...recipe, inKernel: isInKernel(given) && !!weightsOf(data) });
  return mark;
}
