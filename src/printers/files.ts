import { gunzip } from '../operators/files/formats/archive';
import { formatOfBytes, packingOf } from '../operators/files/formats/identify';
import type { Table } from '../table';
import { awaited, type Work } from '../table/pace';
import { examineDelimited, looksTyped, unlike, type Delimited } from './delimited';
import type { Facts } from './facts';
import { NoForm, noForm } from './no-form';
import type { MakingOf } from './stage';

/** So much of a file tells its encoding, and whether it is JSON. */
const START_BYTES = 2_000_000;

export type FileReading =
  | Delimited
  | { readonly format: 'json' | 'jsonl'; readonly texts: string[]; readonly mayLackKeys: boolean }
  | { readonly format: 'parquet' | 'arrow' };

/** How a library would read a File node's file to the node's table. */
export function readingOf(file: MakingOf<'file'>, facts: Facts): FileReading {
  const { bytes, path } = file;
  if (facts.schema.geometry) noForm('it reads geometry');
  if (/^(data|blob):/i.test(path)) noForm('its address is no file');
  if (!bytes) return path === '' ? noForm('it reads a folder') : { format: 'parquet' };
  const format = packingOf(bytes) ? undefined : formatOfBytes(bytes);
  const isStream = bytes[0] === 0xff;
  if (format === 'parquet' || (format === 'arrow' && !isStream)) return { format };
  if (format) noForm(`it reads ${format} by rules of its own`);
  const find = function* (table: Table): Work<FileReading | NoForm> {
    try {
      return yield* examine(bytes, file, table);
    } catch (error) {
      if (error instanceof NoForm) return error;
      throw error;
    }
  };
  const reading = facts.read([], 'file', find) ?? unlike();
  if (reading instanceof NoForm) throw reading;
  return reading;
}

function* examine(packed: Uint8Array, file: MakingOf<'file'>, table: Table): Work<FileReading> {
  const { path, options, isSound } = file;
  const packing = packingOf(packed);
  if (packing && !(packing === 'gzip' && path.endsWith('.gz')))
    noForm('it reads a sheet, or a file in an archive');
  const bytes = packing ? yield* awaited(gunzip(packed)) : packed;
  const start = new TextDecoder().decode(bytes.subarray(0, START_BYTES), { stream: true });
  const encoding = start.includes('\ufffd') ? options.encoding || 'windows-1252' : undefined;
  if (!/^\s*[[{]/.test(start)) return yield* examineDelimited(bytes, options, table, encoding);
  if (options.part || encoding || !isSound) unlike();
  const mixed = table.columns.find(({ kind }) => kind === 'struct');
  if (mixed) noForm(`"${mixed.name}" holds nested values, or values of several types`);
  const texts = table.columns.filter(looksTyped).map(({ name }) => name);
  const counts = table.columnNames.map((name) => start.split(JSON.stringify(name)).length);
  const mayLackKeys = bytes.length > START_BYTES || new Set(counts).size > 1;
  return { format: /^\s*\[/.test(start) ? 'json' : 'jsonl', texts, mayLackKeys };
}
