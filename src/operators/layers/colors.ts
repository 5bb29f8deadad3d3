import type * as D3 from 'd3';
import { inSlices, type Accessor, type Legend } from '../../engine';
import { hexToColor } from '../../engine/code/utils/color';
import type { Column, NumbersInPlace, Table } from '../../table';
import { MISSING_COLOR } from '../color/color-ramp';
import { loadRamp } from '../color/schemes';
import { categoriesOf, tallyInSlices } from '../marks/categories';
import { extentOf, isContinuous, isTemporal, requireNumeric } from '../marks/dimension';
import { cachedWhenDone, rowVisitor, type Colors } from './attribute';
import type { ColumnBinding } from './row-fields';

const MAX_CATEGORIES = 10;
const OTHER_COLOR = '#c7bfb0';
const QUANTILES = 7;
const MIN_ROWS_FOR_SKEW = 20;
const SAMPLE_ROWS = 50_000;
const GOLDEN_RATIO_BITS = 0x9e3779b1;
const RAMP_STEPS = 256;

/** A colour's four bytes as one number, to be written in one step. */
const pack = (rgba: ArrayLike<number>): number =>
  new Uint32Array(Uint8ClampedArray.of(rgba[0], rgba[1], rgba[2], rgba[3] ?? 255).buffer)[0];
const packHex = (hex: string): number => pack(hexToColor(hex));
const toColors = (packed: Uint32Array, legend?: Colors['legend']): Colors => ({
  value: new Uint8Array(packed.buffer),
  size: 4,
  normalized: true,
  legend,
});

/** Reads colours as they are given: hex, a CSS name, or `[r, g, b, a]`. Anything else is grey. */
function colorReader(d3: typeof D3): (value: unknown) => number {
  const missing = packHex(MISSING_COLOR);
  const parsed = new Map<string, number>();
  const bytes = new Uint8ClampedArray(4);
  const word = new Uint32Array(bytes.buffer);
  return (value) => {
    if (typeof value === 'string') {
      if (!parsed.has(value)) {
        const color = d3.color(value)?.rgb();
        parsed.set(value, color ? pack([color.r, color.g, color.b, color.opacity * 255]) : missing);
      }
      return parsed.get(value) ?? missing;
    }
    const rgba = value as ArrayLike<number> | null | undefined;
    if (!(rgba && rgba.length >= 3)) return missing;
    for (let channel = 0; channel < 4; channel++) bytes[channel] = rgba[channel] ?? 255;
    return word[0];
  };
}

