// Sorting, grouping and joining all start from each row's rank. Nothing here makes an object or a
// string for a row, so there is no long pause for a Map to grow or for garbage to be collected.
import { DataType, Type } from 'apache-arrow';
import { offsetsOf, validityOf } from '../buffers';
import { textData } from '../build-flat';
import type { Column } from '../column';
import { dataInSlices } from '../concat-data';
import { storedReader } from '../numbers';
import { rowsWhere, SLICE_ROWS, sliced, type Work } from '../pace';
import { isOrdered, keyReader, labelColumn } from './keys';
import { rankTexts } from './text-ranks';

/** Each row's place among the `count` distinct values, in order. Missing rows have `count`. */
export interface Ranks {
  readonly ranks: Uint32Array;
  readonly count: number;
}

const SIGN = 0x80000000;
const ranked = new WeakMap<Column, Ranks>();

export function* ranksOf(column: Column): Work<Ranks> {
  if (!ranked.has(column)) ranked.set(column, yield* rankColumn(column));
  return ranked.get(column) as Ranks;
}

function* rankColumn(column: Column): Work<Ranks> {
  const data = yield* column.loadData();
  const { type, length, values } = data;
  const isValid = validityOf(data);
  const byWords = function* (width: number, isSigned: boolean): Work<Ranks> {
    const words = new Uint32Array(values.buffer, values.byteOffset, length * width);
    return yield* rankWords(words, width, isSigned, yield* rowsWhere(length, isValid));
  };
  const byNumber = (read: (row: number) => number): Work<Ranks> =>
    rankNumbers(length, isValid ? (row) => (isValid(row) ? read(row) : NaN) : read);
  if (DataType.isDecimal(type)) return yield* byWords(type.bitWidth / 32, true);
  switch (column.kind) {
    case 'null':
    case 'number':
    case 'boolean': {
      const numbers = yield* column.loadNumbers();
      return yield* rankNumbers(length, (row) => numbers[row]);
    }
    case 'integer':
    case 'date':
    case 'timestamp':
    case 'time':
    case 'duration': {
      const read = storedReader(data);
      const inexact = yield* rowsWhere(length, (row) => !Number.isSafeInteger(read(row)));
      if (inexact.length === 0) return yield* byNumber(read);
      return yield* byWords(2, !DataType.isInt(type) || type.isSigned);
    }
    case 'category': {
      const codeAt = storedReader(data);
      if (isOrdered(column)) return yield* byNumber(codeAt);
      const { ranks, count } = yield* ranksOf(labelColumn(column));
      return yield* byNumber((row) => (ranks[codeAt(row)] < count ? ranks[codeAt(row)] : NaN));
    }
    default: {
      const keyAt = keyReader(column) as (row: number) => string | null;
      const isPlain = type.typeId === Type.Utf8 || type.typeId === Type.LargeUtf8;
      const texts = isPlain ? data : yield* dataInSlices(length, keyAt, textData, 2 ** 11);
      const present = yield* rowsWhere(length, validityOf(texts));
      return yield* rankTexts(texts.values, offsetsOf(texts), present, length);
    }
  }
}

/** NaN is missing, and -0 is 0. */
export function* rankNumbers(length: number, numberAt: (row: number) => number): Work<Ranks> {
  const numbers = new Float64Array(length);
  let [min, max, areWhole] = [Infinity, -Infinity, true];
  yield* sliced(length, (from, to) => {
    let [least, most] = [min, max];
    for (let row = from; row < to; row++) {
      const value = (numbers[row] = numberAt(row) + 0);
      if (value < least) least = value;
      if (value > most) most = value;
      if (Math.floor(value) < value) areWhole = false;
    }
    [min, max] = [least, most];
  });
  const span = max - min + 1;
  if (areWhole && span > 0 && span <= 2 * length + 256)
    return yield* rankWholeNumbers(numbers, min, span);
  const present = yield* rowsWhere(length, (row) => !Number.isNaN(numbers[row]));
  // With these bits flipped, doubles have the order of signed integers.
  const words = new Uint32Array(numbers.buffer);
  yield* sliced(length, (from, to) => {
    for (let at = 2 * from; at < 2 * to; at += 2) {
      if (words[at + 1] < SIGN) continue;
      words[at] = ~words[at];
      words[at + 1] ^= ~SIGN;
    }
  });
  return yield* rankWords(words, 2, true, present);
}

/** Few enough values are possible to give each a slot. */
function* rankWholeNumbers(numbers: Float64Array, min: number, span: number): Work<Ranks> {
  const slots = new Uint32Array(span + 1);
  const ranks = new Uint32Array(numbers.length);
  yield* sliced(numbers.length, (from, to) => {
    for (let row = from; row < to; row++)
      slots[(ranks[row] = Number.isNaN(numbers[row]) ? span : numbers[row] - min)] = 1;
  });
  let count = 0;
  yield* sliced(span, (from, to) => {
    for (let slot = from; slot < to; slot++) if (slots[slot]) slots[slot] = count++;
  });
  slots[span] = count;
  yield* sliced(numbers.length, (from, to) => {
    for (let row = from; row < to; row++) ranks[row] = slots[ranks[row]];
  });
  return { ranks, count };
}

/** A radix sort of integers that are `width` words long, the least significant first. */
function* rankWords(
  words: Uint32Array,
  width: number,
  isSigned: boolean,
  present: Uint32Array,
): Work<Ranks> {
  const size = present.length;
  const bits = size > SLICE_ROWS ? 11 : 8;
  const mask = 2 ** bits - 1;
  let sorted: Record<'rows' | 'keys', Uint32Array> = { rows: present, keys: new Uint32Array(size) };
  let spare: typeof sorted = { rows: new Uint32Array(size), keys: new Uint32Array(size) };
  for (let word = 0; word < width; word++) {
    const flip = isSigned && word === width - 1 ? SIGN : 0;
    for (let shift = 0; shift < 32; shift += bits) {
      const [{ rows, keys }, { rows: nextRows, keys: nextKeys }] = [sorted, spare];
      const next = new Uint32Array(mask + 2);
      const by = shift;
      yield* sliced(size, (from, to) => {
        if (by === 0)
          for (let i = from; i < to; i++) keys[i] = words[rows[i] * width + word] ^ flip;
        for (let i = from; i < to; i++) next[((keys[i] >>> by) & mask) + 1]++;
      });
      if (next.includes(size)) continue;
      for (let digit = 0; digit <= mask; digit++) next[digit + 1] += next[digit];
      yield* sliced(size, (from, to) => {
        for (let i = from; i < to; i++) {
          const at = next[(keys[i] >>> by) & mask]++;
          nextRows[at] = rows[i];
          nextKeys[at] = keys[i];
        }
      });
      [sorted, spare] = [spare, sorted];
    }
  }
  const { rows, keys } = sorted;
  const ranks = new Uint32Array(words.length / width).fill(size);
  const differs = (i: number): boolean => {
    if (i === 0 || keys[i] !== keys[i - 1]) return true;
    for (let word = 0; word < width - 1; word++)
      if (words[rows[i] * width + word] !== words[rows[i - 1] * width + word]) return true;
    return false;
  };
  let count = 0;
  yield* sliced(size, (from, to) => {
    for (let i = from; i < to; i++) ranks[rows[i]] = (count += +differs(i)) - 1;
  });
  yield* sliced(ranks.length, (from, to) => {
    for (let row = from; row < to; row++) if (ranks[row] === size) ranks[row] = count;
  });
  return { ranks, count };
}
