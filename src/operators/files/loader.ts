import type { RunContext } from '../../engine';
import { kernelOf } from '../python/access';
import { Receiver } from '../python/receiver';
import { readOrRecall, Unavailable, type Content, type SourceKey } from '../saved';
import type { RunOn } from '../table/placing';
import type { Reading, ReadOptions } from './formats/options';
import { fileNameOf } from './host';
import { scanParquet } from './scan';
import { locate } from './source';

/** A smaller file is read in less time than a worker takes to start. */
const ASIDE_BYTES = 500_000;

interface Loaded {
  key: string;
  value: unknown;
  remarks: ['note' | 'warn', string][];
  /** The files that it was read from, by address. A shapefile has several. */
  files: Map<string, Content | undefined>;
  /** What the kernel made of them; nothing where it was wanted but not there. */
  answers: Map<SourceKey, Content | undefined>;
}

/** Reads one node's file, and gives the same value again until the file or the options change. */
export class FileLoader {
  /** The sheets, layers or members of the file, also if the one that was asked for failed. */
  parts: ReadonlySet<string> = new Set();
  /** Where the file was found. */
  path = '';
  /** The bytes are kept too, so that trying another option does not download them again. */
  #held = new Map<string, { version: string; content: Content }>();
  #address?: string;
  #loaded?: Loaded;

  readonly #receiver = new Receiver();

  /** The bytes that the present value was read from, unless the kernel scans them. */
  get bytes(): Uint8Array | undefined {
    return this.#loaded?.files.get(this.#address ?? '')?.bytes;
  }

  dispose(): void {
    this.#receiver.dispose();
  }

  /** A new `pulse` reads the file again whatever its version. With `runOn`, the kernel may scan it. */
  async load(
    address: string,
    options: ReadOptions,
    context: RunContext,
    pulse = 0,
    embed = false,
    runOn?: RunOn,
  ): Promise<Pick<Loaded, 'value' | 'remarks'>> {
    if (!this.#held.has(address)) this.#held = new Map();
    if (address !== this.#address)
      [this.#address, this.path, this.parts, this.#loaded] = [
        address,
        address,
        new Set(),
        undefined,
      ];
    const held = this.#held;
    const fetchFile = (path: string): Promise<Content> =>
      readOrRecall(`file:${path}`, embed, context, async () => {
        const onFound = (found: string): void => void (this.path = found);
        const scan = runOn &&
          path === address && { format: options.format, runOn, embed, pulse, onFound };
        const scanned = scan && (await scanParquet(path, scan, this.#receiver, context));
        if (scanned) return scanned;
        const source = await locate(path, context);
        if (path === address) this.path = source.path;
        const version = `${pulse} ${source.version}`;
        const known = held.get(path);
        if (known?.version === version) return known.content;
        const content = { kind: 'file', bytes: await source.read() } as const;
        held.set(path, { version, content });
        return content;
      });

    const key = JSON.stringify([address, options]);
    const main = await fetchFile(address);
    if (main.kind === 'table') {
      [this.#held, this.#loaded] = [new Map(), undefined];
      return { value: this.#receiver.open(main, context), remarks: [] };
    }
    const files: Loaded['files'] = new Map([[address, main]]);
    const fetchSibling = async (path: string): Promise<Uint8Array | undefined> => {
      if (!files.has(path)) files.set(path, await fetchFile(path).catch(() => undefined));
      return files.get(path)?.bytes;
    };
    const before = this.#loaded;
    if (before?.key === key && ![...before.answers.values()].includes(undefined)) {
      for (const path of before.files.keys()) await fetchSibling(path);
      if ([...files].every(([path, content]) => before.files.get(path) === content)) {
        for (const [source, answer] of before.answers)
          await readOrRecall(source, false, context, async () => answer as Content);
        return before;
      }
    }

    this.#loaded = undefined;
    const remarks: Loaded['remarks'] = [];
    const answers: Loaded['answers'] = new Map();
    const parts = (this.parts = new Set<string>());
    const reading: Reading = {
      note: (text) => remarks.push(['note', text]),
      warn: (text) => remarks.push(['warn', text]),
      offer: (names) => names.forEach((name) => parts.add(name)),
      // An answer is a source like any other, so that an exported page carries it.
      async kernel(job, bytes) {
        const source: SourceKey = `file:${address} ${options.part ?? ''} (from the kernel, ${answers.size + 1})`;
        const ask = async () =>
          ({ kind: 'file', bytes: await kernelOf(context).convert(job, bytes, context) }) as const;
        const answer = await readOrRecall(source, false, context, ask).catch((error: unknown) => {
          if (error instanceof Unavailable) return undefined;
          throw error;
        });
        answers.set(source, answer);
        return answer?.bytes;
      },
    };
    const sibling = async (extension: string) => {
      const path = address.replace(/\.(shp|dbf|gml)(?=$|[?#])/i, (own) =>
        own === own.toUpperCase() ? `.${extension.toUpperCase()}` : `.${extension}`,
      );
      return path === address ? undefined : fetchSibling(path);
    };
    const file = { name: fileNameOf(address), bytes: main.bytes, sibling };
    const isSlow = main.bytes.length > ASIDE_BYTES && options.format !== 'binary';
    const aside =
      isSlow && (await context.hosts.readAside?.(file, options, reading, context.signal));
    const value = aside
      ? aside.value
      : await (await import('./formats')).readFile(file, options, reading);
    this.#loaded = { key, value, remarks, files, answers };
    return this.#loaded;
  }
}
