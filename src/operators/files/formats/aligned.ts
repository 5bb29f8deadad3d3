import type { GridRow } from './grid';
import { isValue } from './header';

const MAX_WIDTH = 10_000;

/** Rows whose columns are set apart by spaces. Nothing if the lines may as well be one column. */
export function alignedRows(all: readonly string[]): GridRow[] | undefined {
  const lines = all.flatMap((text, n) => (/[^\s=+|-]/.test(text) ? { text, line: n + 1 } : []));
  if (lines.length < 2 || lines.some(({ text }) => text.length > MAX_WIDTH)) return undefined;
  const isPadded = 2 * lines.filter(({ text }) => /\S {2,}\S/.test(text)).length >= lines.length;
  const rows = lines.map(({ text, line }) => ({ line, cells: text.trim().split(/\s+/) }));
  const { length } = rows[0].cells;
  const isEven = length > 1 && rows.every(({ cells }) => cells.length === length);
  // "1 234" is one number, and "Ann Lee" one name.
  const isOfValues = () =>
    rows.slice(1).every(({ cells }) => cells.every(isValue) && !isValue(cells.join(' ')));
  if (isEven && (isPadded || isOfValues())) return rows;
  if (!isPadded) return undefined;

  // Cells may be empty or hold spaces, so a column is a span between gutters that every line leaves.
  const ink: string[] = [];
  for (const { text } of lines)
    for (let at = 0; at < text.length; at++) ink[at] = text[at] === ' ' ? (ink[at] ?? ' ') : 'x';
  const [head, ...body] = lines;
  const starts: number[] = [];
  for (const { index, 0: span } of ink.join('').matchAll(/x+/g)) {
    const hasInk = ({ text }: typeof head) => text.slice(index, index + span.length).trim() !== '';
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
