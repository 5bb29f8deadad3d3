import type { Table } from '../../../table';
import { parseNumber } from '../../../table/text/numbers';
import { alignedRows } from './aligned';
import { type GridRow, tableOfGrid } from './grid';
import { commonest, hasValues, standsOut } from './header';
import type { ReadOptions, Report } from './options';

const DELIMITERS: Record<string, string> = {
  '\t': 'tabs',
  ';': 'semicolons',
  '|': 'bars',
  ',': 'commas',
};

const LINE_END = /\r{0,2}\n|\r/g;

/**
 * Splits text into rows of cells, with their line numbers. Spaces around an unquoted cell are
 * padding. `onFault` hears of a broken quote, after which the cell is read as it stands.
 */
export function splitRows(
  text: string,
  delimiter: string,
  onFault: (line: number, fault: string) => void,
  limit = Infinity,
): GridRow[] {
  const rows: GridRow[] = [];
  const isSpaces = delimiter === ' ';
  const skipPadding = (from: number) => {
    while (text[from] === ' ' || (text[from] === '\t' && delimiter !== '\t')) from++;
    return from;
  };
  const endsCell = (at: number) =>
    at >= text.length || text[at] === '\n' || text[at] === '\r' || text[at] === delimiter;
  for (let at = 0, line = 1; at < text.length && rows.length < limit; line++) {
    const row: GridRow = { line, cells: [] };
    do {
      at = skipPadding(at);
      // Spreadsheets write ="007" to keep a number as text.
      const open = text[at] === '=' && text[at + 1] === '"' ? at + 1 : at;
      if (text[open] === '"') {
        let close = text.indexOf('"', open + 1);
        while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
        const after = isSpaces ? close + 1 : skipPadding(close + 1);
        if (close >= 0 && endsCell(after)) {
          const cell = text.slice(open + 1, close).replaceAll('""', '"');
          row.cells.push(cell.replace(/^="([^"]*)"$/, '$1') || null);
          line += cell.match(LINE_END)?.length ?? 0;
          at = after;
          continue;
        }
        const isUnclosed = close < 0 || /[\r\n]/.test(text.slice(open, close));
        onFault(line, isUnclosed ? 'a quote that is never closed' : 'text after a closing quote');
        row.isBroken = true;
      }
      const start = at;
      while (!endsCell(at)) at++;
      row.cells.push(text.slice(start, at).trim() || null);
    } while (text[at++] === delimiter);
    // Text mode on Windows writes CRLF as CR CR LF.
    if (text[at - 1] === '\r') at += text[at] === '\n' ? 1 : text.startsWith('\r\n', at) ? 2 : 0;
    rows.push(row);
  }
  return rows;
}

/** The delimiter that gives the most rows one and the same number of cells. */
function detectDelimiter(text: string, usual: string): string | undefined {
  let best: { delimiter?: string; score: number } = { score: 0 };
  for (const delimiter of Object.keys(DELIMITERS)) {
    const rows = splitRows(text, delimiter, () => undefined, 100).filter((row) =>
      row.cells.some(Boolean),
    );
    const split = rows.filter((row) => row.cells.length > 1 && !row.isBroken);
    const width = commonest(split.map((row) => row.cells.length));
    const fitting = split.filter((row) => row.cells.length === width);
    // One column of 1,5 and 2,5 under a heading is not two columns under a title.
    const isDecimal =
      delimiter === ',' &&
      width === 2 &&
      rows[0].cells.length === 1 &&
      fitting.every(
        (row) => parseNumber(row.cells.join(), ',') || parseNumber(row.cells.join(), '.'),
      );
    const isLikely =
      fitting.length * 2 > rows.length ||
      (fitting.length > 1 && delimiter === usual) ||
      fitting[0] === rows[0];
    const score = isDecimal || !isLikely ? 0 : fitting.length;
    if (score > best.score) best = { delimiter, score };
  }
  return best.delimiter;
}

