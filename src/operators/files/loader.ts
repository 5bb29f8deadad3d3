import type { RunContext } from '../../engine';
import { readOrRecall, type Content } from '../saved';
import type { Parsed, ReadOptions } from './formats/options';
import { fileNameOf } from './host';
import { locate } from './source';

/** A smaller file is read in less time than a worker takes to start. */
const ASIDE_BYTES = 500_000;

interface Loaded extends Parsed {
  key: string;
  /** The files that it was read from, by address. A shapefile has several. */
  parts: Map<string, Content | undefined>;
}

/** Reads one node's file, and gives the same value again until the file or the options change. */
export class FileLoader {
  /** The bytes are kept too, so that trying another option does not download them again. */
  #held = new Map<string, { version: string; content: Content }>();
  #loaded?: Loaded;

  /** A new `pulse` reads the file again whatever its version. */
  async load(address: string, options: ReadOptions, context: RunContext, pulse = 0, embed = false) {
    if (!this.#held.has(address)) this.#held = new Map();
    const held = this.#held;
    const fetchPart = (part: string): Promise<Content> =>
      readOrRecall(`file:${part}`, embed, context, async () => {
        const source = await locate(part, context);
        const version = `${pulse} ${source.version}`;
        const known = held.get(part);
        if (known?.version === version) return known.content;
        const content = { kind: 'file', bytes: await source.read() } as const;
        held.set(part, { version, content });
        return content;
      });

    const key = JSON.stringify([address, options]);
    const main = await fetchPart(address);
    const parts: Loaded['parts'] = new Map([[address, main]]);
    const fetchSibling = async (part: string): Promise<Uint8Array | undefined> => {
      if (!parts.has(part)) parts.set(part, await fetchPart(part).catch(() => undefined));
      return parts.get(part)?.bytes;
    };
    const before = this.#loaded;
    if (before?.key === key) {
      for (const part of before.parts.keys()) await fetchSibling(part);
      if ([...parts].every(([part, content]) => before.parts.get(part) === content)) return before;
    }
    const sibling = (extension: string) =>
      fetchSibling(address.replace(/\.shp(?=$|[?#])/i, `.${extension}`));
    const file = { name: fileNameOf(address), bytes: main.bytes, sibling };
    const isSlow = main.bytes.length > ASIDE_BYTES && options.format !== 'binary';
    const parsed =
      (isSlow && (await context.hosts.readAside?.(file, options, context.signal))) ||
      (await (await import('./formats')).readWithRemarks(file, options));
    return (this.#loaded = { key, parts, ...parsed });
  }
}
