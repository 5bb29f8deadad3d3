// These run only in the browser.
import { pivot, unpivot } from '../relational/reshape';
import { concatTables } from '../relational/stack';
import { needingAll, type Deriver } from './derivation';

export const concatenating: Deriver<'concat'> = (_step, schemas) => ({
  needs: needingAll(schemas),
  apply: (...tables) => concatTables(tables),
});

export const pivoting: Deriver<'pivot'> = ({ keys, names, values, op }, schemas) => ({
  needs: needingAll(schemas),
  apply: (table) =>
    pivot(
      table.select(keys).columns,
      table.column(names),
      values ? table.column(values) : undefined,
      values ? op : 'count',
    ),
});

export const unpivoting: Deriver<'unpivot'> = ({ columns, nameAs, valueAs }, schemas) => ({
  needs: needingAll(schemas),
  apply: (table) => unpivot(table, columns, nameAs, valueAs),
});
