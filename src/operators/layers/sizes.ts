import { inSlices } from '../../engine';
import {
  formatCount,
  requireNumeric,
  sizeLegend,
  sizesOf,
  spreadOf,
  type Legend,
  type Spread,
  type Transform,
} from '../../scales';
import type { Column, Table } from '../../table';
import { cached, cachedWhenDone, type Attribute, type ScaleContext } from './attribute';
import { metresAcross, type Bounds } from './extent';
import type { Props } from './layer';
import { plainNumbers } from './numbers';
import type { ColumnBinding, SizeShape } from './row-fields';

/** The pixels of a map of the usual size. */
const MAP_AREA = 800 * 400;
/** Among more marks than this none can be told apart, and ordering them would slow a drag. */
const MAX_ORDERED = 100_000;
const ORDER_STEPS = 1024;

/** What the units, multiplier and limits of a size are called: `getPointRadius` has `pointRadiusUnits`. */
const stemOf = (input: string): string => input[3].toLowerCase() + input.slice(4);
/** The size of an icon or a text is its whole height. */
const isDiameter = (input: string): boolean => input.endsWith('Size');

const between = (least: number, value: number, most: number): number =>
  Math.round(Math.max(least, Math.min(most, value)));

/** The sum over all rows of a function of each one's magnitude, as a share of the greatest. */
function sumOfShares({ sorted, min, max }: Spread, count: number, power = 1): number {
  const most = Math.max(-min, max) || 1;
  return (
    (sorted.reduce((sum, value) => sum + Math.abs(value / most) ** power, 0) * count) /
    (sorted.length || 1)
  );
}

export interface SizeInput {
  readonly name: string;
  readonly shape: SizeShape;
  readonly binding: ColumnBinding;
  /** The size of a row with no value, where values are sizes. */
  readonly fallback: number;
  /** All the layer's inputs. */
  readonly inputs: Props;
  /** Of the rows, if they are in degrees. */
  readonly bounds?: Bounds;
}

/** In pixels, or for a height in metres. Many rows get smaller marks, so that all together leave the map in sight. */
function fittingRange(
  { name, shape, bounds }: SizeInput,
  spread: Spread,
  count: number,
): [number, number] {
  if (shape === 'height') return [0, (metresAcross(bounds) || 5000) / 4];
  if (isDiameter(name)) return [10, 40];
  const shares = sumOfShares(spread, count);
  if (shape === 'width') return [count > 500 ? 0.5 : 1, between(8, 120 / Math.sqrt(shares), 14)];
  return [
    count > 1000 ? 1.5 : 2.5,
    between(5, Math.sqrt((MAP_AREA * 0.06) / Math.PI / shares), 28),
  ];
}

/** Why a column's values will not do as the sizes themselves, if they will not. */
function objectionToRaw(
  input: SizeInput,
  spread: Spread,
  count: number,
  fitting: number,
): string | undefined {
  const { name, shape, inputs, bounds } = input;
  const stem = stemOf(name);
  if (spread.sorted.length === 0) return undefined;
  if (spread.min < 0 && shape !== 'height') return 'some are negative';
  const top = spread.max * Number(inputs[`${stem}Scale`] ?? 1);
  const across = count < 3 ? 0 : metresAcross(bounds);
  const [tooLarge, tooSmall] = ['they would bury the map', 'they would be too small to see'];
  if (shape === 'height') {
    if (across > 0 && top > Math.max(across * 1.5, 20_000)) return tooLarge;
    // A building is rightly flat on a map of a region, but a bar is there to be read.
    return 'coverage' in inputs && top < across / 200 ? tooSmall : undefined;
  }
  const limit = Number(inputs[`${stem}MaxPixels`] ?? Infinity);
  if (inputs[`${stem}Units`] !== 'pixels') {
    const middle = (top * spread.sorted[spread.sorted.length >> 1]) / spread.max;
    return inputs[`${stem}Units`] === 'meters' &&
      across > 0 &&
      middle > Math.max(across / 2, 50_000) &&
      limit > 100
      ? tooLarge
      : undefined;
  }
  const pixels = Math.min(top, limit);
  const covered =
    shape === 'width'
      ? 100 * pixels * sumOfShares(spread, count)
      : Math.PI * pixels ** 2 * sumOfShares(spread, count, 2);
  const most = shape === 'width' ? 40 : isDiameter(name) ? 140 : 70;
  if (
    pixels > most ||
    (limit >= top && !isDiameter(name) && covered > MAP_AREA && pixels > 2 * fitting)
  )
    return tooLarge;
  const least = Number(inputs[`${stem}MinPixels`] ?? 0);
  return top > 0 && Math.max(top, least) < (shape === 'width' ? 0.5 : 1.5) ? tooSmall : undefined;
}

async function scaledSizes(
  column: Column,
  sizeOf: (value: number) => number,
  signal: AbortSignal,
): Promise<Attribute> {
  const { values, rows } = column.numbersInPlace();
  const value = new Float32Array(column.length);
  await inSlices(value.length, signal, (from, to) => {
    for (let row = from; row < to; row++) value[row] = sizeOf(values[rows ? rows[row] : row]);
  });
  return { value, size: 1 };
}

export interface BoundSizes {
  readonly attribute: Attribute;
  readonly legend?: Legend;
  /** What the layer's units and limits must be for them. */
  readonly props: Props;
  /** How many rows are negative, and so have the size of their magnitude. */
  readonly negative: number;
}

