import { Data, DataType, Type, UnionMode, Vector } from 'apache-arrow';
import {
  type DataParts,
  assemble,
  bitAt,
  byteWidth,
  bytesOf,
  checkSize,
  hasWideOffsets,
  isView,
  loadOffsets,
  range,
  validityOf,
} from './buffers';
import { gather } from './gather';
import { finish, sliced, type Work } from './pace';
import { valueKey } from './value-key';
import { valueReader } from './values';

/** Joins chunks of one type end to end. With none, gives an empty chunk of that type. */
export const concatData = (type: DataType, chunks: readonly Data[]): Data =>
  finish(concatenated(type, chunks));

export function* concatenated(type: DataType, chunks: readonly Data[]): Work<Data> {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  if (chunks.length === 1 && length > 0) return chunks[0];
  const validity = chunks.some(validityOf)
    ? yield* joinBits(chunks, length, (chunk) => validityOf(chunk) ?? (() => true))
    : undefined;
  return assemble(type, length, { validity, ...(yield* concatValues(type, chunks, length)) });
}

/** One chunk of `count` rows, made a slice at a time. Every part must have the same type. */
export function* joinedParts(
  count: number,
  part: (from: number, to: number) => Data,
  rows?: number,
): Work<Data> {
  if (count === 0) return part(0, 0);
  const parts: Data[] = [];
  yield* sliced(count, (from, to) => parts.push(part(from, to)), rows);
  return yield* concatenated(parts[0].type, parts);
}

/** A chunk of `count` values, of which only a slice is held as JavaScript values at a time. */
export function dataInSlices<T>(
  count: number,
  valueAt: (row: number) => T,
  build: (values: T[]) => Data,
  rows?: number,
): Work<Data> {
  const part = (from: number, to: number): Data => {
    const values: T[] = [];
    for (let row = from; row < to; row++) values.push(valueAt(row));
    return build(values);
  };
  return joinedParts(count, part, rows);
}

function* concatValues(type: DataType, chunks: readonly Data[], length: number): Work<DataParts> {
  const childrenJoined = (cut: (child: Data, parent: Data) => Data = (child) => child) =>
    type.children.map((field, c) =>
      concatData(
        field.type,
        chunks.map((chunk) => cut(chunk.children[c], chunk)),
      ),
    );
  if (DataType.isDictionary(type)) return yield* concatDictionaries(type, chunks, length);
  if (DataType.isUnion(type)) {
    const typeIds = joinBytes(chunks.map((c) => bytesOf(c.typeIds).subarray(0, c.length)));
    return {
      typeIds: new Int8Array(typeIds.buffer),
      offsets: type.mode === UnionMode.Dense ? denseOffsets(chunks, length) : undefined,
      children: childrenJoined(),
    };
  }
  switch (type.typeId) {
    case Type.Null:
      return {};
    case Type.Bool:
      return {
        values: yield* joinBits(chunks, length, (c) => (i) => bitAt(c.values, c.offset + i)),
      };
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
      return {
        offsets: yield* joinOffsets(type, chunks, length),
        values: yield* joinedBytes(
          chunks.map((chunk) => chunk.values.subarray(...usedSpan(chunk))),
        ),
      };
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return {
        offsets: yield* joinOffsets(type, chunks, length),
        children: childrenJoined((child, parent) => cutRows(child, ...usedSpan(parent))),
      };
    case Type.FixedSizeList:
    case Type.Struct:
      return { children: childrenJoined((c, p) => cutRows(c, 0, p.length * p.stride)) };
    default: {
      const values = yield* joinedBytes(
        chunks.map((chunk) => bytesOf(chunk.values).subarray(0, chunk.length * byteWidth(chunk))),
      );
      return { values, variadicBuffers: isView(type) ? rebaseViews(values, chunks) : undefined };
    }
  }
}

const cutRows = (data: Data, start: number, end: number): Data =>
  start === 0 && end === data.length ? data : gather(data, range(start, end));

const usedSpan = ({ valueOffsets, length }: Data): [number, number] =>
  length === 0 ? [0, 0] : [Number(valueOffsets[0]), Number(valueOffsets[length])];

export const joinBytes = (parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> =>
  finish(joinedBytes(parts));

function* joinedBytes(parts: readonly Uint8Array[]): Work<Uint8Array<ArrayBuffer>> {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    const copy = (from: number, to: number) => joined.set(part.subarray(from, to), at + from);
    yield* sliced(part.length, copy, 2 ** 17);
    at += part.length;
  }
  return joined;
}

