import { Column, Table, uniqueNames } from '../../../table';
import { textData } from '../../../table/build-flat';
import { inferColumns } from '../../../table/text/infer';
import { meansMissing } from '../../../table/text/numbers';
import { type Typed, sheetColumn } from './cells';
import { findHeader, looksLikeData, reach, shown } from './header';
import type { ReadOptions, Report } from './options';

/** A row of a text file or a sheet. Empty cells are null. */
export interface GridRow {
  line: number;
  cells: (string | null)[];
  /** In a sheet: what the cells hold that are not text. */
  values?: (Typed | undefined)[];
  isBroken?: boolean;
}

export interface GridOptions extends ReadOptions {
  usualMark?: '.';
}

const MAX_COLUMNS = 20_000;

/** Finds the table among titles, empty rows and footnotes, and gives its columns their types. */
export function tableOfGrid(all: readonly GridRow[], options: GridOptions, report: Report): Table {
  const { headerRow = 0, hasHeader = true } = options;
  const rows = all.filter((row) => row.line >= headerRow && row.cells.some(Boolean));
  if (rows.length === 0) return new Table([]);
  const start = headerRow ? 0 : findHeader(rows, report);
  const header = rows[start];
  if (header.cells.length > MAX_COLUMNS)
    throw new Error(`A table may have at most ${MAX_COLUMNS} columns.`);
  if (hasHeader && looksLikeData(header)) {
    report.warn(
      `The column names look like data: ${shown(header)}. If they are, turn off "hasHeader".`,
    );
  }
  const body = soundRows(
    withoutFooter(rows.slice(start + Number(hasHeader)), header, report),
    header,
    options,
    report,
  );

  const positions = [...header.cells.keys()].filter(
    (c) => (hasHeader && header.cells[c]) || body.some((row) => row.cells[c]),
  );
  const headings = positions.map(
    (c, n) => (hasHeader && header.cells[c]?.replace(/\s+/g, ' ').trim()) || `column${n + 1}`,
  );
  const names = uniqueNames(headings);
  const renamed = names.filter((name, c) => name !== headings[c]);
  if (renamed.length > 0)
    report.note(`Repeated column names were numbered: ${renamed.join(', ')}.`);
  const cells = positions.map((c) => body.map((row) => row.cells[c] ?? null));

  const texts = new Table(names.map((name) => Column.fromValues(name, [])));
  const staysText = new Set(texts.select(options.textColumns ?? []).columnNames);
  const typed = [...names.keys()].filter(
    (c) => options.autoType !== false && !staysText.has(names[c]),
  );
  const inferred = header.values
    ? typed.map((c) => {
        const values = body.map((row) => row.values?.[positions[c]]);
        return sheetColumn(names[c], cells[c], values, options, report);
      })
    : inferColumns(
        typed.map((c) => names[c]),
        typed.map((c) => cells[c]),
        options,
        report,
      );
  const columns = withMissingMarks(
    inferred,
    typed.map((c) => cells[c]),
    report,
  );
  const byName = new Map(columns.map((column) => [column.name, column]));
  return new Table(
    names.map((name, c) => byName.get(name) ?? Column.fromData(name, textData(cells[c]))),
  );
}

/** A column with nothing in it, or only what means "missing" in other columns, has no type. */
function withMissingMarks(columns: Column[], cells: (string | null)[][], report: Report): Column[] {
  const marks = new Set<string>();
  columns.forEach(({ kind, data }, c) => {
    if (kind === 'text' || data.nullCount === 0) return;
    for (const cell of cells[c]) if (cell && meansMissing(cell.trim())) marks.add(cell.trim());
  });
  const signs = [...marks].filter((mark) => /^[:*?.…]/.test(mark)).map((mark) => `"${mark}"`);
  if (signs.length > 0)
    report.note(`Among numbers and dates, these are read as missing: ${signs.join(', ')}.`);
  return columns.map((column, c) =>
    cells[c].every((cell) => cell === null || marks.has(cell.trim()) || /^(:|\.\.)$/.test(cell))
      ? Column.fromValues(
          column.name,
          cells[c].map(() => null),
        )
      : column,
  );
}

const NOTE =
  /^((foot)?notes?|(data )?sources?|nb|last updated?)\b[^:]{0,12}:|^([*†‡©#]+|[[(]\w[\])]) ?\S+ /i;

/** Footnotes are rows of one cell at the end, after an empty row or worded as notes. */
function withoutFooter(rows: GridRow[], header: GridRow, report: Report): GridRow[] {
  let end = rows.length;
  while (end > 0 && reach(header) > 1 && reach(rows[end - 1]) === 1) end--;
  const isFooter = (row: GridRow, r: number) =>
    r >= Math.max(end, 1) &&
    ((row.line > rows[r - 1].line + 1 && !looksLikeData(row)) || NOTE.test(row.cells[0] ?? ''));
  const first = rows.findIndex(isFooter);
  if (first >= 0)
    report.warn(`Left out the notes from line ${rows[first].line} on: ${shown(rows[first])}.`);
  const kept = first < 0 ? rows : rows.slice(0, first);
  const last = kept.at(-1);
  const words = (row: GridRow) => row.cells[0]?.split(/\s+/).length ?? 0;
  const isTotal = /^(grand )?(totals?|sum):?$/i.test(last?.cells.find(Boolean) ?? '');
  const isSentence =
    last &&
    end > 0 &&
    kept.length > end &&
    kept.slice(0, Math.min(end, 1000)).every((row) => words(row) + 1 < words(last));
  if (last && (isTotal || isSentence)) {
    report.warn(
      `Line ${last.line} looks like a ${isTotal ? 'total' : 'note'}, and is read as a row. A Slice node with end -1 drops it.`,
    );
  }
  return kept;
}

function soundRows(
  rows: GridRow[],
  header: GridRow,
  { skipBadRows, hasHeader = true }: GridOptions,
  report: Report,
): GridRow[] {
  const width = header.cells.length;
  const lines = {
    skipped: [] as number[],
    short: [] as number[],
    repeated: [] as number[],
    comments: [] as number[],
  };
  const kept = rows.filter((row) => {
    const { cells, line } = row;
    if (cells.length !== width && cells[0]?.startsWith('# ')) return !lines.comments.push(line);
    const isLong = cells.length > width && reach(row) > width;
    if (isLong && !skipBadRows) {
      throw new Error(
        `Line ${line} has ${reach(row)} cells, but line ${header.line} has ${width}. Fix the file, set "delimiter", or turn on "skipBadRows".`,
      );
    }
    const isHeader =
      hasHeader &&
      reach(header) > 1 &&
      header.cells.every((cell, c) => cell === (cells[c]?.replace('\ufeff', '') ?? null));
    if (isLong || row.isBroken) lines.skipped.push(line);
    else if (isHeader) lines.repeated.push(line);
    else if (cells.length < reach(header)) lines.short.push(line);
    return !(isLong || row.isBroken || isHeader);
  });
  const tell = (what: string, at: number[]) =>
    at.length > 0 && report.warn(`${what}: ${at.length}, the first on line ${at[0]}.`);
  tell('Broken rows that were skipped', lines.skipped);
  tell('Comments that were skipped', lines.comments);
  tell('Repeats of the header that were skipped', lines.repeated);
  tell('Rows with too few cells, whose last columns are missing', lines.short);
  return kept;
}
