import { color as parseColor } from 'd3-color';
import { inSlices, type Accessor } from '../../engine';
import { hexToColor } from '../../engine/code/utils/color';
import {
  categoriesOf,
  formatCount,
  MISSING_COLOR,
  RAMP_STEPS,
  tally,
  type ColorOptions,
  type NumberColors,
  type Palette,
} from '../../scales';
import type { Column, NumbersInPlace, Table } from '../../table';
import { colorsFor } from '../color/column-colors';
import { cachedWhenDone, rowVisitor, type Colors, type ScaleContext } from './attribute';
import type { LayerParts } from './layer';
import type { ColumnBinding } from './row-fields';

/** A legend lists at most this many. */
const MAX_CATEGORIES = 20;
const MAX_BESIDE_OTHER = 12;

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
function colorReader(): (value: unknown) => number {
  const missing = packHex(MISSING_COLOR);
  const parsed = new Map<string, number>();
  const bytes = new Uint8ClampedArray(4);
  const word = new Uint32Array(bytes.buffer);
  return (value) => {
    if (typeof value === 'string') {
      if (!parsed.has(value)) {
        const color = parseColor(value)?.rgb();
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

/** Too many for a legend keep their own colours if they can be named on the map. Otherwise the rare ones share one. */
function byCategory(
  column: Column,
  all: Column,
  palette: Palette,
  canName: (column: Column) => boolean,
): Colors {
  const { length } = tally(all).cells;
  const isNamed = length > MAX_CATEGORIES && all === column && canName(column);
  const most = length > MAX_CATEGORIES && !isNamed ? MAX_BESIDE_OTHER : length;
  const dimension = categoriesOf(all, most, { gather: true });
  const entries = dimension.categories.map(({ label, cell }) => ({ label, color: palette(cell) }));
  const colors = entries.map(({ color }) => packHex(color));
  const codes = dimension.code(column);
  const packed = new Uint32Array(codes.length);
  for (let row = 0; row < codes.length; row++) packed[row] = colors[codes[row]];
  const legend = { kind: 'swatches', title: column.name, entries } as const;
  if (!isNamed)
    return toColors(
      packed,
      most < length
        ? { ...legend, footnote: `${formatCount(length - most + 1)} in (other)` }
        : legend,
    );
  const missing = tally(column).cells.includes(null) ? MISSING_COLOR : undefined;
  const footnote = `${formatCount(length - Number(Boolean(missing)))}, named on the map`;
  return { ...toColors(packed, { ...legend, entries: [], footnote, missing }), named: column.name };
}

/** True if any value is missing. */
function paint(
  target: Uint32Array,
  { values, rows }: NumbersInPlace,
  from: number,
  palette: Uint32Array,
  { linear, indexOf }: NumberColors,
): boolean {
  const missing = packHex(MISSING_COLOR);
  const [low, high] = linear ?? [0, 1];
  const scale = RAMP_STEPS / (high - low);
  let hasMissing = false;
  for (let row = 0; row < target.length; row++) {
    const value = values[rows ? rows[from + row] : from + row];
    if (!Number.isFinite(value)) {
      target[row] = missing;
      hasMissing = true;
    } else if (linear) {
      const step = (value - low) * scale;
      target[row] = palette[step < 0 ? 0 : step >= RAMP_STEPS ? RAMP_STEPS - 1 : step | 0];
    } else {
      target[row] = palette[indexOf(value)];
    }
  }
  return hasMissing;
}

async function byNumber(
  column: Column,
  all: Column,
  scale: NumberColors,
  signal: AbortSignal,
): Promise<Colors> {
  const numbers = column.numbersInPlace();
  const palette = Uint32Array.from(scale.colors, packHex);
  const packed = new Uint32Array(column.length);
  let missing =
    all !== column && Array.from(all.numbers()).some(Number.isNaN) ? MISSING_COLOR : undefined;
  await inSlices(packed.length, signal, (from, to) => {
    if (paint(packed.subarray(from, to), numbers, from, palette, scale)) missing = MISSING_COLOR;
  });
  return toColors(packed, { ...scale.legend, missing });
}

/** Tells negative values from the others, where sizes show only magnitudes. */
export function colorsBySign(column: Column, usual: string): Colors {
  const entries = [
    { label: '0 or more', color: usual },
    { label: 'below 0', color: '#e15759' },
  ];
  const colors = entries.map(({ color }) => packHex(color));
  const packed = Uint32Array.from(column.numbers(), (value) => colors[Number(value < 0)]);
  return toColors(packed, { kind: 'swatches', title: column.name, entries });
}

/** The same colours, with rows that have no value so pale that they are only context. */
export function withFaintMissing({ value, legend }: Colors): Colors {
  const faint = `${MISSING_COLOR}55`;
  const [from, to] = [MISSING_COLOR, faint].map(packHex);
  const packed = new Uint32Array(value.buffer).map((color) => (color === from ? to : color));
  if (legend?.kind !== 'swatches')
    return toColors(packed, legend?.missing ? { ...legend, missing: faint } : legend);
  const entries = legend.entries.map((entry) =>
    entry.color === MISSING_COLOR ? { ...entry, color: faint } : entry,
  );
  return toColors(packed, { ...legend, entries, missing: legend.missing && faint });
}

/** One of a layer's colours, constant or not, with each row's opacity multiplied. Rows are asked for in order. */
export function fadedColors(
  { table, attributes, props }: LayerParts,
  name: string,
  opacityOf: (row: number) => number,
): Colors {
  const own = attributes[name]?.value;
  const value = own
    ? Uint8Array.from(own)
    : new Uint8Array(new Uint32Array(table.numRows).fill(pack(props[name] as number[])).buffer);
  for (let row = 0; row < table.numRows; row++) value[row * 4 + 3] *= opacityOf(row);
  return { value, size: 4, normalized: true };
}

/** A colour for each row. A column gets a scale that fits its values, and a legend. */
export function colorsOf(
  table: Table,
  source: Accessor | ColumnBinding,
  context: ScaleContext,
  canName: (column: Column) => boolean,
): Promise<Colors> {
  const { signal } = context;
  return cachedWhenDone(table, source, 'colors', async () => {
    const read = colorReader();
    if (typeof source === 'function') {
      const packed = new Uint32Array(table.numRows);
      const put = (value: unknown, index: number): number => (packed[index] = read(value));
      await inSlices(packed.length, signal, rowVisitor(table, source, put));
      return toColors(packed, source.legend);
    }
    const column = table.column(source.column);
    if (source.scale === 'raw' || (!source.scale && holdsColors(column))) {
      const packed = new Uint32Array(column.length);
      await inSlices(packed.length, signal, (from, to) => {
        for (let row = from; row < to; row++) packed[row] = read(column.reader(row));
      });
      return toColors(packed);
    }
    const all = context.whole?.columns.get(source) ?? column;
    const colors = await colorsFor(all, source as ColorOptions, context);
    return 'palette' in colors
      ? byCategory(column, all, colors.palette, canName)
      : byNumber(column, all, colors, signal);
  });
}
