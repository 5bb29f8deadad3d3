// A File node detects much that the libraries must be told. So the file is split here as they would
// split it, and each column is compared with the node's to find what to tell them.
import type { ReadOptions } from '../operators/files/formats/options';
import { Column, Table } from '../table';
import type { Formula, FormulaColumn } from '../table/formula/tree';
import { awaited, type Work } from '../table/pace';
import { textReader } from '../table/text/format';
import { meansMissing } from '../table/text/numbers';
import { readingsOf, writtenBy, type Reading } from './casts';
import { constant, isCall, TEXT, typeOf } from './formulas';
import { noForm } from './no-form';

const PART_BYTES = 200_000;
/** How many rows Polars reads to choose a type. */
const GUESSED_FROM = 100;

export interface Delimited {
  readonly format: 'csv';
  readonly delimiter: string;
  readonly encoding?: string;
  /** The lines above the table. */
  readonly skip: number;
  readonly hasHeader: boolean;
  /** The columns' names, if the header does not give them. */
  readonly names?: string[];
  readonly hasBlankLines: boolean;
  /** What stands for a missing value, other than nothing. */
  readonly marks: string[];
  /** Columns to read as text, which a library might take for something else. */
  readonly texts: string[];
  /** Columns in ISO 8601. */
  readonly times: string[];
  /** Made afterwards from some of `texts`. `cells` has examples of those as they are read. */
  readonly conversions: FormulaColumn[];
  readonly cells: Table;
  /** Its first rows do not show every column's type. */
  readonly isLate: boolean;
}

export const unlike = (what = 'the file'): never =>
  noForm(`the library would not read ${what} as the node does`);

const TYPED = /^([-+\d\s.,:/eTZ]*|true|false|yes|no|t|f|n\/?a|nan|inf|null|none)$/i;

/** Text whose first values could all be numbers, times or truths. */
export function looksTyped({ kind, length, reader }: Column): boolean {
  const first = Array.from({ length: Math.min(length, GUESSED_FROM) }, (_, row) => reader(row));
  return kind === 'text' && first.every((text) => TYPED.test(String(text ?? '')));
}

const isIso = (formula: Formula): boolean =>
  formula.node === 'cast'
    ? isIso(formula.value)
    : isCall(formula, 'strptime') &&
      /^%Y-%m-%d([ T]%H:%M:%S(\.%f)?)?$/.test(constant(formula.args[1]));

/** The text in parts that end with a row. */
function* partsOf(bytes: Uint8Array, encoding = 'utf-8'): Generator<string> {
  const decoder = new TextDecoder(encoding);
  let rest = '';
  for (let at = 0; at < bytes.length; at += PART_BYTES) {
    rest += decoder.decode(bytes.subarray(at, at + PART_BYTES), { stream: true });
    const end = rest.lastIndexOf('\n') + 1;
    const isInQuotes = rest.slice(0, end).split('"').length % 2 === 0;
    if (rest.length > 10 * PART_BYTES) unlike('the rows of the file');
    if (isInQuotes || at + PART_BYTES >= bytes.length) continue;
    yield rest.slice(0, end);
    rest = rest.slice(end);
  }
  yield rest;
}

/** What the cells of one column have shown so far. */
class Evidence {
  /** In text, the words that are spelt like a mark. Elsewhere, the cells that have no value. */
  readonly marks = new Set<string>();
  readonly examples: string[] = [];
  private readonly written: ReturnType<typeof writtenBy>;
  private readings: Reading[];

  constructor(readonly column: Column) {
    this.written = column.kind === 'text' ? textReader(column) : writtenBy(column);
    this.readings = readingsOf(column);
  }

  get reading(): Reading {
    return this.readings[0];
  }

