import { inSlices, type RunContext } from '../../engine';
import { isContinuous, isTemporal, tallyBy, weightsOf } from '../../scales';
import type { Table } from '../../table';
import { schemaOf } from '../../table/deferred';
import { colorsFor, paletteFor } from '../color/column-colors';
import { unfilteredOf } from '../selection/link-views';
import { isInKernel } from '../table/placing';
import { tablesFor } from '../table/summary';
import { barMark, histogramMark } from './bars';
import { boxMark } from './box';
import { scatterMark } from './dots';
import { distinctNumbers, USUAL_COLORS } from './encoding';
import type { Frame, MarkProps, MarkSettings } from './fields';
import { fitOf, MAX_DOTS, unitFit } from './fit';
import { heatmapMark } from './heatmap';
import { areaMark, lineMark } from './lines';
import type { Mark, MarkInputs } from './mark';
import { rolesOf } from './roles';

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

/** Each look at a summary can narrow an axis some twenty times. */
const MAX_LOOKS = 4;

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
  const allData = wired && schemaOf(wired).columns.length > 0 ? wired : unfilteredOf(given);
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
  const hasWhole = allData && allData !== given;
  const isSummed =
    isInKernel(given) && (type !== 'scatter' || (await given.count(context)) > MAX_DOTS);
  const fields = [xField, yField, colorField, facetField, sizeField].filter(Boolean);
  const tablesWith = (fits: MarkInputs['fits']): Promise<Table[]> =>
    tablesFor(
      hasWhole ? [given, allData] : [given],
      fields,
      isSummed ? rolesOf(type, settings, fits, schema) : undefined,
      context,
    );

  // A summary shows where the rows crowd, and the kernel is then asked for finer bins there.
  let fits = { x: unitFit(settings, 'x'), y: {} };
  let [data, all = data] = await tablesWith(fits);
  for (let look = 0, seen; look < MAX_LOOKS && all !== seen; look++) {
    seen = all;
    fits = { x: fitOf(type, settings, all, 'x'), y: fitOf(type, settings, all, 'y') };
    if (weightsOf(all)) [data, all = data] = await tablesWith(fits);
  }

  for (const column of [all, data].flatMap((table) => fields.map((name) => table.find(name))))
    if (column?.kind === 'text' || column?.kind === 'category')
      await tallyBy(column, (count, step) => inSlices(count, context.signal, step));
  const colors = await colorsOf(type, settings, all, context);
  const mark = MARKS[type]({ ...settings, data, all, fits, colors });
  recipes.set(mark, { ...recipe, inKernel: !!weightsOf(data) });
  return mark;
}
