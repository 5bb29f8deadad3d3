// Each column's summary, made once, wherever its rows are.
import type { Column } from '../../table';
import { unwatched, type DeferredTable } from '../../table/deferred';
import { summariseInKernel } from './kernel-summary';
import { summarise, type ColumnSummary } from './summary';

/** By a column of the table, or of the schema of one that is in the kernel. */
export const summaries = new WeakMap<Column, ColumnSummary | undefined>();
/** A table's columns ask one at a time, so that a node or a cell never waits behind them all. */
const turns = new WeakMap<DeferredTable, Promise<unknown>>();

/** `source` is the table in the kernel, if `column` is of its schema. */
export async function summaryOf(
  column: Column,
  source: DeferredTable | undefined,
  signal: AbortSignal,
): Promise<ColumnSummary | undefined> {
  const make = async (): Promise<ColumnSummary | undefined> => {
    signal.throwIfAborted();
    if (summaries.has(column)) return summaries.get(column);
    const summary =
      source && !source.collected
        ? await summariseInKernel(source, column.name, unwatched(signal))
        : summarise(source?.collected?.column(column.name) ?? column);
    summaries.set(column, summary);
    return summary;
  };
  if (!source || summaries.has(column)) return make();
  const answer = Promise.resolve(turns.get(source)).then(make);
  turns.set(
    source,
    answer.catch(() => undefined),
  );
  return answer;
}
