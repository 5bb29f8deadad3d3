import { unzipSync } from 'fflate';
import { checkSize } from '../host';
import { readStream } from '../stream';
import { type FileContent, type Format, type Reading, formatOfName } from './options';
import { choosePart } from './part';

/** A zip. A member is unpacked only when it is read. */
export class Archive {
  readonly names: string[] = [];
  #unpacked = 0;

  constructor(private readonly bytes: Uint8Array) {
    this.#unzip(({ name }) => {
      if (!/(^|\/)(__MACOSX\/|\.[^./])|\/$/.test(name)) this.names.push(name);
      return false;
    });
  }

  /** Names match in any case, as on the systems that most zips come from. */
  read(wanted: string): Uint8Array | undefined {
    const member = this.names.includes(wanted)
      ? wanted
      : this.names.find((name) => name.toLowerCase() === wanted.toLowerCase());
    if (member === undefined) return undefined;
    return this.#unzip(({ name, originalSize }) => {
      if (name === member) checkSize((this.#unpacked += originalSize));
      return name === member;
    })[member];
  }

  #unzip(filter: (member: { name: string; originalSize: number }) => boolean) {
    try {
      return unzipSync(this.bytes, { filter });
    } catch (cause) {
      checkSize(this.#unpacked);
      throw new Error('The zip file is damaged, cut short or protected by a password.', { cause });
    }
  }
}

const ABOUT_DATA =
  /(^|[/_ -])(meta_?data|read_?me|licen[cs]e|codebook|datapackage|manifest)[^/]*$/i;
const stemOf = (name: string) => name.replace(/\.\w+$/, '');

/** The member to read, and which part of that. Files about the data come after the data. */
export function chooseMember(
  archive: Archive,
  asked: Format | undefined,
  part = '',
  reading: Reading,
): { file: FileContent; part: string } {
  const shapes = archive.names.filter((name) => formatOfName(name) === 'shapefile');
  const isSidecar = (name: string) =>
    !shapes.includes(name) &&
    shapes.some((shape) => stemOf(shape).toLowerCase() === stemOf(name).toLowerCase()) &&
    /\.(dbf|shx|prj|cpg|sb[nx]|qix|qmd)$/i.test(name);
  const names = archive.names.filter((name) => !isSidecar(name));
  const isTable = (name: string) => (formatOfName(name) ?? 'text') !== 'text';
  const tests: ((name: string) => boolean)[] = [
    (name) => formatOfName(name) === (asked ?? 'shapefile'),
    (name) => isTable(name) || /\.zip$/i.test(name),
    (name) => /\.(txt|dat|data|xml)$|^[^.]*$/i.test(name),
  ];
  const data = names.filter((name) => !ABOUT_DATA.test(name));
  const likely =
    [data, names]
      .flatMap((some) => tests.map((test) => some.filter(test)))
      .find((some) => some.length > 0) ?? (names.length === 1 ? names : []);
  const outer = names.find((name) => part.startsWith(`${name}/`));
  const others = names.filter((name) => !likely.includes(name));
  const name = choosePart('data file', likely, outer ?? part, reading, others);
  if (!part && likely.length === 1 && others.some(isTable)) reading.note(`Read "${name}".`);
  const sibling = async (extension: string) => archive.read(`${stemOf(name)}.${extension}`);
  return {
    file: { name, bytes: archive.read(name) as Uint8Array, sibling },
    part: outer ? part.slice(outer.length + 1) : '',
  };
}

export async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const packed = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream();
  return readStream(packed.pipeThrough(new DecompressionStream('gzip'))).catch((cause: Error) => {
    if (cause.message.includes('500 MB')) throw cause;
    throw new Error('The gzip file is damaged or cut short.', { cause });
  });
}
