import type { Column } from '../column';
import { groupBy, nameOf, type Aggregate } from '../relational/aggregate';
import { isOrdered } from '../relational/keys';
import { allOf, isComparable, keyFor } from './conditions';
import { alsoNeeding, type Deriver } from './derivation';

function canSummarise(column: Column | undefined, op: Aggregate['op']): boolean {
  if (!column) return true;
  if (op === 'count' || op === 'count distinct') return isComparable(column);
  if (op === 'min' || op === 'max') return isComparable(column) && !isOrdered(column);
  // Some engines give an arbitrary first row.
  const isNumeric = isComparable(column) && ['number', 'integer', 'boolean'].includes(column.kind);
  return isNumeric && ['sum', 'mean', 'std', 'variance', 'median', 'quantile'].includes(op);
}

export const grouping: Deriver<'group'> = ({ keys: by, aggregates }, [schema]) => {
  const keys = allOf(by.map((name) => keyFor(schema.column(name))));
  const summaries = aggregates.map((one) => ({ ...one, as: nameOf(one) }));
  const agrees =
    by.length + aggregates.length > 0 &&
    aggregates.every(({ column, op }) => canSummarise(schema.find(column), op));
  return {
    needs: () => alsoNeeding(...aggregates.flatMap(({ column }) => column || []))(by),
    apply: (table) => groupBy(table, by, aggregates),
    kernelStep: keys && agrees ? () => ({ step: 'group', keys, summaries }) : undefined,
  };
};
