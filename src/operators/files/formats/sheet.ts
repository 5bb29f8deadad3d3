import type { Table } from '../../../table';
import { type Typed, textOfCell } from './cells';
import { type GridRow, tableOfGrid } from './grid';
import type { ReadOptions, Report } from './options';

const MAX_CELLS = 50_000_000;

/** Collects the cells of a spreadsheet, row by row, whichever reader finds them. */
export class Sheet {
  readonly #rows: Required<Omit<GridRow, 'isBroken'>>[] = [];
  readonly #unread: string[] = [];
  #width = 0;

  add(line: number, column: number, cell: Typed | string): void {
    if (typeof cell === 'string' && cell.trim() === '') return;
    if (this.#rows.at(-1)?.line !== line) this.#rows.push({ line, cells: [], values: [] });
    const { cells, values } = this.#rows[this.#rows.length - 1];
    cells[column] = textOfCell(cell);
    if (typeof cell !== 'string') values[column] = cell;
    this.#width = Math.max(this.#width, column + 1);
    if (this.#width * this.#rows.length > MAX_CELLS)
      throw new Error('The sheet has more than 50 million cells.');
  }

  /** A cell with an error, or a formula that has no saved result. */
  skip(address: string): void {
    this.#unread.push(address);
  }

  toTable(options: ReadOptions, report: Report): Table {
    const unread = this.#unread;
    if (unread.length > 0) {
      report.warn(
        `Cells with an error or an uncalculated formula are missing: ${unread.length}, the first ${unread[0]}.`,
      );
    }
    for (const row of this.#rows)
      row.cells = Array.from({ length: this.#width }, (_, c) => row.cells[c] ?? null);
    return tableOfGrid(this.#rows, options, report);
  }
}
