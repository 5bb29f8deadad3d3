import { DateDay, Float64, Int64 } from 'apache-arrow';
import { openDbf } from 'shapefile';
import { Column, Table, uniqueNames } from '../../../table';
import { booleanData, numericData, textData } from '../../../table/build-flat';
import { joinBytes } from '../../../table/concat-data';
import { MS_PER_DAY } from '../../../table/numbers';
import { parseDate } from '../../../table/text/dates';
import { detectEncoding, encodingNamed, knownEncoding } from './encoding';
import type { FileContent, ReadOptions, Report } from './options';

const FIELD_BYTES = 32;
const DELETED = 0x2a;

/** Code pages by the header's language byte. 87 is whichever the writer's Windows had, so no help. */
const LANGUAGES: Record<number, number> = {
  ...{ 3: 1252, 19: 932, 38: 866, 77: 936, 78: 949, 79: 950, 80: 874, 88: 1252, 89: 1252 },
  ...{ 101: 866, 120: 950, 121: 949, 122: 936, 123: 932, 124: 874, 125: 1255, 126: 1256 },
  ...{ 200: 1250, 201: 1251, 202: 1254, 203: 1253, 204: 1257 },
};

interface Declared {
  name: Uint8Array;
  type: string;
  decimals: number;
}

/**
 * The library rounds long integers, reads dates in the local zone, and lets a repeated name hide a
 * column. So it is given a copy in which each field is text, and is named by its position.
 */
function asTextFields(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [count, start, size] = [
    view.getUint32(4, true),
    ...[8, 10].map((at) => view.getUint16(at, true)),
  ];
  if (size === 0 || start + count * size > bytes.length)
    throw new Error('The .dbf file is damaged or cut short.');
  const copy = new Uint8Array(bytes.subarray(0, start + count * size));
  const fields: Declared[] = [];
  for (let at = FIELD_BYTES; at + FIELD_BYTES < start && bytes[at] !== 0x0d; at += FIELD_BYTES) {
    const name = bytes.subarray(at, at + 11);
    copy.set(new TextEncoder().encode(`${String(fields.length).padEnd(11, '\0')}C`), at);
    fields.push({
      name: name.includes(0) ? name.subarray(0, name.indexOf(0)) : name,
      type: String.fromCharCode(bytes[at + 11]),
      decimals: bytes[at + 17],
    });
  }
  const all = Uint32Array.from({ length: count }, (_, row) => row);
  const kept = all.filter((row) => bytes[start + row * size] !== DELETED);
  return { copy, fields, kept, count, records: copy.subarray(start) };
}

function columnOf(
  name: string,
  { type, decimals }: Declared,
  texts: (string | null)[],
  report: Report,
) {
  if (type === 'C') return Column.fromData(name, textData(texts));
  const read = <T>(parse: (text: string) => T | undefined) =>
    texts.map((text, row) => {
      // Stars, zeros or a question mark stand for no value.
      if (text === null || /^(\*+|\?|\.)$/.test(text) || (type === 'D' && /^0+$/.test(text)))
        return null;
      const value = parse(text);
      if (value === undefined) misfit ??= `"${text}" in row ${row + 1}`;
      return value;
    });
  let misfit: string | undefined;
  const isWhole = (text: string) =>
    /^[-+]?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  let data;
  if (type === 'L') {
    data = booleanData(
      read((text) => /^[ty]/i.test(text) || (/^[fn]/i.test(text) ? false : undefined)),
    );
  } else if (type === 'D') {
    const dates = read((text) => parseDate(text.replace(/^(\d{4})(\d\d)/, '$1-$2-')));
    data = numericData(
      dates.map((date) => date && date.clock / MS_PER_DAY),
      new DateDay(),
    );
  } else if (decimals === 0 && read(isWhole).every((fits) => fits !== false)) {
    data = numericData(read(BigInt), new Int64());
  } else {
    const numbers = read((text) => [Number(text.replace(',', '.'))].find((n) => !Number.isNaN(n)));
    data = numericData(numbers, new Float64());
  }
  if (misfit)
    report.warn(`In "${name}", values that are not of its type are missing, such as ${misfit}.`);
  return Column.fromData(name, data);
}

/** The records that are not deleted, with their positions among all `count`. */
export async function readDbf(
  bytes: Uint8Array,
  { sibling }: FileContent,
  options: ReadOptions,
  report: Report,
) {
  const { copy, fields, kept, count, records } = asTextFields(bytes);
  const asked = options.encoding?.trim();
  const declared = knownEncoding(new TextDecoder().decode(await sibling?.('cpg')).trim());
  // Many writers set the language byte and then write UTF-8, so it is only a hint.
  const hinted = knownEncoding(String(LANGUAGES[bytes[29]]));
  const allText = () => joinBytes([...fields.map(({ name }) => name), records]);
  const encoding = asked
    ? encodingNamed(asked)
    : (declared ?? (await detectEncoding(allText(), report, hinted)));

  const texts = fields.map((): (string | null)[] => []);
  const source = await openDbf(copy, { encoding });
  for (let row = 0, next = 0; next < kept.length; row++) {
    const { value } = await source.read();
    if (!value) throw new Error(`The .dbf file is damaged at record ${row + 1}.`);
    if (row !== kept[next]) continue;
    texts.forEach((column, c) => column.push(value[c]?.replaceAll('\0', '').trim() || null));
    next++;
  }
  const names = uniqueNames(
    fields.map(({ name }) => new TextDecoder(encoding).decode(name).trim()),
  );
  const isRead = ({ type }: Declared) => 'CNFLD'.includes(type);
  const unread = names.filter((_, c) => !isRead(fields[c]));
  if (unread.length > 0)
    report.warn(`Memo and binary fields of the .dbf are left out: ${unread.join(', ')}.`);
  const columns = fields.flatMap((field, c) =>
    isRead(field) ? columnOf(names[c], field, texts[c], report) : [],
  );
  if (kept.length < count)
    report.note(`Records marked as deleted are left out: ${count - kept.length}.`);
  return { table: new Table(columns, { numRows: kept.length }), kept, count };
}
