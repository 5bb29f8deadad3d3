import { Archive, chooseMember, gunzip } from './archive';
import { readCsv } from './csv';
import { withGeometryInDegrees } from './degrees';
import { decodeText } from './encoding';
import { formatOfBytes, looksLikeJson, markupOf, packingOf } from './identify';
import { readLayer, unpack } from './in-kernel';
import { readJson } from './json';
import {
  type FileContent,
  type Format,
  type ReadOptions,
  type Reading,
  formatOfName,
} from './options';

const MAX_PACKINGS = 4;

const askedFor = ({ format }: ReadOptions) => (format === 'auto' ? undefined : format);

/** A library that meets damaged bytes fails in ways that tell the user nothing. */
async function during<T>(step: string, name: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const { name: kind, message = String(cause) } = (cause ?? {}) as Partial<Error>;
    if (kind && !/^(Type|Range|Syntax|Reference|Internal)Error$/.test(kind)) throw cause;
    throw new Error(
      `${name ? `"${name}"` : 'The text'} could not be ${step}. It may be damaged, or of another "format". (${message})`,
      { cause },
    );
  }
}

/** A table for anything tabular; else the parsed JSON, the text or the bytes. */
export async function readFile(
  file: FileContent,
  options: ReadOptions,
  reading: Reading,
  depth = 0,
): Promise<unknown> {
  const { name, bytes } = file;
  const asked = askedFor(options);
  if (asked === 'binary') return bytes;
  const packing = packingOf(bytes);
  if (!packing) return readContent(file, options, reading);
  if (depth === MAX_PACKINGS)
    throw new Error(`The file is packed more than ${MAX_PACKINGS} times over. Unpack it first.`);
  if (packing !== 'zip') {
    const content = await (packing === 'gzip' ? gunzip(bytes) : unpack(bytes, packing, reading));
    return readFile({ name, bytes: content }, options, reading, depth + 1);
  }

  const archive = new Archive(bytes);
  const has = (pattern: RegExp) => archive.names.some((member) => pattern.test(member));
  const workbook = archive.names.find((member) => /^xl\/workbook\w*\.xml$/i.test(member));
  if (workbook) {
    const { readXlsx } = await import('./xlsx');
    return during('read as xlsx', name, () => readXlsx(archive, workbook, options, reading));
  }
  if (has(/^xl\/workbook\.bin$/)) return readAs('xls', file, options, reading);
  if (has(/^content\.xml$/) && has(/^mimetype$/)) return readAs('ods', file, options, reading);
  if (has(/\.gdbtable$/))
    throw new Error('This is an Esri geodatabase. Read it in Python, with GeoPandas.');
  const { file: member, part } = chooseMember(archive, asked, options.part, reading);
  const within = `${reading.within ?? ''}${member.name}/`;
  return readFile(member, { ...options, part }, { ...reading, within }, depth + 1);
}

async function readContent(file: FileContent, options: ReadOptions, reading: Reading) {
  const { name, bytes } = file;
  const asked = askedFor(options);
  const binary = formatOfBytes(bytes);
  if (binary && asked === 'text') throw new Error(`This is ${binary}, not text.`);
  if (binary) return readAs(binary, file, options, reading);
  // Plain text in a zip is a table, as in GTFS. Many a file named .xls is one too.
  const named = formatOfName(name);
  const isVague =
    named === 'xls' || (named === 'text' && (reading.within !== undefined || /\.xml$/i.test(name)));
  const known = asked ?? (isVague ? undefined : named);
  // These are not always marked. Anything else is text, or is refused by `decodeText`.
  if (known === 'arrow' || known === 'dbf') return readAs(known, file, options, reading);
  const text = await decodeText(bytes, options.encoding, reading);
  const markup = markupOf(text);
  if (!asked && named === 'text' && markup && 'what' in markup) return text;
  return readText(text, known, options, reading, file);
}

/** As `readFile`, for text. `known` is the format that was asked for or that the name implies. */
export async function readText(
  text: string,
  known: Format | undefined,
  options: ReadOptions,
  reading: Reading,
  file?: FileContent,
): Promise<unknown> {
  if (known === 'text') return text;
  if (known === 'binary') return new TextEncoder().encode(text);
  // Text copied from a chat or a README often comes in a code fence.
  const fenced = /^```\w*\r?\n([^]*)\n```\s*$/.exec(text);
  if (fenced) return readText(`\n${fenced[1]}`, known, options, reading);
  const format = formatOfText(text, known, askedFor(options));
  if (format !== known) reading.note(`Read as ${format}.`);
  const name = file?.name ?? '';
  return during(`read as ${format}`, name, async () => {
    switch (format) {
      case 'csv':
      case 'tsv':
        return readCsv(text, format, options, reading);
      case 'kml':
      case 'gpx':
        return (await import('./kml')).readPlaces(text, format, reading);
      case 'json':
      case 'jsonl':
      case 'geojson':
      case 'topojson':
        return readJson(text, format, options, reading);
    }
    if (markupOf(text)) {
      // These readers take bytes, and know few encodings.
      const bytes = new TextEncoder().encode(
        text.trimStart().replace(/^<\?xml[^>]*>|^/, '<?xml version="1.0"?>'),
      );
      return readAs(format, { ...file, name, bytes }, options, reading);
    }
    if (text.trim() === '') throw new Error('The file is empty.');
    throw new Error(
      file
        ? `This is text, not ${format}. If it is a table, set "format" to csv.`
        : `${format} cannot be given as text. Name a file in "url".`,
    );
  });
}

function formatOfText(text: string, known: Format | undefined, asked: Format | undefined): Format {
  const markup = markupOf(text);
  if (markup && 'format' in markup) return markup.format;
  // GML may declare its namespace anywhere, and KML has its own word for XML that is not KML.
  if (markup && known !== 'gml' && known !== 'kml') {
    throw new Error(
      `This is ${markup.what}, not a table. ${markup.what === 'a web page' ? 'Use the address of the raw file' : 'Read it in Python'}, or set "format" to text.`,
    );
  }
  if (!known) return /^\s*[[{]/.test(text) || looksLikeJson(text) ? 'json' : 'csv';
  return !asked && (known === 'csv' || known === 'tsv') && looksLikeJson(text) ? 'json' : known;
}

function readAs(format: Format, file: FileContent, options: ReadOptions, reading: Reading) {
  const { name, bytes } = file;
  return during(`read as ${format}`, name, async () => {
    switch (format) {
      case 'parquet':
        return (await import('./parquet')).readParquet(bytes, reading);
      case 'arrow':
        return (await import('./arrow')).readArrow(bytes, reading);
      case 'shapefile':
        return (await import('./shapefile')).readShapefile(file, options, reading);
      case 'dbf':
        return (await (await import('./dbf')).readDbf(bytes, file, options, reading)).table;
      case 'geopackage':
      case 'flatgeobuf':
      case 'gml':
        return withGeometryInDegrees(await readLayer(file, format, options.part, reading), reading);
      default:
        return (await import('./workbook')).readWorkbook(bytes, options, reading);
    }
  });
}
