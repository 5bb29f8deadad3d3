import { NO_ROW } from '../buffers';
import { sliced, type Work } from '../pace';
import type { Table } from '../table';
import { groupRows, membersOf, sortedRows, type Groups, type SortKey } from './groups';

/** How rows are parted and ordered. Missing keys form a group, and ties keep the table's order. */
export interface Partition {
  partitionBy: readonly string[];
  orderBy: readonly SortKey[];
}

/** A table's rows laid out group after group, each in order. A *place* is an index into `rows`. */
export class Sequence {
  private constructor(
    readonly groups: Groups,
    readonly rows: Uint32Array,
    /** The place of each row. */
    readonly places: Uint32Array,
    private readonly starts: Uint32Array,
    private readonly groupAt: Uint32Array,
  ) {}

  static *of(table: Table, { partitionBy, orderBy }: Partition): Work<Sequence> {
    const keys = partitionBy.map((name) => table.column(name));
    const groups = yield* groupRows(keys, table.numRows);
    const { rows, starts } = yield* membersOf(groups, yield* sortedRows(table, orderBy));
    const [places, groupAt] = [new Uint32Array(rows.length), new Uint32Array(rows.length)];
    yield* sliced(rows.length, (from, to) => {
      for (let place = from; place < to; place++) {
        places[rows[place]] = place;
        groupAt[place] = groups.ids[rows[place]];
      }
    });
    return new Sequence(groups, rows, places, starts, groupAt);
  }

  /** How many rows of its group come before a place. */
  before(place: number): number {
    return place - this.starts[this.groupAt[place]];
  }

  after(place: number): number {
    return this.starts[this.groupAt[place] + 1] - place - 1;
  }

  /** The row so many places earlier in the same group, or later if negative. `NO_ROW` if none. */
  earlier(place: number, by: number): number {
    return by <= this.before(place) && -by <= this.after(place) ? this.rows[place - by] : NO_ROW;
  }

  /** A number for each row. `valueAt` is called for one place after another, so it may keep count. */
  *scan(valueAt: (place: number) => number): Work<Uint32Array> {
    const { rows } = this;
    const result = new Uint32Array(rows.length);
    yield* sliced(rows.length, (from, to) => {
      for (let place = from; place < to; place++) result[rows[place]] = valueAt(place);
    });
    return result;
  }

  /** For each row, its rank in its group: 1 more than the rows, or the distinct keys, before it. */
  *ranks(keys: Groups, isDense = false): Work<Uint32Array> {
    const [{ rows }, { ids }] = [this, keys];
    let rank = 0;
    return yield* this.scan((place) => {
      const before = this.before(place);
      if (before === 0) return (rank = 1);
      if (ids[rows[place]] !== ids[rows[place - 1]]) rank = isDense ? rank + 1 : before + 1;
      return rank;
    });
  }

  /**
   * For each place, `combine` over it and the `size - 1` before it. A window is the end of one
   * block of `size` places and the start of the next, so the cost does not grow with it. Nothing
   * is subtracted, so a huge or infinite value leaves no trace once it has passed.
   */
  *rolled(
    size: number,
    valueOf: (row: number) => number,
    combine: (a: number, b: number) => number,
  ): Work<Float64Array> {
    const { rows } = this;
    const { length } = rows;
    const [heads, tails] = [new Float64Array(length), new Float64Array(length)];
    const block = Math.min(size, length);
    yield* sliced(length, (from, to) => {
      for (let place = from; place < to; place++) {
        const value = (tails[place] = valueOf(rows[place]));
        heads[place] = this.before(place) % block === 0 ? value : combine(heads[place - 1], value);
      }
    });
    if (size >= length) return heads;
    yield* sliced(length, (from, to) => {
      for (let place = length - 1 - from; place >= length - to; place--)
        if ((this.before(place) + 1) % block !== 0 && this.after(place) > 0)
          tails[place] = combine(tails[place], tails[place + 1]);
    });
    yield* sliced(length, (from, to) => {
      for (let place = from; place < to; place++) {
        const before = this.before(place);
        if (before >= block && (before + 1) % block !== 0)
          heads[place] = combine(tails[place - block + 1], heads[place]);
      }
    });
    return heads;
  }
}
