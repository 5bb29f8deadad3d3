// One scan for a whole gesture. See "Cubes" in docs/architecture.md.
import type { Table } from '../../table';
import { canPush, derive, isInKernel, type AnyTable, type Watcher } from '../../table/deferred';
import type { Step } from '../../table/steps';
import { answer } from './gesture';
import { questionOf } from './question';

export type { Axis } from './axes';
export { answer, Gesture, type Offer } from './gesture';
export { descending, willAsk, questionsOf, isLarge, questionOf } from './question';

/**
 * The groups of a table after some row-by-row steps, from a cube or else from the kernel. Undefined
 * if neither can give them, or there are more than `maxRows`.
 */
export async function groupsOf(
  table: AnyTable,
  steps: readonly Step[],
  group: Step<'group'>,
  maxRows: number,
  watcher: Watcher,
): Promise<Table | undefined> {
  const groups = await answer(questionOf(table, steps, group), watcher, async () => {
    if (!isInKernel(table)) return undefined;
    let result = table;
    for (const step of [...steps, group]) {
      if (!canPush([result], step)) return undefined;
      result = await derive([result], step, 'kernel');
    }
    return result.collectIfSmall(maxRows, watcher);
  });
  return groups && groups.numRows <= maxRows ? groups : undefined;
}
