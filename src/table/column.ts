import { Data, DataType, Field, Float64, Type } from 'apache-arrow';
import { assemble, hasGaps, isView, loadOffsets, NO_ROW } from './buffers';
import { JSON_EXTENSION, buildValues } from './build';
import { joinedParts } from './concat-data';
import { gather } from './gather';
import {
  EXTENSION_NAME,
  type GeometryEncoding,
  geometryEncoding,
  geometryReader,
} from './geometry/geoarrow';
import { parseJson } from './json';
import { toNumbers } from './numbers';
import { finish, type Work } from './pace';
import { type ValueReader, labelsOf, valueReader } from './values';

/** What a column holds. `struct` also covers maps, intervals and values of mixed types. */
export type ColumnKind =
  | 'number'
  | 'integer'
  | 'text'
  | 'category'
  | 'boolean'
  | 'date'
  | 'timestamp'
  | 'time'
  | 'duration'
  | 'list'
  | 'struct'
  | 'binary'
  | 'geometry'
  | 'null';

/** Row i's number is `values[rows ? rows[i] : i]`. */
export interface NumbersInPlace {
  readonly values: ArrayLike<number>;
  readonly rows?: Uint32Array;
}

const KINDS: Partial<Record<Type, ColumnKind>> = {
  [Type.Null]: 'null',
  [Type.Int]: 'integer',
  [Type.Float]: 'number',
  [Type.Bool]: 'boolean',
  [Type.Utf8]: 'text',
  [Type.LargeUtf8]: 'text',
  [Type.Utf8View]: 'text',
  [Type.Dictionary]: 'category',
  [Type.Date]: 'date',
  [Type.Timestamp]: 'timestamp',
  [Type.Time]: 'time',
  [Type.Duration]: 'duration',
  [Type.List]: 'list',
  [Type.LargeList]: 'list',
  [Type.FixedSizeList]: 'list',
  [Type.Binary]: 'binary',
  [Type.LargeBinary]: 'binary',
  [Type.BinaryView]: 'binary',
  [Type.FixedSizeBinary]: 'binary',
};

const holdsJson = (field: Field) => field.metadata.get(EXTENSION_NAME) === JSON_EXTENSION;

function kindOf(field: Field): ColumnKind {
  if (geometryEncoding(field)) return 'geometry';
  if (holdsJson(field)) return 'struct';
  if (DataType.isDecimal(field.type)) return field.type.scale === 0 ? 'integer' : 'number';
  return KINDS[field.typeId as Type] ?? 'struct';
}

/** One named, immutable Arrow column. */
export class Column {
  readonly kind: ColumnKind;
  readonly length: number;
  #data: Data;
  /** The rows of `#data` that this column has, until something reads them. */
  #pending: Uint32Array | undefined;
  #reader: ValueReader | undefined;
  #numbers: ArrayLike<number> | undefined;

  constructor(
    readonly field: Field,
    data: Data,
    rows?: Uint32Array,
  ) {
    this.kind = kindOf(field);
    this.length = (rows ?? data).length;
    this.#data = data;
    this.#pending = rows;
  }

  /** @internal */
  static fromData(name: string, data: Data, metadata?: Map<string, string>): Column {
    return new Column(new Field(name, data.type, true, metadata), data);
  }

  /** Picks the type that holds all the values. Null and undefined are missing. */
  static fromValues(name: string, values: readonly unknown[]): Column {
    try {
      const { data, metadata } = buildValues(values);
      return Column.fromData(name, data, metadata);
    } catch (cause) {
      const { message } = cause as Error;
      const reason = /call stack|recursion/i.test(message)
        ? 'A value contains itself or is nested too deeply.'
        : message;
      throw new Error(`Column "${name}": ${reason}`, { cause });
    }
  }

  get name(): string {
    return this.field.name;
  }

