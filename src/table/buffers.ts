import { Data, DataType, Type, Vector, makeData } from 'apache-arrow';
import { finish, sliced, type Work } from './pace';

/** In a list of row indices, stands for a row of missing values, as an outer join needs. */
export const NO_ROW = 0xffffffff;

const gaps = new WeakMap<Uint32Array, boolean>();

/** Whether a list of row indices has `NO_ROW`. Every column of a table asks of the same list. */
export function hasGaps(indices: Uint32Array): boolean {
  if (!gaps.has(indices)) gaps.set(indices, indices.includes(NO_ROW));
  return gaps.get(indices) as boolean;
}

/** The first `count` of some row numbers, none of which is `NO_ROW`. They are copied only to free much room. */
export function firstRows(rows: Uint32Array, count: number): Uint32Array {
  const kept = count > rows.length / 2 ? rows.subarray(0, count) : rows.slice(0, count);
  gaps.set(kept, false);
  return kept;
}

export function checkSize(bytes: number): void {
  if (bytes >= 2 ** 31) throw new Error('A column cannot hold more than 2 GB. Use fewer rows.');
}

export const bitAt = (bits: Uint8Array, i: number): boolean => (bits[i >> 3] & (1 << (i & 7))) > 0;

export function packBits(length: number, isSet: (i: number) => boolean): Uint8Array {
  const bits = new Uint8Array(((length + 63) >> 6) << 3);
  for (let i = 0; i < length; i++) if (isSet(i)) bits[i >> 3] |= 1 << (i & 7);
  return bits;
}

/** Whether each row has a value; undefined when all do, so that callers can skip the test. */
export function validityOf(data: Data): ((i: number) => boolean) | undefined {
  if (data.typeId === Type.Null) return () => false;
  if (data.typeId === Type.Union || data.nullCount === 0) return undefined;
  const { nullBitmap, offset } = data;
  return (i) => bitAt(nullBitmap, offset + i);
}

export const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** A dictionary's own `ArrayType` is that of its labels, not of the codes that it stores. */
const arrayTypeOf = (type: DataType) =>
  (DataType.isDictionary(type) ? type.indices : type).ArrayType;

/** Bytes a row, for a type whose values all have one size. */
export const byteWidth = (data: Data): number =>
  data.stride * arrayTypeOf(data.type).BYTES_PER_ELEMENT;

export const isView = (type: DataType): boolean =>
  type.typeId === Type.Utf8View || type.typeId === Type.BinaryView;

const narrowed = new WeakMap<Data, Int32Array>();

/** Where each row of a text, binary or list column starts, as plain numbers. */
export const offsetsOf = (data: Data): ArrayLike<number> =>
  narrowed.get(data) ?? finish(loadOffsets(data));

export function* loadOffsets(data: Data): Work<ArrayLike<number>> {
  const offsets = data.valueOffsets as Int32Array | BigInt64Array | undefined;
  if (!offsets || offsets.length === 0) return [0];
  if (offsets.BYTES_PER_ELEMENT === 4) return offsets as Int32Array;
  if (narrowed.has(data)) return offsetsOf(data);
  const words = new Int32Array(offsets.buffer, offsets.byteOffset, offsets.length * 2);
  const narrow = new Int32Array(data.length + 1);
  yield* sliced(narrow.length, (from, to) => {
    for (let i = from; i < to; i++) narrow[i] = words[2 * i];
  });
  narrowed.set(data, narrow);
  return narrow;
}

export const hasWideOffsets = ({ typeId }: DataType): boolean =>
  [Type.LargeUtf8, Type.LargeBinary, Type.LargeList].includes(typeId);

/** The offsets buffer of `type` for rows of the given sizes, and the sum of those sizes. */
export function buildOffsets(type: DataType, length: number, sizeOf: (i: number) => number) {
  const wide = hasWideOffsets(type);
  const step = wide ? 2 : 1;
  const words = new Int32Array((length + 1) * step);
  let total = 0;
  for (let i = 0; i < length; i++) words[(i + 1) * step] = total += sizeOf(i);
  checkSize(total);
  return { offsets: wide ? new BigInt64Array(words.buffer) : words, total };
}

export interface DataParts {
  validity?: Uint8Array;
  offsets?: Int32Array | BigInt64Array;
  /** Any view of the value bytes. */
  values?: ArrayBufferView;
  typeIds?: Int8Array;
  children?: Data[];
  dictionary?: Vector;
  variadicBuffers?: readonly Uint8Array[];
}

/** One chunk of any type. Unlike Arrow's `makeData` it names the buffers alike for all types. */
export function assemble(type: DataType, length: number, parts: DataParts): Data {
  if (DataType.isNull(type)) return makeData({ type, length });
  const { values: view, validity } = parts;
  const ArrayType = arrayTypeOf(type);
  const values =
    view &&
    new ArrayType(view.buffer, view.byteOffset, view.byteLength / ArrayType.BYTES_PER_ELEMENT);
  const buffers = [parts.offsets, values, validity ?? new Uint8Array(0), parts.typeIds];
  return new Data(
    type,
    0,
    length,
    validity ? -1 : 0,
    buffers as never,
    parts.children,
    parts.dictionary,
    parts.variadicBuffers,
  );
}

export function range(start: number, end: number): Uint32Array {
  const indices = new Uint32Array(Math.max(0, end - start));
  for (let i = 0; i < indices.length; i++) indices[i] = start + i;
  return indices;
}
