// Decides whether a layer's rows stay in the kernel, and if so makes the layer that stands for them.
import { isAccessor, type Accessor, type Fields, type RunContext } from '../../../engine';
import { coordinateColumns, formatCount } from '../../../scales';
import type { Table } from '../../../table';
import type { DeferredTable } from '../../../table/deferred';
import { isComparable } from '../../../table/steps/conditions';
import { limitsOf } from '../../python/access';
import type { ScaleContext } from '../attribute';
import { columnsUsed } from '../columns-used';
import { Extent } from '../extent';
import { glimpseOf, strayHint } from '../placing';
import type { LayerParts, MapLayer, Props } from '../layer';
import { isColumnBinding, isColumnsBinding, RowField } from '../row-fields';
import { foretell, rootOf, type Place } from './ask';
import type { Dots } from './dots';
import { RemoteRows } from './remote-rows';
import { likenessOf, surveyOf, surveysOf, type Source, type Survey } from './survey';
import { wholeColumns } from './whole-columns';

const MAX_DOTS = 100_000;
/** As many as a tooltip has room for. */
const TOOLTIP_COLUMNS = 14;
const WEIGHTS = ['getWeight', 'getColorWeight', 'getElevationWeight'];

/** An operator's way from inputs to a layer. `stand` has the parts that its table cannot tell, and the true inputs. */
export type Build = (
  inputs: Props,
  context: ScaleContext,
  stand?: { parts: Partial<LayerParts>; inputs: Props },
) => Promise<MapLayer>;

/** The columns of `[d.lng, d.lat]`. */
function columnsPaired({ label = '' }: Accessor): string[] | undefined {
  const column = String.raw`\s*d(?:\.([\w$]+)|\[["']([^"'\\]+)["']\])\s*`;
  const found = new RegExp(`^\\[${column},${column}\\]$`).exec(label);
  return found ? [found[1] ?? found[2], found[3] ?? found[4]] : undefined;
}

function placeOf(table: DeferredTable, position: unknown): Place | undefined {
  const sample = glimpseOf(table);
  const own = position == null && !sample.geometry ? coordinateColumns(sample) : undefined;
  const names = isColumnsBinding(position)
    ? position.columns
    : isAccessor(position)
      ? columnsPaired(position)
      : own;
  return names?.slice(0, 2).every((name) => holdsNumbers(sample, name))
    ? [names[0], names[1]]
    : undefined;
}

function holdsNumbers(schema: Table, name: string): boolean {
  const column = schema.column(name);
  return isComparable(column) && /^(number|integer|boolean)$/.test(column.kind);
}

/** What would have to change for the kernel to count a layer's rows. */
function obstacleTo(table: DeferredTable, given: Props): string | undefined {
  if (!placeOf(table, given.getPosition)) return '"getPosition" is two columns of numbers';
  if (given.coordinateSystem !== 'default') return 'the places are in degrees';
  if ((given.extensions as unknown[]).flat().length > 0) return 'the layer has no extension';
  const misfit = WEIGHTS.find((name) => {
    const weight = given[name];
    return isColumnBinding(weight)
      ? !holdsNumbers(table.schema, weight.column)
      : isAccessor(weight);
  });
  return misfit && `"${misfit}" is a column of numbers, which a Formula can make`;
}

function report(
  { total, weighed, placed }: Survey,
  { table, place, weight }: Source,
  context: RunContext,
) {
  const [all, unweighed, unplaced] = [total, total - weighed, weighed - placed].map(formatCount);
  // Swapped or projected coordinates show in any few rows.
  const [seen, extent] = [glimpseOf(table), new Extent()];
  const [xs = [], ys = []] = place.map((name) => seen.find(name)?.numbers());
  Array.from(xs).forEach((x, row) => extent.add(x, ys[row]));
  const hint = extent.stray ? ` ${strayHint(extent.stray)}` : '';
  if (weighed < total)
    context.warn(`Rows with no "${weight}" are left out: ${unweighed} of ${all}.`);
  if (placed === 0 && weighed > 0)
    throw new Error(
      `No row has a position.${hint || ' "getPosition" must give [longitude, latitude].'}`,
    );
  if (placed < weighed)
    context.warn(
      `Rows with no usable position are not drawn: ${unplaced} of ${formatCount(weighed)}.${hint}`,
    );
}

