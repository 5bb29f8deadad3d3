import { z } from 'zod';
import { inSlices, type RunContext } from '../../engine';
import {
  COLOR_SCALES,
  holdsLabels,
  isContinuous,
  MAX_CLASSES,
  numberColors,
  paletteOf,
  requireNumeric,
  setWeights,
  SMOOTH_SCHEMES,
  spreadOf,
  tally,
  tallyBy,
  type ColorOptions,
  type NumberColors,
  type Palette,
} from '../../scales';
import { Table, type Column } from '../../table';
import {
  canPush,
  DeferredTable,
  derive,
  isInKernel,
  schemaOf,
  type AnyTable,
} from '../../table/deferred';
import { unfilteredOf } from '../selection/link-views';
import { warnOfNumberText } from '../table/number-text';

export const COLOR_OPTIONS = z
  .strictObject({
    scale: z.enum(COLOR_SCALES),
    scheme: z.enum(SMOOTH_SCHEMES),
    reverse: z.boolean(),
    domain: z.tuple([z.number(), z.number()]),
    classes: z.int().min(2).max(MAX_CLASSES),
    breaks: z
      .array(z.number())
      .min(1)
      .max(MAX_CLASSES - 1),
  })
  .partial();

/** The kernel is not asked for more labels than this. */
const MAX_LABELS = 5000;
const ROWS = 'graphcell: rows';

const counted = new WeakMap<DeferredTable, Map<string, Column | undefined>>();

/** A column with the same values, and as many of each. Undefined if the kernel has too many. */
async function valuesIn(
  table: AnyTable,
  name: string,
  context: RunContext,
): Promise<Column | undefined> {
  if (table instanceof Table) return table.column(name);
  if (table.recipe.place === 'browser' || table.collected)
    return (await table.fetch([name], context)).column(name);
  const known = counted.get(table) ?? new Map<string, Column | undefined>();
  counted.set(table, known);
  const groups = {
    kind: 'group',
    keys: [name],
    aggregates: [{ op: 'count', column: '', as: ROWS }],
  } as const;
  if (!known.has(name) && canPush([table], groups)) {
    const result = await (
      await derive([table], groups, 'kernel')
    ).collectIfSmall(MAX_LABELS, context);
    if (result) setWeights(result, { rows: result.column(ROWS).numbers(), blurred: [] });
    known.set(name, result?.column(name));
  }
  return known.get(name);
}

const tallied = (column: Column, { signal }: RunContext): Promise<void> =>
  tallyBy(column, (count, step) => inSlices(count, signal, step));

/** The tables upstream that have a column of this name, the nearest first. */
const tablesWith = (name: string, context: RunContext): AnyTable[] =>
  context
    .upstreamValues()
    .filter((value) => value instanceof Table || value instanceof DeferredTable)
    .filter((table) => schemaOf(table).find(name));

/** A linked view keeps its scale while others filter it, so that a row keeps its colour. */
async function beforeLinking(column: Column, context: RunContext): Promise<Column> {
  const [given] = tablesWith(column.name, context);
  const whole = given && unfilteredOf(given);
  const isAtHand = whole && whole !== given && !isInKernel(whole);
  return (isAtHand && (await valuesIn(whole, column.name, context))) || column;
}

/**
 * The column as it was before any filter: the farthest one upstream of that name which has all its
 * values. Undefined if its few whole numbers are there among many.
 */
async function unfiltered(
  shown: Column,
  isChosen: boolean,
  context: RunContext,
): Promise<Column | undefined> {
  const tables = tablesWith(shown.name, context);
  // A step in the kernel would cost a query at each change, and its source has what it has.
  const source = tables.findLast((table) => table instanceof DeferredTable);
  let all = shown;
  await tallied(shown, context);
  for (const table of tables.filter((one) => one instanceof Table || one === source)) {
    if (isContinuous(schemaOf(table).column(shown.name)) !== isContinuous(shown)) continue;
    const column = await valuesIn(table, shown.name, context);
    if (!isChosen && isContinuous(shown) && !(column && holdsLabels(column))) return undefined;
    if (!column) continue;
    await tallied(column, context);
    const cells = new Set(tally(column).cells).add(null);
    if (tally(all).cells.every((cell) => cells.has(cell))) all = column;
  }
  return all;
}

/** Colours for a column's values as categories. Each has the same one in every view of its source. */
export async function paletteFor(
  column: Column,
  options: ColorOptions,
  context: RunContext,
): Promise<Palette> {
  return paletteOf((await unfiltered(column, true, context)) ?? column, column, options);
}

/** The colours that suit a column, or that were chosen for it: a palette for labels, and a scale for amounts. */
export async function colorsFor(
  column: Column,
  options: ColorOptions,
  context: RunContext,
): Promise<{ palette: Palette } | NumberColors> {
  const { scale, domain, classes, breaks } = options;
  if (scale === 'categorical') return { palette: await paletteFor(column, options, context) };
  const isOpen = !scale && (!isContinuous(column) || !(domain || classes || breaks));
  const all = isOpen && holdsLabels(column) && (await unfiltered(column, false, context));
  if (all && tally(all).cells.length > MAX_CLASSES)
    warnOfNumberText(new Table([column]), [column.name], context);
  if (all) return { palette: paletteOf(all, column, options) };
  const amounts = await beforeLinking(requireNumeric(column, 'This colour scale'), context);
  return numberColors(column.name, spreadOf(amounts), options);
}
