import type { FormulaColumn } from '../../table/formula/tree';
import { cellsOf } from '../cells';
import { atom } from '../expression';
import type { Facts } from '../facts';
import type { Delimited } from '../delimited';
import { readingOf } from '../files';
import { call, TEXT, typeOf } from '../formulas';
import { frameOf, isRelabelled, levelsOf, noteOf } from '../frames';
import { noForm } from '../no-form';
import type { Sources } from '../print';
import { sqlName, sqlText } from '../quote';
import { fn, sqlLiteral, typed, typeName } from './formulas';
import { queryText } from './query';
import { indented, selectFrom, type Select } from './select';
import type { Statement } from './statement';

const listOf = (texts: readonly string[]): string => `[${texts.map(sqlText).join(', ')}]`;
const typesOf = (types: readonly (readonly [string, string])[]): string =>
  `{${types.map(([name, type]) => `${sqlText(name).replace(/^\(.*/s, () => noForm('a name has a control character'))}: '${type}'`).join(', ')}}`;

function readCsv(path: string, csv: Delimited, { schema }: Facts): string {
  if (csv.encoding && !/^(latin-?1|iso-8859-1)$/i.test(csv.encoding))
    noForm(`DuckDB does not read ${csv.encoding}`);
  const late = schema.columns.filter(({ kind }) => csv.isLate && kind === 'number');
  const types = [
    ...csv.texts.map((name) => [name, 'VARCHAR'] as const),
    ...late
      .filter(({ name }) => !csv.texts.includes(name))
      .map(({ name }) => [name, 'DOUBLE'] as const),
  ];
  const marks = csv.marks.filter(Boolean);
  const options = [
    csv.delimiter !== ',' && `delim = ${csv.delimiter === '\t' ? "'\\t'" : sqlText(csv.delimiter)}`,
    csv.encoding && "encoding = 'latin-1'",
    csv.skip > 0 && `skip = ${csv.skip}`,
    (csv.names || schema.columnNames.some((name) => /^[-\d]/.test(name))) &&
      `header = ${csv.hasHeader}`,
    csv.names && `names = ${listOf(csv.names)}`,
    types.length > 0 && `types = ${typesOf(types)}`,
    marks.length > 0 && `nullstr = ${listOf(['', ...marks])}`,
  ];
  return fn('read_csv', path, ...options.filter((one) => typeof one === 'string')).text;
}

/** DuckDB 2.0 moves a `try_cast` of a bare column into `read_csv`, where it then fails. */
const guarded = ({ as, formula }: FormulaColumn): FormulaColumn => ({
  as,
  formula:
    formula.node === 'cast' && formula.value.node === 'column'
      ? { ...formula, value: call('trim', TEXT, formula.value) }
      : formula,
});

export function sqlSources(
  statement: Statement,
  assign: (select: Select, columns: readonly FormulaColumn[], facts: Facts) => Select,
): Sources<Select> {
  return {
    variable({ name, classes }, _, { result: { schema } }) {
      const frame = frameOf(classes, schema);
      if (!/^(pandas|polars|lazy polars|arrow|duckdb)$/.test(frame))
        noForm(`DuckDB does not read this kind of table (${frame}). Make it a dataframe first`);
      if (frame === 'pandas' && schema.geometry) noForm('DuckDB does not read a GeoDataFrame');
      const levels = frame === 'pandas' ? levelsOf(schema) : [];
      const own = schema.columns.filter((column) => !levels.includes(column));
      if (own.some((column) => noteOf(column).period)) noForm('DuckDB does not read periods');
      const names = own.map((column) => column.name);
      const isRenamed =
        frame === 'pandas' &&
        own.some((column) => isRelabelled(column) && String(noteOf(column).label) !== column.name);
      if (!isRenamed) return selectFrom(sqlName(name), names);
      return selectFrom(
        statement.define(
          `${name}_named`,
          `FROM ${sqlName(name)} AS t(${names.map(sqlName).join(', ')})`,
        ),
        names,
      );
    },

    rows(_, __, { result, word }) {
      const { columns, numRows } = result.schema;
      const cells = cellsOf(result).map((values, at) => {
        const type = typeOf(columns[at]);
        // The first value settles the column's type.
        const isVague =
          /integer|number/.test(type.kind) ||
          (type.kind !== 'null' && values.every(({ value }) => value === null));
        return (numRows > 0 ? values.map(sqlLiteral) : [atom('NULL')]).map((value, row) =>
          row === 0 && isVague ? typed(value, typeName(type)).text : value.text,
        );
      });
      const rows = cells[0].map((_, row) => `(${cells.map((column) => column[row]).join(', ')})`);
      const text = `FROM (VALUES\n${indented(rows.join(',\n'))}\n) AS t(${result.names.map(sqlName).join(', ')})`;
      return selectFrom(
        statement.define(word, numRows > 0 ? text : `${text}\nLIMIT 0`),
        result.names,
      );
    },

    file(file, _, { result, factsOf }) {
      const reading = readingOf(file, result);
      const path = sqlText(
        file.path.includes('://') ? file.path : file.path.replace(/[*?[]/g, '[$&]'),
      );
      const from = (text: string): Select => selectFrom(text, result.names);
      if (reading.format === 'csv')
        return assign(
          from(readCsv(path, reading, result)),
          reading.conversions.map(guarded),
          factsOf(reading.cells),
        );
      if (reading.format === 'parquet') return from(fn('read_parquet', path).text);
      if (!('texts' in reading)) return noForm('DuckDB does not read Arrow files');
      const types = result.schema.columns.map(
        (column) =>
          [
            column.name,
            column.kind === 'list' || column.kind === 'null' ? 'JSON' : typeName(typeOf(column)),
          ] as const,
      );
      return from(
        fn('read_json', path, ...(reading.texts.length > 0 ? [`columns = ${typesOf(types)}`] : []))
          .text,
      );
    },

    query(query, tables, { inputs, result, word }) {
      const names = tables.map((table, at) => {
        if (table.items.size < inputs[at].names.length)
          statement.note('DuckDB does not see a pandas index, which the query may name.');
        return statement.table(table, query.names[at]);
      });
      const text = queryText(query, names, inputs, (note) => statement.note(note));
      return selectFrom(statement.define(word, text), result.names);
    },

    call: () => noForm('it calls Python'),
  };
}