function holdsColors(column: Column): boolean {
  if (column.kind !== 'text') return column.kind === 'list';
  const sample = Array.from({ length: Math.min(column.length, 50) }, (_, row) =>
    column.get(row),
  ).filter((value) => value !== null);
  return (
    sample.length > 0 &&
    sample.every((value) => /^#([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})$/i.test(value as string))
  );
}

function byCategory(d3: typeof D3, column: Column): Colors {
  const dimension = categoriesOf(column, MAX_CATEGORIES, { gather: true });
  const entries = dimension.categories.map(({ label, cell }, index) => ({
    label,
    color:
      cell === null ? MISSING_COLOR : cell === undefined ? OTHER_COLOR : d3.schemeTableau10[index],
  }));
  const palette = entries.map(({ color }) => packHex(color));
  const codes = dimension.code(column);
  const packed = new Uint32Array(codes.length);
  for (let row = 0; row < codes.length; row++) packed[row] = palette[codes[row]];
  return toColors(packed, { kind: 'swatches', title: column.name, entries: () => entries });
}

/** One finite number from each stretch of a column. Stretches are single rows if there are few. */
function sampleOf(column: Column): Float64Array {
  const { values, rows } = column.numbersInPlace();
  const { length } = column;
  const stretch = Math.ceil(length / SAMPLE_ROWS);
  const sample = new Float64Array(Math.min(length, SAMPLE_ROWS));
  let count = 0;
  for (let from = 0; from < length; from += stretch) {
    const size = Math.min(stretch, length - from);
    // A fixed step could land on the same hour of every day.
    const start = Math.imul(from, GOLDEN_RATIO_BITS) >>> 8;
    for (let step = 0; step < size; step++) {
      const row = from + ((start + step) % size);
      const value = values[rows ? rows[row] : row];
      if (!Number.isFinite(value)) continue;
      sample[count++] = value;
      break;
    }
  }
  return sample.subarray(0, count);
}

/** Diverging for values well to both sides of zero; log or quantile when a few dwarf the rest. */
function fittingScale(column: Column): ColumnBinding['scale'] {
  const [low, high] = extentOf(column);
  if (isTemporal(column) || !(low < high)) return 'linear';
  if (Math.min(-low, high) > Math.max(-low, high) / 4) return 'diverging';
  const sample = sampleOf(column);
  const limit = low + (high - low) / 20;
  let crowded = 0;
  for (let at = 0; at < sample.length; at++) crowded += +(sample[at] < limit);
  if (sample.length < MIN_ROWS_FOR_SKEW || crowded < sample.length * 0.6) return 'linear';
  return low > 0 && high / low >= 100 ? 'log' : 'quantile';
}

async function byNumber(
  d3: typeof D3,
  column: Column,
  binding: ColumnBinding,
  signal: AbortSignal,
): Promise<Colors> {
  const numbers = requireNumeric(column, `A ${binding.scale} colour scale`).numbersInPlace();
  const scale = binding.scale ?? (binding.domain ? 'linear' : fittingScale(column));
  const ramp = await loadRamp(binding.scheme ?? (scale === 'diverging' ? 'RedBlue' : 'viridis'));
  let [low, high] = binding.domain ?? extentOf(column);
  if (scale === 'diverging' && !binding.domain)
    low = -(high = Math.max(Math.abs(low), Math.abs(high)));
  if (scale === 'log' && !(low > 0))
    throw new Error(
      `A log scale needs values above 0, but "${column.name}" reaches ${low}. Give it a "domain".`,
    );

  const title = column.name;
  let legend: Legend = {
    kind: 'ramp',
    title: scale === 'log' ? `${title} (log)` : title,
    domain: [low, high],
    color: ramp,
    isTime: isTemporal(column),
  };
  let shareOf: ((value: number) => number) | undefined;
  if (scale === 'log')
    shareOf = (value) => Math.log(Math.max(value, low) / low) / Math.log(high / low);
  if (high === low) shareOf = () => 0.5;
  if (scale === 'quantile') {
    const sample = sampleOf(column).sort();
    // The legend must show the true ends, which a sample may miss.
    [sample[0], sample[sample.length - 1]] = extentOf(column);
    const classes = d3.scaleQuantile(
      sample,
      d3.range(QUANTILES).map((step) => step / (QUANTILES - 1)),
    );
    const entries = classes.range().map((share) => ({
      color: ramp(share),
      label: classes.invertExtent(share).map(d3.format(',.3~r')).join(' to '),
    }));
    [shareOf, legend] = [
      high === low ? shareOf : classes,
      { kind: 'swatches', title, entries: () => entries },
    ];
  }
  const palette = Uint32Array.from({ length: RAMP_STEPS }, (_, step) =>
    packHex(ramp((step + 0.5) / RAMP_STEPS)),
  );
  const packed = new Uint32Array(column.length);
  await inSlices(packed.length, signal, (from, to) => {
    const target = packed.subarray(from, to);
    if (paint(target, numbers, from, palette, low, high, shareOf)) legend.missing = MISSING_COLOR;
  });
  return toColors(packed, legend);
}

/** Without `shareOf` the scale is linear. True if any value is missing. */
function paint(
  target: Uint32Array,
  { values, rows }: NumbersInPlace,
  from: number,
  palette: Uint32Array,
  low: number,
  high: number,
  shareOf?: (value: number) => number,
): boolean {
  const missing = packHex(MISSING_COLOR);
  const scale = RAMP_STEPS / (high - low);
  let hasMissing = false;
  for (let row = 0; row < target.length; row++) {
    const value = values[rows ? rows[from + row] : from + row];
    if (Number.isFinite(value)) {
      const step = shareOf ? shareOf(value) * RAMP_STEPS : (value - low) * scale;
      target[row] = palette[step < 0 ? 0 : step >= RAMP_STEPS ? RAMP_STEPS - 1 : step | 0];
    } else {
      target[row] = missing;
      hasMissing = true;
    }
  }
  return hasMissing;
}

/** A colour for each row. A column gets a scale that fits its type, and a legend. */
export async function colorsOf(
  table: Table,
  source: Accessor | ColumnBinding,
  signal: AbortSignal,
): Promise<Colors> {
  const d3 = await import('d3');
  return cachedWhenDone(table, source, 'colors', async () => {
    const read = colorReader(d3);
    if (typeof source === 'function') {
      const packed = new Uint32Array(table.numRows);
      const put = (value: unknown, index: number): number => (packed[index] = read(value));
      await inSlices(packed.length, signal, rowVisitor(table, source, put));
      return toColors(packed, source.legend);
    }
    const column = table.column(source.column);
    if (source.scale ? source.scale !== 'categorical' : isContinuous(column))
      return byNumber(d3, column, source, signal);
    if (source.scale || !holdsColors(column)) {
      await tallyInSlices(column, signal);
      return byCategory(d3, column);
    }
    const packed = new Uint32Array(column.length);
    await inSlices(packed.length, signal, (from, to) => {
      for (let row = from; row < to; row++) packed[row] = read(column.reader(row));
    });
    return toColors(packed);
  });
}
