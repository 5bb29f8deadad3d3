// Workbooks that are not xlsx: xls, xlsb, ods and their XML forms.
import { read, set_cptable, utils } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';
import { zipSync } from 'fflate';
import type { Table } from '../../../table';
import { Archive } from './archive';
import { packingOf } from './identify';
import { numberCell, shownBy } from './cells';
import type { ReadOptions, Reading } from './options';
import { choosePart } from './part';
import { Sheet } from './sheet';

// Text in an xls from before 1997 is in its writer's code page.
set_cptable(codePages);

/** Stands as the formula of a cell that `respelt` has turned from a time into its count of days. */
const TIME_MARK = 'TIME_IN_DAYS';

/** In ods the library loses a number that has no text, as GDAL writes them, and a time's sign and fraction. */
function respelt(xml: Uint8Array): Uint8Array {
  const text = new TextDecoder().decode(xml);
  if (!text.includes('<table:table-cell')) return xml;
  const cells = /<(table:table-cell\s(?=[^<>]*value-type="(?!string))[^<>]*?)(\/?)>/g;
  const changed = text.replace(cells, (_, tag: string, isClosed: string) => {
    const [time, sign, days = 0, hours = 0, minutes = 0, seconds = 0] =
      /time-value="(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?"/.exec(tag) ?? [];
    const value = `${sign}${+days + +hours / 24 + +minutes / 1440 + +seconds / 86_400}`;
    const opening = time
      ? `${tag.replaceAll('type="time"', 'type="float"')} office:value="${value}" table:formula="${TIME_MARK}"`
      : tag;
    return `<${opening}>${isClosed && '</table:table-cell>'}`;
  });
  return new TextEncoder().encode(changed);
}

/** A zip is unpacked here, which holds it to the limit on size. */
function prepared(bytes: Uint8Array): Uint8Array {
  if (!packingOf(bytes)) return bytes[0] === 0x3c ? respelt(bytes) : bytes;
  const archive = new Archive(bytes);
  const members = archive.names.map((name) => {
    const content = archive.read(name) as Uint8Array;
    return [name, name === 'content.xml' ? respelt(content) : content];
  });
  return zipSync(Object.fromEntries(members), { level: 0 });
}

export function readWorkbook(bytes: Uint8Array, options: ReadOptions, reading: Reading): Table {
  const content = prepared(bytes);
  let book;
  try {
    book = read(content, {
      dense: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
      UTC: true,
    });
  } catch (cause) {
    const problem = /password|encrypt/i.test(String(cause))
      ? 'protected by a password. Save a copy without one'
      : `damaged, or is no spreadsheet (${(cause as Error).message ?? cause})`;
    throw new Error(`The workbook is ${problem}.`, { cause });
  }
  const { SheetNames, Sheets, Workbook } = book;
  const isHidden = (name: string) => Boolean(Workbook?.Sheets?.[SheetNames.indexOf(name)]?.Hidden);
  const names = SheetNames.toSorted((a, b) => Number(isHidden(a)) - Number(isHidden(b)));
  const is1904 = Boolean(Workbook?.WBProps?.date1904);
  const sheet = new Sheet();
  Sheets[choosePart('sheet', names, options.part, reading)]['!data']?.forEach((row, r) =>
    row?.forEach((cell, c) => {
      const { t: type, v: value, z: format = '', f: formula } = cell ?? {};
      const shown = shownBy(String(format)) ?? (formula === TIME_MARK ? 'time' : undefined);
      if (type === 'e') sheet.skip(utils.encode_cell({ r, c }));
      else if (formula === 'TRUE()' || formula === 'FALSE()') sheet.add(r + 1, c, Boolean(value));
      else if (typeof value === 'number') sheet.add(r + 1, c, numberCell(value, shown, is1904));
      else if (typeof value === 'object')
        sheet.add(r + 1, c, { kind: 'date', milliseconds: +value });
      else if (value !== undefined) sheet.add(r + 1, c, value);
    }),
  );
  return sheet.toTable(options, reading);
}
