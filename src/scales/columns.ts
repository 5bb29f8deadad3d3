import type { Column, ColumnKind } from '../table';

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

/** Whether a column has few enough values, all whole, to give each its own bar or colour. */
export function isDiscrete(column: Column, most: number): boolean {
  if (column.kind !== 'integer') return !isContinuous(column);
  const [min, max] = extentOf(column);
  return max - min < most;
}

/** "pickupLongitude" and "pickup_longitude" both give `['pickup', 'longitude']`. */
export const wordsOf = (name: string): string[] =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/\p{L}+|\d+/gu) ?? [];

export const hasWord = (name: string, words: RegExp): boolean =>
  wordsOf(name).some((word) => words.test(word));
