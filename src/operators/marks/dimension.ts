import type * as D3 from 'd3';
import { inSlices } from '../../engine';
import type { Column, ColumnKind, NumbersInPlace } from '../../table';
import { toSelectionCell, type SelectionCell } from '../selection/selection';
import { weightsOf } from './weights';

/** The code of a row that has no place: its number is missing, or its category was left out. */
export const NOWHERE = -1;

export interface Category {
  readonly label: string;
  /** Missing for the category that gathers all the rarer ones. */
  readonly cell?: SelectionCell;
}

/** A way to sort rows into a few numbered groups. */
export interface Dimension {
  readonly size: number;
  /** The group of each row of a column like the one that this was made from. */
  code(column: Column): Int32Array;
}

export interface Bins extends Dimension {
  /** One more than there are bins. Each bin includes its lower edge; the last, both. */
  readonly edges: readonly number[];
}

export interface Categories extends Dimension {
  readonly categories: readonly Category[];
  /** How many distinct values there were, before the rarer ones were gathered or left out. */
  readonly distinct: number;
  /** The order means something: it was declared, or is that of numbers or times. */
  readonly ordered: boolean;
}

const CONTINUOUS: ColumnKind[] = ['number', 'integer', 'date', 'timestamp', 'duration'];

export const isContinuous = (column: Column): boolean => CONTINUOUS.includes(column.kind);
export const isTemporal = (column: Column): boolean =>
  column.kind === 'date' || column.kind === 'timestamp';

export const requireNumbers = (column: Column, role: string): ArrayLike<number> =>
  requireNumeric(column, role).numbers();

export function requireNumeric(column: Column, role: string): Column {
  if (isContinuous(column) || column.kind === 'boolean' || column.kind === 'null') return column;
  throw new Error(
    `${role} needs numbers or times, but "${column.name}" holds ${column.kind}. Choose another column, or cast it.`,
  );
}

const extents = new WeakMap<Column, [number, number]>();

/** For a column that only stands for another. */
export const setExtent = (column: Column, extent: [number, number]): void =>
  void extents.set(column, extent);

/** The least and greatest finite values; `[0, 1]` when there are none. */
export function extentOf(column: Column): [number, number] {
  let extent = extents.get(column);
  if (!extent) {
    const { values, rows } = column.numbersInPlace();
    let min = Infinity;
    let max = -Infinity;
    for (let row = 0; row < column.length; row++) {
      const value = values[rows ? rows[row] : row];
      if (value < min && value !== -Infinity) min = value;
      if (value > max && value !== Infinity) max = value;
    }
    extents.set(column, (extent = min <= max ? [min, max] : [0, 1]));
  }
  return extent;
}

/** About `count` bins with round edges: whole numbers for integers, and calendar steps in UTC for times. */
export function binsOf(d3: typeof D3, column: Column, count: number): Bins {
  const [min, max] = extentOf(column);
  const edges = isTemporal(column)
    ? timeEdges(d3, min, max, count)
    : numberEdges(d3, min, max, count, column.kind === 'integer');
  const size = edges.length - 1;
  const table = Float64Array.from(edges);
  return { size, edges, code: (source) => binEach(source.numbersInPlace(), table) };
}

function binEach({ values, rows }: NumbersInPlace, edges: Float64Array): Int32Array {
  const top = edges.length - 2;
  const first = edges[0];
  const last = edges[top + 1];
  const scale = (top + 1) / (last - first);
  const codes = new Int32Array((rows ?? values).length);
  for (let row = 0; row < codes.length; row++) {
    const value = values[rows ? rows[row] : row];
    let bin = NOWHERE;
    if (value >= first && value <= last) {
      // The guess can be off by rounding, or because months differ in length.
      bin = ((value - first) * scale) | 0;
      if (bin > top) bin = top;
      while (value < edges[bin]) bin--;
      while (bin < top && value >= edges[bin + 1]) bin++;
    }
    codes[row] = bin;
  }
  return codes;
}

function numberEdges(
  d3: typeof D3,
  min: number,
  max: number,
  count: number,
  whole: boolean,
): number[] {
  if (whole && max - min < count && Number.isSafeInteger(max + 1)) return d3.range(min, max + 2);
  const [start, stop] = d3.nice(min, max, count);
  const ticks = d3.ticks(start, stop, count);
  const isUsable =
    ticks.length > 1 &&
    ticks[0] <= min &&
    ticks[ticks.length - 1] >= max &&
    new Set(ticks).size === ticks.length;
  if (isUsable) return ticks;
  return min < max ? [min, max] : [min, min + Math.max(1, Math.abs(min) * 1e-9)];
}

