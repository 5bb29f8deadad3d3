import { isRank, isRolling, rankKeys } from '../../table/relational/window';
import { atom, type Expression } from '../expression';
import type { Facts } from '../facts';
import type { Neighbours, Windows } from '../forms';
import { noForm } from '../no-form';
import { pythonList, pythonNames, pythonText } from '../quote';
import { infix, invoke, listOf, method, number, prefix, then, type Script } from './script';

/** pandas drops the rows with a missing key, and adds groups for unused categories. */
export const groupOptions = (keys: readonly string[], facts: Facts): (string | false)[] => [
  facts.hasGaps(...keys) && 'dropna=False',
  keys.some((name) => facts.stored(name)?.kind === 'category') && 'observed=True',
];

/** One column of a window, from a frame that is in the window's order. */
export function windowColumn(
  script: Script,
  { op, column, size }: Neighbours,
  { partitionBy, orderBy, fullWindows }: Omit<Windows, 'columns'>,
  facts: Facts,
): Expression {
  const frame = atom(script.row);
  const cell = (name: string): Expression => then(frame, `[${pythonText(name)}]`);
  const isParted = partitionBy.length > 0;
  const groups = isParted
    ? method(frame, 'groupby', pythonNames(partitionBy), ...groupOptions(partitionBy, facts))
    : frame;
  const regrouped = (series: Expression, keys: readonly string[]): Expression =>
    keys.length > 0
      ? method(series, 'groupby', listOf(keys.map(cell)), ...groupOptions(keys, facts))
      : series;
  const places = (): Expression =>
    isParted
      ? infix('+', method(groups, 'cumcount'), number('1'))
      : atom(
          invoke(
            script.use('pd.Series'),
            `range(1, len(${frame.text}) + 1)`,
            `${frame.text}.index`,
          ),
        );
  if (op === 'row number') return places();
  if (isRank(op)) {
    const keys = rankKeys(column, orderBy);
    if (keys.length === 0) return number('1');
    // pandas 2.2 gives `pd.NA` a rank.
    const ranksGaps = !isParted && script.hasNullables && facts.hasGaps(keys[0].column);
    if (keys.length === 1 && (column || !facts.hasGaps(keys[0].column)))
      return method(
        then(groups, `[${pythonText(keys[0].column)}]${ranksGaps ? '.dropna()' : ''}`),
        'rank',
        `method="${op === 'rank' ? 'min' : 'dense'}"`,
        keys[0].order === 'desc' && 'ascending=False',
      );
    const peers = [...new Set([...partitionBy, ...keys.map((key) => key.column)])];
    const ranks =
      op === 'rank'
        ? method(regrouped(places(), peers), 'transform', '"min"')
        : method(
            regrouped(prefix('~', method(frame, 'duplicated', pythonList(peers))), partitionBy),
            'cumsum',
          );
    return column && facts.hasGaps(column)
      ? method(ranks, 'where', method(cell(column), 'notna'))
      : ranks;
  }

  const { kind } = facts.schema.column(column);
  const isCounted = kind === 'boolean' && !/lag|lead|previous/.test(op);
  const own = isCounted ? method(cell(column), 'astype', '"float64"') : cell(column);
  const values = isCounted ? regrouped(own, partitionBy) : then(groups, `[${pythonText(column)}]`);
  const each = (calls: (series: string) => string): Expression =>
    isParted ? method(values, 'transform', `lambda s: ${calls('s')}`) : atom(calls(own.text));
  const ofGroup = (name: string): Expression =>
    isParted ? method(values, 'transform', `"${name}"`) : method(own, name);
  const away = size !== 1 && String(size);
  if (isRolling(op)) {
    if (!/number|integer|boolean/.test(kind) || facts.hasLongIntegers(column))
      noForm(`pandas rolls only floats, which cannot hold "${column}"`);
    if (facts.hasInfinity(column))
      noForm(`pandas would not roll over the infinite values of "${column}"`);
    const window = invoke('.rolling', String(size), !fullWindows && 'min_periods=1');
    const rolled = each((s) => `${s}${window}.${op.slice('rolling '.length)}()`);
    return isCounted && /min|max/.test(op) ? method(rolled, 'astype', '"boolean"') : rolled;
  }
  switch (op) {
    case 'cumulative sum':
      if (facts.hasInfinity(column))
        return each((s) => `${s}.fillna(0).cumsum().where(${s}.notna().cummax())`);
      return facts.hasGaps(column)
        ? each((s) => `${s}.cumsum().ffill()`)
        : method(values, 'cumsum');
    case 'share of total':
      return infix('/', own, ofGroup('sum'));
    case 'difference':
      return then(method(values, 'diff', away), kind === 'date' ? '.dt.days' : '');
    case 'percent change': {
      const earlier = method(values, 'shift', away);
      return infix(
        '-',
        infix('/', own, facts.hasMinusZero(column) ? infix('+', earlier, number('0')) : earlier),
        number('1'),
      );
    }
    case 'fill previous':
      return method(values, 'ffill');
    case 'fill mean':
      return method(own, 'fillna', ofGroup('mean'));
    default:
      return method(values, 'shift', op === 'lead' ? String(-size) : away);
  }
}
