import type { Report, Spelling } from '../../../table/text/infer';

export type { Report };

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
  'xls',
  'ods',
  'dbf',
  'kml',
  'gpx',
  'gml',
  'shapefile',
  'geopackage',
  'flatgeobuf',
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

/** What `graphcell/_convert.py` does with some bytes. */
export type KernelJob =
  /** Gives the bytes that are packed in them. */
  | { job: 'unpack'; packing: string }
  /** They are a file of `size` bytes, then any schema. Gives a layer as Arrow. */
  | { job: 'layer'; format: Format; part: string; size: number }
  /** They are every x, then every y. Gives longitudes and latitudes as Arrow. */
  | { job: 'reproject'; crs: string };

/** Whoever waits for a file to be read. */
export interface Reading extends Report {
  /** Hears of the sheets, layers or members that there are to choose from. */
  offer?(parts: readonly string[]): void;
  /** Gives nothing if there is no kernel, or it lacks the library. */
  kernel?(job: KernelJob, bytes: Uint8Array): Promise<Uint8Array | undefined>;
  /** The member of a zip that is being read, with a slash after it. */
  within?: string;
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
  xls: ['xls', 'xlsb'],
  ods: ['ods', 'fods'],
  dbf: ['dbf'],
  kml: ['kml', 'kmz'],
  gpx: ['gpx'],
  gml: ['gml'],
  shapefile: ['shp'],
  geopackage: ['gpkg'],
  flatgeobuf: ['fgb'],
  text: ['txt', 'md', 'sql', 'html', 'svg', 'xml', 'log'],
};

export function formatOfName(name: string): Format | undefined {
  const extension = /\.(\w+)$/.exec(name.toLowerCase().replace(/\.(gz|bz2|xz)$/, ''))?.[1] ?? '';
  return FORMATS.find((format) => EXTENSIONS[format]?.includes(extension));
}
