// Text is ranked by its UTF-8 bytes, whose order is that of its code points.
import { range } from '../buffers';
import { SLICE_ROWS, sliced, type Work } from '../pace';
import type { Ranks } from './ranks';

type Comparison = (a: number, b: number) => number;

/** Row i's text is `bytes` from `starts[i]` to `starts[i + 1]`. Rows not `present` are missing. */
export function* rankTexts(
  bytes: Uint8Array,
  starts: ArrayLike<number>,
  present: Uint32Array,
  length: number,
): Work<Ranks> {
  const compare: Comparison = (a, b) => {
    const [endA, endB] = [starts[a + 1], starts[b + 1]];
    let i = starts[a];
    let j = starts[b];
    for (; i < endA && j < endB; i++, j++) if (bytes[i] !== bytes[j]) return bytes[i] - bytes[j];
    return endA - i - (endB - j);
  };
  // A hash table of the distinct texts. Each has a code from 1, and is known by its first row.
  const shift = Math.clz32(present.length + 1) - 1;
  const slots = new Uint32Array(2 ** (32 - shift));
  const firsts = new Uint32Array(present.length);
  const codes = new Uint32Array(length);
  let count = 0;
  const meanSize = 1 + (starts[length] - starts[0]) / (length || 1);
  const stride = Math.ceil(SLICE_ROWS / Math.max(2, meanSize / 16));
  yield* sliced(
    present.length,
    (from, to) => {
      for (let i = from; i < to; i++) {
        const row = present[i];
        let hash = 0x811c9dc5 | 0;
        for (let at = starts[row], end = starts[row + 1]; at < end; at++)
          hash = Math.imul(hash ^ bytes[at], 0x01000193);
        let slot = Math.imul(hash, 0x9e3779b1) >>> shift;
        while (slots[slot] !== 0 && compare(firsts[slots[slot] - 1], row) !== 0)
          slot = (slot + 1) & (slots.length - 1);
        if (slots[slot] === 0) {
          firsts[count] = row;
          slots[slot] = ++count;
        }
        codes[row] = slots[slot];
      }
    },
    stride,
  );
  const order = yield* mergeSort(range(0, count), (a, b) => compare(firsts[a], firsts[b]), stride);
  const rankOfCode = new Uint32Array(count + 1).fill(count);
  yield* sliced(count, (from, to) => {
    for (let rank = from; rank < to; rank++) rankOfCode[order[rank] + 1] = rank;
  });
  yield* sliced(length, (from, to) => {
    for (let row = from; row < to; row++) codes[row] = rankOfCode[codes[row]];
  });
  return { ranks: codes, count };
}

/** The built-in sort cannot pause. This one does, after every `stride` items of a pass. */
function* mergeSort(items: Uint32Array, compare: Comparison, stride: number): Work<Uint32Array> {
  const { length } = items;
  let [source, target]: Uint32Array[] = [items, new Uint32Array(length)];
  for (let run = 1; run < length; run *= 2) {
    let [left, middle, right, end] = [0, 0, 0, 0];
    const merge = (from: number, to: number): void => {
      for (let at = from; at < to; at++) {
        if (at === end) {
          left = at;
          middle = right = Math.min(at + run, length);
          end = Math.min(middle + run, length);
        }
        const takesLeft =
          right === end || (left < middle && compare(source[left], source[right]) <= 0);
        target[at] = source[takesLeft ? left++ : right++];
      }
    };
    yield* sliced(length, merge, stride);
    [source, target] = [target, source];
  }
  return source;
}