  see(cell: string, row: number): void {
    const [value, isText] = [this.written(row), this.column.kind === 'text'];
    if (cell !== '' && (isText ? meansMissing(cell) : value === null)) this.marks.add(cell);
    if (isText && cell !== (value ?? '')) unlike(`"${this.column.name}"`);
    if (isText || value === null) return;
    if (row < GUESSED_FROM) this.examples.push(cell);
    // The others are tried only on the first rows, and must then do for all.
    if (row < 10 * GUESSED_FROM)
      this.readings = this.readings.filter(({ read }) => read(cell) === value);
    if (this.readings[0]?.read(cell) !== value) unlike(`"${this.column.name}"`);
  }
}

export function* examineDelimited(
  bytes: Uint8Array,
  { hasHeader = true, headerRow = 0, delimiter: asked }: ReadOptions,
  table: Table,
  encoding?: string,
): Work<Delimited> {
  const { dsvFormat } = yield* awaited(import('d3'));
  const { columnNames, numRows } = table;
  const [start] = partsOf(bytes, encoding);
  const fits = (row: string[], at: number): boolean =>
    row.length === columnNames.length && at + 1 >= headerRow;
  const [{ delimiter, lines }] = [...(asked?.length === 1 ? [asked] : []), ',', '\t', ';', '|']
    .map((one) => ({
      delimiter: one,
      lines: dsvFormat(one)
        .parseRows(start)
        .slice(0, headerRow + 50),
    }))
    .sort((a, b) => b.lines.filter(fits).length - a.lines.filter(fits).length);
  const skip = lines.findIndex(fits);
  if (skip < 0) unlike();

  const columns = table.columns.map((column) => new Evidence(column));
  let [row, hasBlankLines, quotesNothing] = [-skip - Number(hasHeader), false, false];
  for (const part of partsOf(bytes, encoding)) {
    quotesNothing ||= part.includes(`${delimiter}""`) || /^""/m.test(part);
    for (const cells of dsvFormat(delimiter).parseRows(part)) {
      const isBlank = row >= 0 && cells.length === 1 && cells[0] === '' && columns.length > 1;
      hasBlankLines ||= isBlank;
      if (isBlank || row++ < 0) continue;
      if (cells.length !== columns.length || row > numRows) unlike('the rows of the file');
      columns.forEach((column, at) => column.see(cells[at], row - 1));
    }
    yield;
  }
  if (row !== numRows) unlike('the rows of the file');

  // A mark can be given for the whole file only if no text is spelt like it.
  const marksOf = (isText: boolean): string[] =>
    columns.flatMap(({ column, marks }) => ((column.kind === 'text') === isText ? [...marks] : []));
  const words = marksOf(true);
  const marks = [...new Set(marksOf(false))].filter((mark) => !words.includes(mark));
  const [texts, times]: string[][] = [[], []];
  const [conversions, cells]: [FormulaColumn[], Column[]] = [[], []];
  let isLate = false;
  for (const { column, marks: own, examples, reading } of columns) {
    const { name, kind } = column;
    const fails = [...own].some((mark) => words.includes(mark));
    if (looksTyped(column)) texts.push(name);
    if (kind === 'null' && fails) unlike(`"${name}"`);
    if (kind === 'text' || kind === 'null') continue;
    const formula = reading.formula({ node: 'column', name, type: TEXT }, typeOf(column), fails);
    isLate ||= examples.every((cell) => kind === 'number' && /^-?\d+$/.test(cell));
    if (isIso(formula)) times.push(name);
    else if (fails || !reading.isPlain) {
      texts.push(name);
      conversions.push({ as: name, formula });
      // With a gap and a mark among them, so that the code allows for those.
      const some = [null, ...own, ...examples];
      cells.push(
        Column.fromValues(
          name,
          Array.from({ length: 2 * GUESSED_FROM }, (_, at) => some[at] ?? null),
        ),
      );
    }
  }
  const isNamed = hasHeader && lines[skip].every((cell, at) => cell === columnNames[at]);
  return {
    ...{ format: 'csv', delimiter, encoding, skip, hasHeader, hasBlankLines },
    ...{ texts, times, conversions, cells: new Table(cells), isLate },
    names: isNamed ? undefined : columnNames,
    marks: [...marks, ...(quotesNothing ? [''] : [])],
  };
}
