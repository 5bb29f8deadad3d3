import type { GridRow } from './grid';
import { isValue } from './header';

const MAX_WIDTH = 10_000;

interface Line {
  text: string;
  line: number;
}

const isPadded = ({ text }: Line) => /\S {2,}\S/.test(text);

/** Rows whose columns are set apart by spaces. Nothing if the lines may as well be one column. */
export function alignedRows(all: readonly string[]): GridRow[] | undefined {
  const lines = all.flatMap((text, n) => (/[^\s=+|-]/.test(text) ? { text, line: n + 1 } : []));
  // A title spans the gutters, so it is set aside.
  const gap = lines.findIndex(
    ({ line }, n) => n > 0 && line > lines[n - 1].line + 1 && !all[line - 2].trim(),
  );
  const hasTitle = gap > 0 && gap < lines.length / 2 && !lines.slice(0, gap).some(isPadded);
  const titles = lines
    .splice(0, hasTitle ? gap : 0)
    .map(({ text, line }) => ({ line, cells: [text.trim()] }));
  const rows = split(lines);
  return rows && [...titles, ...rows];
}

function split(lines: readonly Line[]): GridRow[] | undefined {
  if (lines.length < 2 || lines.some(({ text }) => text.length > MAX_WIDTH)) return undefined;
  const hasGutters = 2 * lines.filter(isPadded).length >= lines.length;
  const rows = lines.map(({ text, line }) => ({ line, cells: text.trim().split(/\s+/) }));
  const { length } = rows[0].cells;
  const isEven = length > 1 && rows.every(({ cells }) => cells.length === length);
  // "1 234" is one number, and "Ann Lee" one name.
  const isOfValues = () =>
    rows.slice(1).every(({ cells }) => cells.every(isValue) && !isValue(cells.join(' ')));
  if (isEven && (hasGutters || isOfValues())) return rows;
  if (!hasGutters) return undefined;

  // Cells may be empty or hold spaces, so a column is a span between gutters that every line leaves.
  const ink: string[] = [];
  for (const { text } of lines)
    for (let at = 0; at < text.length; at++) ink[at] = text[at] === ' ' ? (ink[at] ?? ' ') : 'x';
  const [head, ...body] = lines;
  const starts: number[] = [];
  for (const { index, 0: span } of ink.join('').matchAll(/x+/g)) {
    const hasInk = ({ text }: Line) => text.slice(index, index + span.length).trim() !== '';
    // One space can fall at the same place within every heading or value.
    const continues = index > 1 && ink[index - 2] === 'x' && !(hasInk(head) && body.some(hasInk));
    if (starts.length === 0 || !continues) starts.push(index);
  }
  if (starts.length < 2) return undefined;
  return lines.map(({ text, line }) => ({
    line,
    cells: starts.map((start, c) => text.slice(start, starts[c + 1]).trim() || null),
  }));
}
