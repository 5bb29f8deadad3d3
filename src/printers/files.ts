// A File node detects much that the libraries must be told. So the file is split here as they would
// split it, and each column is compared with the node's to find what to tell them.
import { gunzip } from '../operators/files/formats/archive';
import { formatOfBytes, packingOf } from '../operators/files/formats/identify';
import { Column, Table } from '../table';
import type { Formula, FormulaColumn } from '../table/formula/tree';
import { awaited, type Work } from '../table/pace';
import { textReader } from '../table/text/format';
import { readerOf } from './casts';
import { anyRow, type Facts } from './facts';
import { constant, isCall, TEXT } from './formulas';
import { NoForm, noForm } from './no-form';
import type { MakingOf } from './stage';

/** A longer file is compared only this far, and must have been read with no warning. */
const MAX_COMPARED_BYTES = 2_000_000;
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
  /** Made afterwards from some of `texts`. `cells` has those as they are read. */
  readonly conversions: FormulaColumn[];
  readonly cells: Table;
  /** Its first rows do not show every column's type. */
  readonly isLate: boolean;
  
}

export type FileReading =
  | Delimited
  | { readonly format: 'json' | 'jsonl'; readonly texts: string[] }
  | { readonly format: 'parquet' | 'arrow' };

export function readingOf(file: MakingOf<'file'>, facts: Facts): FileReading {
  const find = function* (table: Table): Work<FileReading | NoForm> {
    try {
      return yield* examine(file, table);
    } catch (error) {
      if (error instanceof NoForm) return error;
      throw error;
    }
  };
  const format = packingOf(file.bytes) ? undefined : formatOfBytes(file.bytes);
  if (facts.schema.geometry) noForm('it reads geometry');
  if (!/^(?!data:|blob:)/i.test(file.path)) noForm('its address is no file');
  if (format === 'parquet') return { format };
  if (format === 'arrow' && file.bytes[0] !== 0xff) return { format };
  if (format) noForm(`it reads ${format} by rules of its own`);
  const reading = facts.read([], 'file', find) ?? unlike();
  if (reading instanceof NoForm) throw reading;
  return reading;
}

const unlike = (what = 'the file'): never =>
  noForm(`the library would not read ${what} as the node does`);