/** Sizes from a column: scaled if that was asked for, or if the values would not do as they are. */
export async function sizesFor(
  table: Table,
  input: SizeInput,
  context: ScaleContext,
): Promise<BoundSizes> {
  const { name, shape, binding, inputs, fallback } = input;
  const column = requireNumeric(table.column(binding.column), `"${name}"`);
  const { signal, whole } = context;
  const raw = await cachedWhenDone(table, binding, `raw sizes ${fallback}`, () =>
    plainNumbers(column, fallback, signal),
  );
  const spread = spreadOf(whole?.columns.get(binding) ?? column);
  const { numRows } = whole ?? table;
  const stem = stemOf(name);
  const fitting = fittingRange(input, spread, numRows);
  const isChosen = Boolean(binding.scale ?? binding.range ?? binding.domain ?? binding.reverse);
  const objection = isChosen ? undefined : objectionToRaw(input, spread, numRows, fitting[1]);
  const isRaw = binding.scale === 'raw' || (!isChosen && !objection);
  if (binding.scale && !/^(raw|sqrt|linear|log)$/.test(binding.scale))
    throw new Error(`"${name}" has no scale "${binding.scale}". Use sqrt, linear, log or raw.`);
  if (objection)
    context.note(
      `The values of "${column.name}" are scaled, since as sizes ${objection}. Set the scale to "raw" to use them as they are.`,
    );

  const scale = (binding.scale ?? (shape === 'radius' ? 'sqrt' : 'linear')) as Transform;
  const range = binding.range ?? fitting;
  const rawSize = (value: number): number => (Number.isFinite(value) ? value : fallback);
  const { sizeOf, legend } = isRaw
    ? {
        sizeOf: rawSize,
        legend: sizeLegend(
          column.name,
          shape,
          [Math.max(0, spread.min), spread.max],
          rawSize,
          spread.unit,
        ),
      }
    : sizesOf(column.name, shape, spread, { ...binding, scale, range });
  const attribute = isRaw
    ? raw.attribute
    : await cachedWhenDone(table, binding, `sizes ${range}`, () =>
        scaledSizes(column, sizeOf, signal),
      );
  const negative =
    spread.min < 0
      ? (column.numbers() as Float64Array).reduce((count, value) => count + Number(value < 0), 0)
      : 0;
  const warn = (count: number, what: string): void => {
    if (count > 0)
      context.warn(`${formatCount(count)} of ${formatCount(table.numRows)} rows ${what}.`);
  };
  warn(raw.missing, `have no "${column.name}", and get the ${isRaw ? 'default' : 'least'} size`);
  if (isRaw && shape !== 'height')
    warn(
      negative,
      `have a negative "${column.name}", which is no size. Choose a scale for "${name}" to show them`,
    );

  const props: Props = objection ? { [`${stem}Scale`]: 1 } : {};
  if (shape !== 'height' && !isRaw && !binding.range) props[`${stem}Units`] = 'pixels';
  // A row whose value is near zero would vanish.
  if (shape !== 'height' && !binding.scale && !inputs[`${stem}MinPixels`])
    props[`${stem}MinPixels`] = shape === 'width' ? 0.5 : 1;
  const {
    [`${stem}Scale`]: times = 1,
    [`${stem}Units`]: units,
    [`${stem}MinPixels`]: least = 0,
    [`${stem}MaxPixels`]: most = Infinity,
  } = { ...inputs, ...props } as Record<string, number>;
  const onScreen = (size: number): number =>
    Math.max(least, Math.min(most, size * times)) / (isDiameter(name) ? 2 : 1);
  const entries = legend.entries.map(({ label, size }) => ({
    label,
    size: shape === 'height' ? size : onScreen(size),
  }));
  // Sizes on the ground change with the zoom, and the scale bar measures them.
  const hasLegend = spread.sorted.length > 0 && (shape === 'height' || String(units) === 'pixels');
  return {
    attribute,
    props,
    legend: hasLegend ? { ...legend, entries } : undefined,
    negative: isRaw || binding.domain ? 0 : negative || Number(spread.min < 0),
  };
}

/** The rows by falling size, so that large marks lie beneath small ones. Rows of about one size keep their order. */
export function largestFirst(table: Table, binding: ColumnBinding): Table {
  if (table.numRows > MAX_ORDERED) return table;
  return cached(table, binding, 'largest first', () => {
    const column = table.column(binding.column);
    const { min, max } = spreadOf(column);
    const values = column.numbers();
    const start = binding.domain ? min : 0;
    const reach = Math.max(Math.abs(min - start), Math.abs(max - start)) || 1;
    const starts = new Uint32Array(ORDER_STEPS + 2);
    const steps = new Uint16Array(values.length);
    for (let row = 0; row < steps.length; row++) {
      const step =
        Math.round(Math.min(1, Math.sqrt(Math.abs(values[row] - start) / reach)) * ORDER_STEPS) ||
        0;
      starts[(steps[row] = binding.reverse ? step : ORDER_STEPS - step) + 1]++;
    }
    for (let step = 1; step < starts.length; step++) starts[step] += starts[step - 1];
    const order = new Uint32Array(steps.length);
    for (let row = 0; row < steps.length; row++) order[starts[steps[row]]++] = row;
    return table.take(order);
  });
}
