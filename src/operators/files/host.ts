import type { FileContent, Reading, ReadOptions } from './formats/options';

/** A file or a folder, as a kernel could find it. */
export type Found = {
  /** Null for a folder. */
  readonly size: number | null;
  /** Paths to try in turn. A relative one starts from where the kernel was started. */
  readonly places: string[];
};

/** Files beside the notebook. Paths are relative to its folder, and use `/`. */
export interface FileHost {
  /** Text that changes whenever the file does; undefined if there is no such file. */
  version(path: string): Promise<string | undefined>;
  find?(path: string): Promise<Found | undefined>;
  read(path: string, signal: AbortSignal): Promise<Uint8Array>;
  write(path: string, bytes: Uint8Array): Promise<void>;
  /** The names in a folder, to suggest one for a misspelt path. */
  list(folder: string): Promise<string[]>;
}

/** Reads a file's content off the page's thread. Gives nothing if it cannot. */
export type ReadAside = (
  file: FileContent,
  options: ReadOptions,
  reading: Reading,
  signal: AbortSignal,
) => Promise<{ value: unknown } | undefined>;

declare module '../../engine/hosts' {
  interface Hosts {
    files?: FileHost;
    /** @internal */
    readAside?: ReadAside;
  }
}

/** The most that one file may hold, also once it is unpacked. */
export const MAX_FILE_BYTES = 500 * 1024 ** 2;

export function checkSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new Error(
    'The file holds more than 500 MB. Read it in Python, and pass on the part that you need.',
  );
}

export const fileNameOf = (address: string): string =>
  (isUrl(address) ? address.replace(/[?#].*/, '') : address).split(/[/\\]/).pop() ?? '';

export const isUrl = (address: string): boolean => /^(https?:\/\/|data:|blob:)/i.test(address);
