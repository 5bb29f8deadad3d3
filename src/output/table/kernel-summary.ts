// A column's summary from group and bin steps, so that no row leaves the kernel.
import { range } from 'd3-array';
import { fineBins } from '../../operators/table/summary';
import { grainOf, isContinuous, setExtent } from '../../scales';
import type { Table } from '../../table';
import { canPush, derive, type DeferredTable, type Watcher } from '../../table/deferred';
import type { Aggregate } from '../../table/relational/aggregate';
import type { Step } from '../../table/steps';
import {
  BARS,
  commonestOf,
  histogramOf,
  isCountable,
  NO_SHAPE,
  valuesText,
  type ColumnSummary,
} from './summary';

const MAX_GROUPS = 10_000;
/** Names apart from the user's. */
const [ROWS, BIN] = ['graphcell:rows', 'graphcell:bin'];

const grouping = (keys: string[], ...more: Aggregate[]): Step => ({
  kind: 'group',
  keys,
  aggregates: [{ op: 'count', column: '', as: ROWS }, ...more],
});

/** Undefined if the kernel cannot do a step, or the result is large. */
async function ask(source: DeferredTable, steps: Step[], watcher: Watcher) {
  let table = source;
  for (const step of steps) {
    if (!canPush([table], step)) return undefined;
    table = await derive([table], step, 'kernel');
  }
  return table.collectIfSmall(MAX_GROUPS, watcher);
}

const firstOf = (table: Table, name: string): number => table.column(name).numbers()[0];

async function summariseValues(source: DeferredTable, name: string, watcher: Watcher) {
  const groups = await ask(source, [grouping([name])], watcher);
  if (!groups) return undefined;
  const [values, counts] = [groups.column(name), groups.column(ROWS).numbers()];
  const present = range(groups.numRows).filter((row) => values.get(row) !== null);
  const top = present.sort((a, b) => counts[b] - counts[a]).slice(0, BARS);
  return {
    missing: counts[values.values().indexOf(null)] ?? 0,
    bars: commonestOf(values.take(Uint32Array.from(top)), (at) => counts[top[at]]),
    caption: present.length > 0 ? valuesText(present.length) : '',
  };
}

/** Undefined for a type that engines do not all count alike, such as a list. */
export async function summariseInKernel(
  source: DeferredTable,
  name: string,
  watcher: Watcher,
): Promise<ColumnSummary | undefined> {
  const column = source.schema.column(name);
  const few = isCountable(column) && (await summariseValues(source, name, watcher));
  if (few) return few;
  const of = (op: Aggregate['op'], as: string = op): Aggregate => ({
    op,
    column: name,
    as,
    finite: op !== 'count',
  });
  const ends = isContinuous(column) ? [of('min'), of('max')] : [];
  const whole = await ask(source, [grouping([], of('count'), ...ends)], watcher);
  if (!whole) return undefined;
  const missing = firstOf(whole, ROWS) - firstOf(whole, 'count');
  if (ends.length === 0) return { missing, bars: [], caption: `over ${valuesText(MAX_GROUPS)}` };
  const extent: [number, number] = [firstOf(whole, 'min'), firstOf(whole, 'max')];
  if (!extent.every(Number.isFinite)) return { missing, ...NO_SHAPE };

  const stub = whole.column('min').rename(name);
  setExtent(stub, extent);
  const binning = fineBins(stub, BIN, grainOf(stub, BARS, {}));
  // Any one value stands for its small bin, and those add up to the bins that are drawn.
  const bins = binning && (await ask(source, [binning, grouping([BIN], of('min', name))], watcher));
  if (!bins) return { missing, bars: [], caption: histogramOf(stub).caption };
  const counts = bins.column(ROWS).numbers();
  setExtent(bins.column(name), extent);
  return { missing, ...histogramOf(bins.column(name), (row) => counts[row]) };
}
