// What a file is, by its content.
import type { Format } from './options';

type Signatures<T> = readonly (readonly [signature: RegExp, kind: T])[];

/* eslint-disable no-control-regex -- These match bytes. */
const PACKINGS = [
  [/^\x1f\x8b/, 'gzip'],
  [/^BZh\d(1AY&SY|\x17rE8P)/, 'bzip2'],
  [/^\xfd7zXZ\0/, 'xz'],
  [/^PK(\x03\x04|\x05\x06)/, 'zip'],
] as const;

const BINARY: Signatures<Format> = [
  [/^PAR1\x15/, 'parquet'],
  [/^(ARROW1\0|\xff\xff\xff\xff)/, 'arrow'],
  [/^(\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04-\x10]\0)/, 'xls'],
  [/^SQLite format 3\0/, 'geopackage'],
  [/^fgb.fgb/s, 'flatgeobuf'],
  [/^\0\0\x27\x0a/, 'shapefile'],
  // A version, a date, and the first field's name and type.
  [/^[\x03\x30-\x32\x83\x8b\xf5].[\0-\x0c][\0-\x1f].{38}\0[A-Z]/s, 'dbf'],
];

const UNREAD: Signatures<string> = [
  [/^\x28\xb5\x2f\xfd/, 'Zstandard'],
  [/^7z\xbc\xaf/, '7z'],
  [/^Rar!\x1a/, 'RAR'],
  [/^.{256}\0ustar/s, 'tar'],
  [/^%PDF-/, 'PDF'],
  [/^(\x89HDF|CDF[\x01\x02\x05])/, 'HDF5 or netCDF'],
  [/^(II[*+]\0|MM\0[*+])/, 'TIFF'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'an image'],
  [/^Obj\x01/, 'Avro'],
  [/^ORC.*[\0-\x08]/s, 'ORC'],
  [/^PARE.*[\0-\x08]/s, 'encrypted Parquet'],
  [/^FEA1\0/, 'Feather version 1'],
  [/^\x93NUMPY/, 'a NumPy array'],
  [/^\x80[\x02-\x05]/, 'a pickle'],
  [/^<stata_dta>/, 'Stata'],
  [/^\$FL[23]@/, 'SPSS'],
  [/^.{8}DUCK.\0/s, 'a DuckDB database'],
];
/* eslint-enable no-control-regex */

function find<T>(signatures: Signatures<T>, bytes: Uint8Array): T | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 300));
  return signatures.find(([signature]) => signature.test(head))?.[1];
}

export const packingOf = (bytes: Uint8Array) => find<(typeof PACKINGS)[number][1]>(PACKINGS, bytes);

/** Throws for a binary format that is known, but that no reader takes. */
export function formatOfBytes(bytes: Uint8Array): Format | undefined {
  const unread = find(UNREAD, bytes);
  if (!unread) return find(BINARY, bytes);
  throw new Error(
    `This is ${unread}, which a File node does not read. Read it in Python, or set "format" to binary for its bytes.`,
  );
}

/** The name of the outermost element, if the text is XML or HTML. */
function rootOf(head: string): string | undefined {
  const body = head.replace(/<\?[^]*?\?>|<!--[^]*?-->/g, '').trimStart();
  const root = /^<(?:!doctype\s+)?(?:[\w.-]+:)?([a-z_][\w.-]*)[\s/>]/i.exec(body)?.[1];
  // A heading such as <date> opens no element.
  return root && /^\s*<[?!]|<\/|\/>|\sxmlns/.test(head) ? root : undefined;
}

/** For markup: its format, or else words for what it is. */
export function markupOf(text: string): { format: Format } | { what: string } | undefined {
  const head = text.slice(0, 20_000);
  const root = rootOf(head);
  if (!root) return undefined;
  if (root === 'kml' || root === 'gpx') return { format: root };
  if (/^(html|head|body|table|meta|div)$/i.test(root)) return { what: 'a web page' };
  if (head.includes('urn:schemas-microsoft-com:office:spreadsheet')) return { format: 'xls' };
  if (head.includes('vnd.oasis.opendocument.spreadsheet')) return { format: 'ods' };
  return head.includes('www.opengis.net/gml') ? { format: 'gml' } : { what: `XML (<${root}>)` };
}

/** A heading may start with a bracket too, as in `[m],[kg]`. */
export const looksLikeJson = (text: string): boolean =>
  // eslint-disable-next-line no-control-regex -- GeoJSON sequences start each record with one.
  /^[\s\x1e]*(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*([[{]|\]\s*$))/.test(text.slice(0, 2000));
