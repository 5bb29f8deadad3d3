// Text is ranked by its UTF-8 bytes, whose order is that of its code points.
import { rowsWhere, SLICE_ROWS, sliced, type Work } from '../pace';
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
    // The first rows each touch a new page of the hash table, which is slow.
    Math.ceil(stride / 8),
  );
  const heads = yield* headsOf(bytes, starts, firsts.subarray(0, count), stride);
  const order = yield* mergeSort(heads, (a, b) => compare(firsts[a], firsts[b]), stride);
  const rankOfCode = new Uint32Array(count + 1).fill(count);
  yield* sliced(count, (from, to) => {
    for (let rank = from; rank < to; rank++) rankOfCode[order[rank] + 1] = rank;
  });
  yield* sliced(length, (from, to) => {
    for (let row = from; row < to; row++) codes[row] = rankOfCode[codes[row]];
  });
  return { ranks: codes, count };
}

/** Each text's first six bytes after those that all share, as a number. Most comparisons need no more. */
function* headsOf(
  bytes: Uint8Array,
  starts: ArrayLike<number>,
  rows: Uint32Array,
  stride: number,
): Work<Float64Array> {
  const first = starts[rows[0]];
  let shared = Infinity;
  const share = (from: number, to: number): void => {
    for (let i = from; i < to; i++) {
      const start = starts[rows[i]];
      const most = Math.min(shared, starts[rows[i] + 1] - start);
      for (shared = 0; shared < most && bytes[start + shared] === bytes[first + shared];) shared++;
    }
  };
  yield* sliced(rows.length, share, stride);
  const heads = new Float64Array(rows.length);
  yield* sliced(rows.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const [start, end] = [starts[rows[i]] + shared, starts[rows[i] + 1]];
      for (let at = start; at < start + 6; at++)
        heads[i] = heads[i] * 256 + (at < end ? bytes[at] : 0);
    }
  });
  return heads;
}

/** The items' numbers in the order of their `heads`, then of `compare`. The built-in sort cannot pause. */
function* mergeSort(heads: Float64Array, compare: Comparison, stride: number): Work<Uint32Array> {
  const { length } = heads;
  let source = { items: yield* rowsWhere(length), heads };
  let target: typeof source = { items: new Uint32Array(length), heads: new Float64Array(length) };
  for (let run = 1; run < length; run *= 2) {
    const [{ items, heads: keys }, { items: nextItems, heads: nextKeys }] = [source, target];
    let [left, middle, right, end] = [0, 0, 0, 0];
    const merge = (from: number, to: number): void => {
      for (let at = from; at < to; at++) {
        if (at === end) {
          left = at;
          middle = right = Math.min(at + run, length);
          end = Math.min(middle + run, length);
        }
        const takesLeft =
          right === end ||
          (left < middle && (keys[left] - keys[right] || compare(items[left], items[right])) < 0);
        const taken = takesLeft ? left++ : right++;
        nextItems[at] = items[taken];
        nextKeys[at] = keys[taken];
      }
    };
    yield* sliced(length, merge, stride);
    [source, target] = [target, source];
  }
  return source.items;
}
