import type { Column } from '../table';
import { calendarRanks } from './calendar';
import { toCell, type Cell } from '../table/cells';
import { isTemporal } from './columns';
import { NOWHERE, type Categories, type Category } from './dimension';
import { weightsOf } from './weights';

export const MISSING_LABEL = '(missing)';
export const OTHER_LABEL = '(other)';

/** A column's distinct values, in the order that they first appear, with the rows of each. */
export interface Tally {
  /** For each row, its place in `cells`. */
  readonly places: Int32Array;
  readonly cells: Cell[];
  readonly counts: number[];
}

const tallies = new WeakMap<Column, Tally>();

/** An empty tally, and a function that adds a range of rows to it. */
function startTally(column: Column): [Tally, (from: number, to: number) => void] {
  const { reader, length } = column;
  const weights = weightsOf(column)?.rows;
  const placeOf = new Map<Cell, number>();
  const known: Tally = { places: new Int32Array(length), cells: [], counts: [] };
  const add = (from: number, to: number): void => {
    for (let row = from; row < to; row++) {
      const cell = toCell(reader(row));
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

export function tally(column: Column): Tally {
  if (!tallies.has(column)) {
    const [known, add] = startTally(column);
    add(0, column.length);
    tallies.set(column, known);
  }
  return tallies.get(column) as Tally;
}

/** Does the slow part of `categoriesOf` beforehand. `pass` goes over the rows at its own pace. */
export async function tallyBy(
  column: Column,
  pass: (count: number, step: (from: number, to: number) => void) => Promise<void>,
): Promise<void> {
  if (tallies.has(column)) return;
  const [known, add] = startTally(column);
  await pass(column.length, add);
  tallies.set(column, known);
}

/** To some significant digits, but at least two decimals. */
function rounded(cell: Cell, digits: number): Cell {
  if (typeof cell !== 'number' || Number.isInteger(cell)) return cell;
  const wholeDigits = Math.ceil(Math.log10(Math.abs(cell)));
  return Number(cell.toPrecision(Math.min(17, Math.max(digits, wholeDigits + 2))));
}

function digitsToTellApart(cells: readonly Cell[]): number {
  let digits = 6;
  while (digits < 17 && new Set(cells.map((cell) => rounded(cell, digits))).size < cells.length)
    digits++;
  return digits;
}

const collator = new Intl.Collator('en', { numeric: true });

/** The declared order, or the calendar's, or that of numbers or the alphabet. Missing comes last. */
function orderOf(column: Column, cells: readonly Cell[]) {
  // pandas lists the labels of an unordered category alphabetically, which says nothing.
  const isDeclared = (column.field.type as { isOrdered?: boolean }).isOrdered;
  const calendar = isDeclared ? undefined : calendarRanks(cells);
  const ranks =
    calendar ?? new Map(column.categories()?.map((value, rank) => [toCell(value), rank]));
  const compare = (a: Cell, b: Cell): number => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    if (ranks.size > 0) return (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0);
    return typeof a === 'number' && typeof b === 'number'
      ? a - b
      : collator.compare(String(a), String(b));
  };
  return { compare, ordered: column.kind !== 'text' || calendar !== undefined };
}

/**
 * The `most` commonest values of a column, in their natural order. Missing is a value of its own.
 * With `gather`, the rest share one last category; otherwise they have no place.
 */
export function categoriesOf(column: Column, most: number, { gather = false } = {}): Categories {
  const { cells, counts } = tally(column);
  const { compare, ordered } = orderOf(column, cells);
  const gathers = gather && cells.length > most;
  const kept = [...cells.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, gathers ? most - 1 : most)
    .map((place) => cells[place])
    .sort(compare);
  const digits = digitsToTellApart(kept);
  const labelOf = (cell: Cell): string =>
    cell === null
      ? MISSING_LABEL
      : isTemporal(column)
        ? String(cell).replace(/T00:00:00\.000Z$|\.000(?=Z$)/, '')
        : String(rounded(cell, digits));
  const categories: Category[] = kept.map((cell) => ({ cell, label: labelOf(cell) }));
  if (gathers) categories.push({ label: OTHER_LABEL });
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
    ordered,
    code,
  };
}
