import { isRank, isRolling, rankKeys } from '../../table/relational/window';
import type { Expression } from '../expression';
import type { Neighbours, Windows } from '../forms';
import { columnOf } from '../formulas';
import { noForm } from '../no-form';
import type { PolarsFormulas } from './polars-formulas';
import { infix, method, number, then } from './script';

/** One column of a window, from a group that is in the window's order. */
export function windowColumn(
  print: PolarsFormulas,
  { op, column, size }: Neighbours,
  { orderBy, fullWindows }: Omit<Windows, 'columns'>,
): Expression {
  const { facts } = print;
  const places = print.polars('int_range', '1', 'pl.len() + 1');
  if (op === 'row number') return places;
  if (isRank(op)) {
    const keys = rankKeys(column, orderBy);
    if (keys.length === 0) return print.polars('repeat', '1', 'pl.len()');
    if (keys.length === 1 && (column || !facts.hasGaps(keys[0].column))) {
      const descending = keys[0].order === 'desc' && 'descending=True';
      return method(
        print.ordered(keys[0].column),
        'rank',
        op === 'rank' ? '"min"' : '"dense"',
        descending,
      );
    }
    const names = [...new Set(keys.map((key) => key.column))];
    const isNew = method(
      print.polars('struct', ...names.map((name) => print.column(name))),
      'is_first_distinct',
    );
    const ranks =
      op === 'rank'
        ? then(method(print.polars('when', isNew), 'then', places), '.forward_fill()')
        : method(isNew, 'cum_sum');
    if (!column || !facts.hasGaps(column)) return ranks;
    return method(print.polars('when', method(print.column(column), 'is_not_null')), 'then', ranks);
  }

  const stored = facts.schema.column(column);
  const [own, away] = [print.column(column), size !== 1 && String(size)];
  if (op === 'fill previous') return method(own, 'forward_fill');
  if (op === 'lag' || op === 'lead')
    return method(own, 'shift', op === 'lead' ? String(-size) : away);
  const value =
    stored.kind === 'boolean' ? print.typed(own, 'integer') : print.widened(columnOf(stored));
  const sound = (result: Expression, mayDivide = false): Expression =>
    facts.hasInfinity(column) ||
    (mayDivide && facts.some(column, 'zero', (one) => Number(one) === 0))
      ? method(result, 'fill_nan', 'None')
      : result;
  if (isRolling(op)) {
    if (/text|category/.test(stored.kind))
      noForm(`Polars does not roll over text, such as "${column}"`);
    const isExtreme = /min|max/.test(op);
    const rolled = method(
      value,
      op.replace(' ', '_'),
      String(size),
      !fullWindows && 'min_samples=1',
    );
    return isExtreme && stored.kind === 'boolean'
      ? print.typed(rolled, 'boolean')
      : isExtreme
        ? rolled
        : sound(rolled);
  }
  switch (op) {
    case 'cumulative sum':
      return sound(then(value, `.cum_sum()${facts.hasGaps(column) ? '.forward_fill()' : ''}`));
    case 'share of total':
      return sound(infix('/', value, method(value, 'sum')), true);
    case 'difference':
      return sound(
        then(method(value, 'diff', away), stored.kind === 'date' ? '.dt.total_days()' : ''),
      );
    case 'percent change': {
      const earlier = method(value, 'shift', away);
      const divisor = facts.hasMinusZero(column) ? method(earlier, 'replace', '0', '0') : earlier;
      return sound(infix('-', infix('/', value, divisor), number('1')), true);
    }
    default:
      return sound(method(value, 'fill_null', method(value, 'mean')));
  }
}
