import { unzipSync } from 'fflate';
import { checkSize } from '../host';
import { readStream } from '../stream';
import { readCsv } from './csv';
import { decodeText } from './encoding';
import { readJson } from './json';
import {
  type FileContent,
  type Format,
  type Parsed,
  type ReadOptions,
  type Report,
  formatOfName,
  isDataFileName,
} from './options';
import { choosePart } from './part';

export type Archive = Record<string, Uint8Array>;

const startsWith = (bytes: Uint8Array, magic: string) =>
  [...magic].every((character, at) => bytes[at] === character.charCodeAt(0));

/** A table for anything tabular; else the parsed JSON, the text or the bytes. */
export async function readFile(
  file: FileContent,
  options: ReadOptions,
  report: Report,
): Promise<unknown> {
  const { name, bytes } = file;
  const asked = options.format === 'auto' ? undefined : options.format;
  if (asked === 'binary') return bytes;
  if (startsWith(bytes, '\x1f\x8b'))
    return readContent({ name, bytes: await gunzip(bytes) }, asked, options, report);
  if (!startsWith(bytes, 'PK\x03\x04')) return readContent(file, asked, options, report);

  const archive = unzip(bytes);
  if (archive['xl/workbook.xml'])
    return (await import('./xlsx')).readXlsx(archive, options, report);
  const all = Object.keys(archive);
  const shapes = all.filter((member) => /\.shp$/i.test(member));
  const members = shapes.length > 0 && !options.part ? shapes : all.filter(isDataFileName);
  const member = choosePart('data file', members, options.part, report);
  const sibling = async (extension: string) => {
    const wanted = member.toLowerCase().replace(/shp$/, extension);
    return archive[all.find((other) => other.toLowerCase() === wanted) ?? ''];
  };
  const content = { name: member, bytes: archive[member], sibling };
  return readContent(content, asked, { ...options, part: '' }, report);
}

export async function readWithRemarks(file: FileContent, options: ReadOptions): Promise<Parsed> {
  const remarks: Parsed['remarks'] = [];
  const value = await readFile(file, options, {
    note: (text) => remarks.push(['note', text]),
    warn: (text) => remarks.push(['warn', text]),
  });
  return { value, remarks };
}

async function readContent(
  file: FileContent,
  asked: Format | undefined,
  options: ReadOptions,
  report: Report,
) {
  const { bytes } = file;
  const format = asked ?? formatOfBytes(bytes) ?? formatOfName(file.name);
  switch (format) {
    case 'parquet':
      return (await import('./parquet')).readParquet(bytes, report);
    case 'arrow':
      return (await import('./arrow')).readArrow(bytes, report);
    case 'shapefile':
      return (await import('./shapefile')).readShapefile(file, options, report);
    case 'xlsx':
      if (startsWith(bytes, 'PK'))
        return (await import('./xlsx')).readXlsx(unzip(bytes), options, report);
      throw new Error(
        'This is not an xlsx workbook, or it is an old or password-protected one. Save it as xlsx or CSV.',
      );
    default:
      return readText(await decodeText(bytes, options.encoding, report), format, options, report);
  }
}

/** As `readFile`, for text. `known` is the format that was asked for or that the name implies. */
export async function readText(
  text: string,
  known: Format | undefined,
  options: ReadOptions,
  report: Report,
): Promise<unknown> {
  // Text copied from a chat or a README often comes in a code fence.
  const fenced = known !== 'text' && known !== 'binary' && /^```\w*\r?\n([^]*)\n```\s*$/.exec(text);
  if (fenced) return readText(`\n${fenced[1]}`, known, options, report);
  const format = known ?? formatOfText(text);
  if (!known) report.note(`Read as ${format}.`);
  switch (format) {
    case 'text':
      return text;
    case 'binary':
      return new TextEncoder().encode(text);
    case 'csv':
    case 'tsv':
      return readCsv(text, format, options, report);
    case 'kml':
      return (await import('./kml')).readKml(text);
    case 'json':
    case 'jsonl':
    case 'geojson':
    case 'topojson':
      return readJson(text, format, options, report);
    default:
      throw new Error(`${format} cannot be given as text. Name a file in "url".`);
  }
}

function formatOfBytes(bytes: Uint8Array): Format | undefined {
  if (startsWith(bytes, 'PAR1\x15')) return 'parquet';
  if (startsWith(bytes, 'ARROW1\0') || startsWith(bytes, '\xff\xff\xff\xff')) return 'arrow';
  return startsWith(bytes, '\xd0\xcf\x11\xe0') ? 'xlsx' : undefined;
}

function formatOfText(text: string): Format {
  if (/^\s*[[{]/.test(text)) return 'json';
  return /<kml[\s>]/.test(text.slice(0, 2000)) ? 'kml' : 'csv';
}

async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const packed = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream();
  return readStream(packed.pipeThrough(new DecompressionStream('gzip'))).catch((cause: Error) => {
    if (cause.message.includes('500 MB')) throw cause;
    throw new Error('The gzip file is damaged or cut short.', { cause });
  });
}

function unzip(bytes: Uint8Array): Archive {
  let size = 0;
  try {
    return unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        checkSize((size += originalSize));
        return !/(^|\/)(__MACOSX\/|\.)/.test(name);
      },
    });
  } catch (cause) {
    checkSize(size);
    throw new Error('The zip file is damaged, cut short or protected by a password.', { cause });
  }
}
