import { range } from '../buffers';
import { rowsWhere, sliced, type Work } from '../pace';
import type { Table } from '../table';

/** Seeded random numbers from 0 up to 1, by the public-domain Mulberry32 algorithm. */
export function mulberry32(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** The start of a shuffle, so that a larger sample contains the smaller one. Rows keep their order. */
export function* sampleRows(table: Table, size: number, seed: number): Work<Table> {
  const { numRows } = table;
  if (size >= numRows) return table;
  const [rows, isChosen, random] = [range(0, numRows), new Uint8Array(numRows), mulberry32(seed)];
  yield* sliced(size, (from, to) => {
    for (let i = from; i < to; i++) {
      const other = i + Math.floor(random() * (numRows - i));
      isChosen[rows[other]] = 1;
      rows[other] = rows[i];
    }
  });
  return table.take(yield* rowsWhere(numRows, (row) => isChosen[row] === 1));
}
