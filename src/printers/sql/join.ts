import { rightNames } from '../../table/relational/join';
import type { Step } from '../../table/steps';
import { atom } from '../expression';
import type { Facts } from '../facts';
import type { Setting } from '../forms';
import { sqlName } from '../quote';
import { fn, infix, SqlFormulas } from './formulas';
import { itemOf, termOf, unordered, type Select, type Term } from './select';
import type { Statement } from './statement';

const KEYWORDS = {
  inner: '',
  left: 'LEFT ',
  right: 'RIGHT ',
  full: 'FULL ',
  semi: 'SEMI ',
  anti: 'ANTI ',
};

export function joining(
  statement: Statement,
  step: Step<'join'>,
  tables: Select[],
  { inputs, isOrdered }: Setting,
): Select {
  const { how, leftKeys, rightKeys } = step;
  const isFilter = how === 'semi' || how === 'anti';
  const keepsRight = how === 'right' || how === 'full';
  const ordersRight = isOrdered && !isFilter && (keepsRight || inputs[1].repeats(rightKeys));
  const right = statement.bare(ordersRight ? statement.numbered(tables[1]) : unordered(tables[1]));
  // Unmatched right rows come last, since they lack a left row's number.
  let left = !isOrdered
    ? statement.open(unordered(tables[0]))
    : statement[keepsRight ? 'renumbered' : 'numbered'](tables[0]);

  const folded = (names: readonly string[]) => new Set(names.map((name) => name.toLowerCase()));
  const isUsing = leftKeys.every(
    (name, at) =>
      name === rightKeys[at] &&
      itemOf(left, name).text === sqlName(name) &&
      !(inputs[0].hasNaN(name) && inputs[1].hasNaN(name)),
  );
  const added = right.star.filter((name) => !(isUsing && rightKeys.includes(name)));
  const clashes = ({ star }: Select): string[] =>
    added.filter((name) => folded(star).has(name.toLowerCase()));
  const isSameTable = left.from.some((line) => line.split(' ').includes(right.from[0]));
  const isMet = (select: Select): boolean => clashes(select).length > 0 && !(isFilter && isUsing);
  // The left side must be one name if its columns need that before them, or may go missing.
  if (keepsRight || isMet(left) || left.from.at(-1)?.startsWith('UNPIVOT'))
    left = statement.bare(left);
  const shared = folded(isMet(left) ? clashes(left) : []);
  const alias = isSameTable
    ? sqlName(`${right.from[0].replace(/\W/g, '')}_${left.from.length + 1}`)
    : right.from[0];
  const qualified =
    (table: string) =>
    (term: Term): Term =>
      [...left.star, ...right.star].some(
        (name) => sqlName(name) === term.text && shared.has(name.toLowerCase()),
      )
        ? atom(`${table}.${term.text}`)
        : term;
  const [ours, theirs] = [qualified(left.from[0]), qualified(alias)];

  const keyOf = (select: Select, facts: Facts, qualify: typeof ours, name: string) =>
    new SqlFormulas(facts, (one) => qualify(itemOf(select, one))).column(name);
  const pairs = leftKeys.map((name, at) => [
    keyOf(left, inputs[0], ours, name),
    keyOf(right, inputs[1], theirs, rightKeys[at]),
  ]);
  const on = isUsing
    ? `USING (${leftKeys.map(sqlName).join(', ')})`
    : `ON ${infix('AND', ...pairs.map((pair) => infix('=', ...pair))).text}`;

  const items = new Map<string, Term>();
  for (const [name, term] of left.items) {
    const pair = keepsRight && !isUsing && pairs[leftKeys.indexOf(name)];
    items.set(name, pair ? { ...fn('coalesce', ...pair), isComputed: true } : ours(term));
  }
  for (const [from, to] of isFilter ? [] : rightNames(inputs[0].schema, inputs[1].schema, step))
    if (right.items.has(from)) items.set(to, theirs(termOf(from)));
  const orderBy = [
    ...left.orderBy.map((key) => ({ ...key, term: ours(key.term) })),
    ...(ordersRight ? right.orderBy.map((key) => ({ ...key, term: theirs(key.term) })) : []),
  ];
  return {
    ...left,
    from: [
      ...left.from,
      `${KEYWORDS[how]}JOIN ${right.from[0]}${isSameTable ? ` AS ${alias}` : ''} ${on}`,
    ],
    star: isFilter ? left.star : [...left.star, ...added],
    items,
    orderBy: isOrdered ? orderBy : [],
  };
}
