// What kind of Python object a table was, and how the graph's columns differ from the object's.
import { parseJson, type Column, type Table } from '../table';
import { noteIn } from '../table/table';
import { noForm } from './no-form';

const FRAMES = {
  'pandas.DataFrame': 'pandas',
  'pandas.Series': 'pandas Series',
  'polars.DataFrame': 'polars',
  'polars.LazyFrame': 'lazy polars',
  'polars.Series': 'polars Series',
  'pyarrow.Table': 'arrow',
  'pyarrow.RecordBatch': 'arrow',
  'duckdb.DuckDBPyRelation': 'duckdb',
  'ibis.Table': 'ibis',
  'pyspark.DataFrame': 'spark',
  'numpy.ndarray': 'numpy',
  'builtins.list': 'rows',
} as const;

export type Frame = (typeof FRAMES)[keyof typeof FRAMES];

export const frameAmong = (classes: readonly string[]): Frame | undefined =>
  classes.map((name) => FRAMES[name as 'builtins.list']).find(Boolean);

/** With no kernel to tell its classes, it goes by the library that the table names. */
export function frameOf(classes: readonly string[], schema: Table): Frame {
  const { library = 'pandas', series } = noteIn(schema.metadata);
  const named = Object.values(FRAMES).find(
    (frame) => frame === `${library}${series ? ' Series' : ''}`,
  );
  return (
    (classes.length > 0 ? frameAmong(classes) : named) ??
    noForm(`its table is a ${classes[0] ?? library}`)
  );
}

interface Note {
  /** Its place in pandas' index. */
  level?: number;
  /** What pandas calls it, if that is not its name. */
  label?: unknown;
  named?: string;
  period?: string;
  /** Its schema in base64, in which pandas names its dtype. */
  pandas?: string;
}

export const noteOf = ({ field }: Column): Note => noteIn(field.metadata) as Note;

/** The columns that are the index of a pandas frame. */
export const levelsOf = ({ columns }: Table): Column[] =>
  columns.filter((column) => noteOf(column).level !== undefined);

/** Whether pandas knows a column by something else than its name, such as a number. */
export function isRelabelled(column: Column): boolean {
  const { named, label } = noteOf(column);
  return named !== undefined && label !== column.name;
}

export const isNullable = (column: Column): boolean =>
  /"numpy_type": "(U?Int|Float|boolean|string|[^"]*\[pyarrow)/.test(
    atob(noteOf(column).pandas ?? ''),
  );

/** Whether pandas would take some of an Arrow table's columns for its index. */
export function hasPandasIndex({ metadata }: Table): boolean {
  const text = metadata.get('pandas') ?? Object(noteIn(metadata).metadata).pandas ?? '{}';
  const { index_columns: levels = [] } = Object(parseJson(text)) as { index_columns?: unknown[] };
  return levels.some((level) => typeof level === 'string');
}
