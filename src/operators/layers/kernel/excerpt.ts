import type { DensityGrid } from '../density';
import type { Bounds } from '../extent';

/** What a map needs to know of a layer that holds only the cells, or the rows, of one view. */
export interface Excerpt {
  /** How many rows the whole layer has. */
  readonly numRows: number;
  /** How many of them are in the cells whose boxes pass a test. Missing if the marks are rows. */
  rowsWhere?(isIn: (...box: Bounds) => boolean): number;
  /** The rows in each of its points, where a point stands for a cell. */
  readonly counts?: ArrayLike<number>;
  /** The least and greatest coordinates of all rows, by which deck.gl lays out its cells. */
  readonly box?: Bounds;
  readonly grid?: DensityGrid;
  /** Says how the picture differs from what was asked for. */
  readonly remark?: string;
}
