import { CompressionType, compressionRegistry } from 'apache-arrow';
import { decompressZstd } from 'hyparquet-compressors';
import lz4 from 'lz4js';
import { Table } from '../../../table';
import { withGeometryInDegrees } from './degrees';
import type { Reading } from './options';
import { withGeoParquetColumns } from './geoparquet';

// Feather files are compressed by default. The copy aligns each buffer for typed arrays.
compressionRegistry.set(CompressionType.LZ4_FRAME, {
  decode: (data) => Uint8Array.from(lz4.decompress(data)),
});
compressionRegistry.set(CompressionType.ZSTD, { decode: (data) => decompressZstd(data).slice() });

export async function readArrow(bytes: Uint8Array, reading: Reading): Promise<Table> {
  let table: Table;
  try {
    table = Table.fromIPC(bytes);
  } catch (cause) {
    throw new Error(`The Arrow file cannot be read: ${(cause as Error).message}`, { cause });
  }
  return (table.metadata.has('geo') ? withGeoParquetColumns : withGeometryInDegrees)(
    table,
    reading,
  );
}