function* examine(file: MakingOf<'file'>, table: Table): Work<FileReading> {
  const packing = packingOf(file.bytes);
  if (packing && !(packing === 'gzip' && file.path.endsWith('.gz')))
    noForm('it reads a sheet, or a file in an archive');
  const bytes = packing ? yield* awaited(gunzip(file.bytes)) : file.bytes;
  const isWhole = bytes.length <= MAX_COMPARED_BYTES;
  const decoded = (encoding: string): string =>
    new TextDecoder(encoding).decode(bytes.subarray(0, MAX_COMPARED_BYTES), { stream: true });
  const utf8 = decoded('utf-8');
  const encoding = utf8.includes('\ufffd') ? file.options.encoding || 'windows-1252' : undefined;
  if (!isWhole && !file.isSound) unlike();
  if (!/^\s*[[{]/.test(utf8))
    return yield* delimited(encoding ? decoded(encoding) : utf8, isWhole, file, table, encoding);
  const format = /^\s*\[/.test(utf8) ? 'json' : 'jsonl';
  if (file.options.part || encoding || !file.isSound) unlike();
  const mixed = table.columns.find(({ kind }) => kind === 'struct');
  if (mixed) noForm(`"${mixed.name}" holds nested values, or values of several types`);
  return { format, texts: table.columns.filter(looksTyped).map(({ name }) => name) };
}

/** Text whose first values could all be numbers, times or truths. */
function looksTyped(column: Column): boolean {
  if (column.kind !== 'text') return false;
  const rows = Uint32Array.from({ length: Math.min(column.length, GUESSED_FROM) }, (_, row) => row);
  const texts = column.take(rows).values() as (string | null)[];
  return texts.every((text) =>
    /^([-+\d\s.,:/eTZ]*|true|false|yes|no|t|f|n\/?a|nan|inf|null|none)$/i.test(text ?? ''),
  );
}

const isIso = (formula: Formula): boolean =>
  formula.node === 'cast'
    ? isIso(formula.value)
    : isCall(formula, 'strptime') &&
      /^%Y-%m-%d([ T]%H:%M:%S(\.%f)?)?$/.test(constant(formula.args[1]));

const needsNoHelp = (formula: Formula): boolean =>
  formula.node === 'case'
    ? formula.branches.every(
        ({ when }) =>
          /"(true|false)"/.test(JSON.stringify(when)) &&
          isCall(when, 'in') &&
          when.args.length === 2,
      )
    : formula.node === 'cast' && formula.value.node === 'column' && !formula.orNull;

function* delimited(
  text: string,
  isWhole: boolean,
  { options }: MakingOf<'file'>,
  table: Table,
  encoding?: string,
): Work<Delimited> {
  const { dsvFormat } = yield* awaited(import('d3'));
  const { columnNames } = table;
  const { hasHeader = true, headerRow = 0 } = options;
  const fits = (row: string[], at: number): boolean =>
    row.length === columnNames.length && at + 1 >= headerRow;
  const asked = options.delimiter?.length === 1 ? [options.delimiter] : [];
  const scores = [...asked, ',', '\t', ';', '|'].map((one) => {
    const first = dsvFormat(one).parseRows(text.slice(0, 100_000)).slice(0, headerRow + 50);
    return { one, count: first.filter(fits).length };
  });
  const [{ one: delimiter, count }] = scores.sort((a, b) => b.count - a.count);
  if (count === 0) unlike();
  const lines = dsvFormat(delimiter)
    .parseRows(text)
    .slice(0, isWhole ? undefined : -1);
  const skip = lines.findIndex(fits);
  const body = lines.slice(skip + Number(hasHeader));
  const rows = body.filter((row) => row.length > 1 || row[0] !== '');
  const hasBlankLines = rows.length < body.length;
  if (
    rows.some(({ length }) => length !== columnNames.length) ||
    (isWhole && rows.length !== table.numRows) ||
    (hasBlankLines && columnNames.length === 1)
  )
    unlike('the rows of the file');

  // A mark can be given for the whole file only if no text is spelt like it.
  const found = new Set<string>();
  for (const [at, column] of table.columns.entries()) {
    const written = textReader(column);
    yield* anyRow(rows.length, (row) => {
      if (rows[row][at] !== '' && written(row) === null) found.add(rows[row][at]);
      return false;
    });
  }
  for (const { reader, length } of table.columns.filter(({ kind }) => kind === 'text'))
    yield* anyRow(found.size && length, (row) => (found.delete(reader(row) as string), false));

  const [texts, times, conversions, cells]: [string[], string[], FormulaColumn[], Column[]] = [
    [],
    [],
    [],
    [],
  ];
  let isLate = false;
  for (const [at, column] of table.columns.entries()) {
    const { name, kind } = column;
    const textAt = (row: number) =>
      rows[row][at] === '' || found.has(rows[row][at]) ? null : rows[row][at];
    const first = rows.slice(0, GUESSED_FROM).flatMap((_, row) => textAt(row) ?? []);
    if (kind === 'text' || kind === 'null') {
      if (yield* anyRow(rows.length, (row) => textAt(row) !== column.get(row))) unlike(`"${name}"`);
      if (looksTyped(column)) texts.push(name);
      continue;
    }
    const value: Formula = { node: 'column', name, type: TEXT };
    const formula = (yield* readerOf(value, textAt, column, rows.length)) ?? unlike(`"${name}"`);
    isLate ||=
      first.length === 0 || (kind === 'number' && first.every((cell) => /^-?\d+$/.test(cell)));
    if (isIso(formula)) times.push(name);
    else if (!needsNoHelp(formula)) {
      texts.push(name);
      conversions.push({ as: name, formula });
      cells.push(
        Column.fromValues(
          name,
          rows.map((_, row) => textAt(row)),
        ),
      );
    }
  }
  const isNamed = hasHeader && lines[skip].every((cell, at) => cell === columnNames[at]);
  const quotesNothing = text.includes(`${delimiter}""`) || /^""/m.test(text);
  return {
    ...{ format: 'csv', delimiter, encoding, skip, hasHeader, hasBlankLines },
    ...{ texts, times, conversions, cells: new Table(cells), isLate },
    names: isNamed ? undefined : columnNames,
    marks: [...found, ...(quotesNothing ? [''] : [])],
  };
}