/** The lines at the top that are empty or start like comments, and the text below them. */
function splitPreamble(text: string, isAbove: (line: string, n: number) => boolean) {
  const above: string[] = [];
  let start = 0;
  for (const { index, 0: end } of text.matchAll(LINE_END)) {
    const line = text.slice(start, index);
    if (!isAbove(line, above.length + 1)) break;
    above.push(line);
    start = index + end.length;
  }
  return { above, below: text.slice(start) };
}

/** How many of the last lines above are the table's own, as a heading `# x,y` or a row `#f00,red` is. */
function ownLines(
  above: readonly string[],
  below: string,
  delimiter: string,
  report: Report,
): number {
  const rows = splitRows(below, delimiter, () => undefined, 20);
  if (!rows.some(({ cells }) => cells.some(Boolean))) return above.length;
  if (standsOut(rows[0], rows.slice(1))) return 0;
  const fits = (line = '') =>
    line !== '' &&
    splitRows(line.replace(/^# +/, ''), delimiter, () => undefined)[0]?.cells.length ===
      rows[0].cells.length;
  const tight =
    above.length - 1 - above.findLastIndex((line) => !/^#[^\s#]/.test(line) || !fits(line));
  if (tight > 0 || !fits(above.at(-1))) return tight;
  if (hasValues(rows[0])) return 1;
  if (rows[0].cells.length > 1)
    report.warn(
      `Line ${above.length} is read as a comment. If it is the header, set "headerRow" to ${above.length}.`,
    );
  return 0;
}

export function readCsv(
  source: string,
  format: 'csv' | 'tsv',
  options: ReadOptions,
  report: Report,
): Table {
  const { headerRow = 0 } = options;
  const declared = /^"?sep=(.)"?.*/i.exec(source);
  const asked = options.delimiter?.replace(/^(\\t|tab)$/i, '\t').replace(/^space$/i, ' ');
  if (asked && asked.length > 1)
    throw new Error('"delimiter" must be one character, "tab" or "space".');
  // A comment may hold anything, so it has no say in the delimiter, and its quotes need not match.
  const { above, below } = splitPreamble(source.slice(declared?.[0].length), (line, n) =>
    headerRow ? n < headerRow : /^\s*(#|%\s|\/\/|$)/.test(line),
  );
  const usual = format === 'tsv' ? '\t' : ',';
  const stated = asked || declared?.[1];
  const found = stated || detectDelimiter(below.trim() ? below : source, usual);
  const mayBeAligned = !stated && !(found && /.*/.exec(below)?.[0].includes(found));
  const isAligned = mayBeAligned && alignedRows(below.split(LINE_END, 100)) !== undefined;
  // With one column, no character ends a cell.
  const delimiter = isAligned ? ' ' : (found ?? '\0');
  if (isAligned) report.note('Columns are aligned with spaces.');
  else if (!asked && delimiter !== usual && DELIMITERS[delimiter])
    report.note(`Cells are separated by ${DELIMITERS[delimiter]}.`);

  const own = above.splice(
    above.length - (headerRow ? 0 : ownLines(above, below, delimiter, report)),
  );
  const comments = headerRow ? 0 : above.filter((line) => line.trim()).length;
  if (comments > 0) report.note(`Lines of comments at the top are left out: ${comments}.`);
  const lines = [
    ...above.map(() => ''),
    ...own.map((line) => (delimiter === ' ' ? line.replace(/^# /, '  ') : line)),
  ];
  const text = [...lines, below].join('\n');
  const rows =
    (isAligned && alignedRows(text.split(LINE_END))) ||
    splitRows(text, delimiter, (line, fault) => {
      // In tab-separated files a quote is often just a character.
      if (options.skipBadRows || (delimiter === '\t' && fault.startsWith('text'))) return;
      throw new Error(`Line ${line} has ${fault}. Fix the file, or turn on "skipBadRows".`);
    });
  if (!options.skipBadRows) for (const row of rows) row.isBroken = false;
  return tableOfGrid(rows, { ...options, usualMark: delimiter === ';' ? undefined : '.' }, report);
}
