import { floatColumn, type Column } from '../../table/column';
import { Table } from '../../table';
import { packBits, range, validityOf } from '../../table/buffers';
import { rowsWhere, sliced, type Work } from '../../table/pace';
import { aggregate, groupBy, nameOf, type Aggregate } from '../../table/relational/aggregate';
import { endRows, groupRows, type Groups } from '../../table/relational/groups';
import { derivationOf, type Step } from '../../table/steps';

const SLICE = 'graphcell: slice';
const partName = (at: number): string => `graphcell: part ${at}`;
const countName = (at: number): string => `graphcell: count ${at}`;

/** The grouping that makes a cube's cells: the view's own, cut further by the control's columns. */
export const cellsFor = ({ keys, aggregates }: Step<'group'>, axes: string[]): Step<'group'> => ({
  kind: 'group',
  keys: [...new Set([...axes, ...keys])],
  aggregates: aggregates.flatMap((one, at) => [
    { ...one, as: partName(at) },
    ...(one.op === 'mean' ? [{ ...one, op: 'count' as const, as: countName(at) }] : []),
  ]),
});

/** A view's groups for each step of a control. Any set of those steps adds up to the view's answer. */
export class Cube {
  constructor(
    private readonly aggregates: readonly Aggregate[],
    /** The answer when no row is left. */
    private readonly empty: Table,
    /** A row for each combination of the control's steps, with its number. */
    private readonly slices: Table,
    private readonly sliceOfCell: Uint32Array,
    /** A row for each of the view's groups. */
    private readonly keys: Table,
    private readonly groupOfCell: Uint32Array,
    /** Each cell's summaries. For a mean, that is the sum. */
    private readonly parts: Table,
  ) {}

  get byteLength(): number {
    // A column's numbers are kept beside it.
    const { slices, keys, parts } = this;
    return 2 * (slices.byteLength + keys.byteLength + parts.byteLength) + 8 * parts.numRows;
  }

  get groupCount(): number {
    return this.keys.numRows;
  }

  /** `tests` are steps on the control's columns. */
  *answer(tests: readonly Step[]): Work<Table> {
    const { sliceOfCell, groupOfCell, groupCount, parts } = this;
    let chosen = this.slices;
    for (const test of tests) {
      const result = derivationOf(test, [chosen]).apply(chosen);
      chosen = result instanceof Table ? result : yield* result;
    }
    if (chosen.numRows === 0) return this.empty;
    const isChosen = new Uint8Array(this.slices.numRows);
    for (const slice of chosen.column(SLICE).numbers() as Float64Array) isChosen[slice] = 1;
    // The other cells go to one more group, which spares copying any.
    const groups = { ids: new Uint32Array(parts.numRows), count: groupCount + 1 };
    const isFound = new Uint8Array(groups.count);
    yield* sliced(parts.numRows, (from, to) => {
      const { ids } = groups;
      for (let cell = from; cell < to; cell++)
        isFound[(ids[cell] = isChosen[sliceOfCell[cell]] ? groupOfCell[cell] : groupCount)] = 1;
    });
    const columns = [...this.keys.columns];
    for (const [at, one] of this.aggregates.entries()) {
      const merged = yield* this.merged(one, at, groups);
      columns.push(merged.take(range(0, groupCount)).rename(nameOf(one)));
    }
    const found = yield* rowsWhere(groupCount, (group) => isFound[group] === 1);
    return new Table(columns, { numRows: groupCount }).take(found);
  }

  private *merged({ op }: Aggregate, at: number, groups: Groups): Work<Column> {
    const part = this.parts.column(partName(at));
    const merged = yield* aggregate(
      part,
      { op: op === 'min' || op === 'max' ? op : 'sum' },
      groups,
    );
    if (op !== 'mean') return merged;
    const counts = yield* aggregate(this.parts.column(countName(at)), { op: 'sum' }, groups);
    const [sums, divisors] = [merged.numbers(), counts.numbers()];
    const means = Float64Array.from(sums, (sum, group) => sum / divisors[group]);

    return floatColumn(
      op,
      means,
      packBits(groups.count, (group) => divisors[group] > 0),
    );
  }
}

/** The distinct rows of some columns, and which of them each row is. */
function* distinctIn(table: Table, names: readonly string[]): Work<[Table, Uint32Array]> {
  const { columns } = table.select(names);
  const groups = yield* groupRows(columns, table.numRows);
  const firsts = yield* endRows(groups);
  const taken = columns.map((column) => column.take(firsts));
  // Until it is read, a column holds on to all the cells.
  for (const column of taken) yield* column.loadData();
  return [new Table(taken, { numRows: groups.count }), groups.ids];
}

/**
 * `cells` are what `cellsFor` gives, and `rows` has the columns that were grouped, with no rows.
 * Undefined if the cells cannot be added up exactly.
 */
export function* cubeOf(
  cells: Table,
  rows: Table,
  group: Step<'group'>,
  axes: readonly string[],
): Work<Cube | undefined> {
  let parts = cells.select(cellsFor(group, []).aggregates.map(nameOf));
  for (const [at, { op, column }] of group.aggregates.entries()) {
    if (op !== 'sum' && op !== 'mean') continue;
    const part = cells.column(partName(at));
    const [numbers, isValid] = [yield* part.loadNumbers(), validityOf(part.data)];
    // Both infinities in one cell make NaN, which a further sum would skip.
    const undefinedAt = (cell: number) =>
      Number.isNaN(numbers[cell]) && (!isValid || isValid(cell));
    if ((yield* rowsWhere(cells.numRows, undefinedAt)).length > 0) return undefined;
    if (op === 'sum') continue;
    if (part.kind !== 'number') return undefined;
    const counts = yield* cells.column(countName(at)).loadNumbers();
    const round = ['integer', 'boolean'].includes(rows.column(column).kind) ? Math.round : Number;
    const sums = new Float64Array(cells.numRows);
    yield* sliced(sums.length, (from, to) => {
      for (let cell = from; cell < to; cell++) sums[cell] = round(numbers[cell] * counts[cell]);
    });
    parts = parts.withColumn(floatColumn(part.name, sums));
  }
  const [steps, sliceOfCell] = yield* distinctIn(cells, axes);
  const [keys, groupOfCell] = yield* distinctIn(cells, group.keys);
  const slices = steps.withColumn(floatColumn(SLICE, range(0, steps.numRows)));
  const empty = yield* groupBy(rows, group.keys, group.aggregates);
  return new Cube(group.aggregates, empty, slices, sliceOfCell, keys, groupOfCell, parts);
}
