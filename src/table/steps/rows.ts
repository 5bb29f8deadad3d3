// The steps that choose or order rows.
import { formulas } from '../formula/load';
import { columnsIn, type Formula } from '../formula/tree';
import { freeName } from '../names';
import type { Work } from '../pace';
import { filterRows } from '../relational/filter';
import { distinctRows, sortedRows, takeRows } from '../relational/groups';
import { sampleRows } from '../relational/sample';
import type { Table } from '../table';
import { allOf, isComparable, sortKeysFor, testFor } from './conditions';
import { alsoNeeding, type Deriver } from './derivation';
import { obstacleAmong } from './formula';
import type { Step } from './step';

function* filterWith(
  table: Table,
  { conditions, match }: Step<'filter'>,
  formula: Formula,
): Work<Table> {
  const as = freeName('formula', new Set(table.columnNames));
  const { computeColumn } = yield* formulas();
  const tested = table.withColumn(yield* computeColumn(table, { as, formula }, 'The formula'));
  const all = [...conditions, { column: as, condition: 'equals' as const, value: true }];
  const kept = yield* filterRows(tested, all, match);
  return kept === tested ? table : kept.select(table.columnNames);
}

export const filtering: Deriver<'filter'> = (step, [schema]) => {
  const { conditions, match, formula } = step;
  return {
    needs: alsoNeeding(
      ...conditions.map(({ column }) => column),
      ...(formula ? columnsIn(formula) : []),
    ),
    apply: (table) =>
      formula ? filterWith(table, step, formula) : filterRows(table, conditions, match),
    // Worked out on demand, since a slider on a table in the browser never asks.
    get kernelStep() {
      const of = allOf(conditions.map((condition) => testFor(schema, condition)));
      return (
        of &&
        (() => ({
          step: 'filter' as const,
          test: { test: match, of },
          ...(formula && { formula }),
        }))
      );
    },
    obstacleOn: formula && obstacleAmong([formula], schema),
  };
};

export const sorting: Deriver<'sort'> = ({ keys: by }, [schema]) => {
  const keys = sortKeysFor(schema, by);
  return {
    needs: alsoNeeding(...by.map(({ column }) => column)),
    *apply(table) {
      return yield* takeRows(table, yield* sortedRows(table, by));
    },
    kernelStep: keys && (() => ({ step: 'sort', keys })),
  };
};

export const slicing: Deriver<'slice'> = ({ start, end }) => ({
  needs: alsoNeeding(),
  apply: (table) => table.slice(start, end),
  kernelStep:
    Math.min(start, end) < 0
      ? undefined
      : () => ({ step: 'slice', start, end: Math.max(start, end) }),
});

export const deduplicating: Deriver<'distinct'> = ({ keys, keep }, [schema]) => ({
  needs: alsoNeeding(...keys),
  apply: (table) => distinctRows(table, table.select(keys).columns, keep),
  kernelStep: schema.select(keys).columns.every(isComparable)
    ? () => ({ step: 'distinct', keys: [...keys], keep })
    : undefined,
});

export const sampling: Deriver<'sample'> = ({ size, seed }) => ({
  needs: alsoNeeding(),
  apply: (table) => sampleRows(table, size, seed),
});