  /** The values as one Arrow chunk. @internal */
  get data(): Data {
    if (this.#pending) [this.#data, this.#pending] = [gather(this.#data, this.#pending), undefined];
    return this.#data;
  }

  /** `data`, as work that can pause. @internal */
  *loadData(): Work<Data> {
    const [source, rows] = [this.#data, this.#pending];
    yield* loadOffsets(source);
    // Each part of a column of views would list all of its buffers again.
    if (!rows || isView(source.type)) return this.data;
    const data = yield* joinedParts(rows.length, (from, to) =>
      gather(source, rows.subarray(from, to)),
    );
    yield* loadOffsets(data);
    if (this.#pending) [this.#data, this.#pending] = [data, undefined];
    return this.#data;
  }

  /** `numbers`, as work that can pause. @internal */
  *loadNumbers(): Work<ArrayLike<number>> {
    return (this.#numbers ??= yield* toNumbers(yield* this.loadData()));
  }

  /** The memory that the column takes once it has been read. Asking does not read it. */
  get byteLength(): number {
    const { byteLength, length } = this.#data;
    return this.#pending ? Math.ceil((byteLength * this.length) / (length || 1)) : byteLength;
  }

  /** @internal */
  get geometryEncoding(): GeometryEncoding | undefined {
    return geometryEncoding(this.field);
  }

  /** `get` as a bare function, for loops over many rows. @internal */
  get reader(): ValueReader {
    return (this.#reader ??= this.#createReader());
  }

  /**
   * A plain value, or null when missing. Integers are numbers where that is exact and bigints
   * beyond; dates and timestamps are Dates, times `HH:MM:SS`, durations milliseconds, and
   * geometries GeoJSON.
   */
  get(i: number): unknown {
    return this.reader(i);
  }

  values(): unknown[] {
    const read = this.reader;
    return Array.from({ length: this.length }, (_, i) => read(i));
  }

  /** NaN where missing or not numeric; times in milliseconds. Shared: do not write to it. */
  numbers(): ArrayLike<number> {
    return (this.#numbers ??= finish(toNumbers(this.data)));
  }

  /**
   * The same as `numbers`, without copying the rows of a filtered column.
   * @internal
   */
  numbersInPlace(): NumbersInPlace {
    const [data, rows] = [this.#data, this.#pending];
    const isPlain =
      rows && data.values instanceof Float64Array && data.nullCount === 0 && !hasGaps(rows);
    return isPlain ? { values: data.values, rows } : { values: this.numbers(), rows: undefined };
  }

  /** The labels of a category column in their declared order, used or not. */
  categories(): unknown[] | undefined {
    return this.kind === 'category' ? labelsOf(this.#data) : undefined;
  }

  /** @internal */
  rename(name: string): Column {
    if (name === this.name) return this;
    return new Column(this.field.clone({ name }), this.#data, this.#pending);
  }

  /**
   * These rows, copied only when first read. Columns of one table pass the same `composed`,
   * so that a take of an unread take works out the combined indices once.
   * @internal
   */
  take(indices: Uint32Array, composed = new Map<Uint32Array, Uint32Array>()): Column {
    const pending = this.#pending;
    if (pending && !composed.has(pending)) {
      const rows = indices.map((i) => (i === NO_ROW ? NO_ROW : pending[i]));
      composed.set(pending, rows);
    }
    const gainsNulls = !this.field.nullable && hasGaps(indices);
    const field = gainsNulls ? this.field.clone({ nullable: true }) : this.field;
    return new Column(field, this.#data, pending ? composed.get(pending) : indices);
  }

  #createReader(): ValueReader {
    const encoding = this.geometryEncoding;
    if (encoding) return geometryReader(encoding, this.data);
    const read = valueReader(this.data);
    return holdsJson(this.field) ? (i) => parseJson((read(i) as string | null) ?? 'null') : read;
  }
}

/** Numbers as a column, with no copy if they are doubles. NaN counts as missing in any summary. */
export function floatColumn(
  name: string,
  numbers: ArrayLike<number>,
  validity?: Uint8Array,
): Column {
  const values = numbers instanceof Float64Array ? numbers : Float64Array.from(numbers);
  return Column.fromData(name, assemble(new Float64(), values.length, { validity, values }));
}
