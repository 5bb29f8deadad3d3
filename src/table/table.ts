import type { FeatureCollection, Geometry } from 'geojson';
import { didYouMean } from '../document/suggest';
import { range } from './buffers';
import { Column } from './column';
import { readIpc, writeIpc } from './ipc';
import { parseJson } from './json';
import { forgetColumns } from './pandas-metadata';
import {
  type Row,
  asFeature,
  columnsOfFeatures,
  columnsOfRows,
  describeValue,
  featuresOf,
} from './rows';
import { type ValueReader, objectReader } from './values';

/** One row object that shows whichever row it was last moved to. Copy it to keep it. */
export interface RowCursor {
  readonly row: Row;
  moveTo(i: number): void;
}

export interface TableOptions {
  /** Needed only for a table without columns. */
  numRows?: number;
  metadata?: ReadonlyMap<string, string>;
  hidden?: readonly Column[];
}

const HIDDEN = 'graphcell:hidden';
/** Where Python records what kind of frame a table was. */
const NOTE = 'graphcell';

/** @internal */
export const noteIn = (metadata: ReadonlyMap<string, string>): Row =>
  Object(parseJson(metadata.get(NOTE) ?? '{}'));

/** An immutable table of Arrow columns. Tables derived from it share the columns that they keep. */
export class Table {
  readonly numRows: number;
  /** The Arrow schema's metadata, where pandas records its index and dtypes. @internal */
  readonly metadata: ReadonlyMap<string, string>;
  /** Columns that follow their rows but are not shown, such as pandas' row labels on their way back. @internal */
  readonly hidden: readonly Column[];
  readonly #byName = new Map<string, Column>();

