import type { Table } from '../../../table';
import { parseClock, parseDate } from '../../../table/text/dates';
import type { Archive } from './archive';
import { type Shown, type Typed, numberCell, shownBy } from './cells';
import type { ReadOptions, Reading } from './options';
import { choosePart } from './part';
import { Sheet } from './sheet';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function characterOf(point: number): string {
  if (point <= 0x10ffff) return String.fromCodePoint(point);
  throw new Error('The workbook is damaged: it names a character that does not exist.');
}

const unescape = (xml: string): string =>
  xml.replace(
    /&(?:#x([\da-f]+)|#(\d+)|(\w+));|_x([\da-f]{4})_|<!\[CDATA\[([^]*?)(?:\]\]>|$)/gi,
    (all, hex, decimal, name, unit, literal) =>
      literal ??
      (name
        ? (ENTITIES[name] ?? all)
        : characterOf(decimal ? +decimal : parseInt(hex ?? unit, 16))),
  );

const attributePatterns = new Map<string, RegExp>();

/** The attribute of this name, whatever its prefix and its quotes. */
function attributeOf(attributes: string, key: string): string | undefined {
  let pattern = attributePatterns.get(key);
  if (!pattern)
    attributePatterns.set(key, (pattern = new RegExp(String.raw`[\s:]${key}\s*=\s*(["'])(.*?)\1`)));
  const value = pattern.exec(attributes)?.[2];
  return value && unescape(value);
}

/** The elements of one name. A sheet's XML is flat and regular, and a DOM of it would be huge. */
function* elements(xml: string, name: string) {
  const opening = new RegExp(String.raw`<((?:\w+:)?${name})(\s(?:[^<>"]|"[^"<]*")*?)?(/?)>`, 'g');
  for (let match; (match = opening.exec(xml));) {
    const [, tag, attributes = '', isEmpty] = match;
    const end = isEmpty ? opening.lastIndex : xml.indexOf(`</${tag}>`, opening.lastIndex);
    if (end < 0) throw new Error('The workbook is damaged.');
    const inner = xml.slice(opening.lastIndex, end);
    opening.lastIndex = end;
    yield { inner, attribute: (key: string) => attributeOf(attributes, key) };
  }
}

const textOf = (xml: string): string =>
  Array.from(elements(xml.replace(/<rPh\b.*?<\/rPh>/gs, ''), 't'), ({ inner }) =>
    unescape(inner),
  ).join('');

/** How each cell style shows a number, where that changes its meaning. */
function readStyles(xml: string): Shown[] {
  const codes = new Map(
    Array.from(elements(xml, 'numFmt'), ({ attribute }) => [
      attribute('numFmtId'),
      attribute('formatCode'),
    ]),
  );
  const [styles] = elements(xml, 'cellXfs');
  return Array.from(elements(styles?.inner ?? '', 'xf'), ({ attribute }) => {
    const id = attribute('numFmtId') ?? '0';
    const code = codes.get(id);
    if (code !== undefined) return shownBy(code);
    if (/^(1[4-7]|22|2[7-9]|3[0146]|5[0-8]|7[1-47]|81)$/.test(id)) return 'date';
    if (/^(46|79)$/.test(id)) return 'duration';
    return /^(1[89]|2[01]|3[235]|4[57]|7[568]|80)$/.test(id) ? 'time' : undefined;
  });
}

/** Strict workbooks spell their dates and times out. */
function isoCell(text: string): Typed | string {
  const [date, clock] = [parseDate(text), parseClock(text.replace(/^T/, ''))];
  if (date) return { kind: 'date', milliseconds: date.clock + Math.round(date.nanoseconds / 1e6) };
  return clock === undefined ? text : { kind: 'time', milliseconds: Math.round(clock / 1e6) };
}

function numberOf(text: string): number | bigint {
  const number = Number(text);
  if (!Number.isFinite(number))
    throw new Error(`The workbook is damaged: "${text.slice(0, 40)}" is no number.`);
  return !Number.isSafeInteger(number) && /^-?\d{1,18}$/.test(text) ? BigInt(text) : number;
}

export function readXlsx(
  archive: Archive,
  path: string,
  options: ReadOptions,
  reading: Reading,
): Table {
  const xml = (member = '') => new TextDecoder().decode(archive.read(member));
  const workbook = xml(path);
  const links = Array.from(
    elements(xml(path.replace(/[^/]*$/, '_rels/$&.rels')), 'Relationship'),
    ({ attribute }) => ({
      id: attribute('Id'),
      type: attribute('Type')?.split('/').pop(),
      path: attribute('Target')?.replace(/^(\/?)/, (root) => (root ? '' : 'xl/')),
    }),
  );
  const linked = (type: string) =>
    xml(links.find((link) => link.type === type)?.path ?? `xl/${type}.xml`);
  const sheets = Array.from(elements(workbook, 'sheet'), ({ attribute }) => ({
    ...links.find(({ id }) => id === attribute('id')),
    name: attribute('name') ?? '',
    isHidden: /hidden/i.test(attribute('state') ?? ''),
  }))
    .filter(({ type }) => type !== 'chartsheet')
    .sort((a, b) => Number(a.isHidden) - Number(b.isHidden));
  const names = sheets.map(({ name }) => name);
  const content = xml(
    sheets[names.indexOf(choosePart('sheet', names, options.part, reading))].path,
  );
  if (!/worksheet>\s*$|<(\w+:)?worksheet\b[^>]*\/>/.test(content.slice(-1000)))
    throw new Error('The workbook is damaged: a sheet is missing or cut short.');
  const strings = Array.from(elements(linked('sharedStrings'), 'si'), ({ inner }) => textOf(inner));
  const styles = readStyles(linked('styles'));
  const is1904 = /date1904\s*=\s*["'](1|true)/.test(workbook);

  const sheet = new Sheet();
  let line = 0;
  for (const row of elements(content, 'row')) {
    line = Number(row.attribute('r') ?? line + 1);
    let c = -1;
    for (const { inner, attribute } of elements(row.inner, 'c')) {
      const letters = /^[A-Z]{1,3}/.exec(attribute('r') ?? '')?.[0];
      c = letters
        ? [...letters].reduce((n, letter) => 26 * n + letter.charCodeAt(0) - 64, 0) - 1
        : c + 1;
      const type = attribute('t') ?? 'n';
      const value = /<(?:\w+:)?v(?: [^>]*)?>([^<]+)/.exec(inner)?.[1];
      const add = (cell: Typed | string) => sheet.add(line, c, cell);
      if (type === 'e' || (!value && type !== 'str' && /<(\w+:)?f[ >]/.test(inner)))
        sheet.skip(attribute('r') ?? `row ${line}`);
      else if (type === 'inlineStr') add(textOf(inner));
      else if (!value) continue;
      else if (type === 'n')
        add(numberCell(numberOf(value), styles[Number(attribute('s') ?? 0)], is1904));
      else if (type === 'b') add(value === '1' || value === 'true');
      else if (type === 'd') add(isoCell(value));
      else if (type !== 's') add(unescape(value));
      else if (value in strings) add(strings[Number(value)]);
      else throw new Error(`The workbook is damaged: a text of row ${line} is missing.`);
    }
  }
  return sheet.toTable(options, reading);
}
