// Where a table starts, among the rows of a text file or a sheet.
import { parseDate } from '../../../table/text/dates';
import { meansMissing, parseNumber } from '../../../table/text/numbers';
import type { GridRow } from './grid';
import type { Report } from './options';

/** The most frequent number; of equally frequent ones, the first. */
export function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

export const isValue = (cell: string): boolean =>
  (parseNumber(cell, '.') ??
    parseNumber(cell, ',') ??
    parseDate(cell) ??
    parseDate(cell, 'month first')) !== undefined;

/** A year is as often a heading as a value. */
const sortOf = (cell: string) =>
  /^(19|20)\d\d$/.test(cell) ? 'year' : isValue(cell) ? 'value' : 'text';

export const filled = ({ cells }: GridRow) => cells.filter(Boolean).length;
export const reach = ({ cells }: GridRow) => cells.findLastIndex(Boolean) + 1;
export const looksLikeData = ({ cells }: GridRow) => cells.every((cell) => !cell || isValue(cell));
export const hasValues = ({ cells }: GridRow) =>
  cells.some((cell) => cell && sortOf(cell) === 'value');
export const shown = ({ cells }: GridRow) => `"${cells.filter(Boolean).join(', ').slice(0, 60)}"`;

/** Whether a row is unlike those below it in the way of a header: it has words above values. */
export function standsOut({ cells }: GridRow, below: readonly GridRow[]): boolean {
  return cells.some((cell, c) => {
    if (!cell || meansMissing(cell) || sortOf(cell) === 'value') return false;
    const sorts = below
      .slice(0, 20)
      .flatMap(({ cells: { [c]: other } }) => (other && !meansMissing(other) ? sortOf(other) : []));
    return sorts.length > 0 && sorts.every((sort) => sort !== 'text' && sort !== sortOf(cell));
  });
}

/** The first row that spans the table. Titles and comments above it are narrower. */
function firstSpanning(rows: readonly GridRow[]): number {
  const sample = rows.slice(0, 100);
  const width = commonest(
    sample
      .filter((row) => filled(row) > 1)
      .map(reach)
      .reverse(),
  );
  const fullest = Math.max(...sample.filter((row) => reach(row) <= width).map(filled));
  const isComment = (row: GridRow) => /^(#|\/\/) /.test(row.cells[0] ?? '') && reach(row) !== width;
  const found = sample.findIndex((row, r) => {
    if (isComment(row)) return false;
    if (width <= 1)
      return !(r === 0 && rows[1]?.line > row.line + 1 && rows[2] && !looksLikeData(rows[1]));
    // pandas leaves the heading of its index empty.
    if (reach(row) >= width)
      return filled(row) > fullest / 2 || (!row.cells[0] && filled(row) === width - 1);
    return false;
  });
  return Math.max(found, 0);
}

/** The position of the header. Says what it passes over, and warns where it could be either of two rows. */
export function findHeader(rows: readonly GridRow[], report: Report): number {
  let start = firstSpanning(rows);
  const [above, row] = [rows[start - 1], rows[start]];
  let isInDoubt = false;
  // A row with gaps directly above may be a header that lacks some names, or a title.
  if (above?.line === row.line - 1) {
    const mayBeHeader =
      above.cells.length === row.cells.length && !standsOut(row, rows.slice(start + 1));
    const isNames =
      !hasValues(above) && (filled(above) > 1 || !/[\s:]/.test(above.cells.find(Boolean) ?? ''));
    if (hasValues(row) ? filled(above) > 1 || mayBeHeader : mayBeHeader && isNames) start--;
    isInDoubt = mayBeHeader;
  }
  if (rows[start] !== row && isInDoubt) {
    report.warn(
      `Line ${above.line} is read as the header, though it names only ${filled(above)} of the columns. If it is a title, set "headerRow" to ${row.line}.`,
    );
  } else if (start > 0) {
    const say = isInDoubt || rows.slice(0, start).some((one) => filled(one) > 1) ? 'warn' : 'note';
    report[say](
      `The table starts on line ${rows[start].line}, below ${shown(rows[0])}. If not, set "headerRow".`,
    );
  }
  return start;
}
