import type { Column } from '../column';
import { unmarked } from '../deferred/row-marks';
import type { Work } from '../pace';
import { castColumn, type CastType } from '../relational/cast';
import type { Deriver } from './derivation';

export const changingColumns: Deriver<'columns'> = (
  { names, casts = [], invalid, spelling },
  _schemas,
  remarks,
) => {
  function* convert(column: Column, type: CastType): Work<Column> {
    let [failures, first] = [0, ''];
    const onInvalid = (row: number, text: string): void => {
      if (failures++ === 0) first = `"${text.slice(0, 40)}" in row ${row + 1}`;
      if (invalid === 'missing') return;
      const hint = type === 'date' || type === 'timestamp' ? 'dateOrder' : 'decimal';
      throw new Error(
        `"${column.name}" cannot become ${type}: ${first} does not fit. Set "${hint}" if it is only spelt differently, or "invalid" to "missing".`,
      );
    };
    const result = yield* castColumn(column, type, { ...spelling, onInvalid });
    if (failures > 0)
      remarks.warn(
        `Values of "${column.name}" that became missing: ${failures}, such as ${first}.`,
      );
    return result;
  }
  const wanted = (columns: readonly string[]) => names.filter(([, to]) => columns.includes(to));
  return {
    // Casts always run, so that a value which does not convert fails here and not further on.
    needs: (columns) => [
      [...wanted(columns).map(([from]) => from), ...casts.map(({ column }) => column)],
    ],
    *apply(given) {
      let table = given;
      for (const { column, type } of casts)
        table = table.withColumn(yield* convert(table.column(column), type));
      // A tooltip must not show, from the source's row, a column that was dropped here.
      return unmarked(table).withColumns(
        names.flatMap(([from, to]) => table.find(from)?.rename(to) ?? []),
      );
    },
    kernelStep:
      casts.length > 0 ? undefined : (columns) => ({ step: 'columns', names: wanted(columns) }),
  };
};
