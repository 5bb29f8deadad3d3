import type { Box } from './label';

const CELL = 32;

export const overlap = (a: Box, b: Box): boolean =>
  a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** Finds which things in a picture touch a box, looking only at those nearby. */
export class BoxGrid<T extends { readonly box: Box }> {
  private readonly cells: (T[] | undefined)[];
  private readonly columns: number;
  private readonly rows: number;

  constructor(width: number, height: number) {
    [this.columns, this.rows] = [width, height].map((side) => Math.floor(side / CELL) + 1);
    this.cells = new Array(this.columns * this.rows);
  }

  add(item: T): void {
    this.visit(item.box, (at) => void (this.cells[at] ??= []).push(item));
  }

  remove(item: T): void {
    this.visit(
      item.box,
      (at) => void (this.cells[at] = this.cells[at]?.filter((one) => one !== item)),
    );
  }

  /** One that overlaps the box, other than `except`. */
  find(box: Box, except?: T): T | undefined {
    return this.visit(box, (at) =>
      this.cells[at]?.find((one) => one !== except && overlap(one.box, box)),
    );
  }

  private visit(
    [left, top, right, bottom]: Box,
    step: (at: number) => T | undefined,
  ): T | undefined {
    const lastColumn = Math.min(this.columns - 1, right / CELL);
    const lastRow = Math.min(this.rows - 1, bottom / CELL);
    for (let row = Math.max(0, Math.floor(top / CELL)); row <= lastRow; row++)
      for (let column = Math.max(0, Math.floor(left / CELL)); column <= lastColumn; column++) {
        const found = step(row * this.columns + column);
        if (found) return found;
      }
    return undefined;
  }
}