function timeEdges(d3: typeof D3, min: number, max: number, count: number): number[] {
  // d3 exports this, but its type declarations leave it out.
  const { utcTickInterval } = d3 as unknown as {
    utcTickInterval(start: number, stop: number, count: number): D3.TimeInterval;
  };
  const interval = min < max ? utcTickInterval(min, max, count) : d3.utcDay;
  const end = interval.ceil(new Date(max + 1));
  return [...interval.range(interval.floor(new Date(min)), end), end].map(Number);
}

interface Tally {
  /** For each row, its place in `cells`. */
  readonly places: Int32Array;
  readonly cells: SelectionCell[];
  readonly counts: number[];
}

const tallies = new WeakMap<Column, Tally>();

/** An empty tally, and a function that adds a range of rows to it. */
function startTally(column: Column): [Tally, (from: number, to: number) => void] {
  const { reader, length } = column;
  const weights = weightsOf(column)?.rows;
  const placeOf = new Map<SelectionCell, number>();
  const known: Tally = { places: new Int32Array(length), cells: [], counts: [] };
  const add = (from: number, to: number): void => {
    for (let row = from; row < to; row++) {
      const cell = toSelectionCell(reader(row));
      let place = placeOf.get(cell);
      if (place === undefined) {
        placeOf.set(cell, (place = known.cells.push(cell) - 1));
        known.counts.push(0);
      }
      known.counts[(known.places[row] = place)] += weights ? weights[row] : 1;
    }
  };
  return [known, add];
}

function tally(column: Column): Tally {
  if (!tallies.has(column)) {
    const [known, add] = startTally(column);
    add(0, column.length);
    tallies.set(column, known);
  }
  return tallies.get(column) as Tally;
}

/** Does the slow part of `categoriesOf` beforehand, and gives the page its turns. */
export async function tallyInSlices(column: Column, signal: AbortSignal): Promise<void> {
  if (tallies.has(column)) return;
  const [known, add] = startTally(column);
  await inSlices(column.length, signal, add);
  tallies.set(column, known);
}

/** Whether a column has few enough values, all whole, to give each its own bar or colour. */
export function isDiscrete(column: Column, most: number): boolean {
  if (column.kind !== 'integer') return !isContinuous(column);
  const [min, max] = extentOf(column);
  return max - min < most;
}

/** To some significant digits, but at least two decimals. */
function rounded(cell: SelectionCell, digits: number): SelectionCell {
  if (typeof cell !== 'number' || Number.isInteger(cell)) return cell;
  const wholeDigits = Math.ceil(Math.log10(Math.abs(cell)));
  return Number(cell.toPrecision(Math.min(17, Math.max(digits, wholeDigits + 2))));
}

function digitsToTellApart(cells: readonly SelectionCell[]): number {
  let digits = 6;
  while (digits < 17 && new Set(cells.map((cell) => rounded(cell, digits))).size < cells.length)
    digits++;
  return digits;
}

/**
 * The `most` commonest values of a column, in their natural order. Missing is a value of its own.
 * With `gather`, the rest share one last category; otherwise they have no place.
 */
export function categoriesOf(column: Column, most: number, { gather = false } = {}): Categories {
  const { cells, counts } = tally(column);
  const declared = new Map(
    column.categories()?.map((value, rank) => [toSelectionCell(value), rank]),
  );
  const collator = new Intl.Collator('en', { numeric: true });
  const compare = (a: SelectionCell, b: SelectionCell): number => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    if (declared.size > 0) return (declared.get(a) ?? 0) - (declared.get(b) ?? 0);
    return typeof a === 'number' && typeof b === 'number'
      ? a - b
      : collator.compare(String(a), String(b));
  };
  const gathers = gather && cells.length > most;
  const kept = [...cells.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, gathers ? most - 1 : most)
    .map((place) => cells[place])
    .sort(compare);
  const digits = digitsToTellApart(kept);
  const labelOf = (cell: SelectionCell): string =>
    cell === null
      ? '(missing)'
      : isTemporal(column)
        ? String(cell).replace(/T00:00:00\.000Z$|\.000(?=Z$)/, '')
        : String(rounded(cell, digits));
  const categories: Category[] = kept.map((cell) => ({ cell, label: labelOf(cell) }));
  if (gathers) categories.push({ label: '(other)' });
  const codeOf = new Map(kept.map((cell, code) => [cell, code]));
  const code = (source: Column): Int32Array => {
    const { places, cells: found } = tally(source);
    const codes = found.map((cell) => codeOf.get(cell) ?? (gathers ? kept.length : NOWHERE));
    const coded = new Int32Array(places.length);
    for (let row = 0; row < coded.length; row++) coded[row] = codes[places[row]];
    return coded;
  };
  return {
    size: categories.length,
    categories,
    distinct: cells.length,
    ordered: column.kind !== 'text',
    code,
  };
}
