import { Column, Table } from '../../../table';
import { EXTENSION_NAME } from '../../../table/geometry/geoarrow';
import { type Crs, toDegrees } from './degrees';
import type { Reading } from './options';

/** The columns of geometry, as GeoParquet's `geo` metadata describes them. */
export type GeoColumns = Record<string, { encoding: string; crs?: Crs | null }>;

/** Turns those columns into geometry, in degrees. `typed` are any that Parquet's own types mark. */
export async function withGeoParquetColumns(
  source: Table,
  reading: Reading,
  typed: GeoColumns = {},
): Promise<Table> {
  const metadata = new Map(source.metadata);
  const { columns = {}, primary_column: primary } = JSON.parse(metadata.get('geo') ?? '{}') as {
    columns?: GeoColumns;
    primary_column?: string;
  };
  metadata.delete('geo');
  let table = new Table(source.columns, { numRows: source.numRows, metadata });
  for (const name of table.columnNames) {
    const { encoding, crs } = { ...typed[name], ...columns[name] };
    const { data, kind } = table.column(name);
    if (!encoding || kind === 'null') continue;
    const extension = new Map([[EXTENSION_NAME, `geoarrow.${encoding.toLowerCase()}`]]);
    table = await toDegrees(
      table.withColumn(Column.fromData(name, data, extension)),
      name,
      crs,
      reading,
    );
  }
  return primary && table.geometry?.name !== primary ? table.withGeometry(primary) : table;
}
