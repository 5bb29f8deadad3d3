// Formats that the kernel's libraries read.
import { Table } from '../../../table';
import { joinBytes } from '../../../table/concat-data';
import type { FileContent, KernelJob, Reading } from './options';
import { choosePart } from './part';

const LAYERED = { geopackage: 'GeoPackage', flatgeobuf: 'FlatGeobuf', gml: 'GML' };

/** The table that a job gives, and what the kernel says of it. Its warnings are passed on. */
export async function askForTable(job: KernelJob, bytes: Uint8Array, reading: Reading) {
  const answer = await reading.kernel?.(job, bytes);
  if (!answer) return undefined;
  const { columns, numRows, metadata } = Table.fromIPC(answer);
  const { warnings, ...remarks } = JSON.parse(metadata.get('remarks') as string) as {
    warnings: string[];
    parts: string[];
    name: string;
  };
  for (const warning of warnings) reading.warn(warning);
  return { table: new Table(columns, { numRows }), ...remarks };
}

export async function readLayer(
  { bytes, sibling }: FileContent,
  format: keyof typeof LAYERED,
  part = '',
  reading: Reading,
): Promise<Table> {
  const schema = format === 'gml' ? await sibling?.('xsd') : undefined;
  if (format === 'gml' && !schema)
    reading.note('The file has no .xsd beside it, so the types of its columns are guessed.');
  const job = { job: 'layer', format, part, size: bytes.length } as const;
  const answer = await askForTable(job, schema ? joinBytes([bytes, schema]) : bytes, reading);
  if (!answer) {
    throw new Error(
      `This is ${LAYERED[format]}, which is read by a Python kernel with pyogrio. Run \`%pip install pyogrio\` there, then run this cell again.`,
    );
  }
  choosePart('layer', answer.parts, part, reading);
  return answer.table;
}

export async function unpack(bytes: Uint8Array, packing: string, reading: Reading) {
  const content = await reading.kernel?.({ job: 'unpack', packing }, bytes);
  if (content) return content;
  throw new Error(
    `This is ${packing}, which is unpacked by a Python kernel. Run the graph with one, or pack the file as gzip or zip.`,
  );
}
