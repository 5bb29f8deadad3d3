// Which of a question's tests a cube can answer by itself.
import type { Table } from '../../table';
import { itemsOf, type Condition } from '../../table/relational/filter';
import { isStop, holderFor, placerOf, type Ruler } from '../../table/relational/ruler';
import { boundToNumber, columnsOf, type Clause } from '../../table/relational/select';
import type { Step } from '../../table/steps';
import { canPlace } from '../../table/steps/bins';
import { allOf } from '../../table/steps/conditions';
import { isTest, spares } from './question';

/** A column that a control tests. A cube is cut at the ruler's stops, or else at each of its values. */
export interface Axis {
  readonly column: string;
  readonly ruler?: Ruler;
  /** About how many parts that makes. */
  readonly count: number;
}

/** The name of an axis's column in a cube. */
export const keyColumnOf = ({ column, ruler }: Axis): string =>
  ruler ? `graphcell: place of ${column}` : column;

/** For each bound of a condition, which end of a range it is, if it includes that end. */
const ENDS: Partial<Record<Condition['condition'], (number | undefined)[]>> = {
  between: [0, 1],
  equals: [undefined],
  'greater than': [undefined],
  'less than': [undefined],
  'greater than or equal to': [0],
  'less than or equal to': [1],
};

/** An area whose sides lie along stops. It takes in its west and south sides, and not the others. */
function onBox(
  { polygon }: Clause & { type: 'area' },
  axes: readonly Axis[],
  schema: Table,
  held: readonly number[],
): Step | undefined {
  const isUpright = polygon.every(([x, y], at) => {
    const [nextX, nextY] = polygon[(at + 1) % polygon.length];
    return (x === nextX) !== (y === nextY);
  });
  // The area that a gesture starts from may have any shape.
  const isHeld = polygon.flat().every((degrees) => held.includes(degrees));
  if (axes.length !== 2 || !(isHeld || (isUpright && polygon.length === 4))) return undefined;
  const sides = axes.map((axis, at): Condition[] | undefined => {
    const [{ ruler }, column] = [axis, schema.column(axis.column)];
    const ends = [Math.min, Math.max].map((end) => end(...polygon.map((corner) => corner[at])));
    if (!ruler?.side || !canPlace(column) || (at === 0) !== 'west' in ruler.side) return undefined;
    if (!isHeld && !ends.every((end) => isStop(ruler, column, end))) return undefined;
    const [low, high] = ends.map(placerOf(ruler, column));
    return [{ column: keyColumnOf(axis), condition: 'between', value: [low, high - 1] }];
  });
  const conditions = allOf(sides)?.flat();
  return conditions && { kind: 'filter', conditions, match: 'all' };
}

/** The same test on a cube's own columns, if there is one. Bounds in `held` pass for stops. */
function onCube(
  test: Condition | Clause,
  axes: readonly Axis[],
  schema: Table,
  held: readonly number[],
): Step | undefined {
  const axisOf = (name: string) => axes.find(({ column }) => column === name);
  const names = 'type' in test ? columnsOf(test) : [test.column];
  if (!names.every(axisOf)) return undefined;
  if (!names.some((name) => axisOf(name)?.ruler)) return stepOf(test);
  if (names.some((name) => axisOf(name)?.ruler?.side))
    return 'polygon' in test ? onBox(test, names.map(axisOf) as Axis[], schema, held) : undefined;
  if ('type' in test && test.type !== 'range') return undefined;
  const axis = axisOf(test.column) as Axis & { ruler: Ruler };
  const [condition, bounds] =
    'type' in test
      ? ['between' as const, [test.min, test.max].map(boundToNumber)]
      : [test.condition, itemsOf(test.value)];
  const [ends, column] = [ENDS[condition], schema.column(axis.column)];
  const fits = (bound: unknown, at: number): bound is number =>
    typeof bound === 'number' &&
    (held.includes(bound) || isStop(axis.ruler, column, bound, ends?.[at]));
  // With no limits the infinities have no place, and a test with one end would have to take them.
  const isClosed = axis.ruler.limits || !condition.includes('than');
  if (!canPlace(column) || !isClosed || bounds.length !== ends?.length || !bounds.every(fits))
    return undefined;
  const places = bounds.map(holderFor(column)).map(placerOf(axis.ruler, column));
  const value = condition === 'between' ? places : places[0];
  return stepOf({ column: keyColumnOf(axis), condition, value });
}

const stepOf = (test: Condition | Clause): Step =>
  'type' in test
    ? { kind: 'select', clauses: [test] }
    : { kind: 'filter', conditions: [test], match: 'all' };

/** Parts some steps into the tests that a cube on these axes answers, and the rest, which go into making it. `schema` has the columns after the steps. */
export function parted(
  steps: readonly Step[],
  axes: readonly Axis[],
  schema: Table,
  held: readonly number[] = [],
): { tests: Step[]; rest: Step[] } {
  const [tests, rest]: Step[][] = [[], []];
  steps.forEach((step, at) => {
    if (!isTest(step)) return void rest.push(step);
    if (step.kind === 'filter') {
      const { match, conditions, formula } = step;
      if (match === 'any' && conditions.length + Number(!!formula) > 1) return void rest.push(step);
      if (formula) rest.push({ ...step, conditions: [] });
    }
    // A cube is cut last, so the column must get there as this test saw it.
    const later = steps.slice(at + 1);
    const intact = axes.filter(({ column }) => later.every((next) => spares(next, column)));
    for (const test of step.kind === 'select' ? step.clauses : step.conditions) {
      const own = onCube(test, intact, schema, held);
      if (own) tests.push(own);
      else rest.push(stepOf(test));
    }
  });
  return { tests, rest };
}
