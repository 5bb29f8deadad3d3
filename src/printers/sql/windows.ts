import type { SortKey } from '../../table/relational/groups';
import { isRank, isRolling, rankKeys } from '../../table/relational/window';
import { atom, type Expression } from '../expression';
import { followsOrder, type Setting, type Neighbours, type Windows } from '../forms';
import { columnOf } from '../formulas';
import { fn, infix, number, SqlFormulas, typed, when } from './formulas';
import { itemOf, orderWithin, type Select } from './select';
import type { Statement } from './statement';

const FUNCTIONS: Record<string, string> = { mean: 'avg', 'dense rank': 'dense_rank' };

export function windowing(
  statement: Statement,
  { columns, partitionBy, orderBy, fullWindows }: Windows,
  table: Select,
  { facts, isOrdered }: Setting,
): Select {
  const keys = [...new Set([...partitionBy, ...orderBy.map(({ column }) => column)])];
  const hasTies = columns.some(followsOrder) && (keys.length === 0 || facts.repeats(keys));
  const select = isOrdered || hasTies ? statement.numbered(table) : statement.open(table);
  const print = new SqlFormulas(facts, (name) => itemOf(select, name));
  const parts =
    partitionBy.length > 0
      ? [`PARTITION BY ${partitionBy.map((name) => print.column(name).text).join(', ')}`]
      : [];
  const windowOf = (by: readonly SortKey[], settlesTies = false): string => {
    const own = by.map(({ column, order }) => ({
      term: print.ordered(column),
      isDescending: order === 'desc',
    }));
    const order = orderWithin({ orderBy: [...own, ...(settlesTies ? select.orderBy : [])] });
    return [...parts, ...(order ? [`ORDER BY ${order}`] : [])].join(' ');
  };
  const main = windowOf(orderBy, hasTies);
  const isNamed =
    columns.filter(followsOrder).length > 1 ||
    (fullWindows && columns.some(({ op }) => isRolling(op)));
  const over = (call: Expression, window: string): Expression =>
    atom(`${call.text} OVER (${window})`);
  const inOrder = (call: Expression, from?: string): Expression =>
    isNamed && !from
      ? atom(`${call.text} OVER w`)
      : over(call, `${isNamed ? 'w' : main}${from ? ` ROWS ${from} PRECEDING` : ''}`.trim());

  function expressionOf({ op, column, size }: Neighbours): Expression {
    if (op === 'row number') return inOrder(fn('row_number'));
    if (isRank(op)) {
      const rank = over(fn(FUNCTIONS[op] ?? op), windowOf(rankKeys(column, orderBy)));
      return column && facts.hasGaps(column)
        ? when(infix('IS NOT', print.column(column), atom('NULL')), rank)
        : rank;
    }
    const stored = facts.schema.column(column);
    const own = print.column(column);
    const away = (name: string, of: Expression): Expression =>
      inOrder(fn(name, of, ...(size === 1 ? [] : [String(size)])));
    if (op === 'lag' || op === 'lead') return away(op, own);
    if (op === 'fill previous')
      return inOrder(atom(`last_value(${own.text} IGNORE NULLS)`), 'UNBOUNDED');
    const value =
      stored.kind === 'boolean'
        ? typed(own, 'INTEGER')
        : op === 'difference'
          ? print.widened(columnOf(stored))
          : print.expression(columnOf(stored));
    const sound = (result: Expression, mayDivide = false): Expression =>
      facts.hasInfinity(column) ||
      (mayDivide && facts.some(column, 'zero', (one) => Number(one) === 0))
        ? fn('nullif', result, "'NaN'")
        : result;
    if (isRolling(op)) {
      const [name, from] = [op.slice('rolling '.length), String(size - 1)];
      const rolled = /min|max/.test(name)
        ? inOrder(fn(name, print.ordered(column)), from)
        : sound(inOrder(fn(FUNCTIONS[name] ?? name, value), from));
      return fullWindows
        ? when(infix('=', inOrder(fn('count', own), from), number(String(size))), rolled)
        : rolled;
    }
    switch (op) {
      case 'cumulative sum':
        return sound(inOrder(fn('sum', value), 'UNBOUNDED'));
      case 'share of total':
        return sound(infix('/', value, over(fn('sum', value), windowOf([]))), true);
      case 'difference':
        return sound(infix('-', value, away('lag', value)));
      case 'percent change': {
        const earlier = facts.hasMinusZero(column)
          ? infix('+', away('lag', value), number('0'))
          : away('lag', value);
        return sound(infix('-', infix('/', value, earlier), number('1')), true);
      }
      default:
        return sound(fn('coalesce', value, over(fn('avg', value), windowOf([]))));
    }
  }

  const items = new Map(select.items);
  for (const one of columns)
    items.set(one.as, { ...expressionOf(one), isComputed: true, isWindow: true });
  return {
    ...select,
    items,
    window: isNamed ? main : undefined,
    orderBy: isOrdered ? select.orderBy : [],
  };
}
