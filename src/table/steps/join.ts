import { DataType } from 'apache-arrow';
import type { Column } from '../column';
import type { Renaming } from '../deferred/plan';
import { joinTables, rightNames } from '../relational/join';
import { reportJoin } from '../relational/join-report';
import { isOrdered } from '../relational/keys';
import { isComparable, isTextual } from './conditions';
import { alsoNeeding, type Deriver } from './derivation';

function canMatch(left: Column, right: Column): boolean {
  if (!isComparable(left) || !isComparable(right) || isOrdered(left) || isOrdered(right))
    return false;
  const isSigned = ({ field: { type } }: Column): boolean =>
    DataType.isInt(type) && (type.isSigned || type.bitWidth < 64);
  return (
    [isTextual, isSigned].some((test) => test(left) && test(right)) ||
    String(left.field.type) === String(right.field.type)
  );
}

export const joining: Deriver<'join'> = (step, [left, right], remarks) => {
  const { how, leftKeys, rightKeys } = step;
  const names = how === 'semi' || how === 'anti' ? [] : rightNames(left, right, step);
  const wanted = (columns: readonly string[]): Renaming =>
    names.filter(([, to]) => columns.includes(to));
  const keys: Renaming = leftKeys.map((name, at) => [name, rightKeys[at]]);
  const agrees = keys.every(([ours, theirs]) => canMatch(left.column(ours), right.column(theirs)));
  return {
    needs: (columns) => [
      ...alsoNeeding(...leftKeys)(columns.filter((name) => left.find(name))),
      ...alsoNeeding(...rightKeys)(wanted(columns).map(([from]) => from)),
    ],
    *apply(ours, theirs) {
      const { table, matches } = yield* joinTables(ours, theirs, step, names);
      reportJoin(matches, how, remarks);
      return table;
    },
    kernelStep: agrees
      ? (columns, plan) => ({ step: 'join', how, right: plan, keys, names: wanted(columns) })
      : undefined,
  };
};
