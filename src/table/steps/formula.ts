import { obstacleIn } from '../formula/engines';
import { formulas } from '../formula/load';
import { columnsIn, type Formula } from '../formula/tree';
import type { Table } from '../table';
import { isComparable } from './conditions';
import type { Derivation, Deriver } from './derivation';

/** Why an engine cannot compute these formulas on such a table. */
export const obstacleAmong =
  (trees: readonly Formula[], schema: Table): Derivation['obstacleOn'] =>
  (engine) => {
    const read = trees.flatMap((tree) => (tree.node === 'column' ? [] : columnsIn(tree)));
    const odd = schema.columns.find(
      (column) => read.includes(column.name) && !isComparable(column),
    );
    if (odd) return `${engine} might give another answer for "${odd.name}".`;
    return trees.map((tree) => obstacleIn(tree, engine)).find(Boolean);
  };

export const computing: Deriver<'formula'> = ({ columns }, [schema]) => ({
  // Every formula runs, so that a value which does not convert fails here and not further on.
  needs: (wanted) => [
    columns.reduceRight(
      (needed, { as, formula }) => [
        ...new Set([...needed.filter((name) => name !== as), ...columnsIn(formula)]),
      ],
      [...wanted],
    ),
  ],
  *apply(given) {
    const { computeColumn } = yield* formulas();
    let table = given;
    for (const column of columns) table = table.withColumn(yield* computeColumn(table, column));
    return table;
  },
  kernelStep: () => ({ step: 'formula', columns: [...columns] }),
  obstacleOn: obstacleAmong(
    columns.map(({ formula }) => formula),
    schema,
  ),
});
