import type { Spelling } from '../../../table/text/infer';

export type { Report } from '../../../table/text/infer';

export const FORMATS = [
  'auto',
  'csv',
  'tsv',
  'json',
  'jsonl',
  'geojson',
  'topojson',
  'parquet',
  'arrow',
  'xlsx',
  'kml',
  'shapefile',
  'text',
  'binary',
] as const;
export type Format = (typeof FORMATS)[number];

/** Whatever is left out, empty or 0 is detected. */
export interface ReadOptions extends Spelling {
  format?: Format;
  encoding?: string;
  delimiter?: string;
  /** The line that names the columns, from 1. */
  headerRow?: number;
  hasHeader?: boolean;
  autoType?: boolean;
  textColumns?: readonly string[];
  skipBadRows?: boolean;
  /** Which sheet, layer, object or member of an archive. */
  part?: string;
}

export interface FileContent {
  name: string;
  bytes: Uint8Array;
  /** The file of the same name with another extension, as a shapefile needs. */
  sibling?(extension: string): Promise<Uint8Array | undefined>;
}

export interface Parsed {
  value: unknown;
  remarks: ['note' | 'warn', string][];
}

const EXTENSIONS: Partial<Record<Format, string[]>> = {
  csv: ['csv', 'psv'],
  tsv: ['tsv', 'tab'],
  json: ['json'],
  jsonl: ['jsonl', 'ndjson', 'geojsonl', 'geojsons'],
  geojson: ['geojson'],
  topojson: ['topojson'],
  parquet: ['parquet', 'geoparquet', 'pq'],
  arrow: ['arrow', 'arrows', 'feather', 'ipc'],
  xlsx: ['xlsx', 'xlsm'],
  kml: ['kml', 'kmz'],
  shapefile: ['shp'],
  text: ['txt', 'md', 'sql', 'html', 'svg', 'xml', 'log'],
};

export function formatOfName(name: string): Format | undefined {
  const extension = /\.(\w+)(\.gz)?$/.exec(name.toLowerCase().replace(/\.gz$/, ''))?.[1] ?? '';
  return FORMATS.find((format) => EXTENSIONS[format]?.includes(extension));
}

/** Whether a name is that of a file which usually holds a table. */
export const isDataFileName = (name: string): boolean =>
  /\.zip$/i.test(name) || (formatOfName(name) ?? 'text') !== 'text';
