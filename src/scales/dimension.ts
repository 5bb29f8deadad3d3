import type { Column } from '../table';
import type { Cell } from '../table/cells';

/** The code of a row that has no place: its number is missing, or its category was left out. */
export const NOWHERE = -1;

export interface Category {
  readonly label: string;
  /** Missing for the category that gathers all the rarer ones. */
  readonly cell?: Cell;
}

/** A way to sort rows into a few numbered groups. */
export interface Dimension {
  readonly size: number;
  /** The group of each row of a column like the one that this was made from. */
  code(column: Column): Int32Array;
}

export interface Categories extends Dimension {
  readonly categories: readonly Category[];
  /** How many distinct values there were, before the rarer ones were gathered or left out. */
  readonly distinct: number;
  /** The order means something: it was declared, or is that of numbers or times. */
  readonly ordered: boolean;
}
