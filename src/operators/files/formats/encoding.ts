import type { Report } from './options';

const SAMPLE = 65_536;

/** The encoding that a byte order mark, or the zeros of UTF-16 or UTF-32, make certain. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (c === 0 && d === 0 && ((a === 0xff && b === 0xfe) || (a > 0 && b === 0))) return 'utf-32le';
  if (a === 0 && b === 0 && ((c === 0xfe && d === 0xff) || (c === 0 && d > 0))) return 'utf-32be';
  if (a === 0xff && b === 0xfe) return 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 400);
  const [even, odd] = [0, 1].map(
    (side) => head.filter((byte, at) => !byte && at % 2 === side).length,
  );
  if (Math.max(even, odd) < head.length / 8 || Math.min(even, odd) >= Math.max(even, odd) / 4)
    return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

const CODE_PAGES: Record<string, string> = {
  ...{ 866: 'ibm866', 874: 'windows-874', 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr' },
  ...{ 950: 'big5', 10000: 'macintosh', 20866: 'koi8-r', 54936: 'gb18030', 65001: 'utf-8' },
};

/** The browser's name for an encoding, as Python, Windows or a .cpg file spells it. */
export function knownEncoding(name: string): string | undefined {
  const label = name
    .toLowerCase()
    .replace(
      /^(?:ansi|oem|cp|ms|windows)?[ _-]?(\d{3,5})$/,
      (all, page) => CODE_PAGES[page] ?? (/^125/.test(page) ? `windows-${page}` : all),
    )
    .replace(/^(?:iso)?[ _-]?(?:8859[_-]?|2859)(\d+)$/, 'iso-8859-$1')
    .replace(/^latin[_-]/, 'latin')
    .replace(/^mac[_-]?roman$/, 'macintosh')
    .replace(/[_-]sig$/, '');
  for (const spelling of [label, label.replaceAll('_', '-')]) {
    try {
      return new TextDecoder(spelling).encoding;
    } catch {
      // It is not known by this spelling.
    }
  }
  return undefined;
}

export function encodingNamed(name: string): string {
  const encoding = knownEncoding(name);
  if (encoding) return encoding;
  throw new Error(`"${name}" is not a known encoding. Try utf-8, windows-1252 or shift_jis.`);
}

function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  if (encoding.startsWith('utf-32')) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const points = Array.from({ length: bytes.length >> 2 }, (_, i) =>
      view.getUint32(4 * i, !encoding.endsWith('be')),
    );
    if (points.some((point) => point > 0x10ffff)) return undefined;
    return points.map((point) => String.fromCodePoint(point)).join('');
  }
  const decoder = new TextDecoder(encodingNamed(encoding), { fatal: true });
  try {
    // Streaming also keeps Node from treating windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** Western text has lone accented letters; other scripts have runs of bytes above 127. */
async function likelyEncodings(bytes: Uint8Array): Promise<string[]> {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 127) - 100);
  const sample = bytes.subarray(start, start + SAMPLE);
  const high = sample.filter((byte) => byte > 127).length;
  const inRuns = sample.filter((byte, at) => byte > 127 && sample[at + 1] > 127).length;
  if (inRuns < high / 3) return ['windows-1252'];
  const { default: chardet } = await import('chardet');
  const names = chardet.analyse(sample).map(({ name }) => name.toLowerCase());
  const likely = names.filter((name) => !/^(utf|ascii|iso-2022|iso-8859-[129])/.test(name));
  return [...likely.filter(knownEncoding), 'windows-1252'];
}

/** The encoding of some text: UTF-8, or else `hinted`, or else a guess with a warning. */
export async function detectEncoding(
  bytes: Uint8Array,
  report: Report,
  hinted?: string,
): Promise<string> {
  if (decodeAs(bytes, 'utf-8') !== undefined) return 'utf-8';
  if (hinted) return hinted;
  const candidates = await likelyEncodings(bytes);
  const encoding = candidates.find((name) => decodeAs(bytes, name) !== undefined) as string;
  const text = decodeAs(bytes, encoding) as string;
  const at = text.search(/[^\0-\x7f]/);
  const example =
    /[^\0- ,;"]*$/.exec(text.slice(Math.max(0, at - 12), at))?.[0] +
    text.slice(at, at + 12).split(/[\0- ,;"]/)[0];
  report.warn(
    `The file is not UTF-8, and was read as ${encoding}. If "${example}" looks wrong, set "encoding".`,
  );
  return encoding;
}

/** Also reads UTF-8 with a few stray bytes, which as a code page would garble all the rest. */
function decodeUtf8(bytes: Uint8Array, report: Report): string | undefined {
  const exact = decodeAs(bytes, 'utf-8');
  if (exact !== undefined) return exact;
  const text = new TextDecoder().decode(bytes);
  const [stray, sound] = [/\ufffd/g, /[\x80-\ufffc]/g].map((kind) => text.match(kind)?.length ?? 0);
  if (sound < 3 * stray) return undefined;
  const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
  report.warn(`Bytes that are not UTF-8 became \ufffd: ${stray}, the first on line ${line}.`);
  return text;
}

/** Old programs end a file with Ctrl+Z, or pad it with zeros. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

const isBinary = (head: string): boolean =>
  [...withoutPadding(head)].filter((character) => character < '\t').length > 2;

export async function decodeText(
  bytes: Uint8Array,
  asked: string | undefined,
  report: Report,
): Promise<string> {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(
    String.fromCharCode(...bytes.subarray(0, 200)),
  )?.[1];
  const stated = asked?.trim().toLowerCase() || markedEncoding(bytes) || declared?.toLowerCase();
  const notText = new Error(
    'This is not text, nor a format that can be read. Set "format" to binary for its bytes.',
  );
  if (!stated && isBinary(String.fromCharCode(...bytes.subarray(0, 1000)))) throw notText;
  let text = stated ? decodeAs(bytes, stated) : decodeUtf8(bytes, report);
  const encoding = stated ?? (text === undefined ? await detectEncoding(bytes, report) : 'utf-8');
  text ??= decodeAs(bytes, encoding);
  if (!asked && text !== undefined && isBinary(text.slice(0, 1000))) throw notText;
  if (text === undefined)
    throw new Error(`The file is not valid ${encoding}. Set "encoding" to the right one.`);
  if (stated && !asked && stated !== 'utf-8') report.note(`The encoding is ${stated}.`);
  return withoutPadding(text).replace(/^\ufeff+/, '');
}
