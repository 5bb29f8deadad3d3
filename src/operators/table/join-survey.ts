// A join in the kernel learns of its matches from each side's count of rows for each key.
import type { RunContext } from '../../engine';
import { Table } from '../../table';
import { applied, canPush, derive, type AnyTable } from '../../table/deferred';
import type { Condition } from '../../table/relational/filter';
import { MAX_EXAMPLES, type Matches } from '../../table/relational/join-report';
import { derivationOf, type Step } from '../../table/steps';
import { SMALL_ROWS } from './placing';

const [LEFT, RIGHT, KEYS] = ['left rows', 'right rows', 'keys'].map((name) => `graphcell:${name}`);

async function run(inputs: AnyTable[], step: Step, context: RunContext): Promise<AnyTable> {
  if (inputs.every((input) => input instanceof Table))
    return applied(derivationOf(step, inputs), inputs, context.signal);
  return derive(inputs, step, canPush(inputs, step) ? 'kernel' : 'browser');
}

const rowsOf = (table: AnyTable, context: RunContext): Table | Promise<Table> =>
  table instanceof Table ? table : table.collect(context);

/** Mostly only one side of a join changes at a time. */
const tallies = new WeakMap<AnyTable, { key: string; tally: AnyTable }>();

async function tallyOf(side: AnyTable, by: readonly string[], as: string, context: RunContext) {
  const key = JSON.stringify([by, as]);
  const known = tallies.get(side);
  if (known?.key === key) return known.tally;
  const aggregates = [{ op: 'count', column: '', as }] as const;
  let tally = await run([side], { kind: 'group', keys: [...new Set(by)], aggregates }, context);
  if (!(tally instanceof Table) && tally.recipe.plan)
    tally = (await tally.collectIfSmall(SMALL_ROWS, context)) ?? tally;
  tallies.set(side, { key, tally });
  return tally;
}

export async function surveyJoin(
  [left, right]: readonly AnyTable[],
  step: Step<'join'>,
  context: RunContext,
): Promise<Matches> {
  const sides = [
    await tallyOf(left, step.leftKeys, LEFT, context),
    await tallyOf(right, step.rightKeys, RIGHT, context),
  ];
  const both = await run(sides, { ...step, how: 'full' }, context);
  const aggregates = [{ op: 'count', column: '', as: KEYS }] as const;
  const kinds = await run([both], { kind: 'group', keys: [LEFT, RIGHT], aggregates }, context);
  const counts = (await rowsOf(kinds, context)).rows();
  /** The sum, over all keys, of something of their numbers of left and right rows. */
  const sum = (of: (ours: number, theirs: number) => number): number =>
    counts.reduce(
      (all, row) => all + Number(row[KEYS]) * of(Number(row[LEFT]), Number(row[RIGHT])),
      0,
    );
  const examples = async (count: number, ...conditions: Condition[]): Promise<Table> => {
    if (count === 0) return new Table([]);
    const found = await run([both], { kind: 'filter', conditions, match: 'all' }, context);
    const few = await run([found], { kind: 'slice', start: 0, end: MAX_EXAMPLES }, context);
    return (await rowsOf(few, context)).select([...new Set(step.leftKeys)]);
  };
  const unmatched = async (count: number, total: number, other: string) => ({
    count,
    total,
    examples: await examples(count, { column: other, condition: 'is null' }),
  });
  return {
    left: await unmatched(
      sum((ours, theirs) => (theirs ? 0 : ours)),
      sum((ours) => ours),
      RIGHT,
    ),
    right: await unmatched(
      sum((ours, theirs) => (ours ? 0 : theirs)),
      sum((_, theirs) => theirs),
      LEFT,
    ),
    repeated: await examples(
      sum((ours, theirs) => Number(ours > 1 && theirs > 1)),
      ...[LEFT, RIGHT].map((column) => ({ column, condition: 'greater than', value: 1 }) as const),
    ),
    added: sum((ours, theirs) => ours * Math.max(0, theirs - 1)),
  };
}
