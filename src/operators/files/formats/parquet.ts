import { DataType, type Field, RecordBatchReader, Timestamp } from 'apache-arrow';
import {
  type FileMetaData,
  type SchemaElement,
  type SchemaTree,
  parquetMetadata,
  parquetRead,
  parquetSchema,
} from 'hyparquet';
import { compressors, decompressLz4Raw } from 'hyparquet-compressors';
import { Column, Table } from '../../../table';
import { concatData } from '../../../table/concat-data';
import { finish } from '../../../table/pace';
import { castColumn, withLabels } from '../../../table/relational/cast';
import { relabel } from '../../../table/retype';
import { type GeoColumns, withGeoParquetColumns } from './geoparquet';
import type { Reading, Report } from './options';
import { decoderOf } from './parquet-types';

const asStored = <T>(value: T) => value;
// The reader's own parsers give Dates, which would cut times to milliseconds.
const STORED = {
  dateFromDays: asStored,
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
};

/** The library fails on the empty page of a column that has no values. */
const unpackLz4 = (page: Uint8Array, size: number) =>
  size > 0 ? decompressLz4Raw(page, size) : new Uint8Array();

export async function readParquet(bytes: Uint8Array, report: Reading): Promise<Table> {
  const file = new Uint8Array(bytes).buffer;
  let metadata: FileMetaData;
  try {
    metadata = parquetMetadata(file, { geoparquet: false });
  } catch (cause) {
    throw new Error('This is not a Parquet file, or it is cut short.', { cause });
  }
  const notes = new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value ?? '']));
  const original = originalFields(notes.get('ARROW:schema'));
  notes.delete('ARROW:schema');
  const trees = parquetSchema(metadata).children;
  const columns: Column[] = [];
  for (const tree of trees) {
    const field = original.find(({ name }) => name === tree.element.name);
    const labels = DataType.isDictionary(field?.type) ? new Set<string>() : undefined;
    const column = await readColumn(file, metadata, tree, labels);
    columns.push(withOriginalType(column, field, [...(labels ?? [])], report));
  }
  const typed: GeoColumns = {};
  for (const { name, logical_type: logical } of trees.map(({ element }) => element)) {
    if (logical?.type !== 'GEOMETRY' && logical?.type !== 'GEOGRAPHY') continue;
    const crs = notes.get(logical.crs?.replace(/^projjson:/, '') ?? '') ?? logical.crs;
    typed[name] = { encoding: 'WKB', crs };
  }
  // Some writers leave the file's own count of rows at 0.
  const numRows = metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  return withGeoParquetColumns(new Table(columns, { numRows, metadata: notes }), report, typed);
}

/** Makes the reader give these elements' values as they are stored; an INT96 as its 12 bytes. */
function withoutAnnotations(metadata: FileMetaData, elements: SchemaElement[]): FileMetaData {
  const asBytes = <T extends Pick<SchemaElement, 'type'>>(part: T): T =>
    part.type === 'INT96' ? { ...part, type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12 } : part;
  const schema = metadata.schema.map((element) =>
    elements.includes(element)
      ? asBytes({ ...element, converted_type: undefined, logical_type: undefined })
      : element,
  );
  if (!elements.some(({ type }) => type === 'INT96')) return { ...metadata, schema };
  const groups = metadata.row_groups.map((group) => ({
    ...group,
    columns: group.columns.map((chunk) => ({
      ...chunk,
      meta_data: chunk.meta_data && asBytes(chunk.meta_data),
    })),
  }));
  return { ...metadata, schema, row_groups: groups };
}

/** Text is added to `labels` as it is decoded, which for a category is in its declared order. */
async function readColumn(
  file: ArrayBuffer,
  metadata: FileMetaData,
  tree: SchemaTree,
  labels?: Set<string>,
): Promise<Column> {
  const { name } = tree.element;
  const { type, build, stripped = [] } = decoderOf(tree) ?? {};
  const decoder = new TextDecoder();
  const stringFromBytes = (bytes?: Uint8Array) => {
    const text = bytes && decoder.decode(bytes);
    if (text !== undefined) labels?.add(text);
    return text;
  };
  const chunks: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
  await parquetRead({
    file,
    metadata: withoutAnnotations(metadata, stripped),
    columns: [name],
    compressors: { ...compressors, LZ4_RAW: unpackLz4 },
    utf8: false,
    parsers: (type ? { ...STORED, stringFromBytes } : {}) as never,
    onChunk: (chunk) => void chunks.push(chunk),
  }).catch((cause: Error) => {
    throw new Error(`Column "${name}" of the Parquet file cannot be read: ${cause.message}`, {
      cause,
    });
  });
  const parts = chunks.sort((a, b) => a.rowStart - b.rowStart).map((chunk) => chunk.columnData);
  if (!type || !build)
    return Column.fromValues(
      name,
      parts.flatMap((part) => Array.from(part)),
    );
  return Column.fromData(name, concatData(type, parts.map(build)));
}

/** Arrow writers record their own schema, which has the zones and kinds that Parquet lacks. */
function originalFields(base64: string | undefined): Field[] {
  try {
    const bytes = Uint8Array.from(atob(base64 ?? ''), (character) => character.charCodeAt(0));
    return RecordBatchReader.from(bytes).open().schema.fields;
  } catch {
    return [];
  }
}

function withOriginalType(
  column: Column,
  original: Field | undefined,
  labels: string[],
  report: Report,
): Column {
  const { name, data } = column;
  const type = original?.type;
  if (DataType.isTimestamp(type) && DataType.isTimestamp(data.type)) {
    return Column.fromData(name, relabel(data, new Timestamp(data.type.unit, type.timezone)));
  }
  if (DataType.isDuration(type) && DataType.isInt(data.type))
    return Column.fromData(name, relabel(data, type));
  if (!DataType.isDictionary(type)) return column;
  if (labels.length > 0) return withLabels(column, Column.fromValues(name, labels), type.isOrdered);
  if (type.isOrdered)
    report.warn(
      `The order of the categories of "${name}" is not read from Parquet. They sort by their labels.`,
    );
  return finish(castColumn(column, 'category', { onInvalid: () => undefined }));
}