function* joinBits(
  chunks: readonly Data[],
  length: number,
  bitsOf: (chunk: Data) => (i: number) => boolean,
): Work<Uint8Array> {
  const bits = new Uint8Array(((length + 63) >> 6) << 3);
  let at = 0;
  for (const chunk of chunks) {
    const isSet = bitsOf(chunk);
    if (at > 0) yield;
    yield* sliced(chunk.length, (from, to) => {
      for (let i = from; i < to; i++, at++) if (isSet(i)) bits[at >> 3] |= 1 << (at & 7);
    });
  }
  return bits;
}

function* joinOffsets(
  type: DataType,
  chunks: readonly Data[],
  length: number,
): Work<Int32Array | BigInt64Array> {
  const step = hasWideOffsets(type) ? 2 : 1;
  const words = new Int32Array((length + 1) * step);
  let [at, total] = [0, 0];
  for (const chunk of chunks) {
    const starts = yield* loadOffsets(chunk);
    if (at > 0) yield;
    yield* sliced(chunk.length, (from, to) => {
      for (let i = from; i < to; i++)
        words[(at + i + 1) * step] = total + starts[i + 1] - starts[0];
    });
    at += chunk.length;
    checkSize((total += starts[chunk.length] - starts[0]));
  }
  return step === 2 ? new BigInt64Array(words.buffer) : words;
}

/** A view longer than 12 bytes names its buffer by number, and joining renumbers the buffers. */
function rebaseViews(views: Uint8Array, chunks: readonly Data[]): Uint8Array[] {
  const words = new Int32Array(views.buffer);
  const buffers: Uint8Array[] = [];
  let at = 0;
  for (const chunk of chunks) {
    for (let i = 0; i < chunk.length; i++, at += 4) {
      if (words[at] > 12) words[at + 2] += buffers.length;
    }
    buffers.push(...chunk.variadicBuffers);
  }
  return buffers;
}

function denseOffsets(chunks: readonly Data[], length: number): Int32Array {
  const offsets = new Int32Array(length);
  const before: number[] = [];
  let at = 0;
  for (const { type, typeIds, valueOffsets, children, length: rows } of chunks) {
    const childOf = (type as DataType & { typeIdToChildIndex: number[] }).typeIdToChildIndex;
    for (let i = 0; i < rows; i++) {
      offsets[at++] = valueOffsets[i] + (before[childOf[typeIds[i]]] ?? 0);
    }
    children.forEach((child, c) => (before[c] = (before[c] ?? 0) + child.length));
  }
  return offsets;
}

function* concatDictionaries(
  type: DataType & { dictionary: DataType; indices: DataType },
  chunks: readonly Data[],
  length: number,
): Work<DataParts> {
  const dictionaries = [...new Set(chunks.map((chunk) => chunk.dictionary as Vector))];
  const labels = concatData(
    type.dictionary,
    dictionaries.flatMap((dictionary) => dictionary.data),
  );
  if (dictionaries.length <= 1) {
    const codes = chunks.map((chunk) => chunk.clone(type.indices));
    return {
      ...(yield* concatValues(type.indices, codes, length)),
      dictionary: new Vector([labels]),
    };
  }
  const read = valueReader(labels);
  const codeOfKey = new Map<unknown, number>();
  const kept: number[] = [];
  const recoded = range(0, labels.length).map((i) => {
    const key = valueKey(read(i));
    if (!codeOfKey.has(key)) codeOfKey.set(key, kept.push(i) - 1);
    return codeOfKey.get(key) as number;
  });
  const values = new type.indices.ArrayType(length);
  if (kept.length > 2 ** (8 * values.BYTES_PER_ELEMENT - 1)) {
    throw new Error(`${kept.length} categories do not fit in ${type.indices}. Cast them to text.`);
  }
  const toCode = values.BYTES_PER_ELEMENT === 8 ? BigInt : Number;
  let at = 0;
  for (const chunk of chunks) {
    const earlier = dictionaries.slice(0, dictionaries.indexOf(chunk.dictionary as Vector));
    const base = earlier.reduce((sum, dictionary) => sum + dictionary.length, 0);
    yield* sliced(chunk.length, (from, to) => {
      for (let i = from; i < to; i++)
        values[at++] = toCode(recoded[base + Number(chunk.values[i])] ?? 0);
    });
  }
  return { values, dictionary: new Vector([gather(labels, Uint32Array.from(kept))]) };
}
