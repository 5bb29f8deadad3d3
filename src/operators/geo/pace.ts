import { isTurnOver, nextTurn, type RunContext } from '../../engine';

/** Counts up to `count`, giving the page a turn now and then, so that a long run can be stopped. */
export async function eachPaced(
  count: number,
  context: Pick<RunContext, 'signal' | 'progress'>,
  step: (index: number) => void,
): Promise<void> {
  for (let index = 0; index < count; index++) {
    step(index);
    if (!isTurnOver()) continue;
    context.progress(index / count);
    await nextTurn(context.signal);
  }
}