  constructor(
    readonly columns: readonly Column[],
    { numRows = columns[0]?.length ?? 0, metadata = new Map(), hidden = [] }: TableOptions = {},
  ) {
    this.numRows = numRows;
    this.metadata = metadata;
    this.hidden = hidden;
    for (const column of columns) {
      const { name, length } = column;
      if (this.#byName.has(name)) throw new Error(`Two columns are named "${name}".`);
      if (length !== numRows) {
        throw new Error(`Column "${name}" has ${length} rows, but the table has ${numRows}.`);
      }
      this.#byName.set(name, column);
    }
  }

  /** Accepts a table, a list of row objects, or GeoJSON. */
  static from(value: unknown): Table {
    if (value instanceof Table) return value;
    const features = featuresOf(value);
    if (features) return new Table(columnsOfFeatures(features));
    if (Array.isArray(value)) return Table.fromRows(value);
    throw new Error(
      `Expected a table, a list of rows or GeoJSON, but got ${describeValue(value)}.`,
    );
  }

  static fromRows(rows: readonly unknown[]): Table {
    return new Table(columnsOfRows(rows), { numRows: rows.length });
  }

  static fromIPC(bytes: Uint8Array): Table {
    const { columns, ...options } = readIpc(bytes);
    const isHidden = ({ field }: Column): boolean => field.metadata.has(HIDDEN);
    return new Table(
      columns.filter((column) => !isHidden(column)),
      { ...options, hidden: columns.filter(isHidden) },
    );
  }

  get columnNames(): string[] {
    return [...this.#byName.keys()];
  }

  get byteLength(): number {
    return this.columns.reduce((sum, column) => sum + column.byteLength, 0);
  }

  /** The geometry column. Of several it is the active one, as in GeoPandas, or else the one named `geometry`. */
  get geometry(): Column | undefined {
    const all = this.columns.filter(({ kind }) => kind === 'geometry');
    const named = (name: unknown): Column | undefined => all.find((column) => column.name === name);
    return (
      (all.length > 1 && (named(noteIn(this.metadata).geometry) ?? named('geometry'))) || all[0]
    );
  }

  /** The same table, with this as its active geometry column. @internal */
  withGeometry(geometry: string): Table {
    const metadata = new Map(this.metadata).set(
      NOTE,
      JSON.stringify({ ...noteIn(this.metadata), geometry }),
    );
    return new Table(this.columns, { numRows: this.numRows, metadata, hidden: this.hidden });
  }

  /** For a table made anew from another's columns, which should keep its active geometry. @internal */
  withGeometryOf(source: Table | undefined): Table {
    const name = source?.geometry?.name;
    return name === undefined || name === this.geometry?.name ? this : this.withGeometry(name);
  }

  find(name: string): Column | undefined {
    return this.#byName.get(name);
  }

  /** Like `find`, but a name that is not there is an error that suggests the nearest one. */
  column(name: string): Column {
    const column = this.find(name);
    if (column) return column;
    const names = this.columnNames;
    const listed = names.slice(0, 12).join(', ') + (names.length > 12 ? ', …' : '');
    const hint = didYouMean(name, names) || (listed && ` The columns are: ${listed}.`);
    throw new Error(`There is no column "${name}".${hint}`);
  }

  row(i: number): Row {
    return rowReader(this.columns)(i);
  }

  /** Fresh plain objects, which the caller may change. For a pass over many rows use `cursor`. */
  rows(): Row[] {
    const read = rowReader(this.columns);
    return Array.from({ length: this.numRows }, (_, i) => read(i));
  }

  /** Reads only the columns that the caller touches, and allocates nothing for a row. @internal */
  cursor(): RowCursor {
    let index = 0;
    // A prototype of its own gives the row its own hidden class, which keeps its getters fast.
    const row: Row = Object.create({});
    for (const column of this.columns) {
      let read: ValueReader | undefined;
      const get = () => (read ??= column.reader)(index);
      Object.defineProperty(row, column.name, { get, enumerable: true });
    }
    if (this.geometry) asFeature(row);
    return { row, moveTo: (i) => void (index = i) };
  }

  /** These rows, in this order, with the same types. A column is copied when it is first read. @internal */
  take(indices: Uint32Array): Table {
    const composed = new Map<Uint32Array, Uint32Array>();
    const [columns, hidden] = [this.columns, this.hidden].map((some) =>
      some.map((column) => column.take(indices, composed)),
    );
    return new Table(columns, { numRows: indices.length, metadata: this.metadata, hidden });
  }

  /** As `Array.prototype.slice`: negative positions count from the end. */
  slice(start = 0, end = this.numRows): Table {
    const { numRows } = this;
    const clamp = (i: number) => (i < 0 ? Math.max(0, numRows + i) : Math.min(i, numRows));
    const [from, to] = [clamp(Math.trunc(start)), clamp(Math.trunc(end))];
    return from === 0 && to === numRows ? this : this.take(range(from, to));
  }

  select(names: readonly string[]): Table {
    return this.withColumns(names.map((name) => this.column(name)));
  }

  /** Replaces the column of the same name in place, or else appends. @internal */
  withColumn(column: Column): Table {
    if (!this.find(column.name)) return this.withColumns([...this.columns, column]);
    return this.withColumns(this.columns.map((old) => (old.name === column.name ? column : old)));
  }

  /** The same rows and metadata, with these columns instead. @internal */
  withColumns(columns: readonly Column[]): Table {
    const kept = new Set(columns);
    const gone = new Set(this.columns.filter((old) => !kept.has(old)).map((old) => old.name));
    const metadata = forgetColumns(this.metadata, gone);
    return new Table(columns, { numRows: this.numRows, metadata, hidden: this.hidden });
  }

  /** The Arrow IPC stream format. */
  toIPC({ hidden = false } = {}): Uint8Array {
    const { numRows, metadata } = this;
    return writeIpc({
      columns: hidden ? [...this.columns, ...this.hidden] : this.columns,
      numRows,
      metadata,
    });
  }

  /** Every other column becomes a property. Without a geometry column, geometries are null. */
  toFeatureCollection(): FeatureCollection {
    const { geometry } = this;
    const propertiesAt = rowReader(this.columns.filter((column) => column !== geometry));
    const features = Array.from({ length: this.numRows }, (_, i) => ({
      type: 'Feature' as const,
      properties: propertiesAt(i),
      geometry: (geometry?.get(i) ?? null) as Geometry,
    }));
    return { type: 'FeatureCollection', features };
  }
}

const rowReader = (columns: readonly Column[]) =>
  objectReader(
    columns.map((column) => column.name),
    columns.map((column) => column.reader),
  );