function dotsOf(
  { table, place }: Source,
  survey: Survey,
  given: Props,
  build: Build,
  context: RunContext,
): Dots {
  const { sample } = table.recipe;
  const plain = sample.columns.filter(({ kind }) => !/^(geometry|binary)$/.test(kind));
  const told = (given.tooltip as unknown[]).length > 0 ? [] : plain.slice(0, TOOLTIP_COLUMNS);
  const wanted = new Set([
    ...place,
    ...columnsUsed(sample, given),
    ...told.map(({ name }) => name),
  ]);
  const most = Math.min(MAX_DOTS, limitsOf(context).rows);
  const getPosition = isColumnsBinding(given.getPosition) ? given.getPosition : { columns: place };
  return {
    most,
    columns: sample.columnNames.filter((name) => wanted.has(name)),
    async build(data, watcher) {
      const columns = await wholeColumns(
        table,
        Object.values(given).filter(isColumnBinding),
        watcher,
      );
      const warnings: string[] = [];
      // The node's run is over, and what is said of these rows holds for this view alone.
      const own: ScaleContext = Object.create(context, {
        signal: { value: watcher.signal },
        progress: { value: watcher.progress },
        warn: { value: (text: string) => warnings.push(text) },
        whole: { value: { columns, numRows: most, bounds: survey.bounds } },
      });
      const layer = await build({ ...given, data, getPosition }, own);
      return layer.with({ excerpt: { numRows: survey.placed, remark: warnings.join(' ') } });
    },
  };
}

/** The sources of Scatterplots that have had too many rows. They do not change their way as a filter is dragged. */
const crowded = new WeakMap<object, Set<string>>();

async function isCrowded(table: DeferredTable, context: RunContext): Promise<boolean> {
  const paths = crowded.get(rootOf(table)) ?? new Set<string>();
  if (!paths.has(context.path) && (await table.count(context)) <= limitsOf(context).rows)
    return false;
  crowded.set(rootOf(table), paths.add(context.path));
  return true;
}

/** Undefined if the rows are to be fetched. */
export async function layerInKernel(
  type: string,
  fields: Fields,
  given: Props,
  build: Build,
  context: RunContext,
): Promise<MapLayer | undefined> {
  const table = given.data as DeferredTable;
  const isDots = type === 'ScatterplotLayer';
  const obstacle = obstacleTo(table, given);
  if (obstacle) {
    const { engine, maxRows } = table.recipe.origin;
    const count = await table.count(context);
    if (count > maxRows)
      throw new Error(
        `${engine} has ${formatCount(count)} rows, which is too many for the browser. It can count them for the map itself if ${obstacle}.`,
      );
    if (count > limitsOf(context).rows)
      context.note(`Every row is fetched. They stay in the kernel if ${obstacle}.`);
    return undefined;
  }
  if (isDots && !(await isCrowded(table, context))) return undefined;

  const { selectBy, labelBy, tooltip } = given as Record<string, string> &
    Pick<LayerParts, 'tooltip'>;
  for (const name of [selectBy, labelBy, ...(tooltip ?? []).map(({ column }) => column)])
    if (name) table.schema.column(name);
  const weight = given.getColorWeight ?? given.getWeight;
  const isWeighed =
    (given.colorAggregation ?? given.aggregation) !== 'COUNT' && isColumnBinding(weight);
  const place = placeOf(table, given.getPosition) as Place;
  const source = { table, place, weight: isWeighed ? weight.column : undefined };
  context.ranOn('kernel');
  foretell(table, context.path, surveysOf(source));
  const survey = await surveyOf(source, context.path, context);
  report(survey, source, context);

  const dots = isDots ? dotsOf(source, survey, given, build, context) : undefined;
  const likeness = likenessOf(survey, place);
  const constants = Object.entries(given).map(([name, value]) => {
    const isPerRow =
      fields[name] instanceof RowField && (isAccessor(value) || isColumnBinding(value));
    return [name, isPerRow ? fields[name].defaultValue : value];
  });
  const layer = await build(
    {
      ...Object.fromEntries(constants),
      data: survey.placed > 0 ? likeness : likeness.slice(0, 0),
      getPosition: { columns: place },
      ...{ selectBy: '', labelBy: '', tooltip: [] },
    },
    context,
    {
      inputs: given,
      parts: {
        remote: new RemoteRows(source, survey, given, dots),
        bounds: survey.outline.bounds,
        selectBy: selectBy || undefined,
        ...(isDots && { summary: 'count' }),
      },
    },
  );
  return layer.with({ bounds: survey.bounds });
}
