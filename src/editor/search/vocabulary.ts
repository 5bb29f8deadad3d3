// What people call things in pandas, Polars, SQL and spreadsheets. An operator's own keywords only
// find it, among others. A phrase here puts it first, so each phrase is listed once.
import type { JsonObject } from '../../document';

/** By operator: its other names, between commas. */
export const ALIASES: Readonly<Record<string, string>> = {
  AddDatePartsOp: 'year, month, weekday, day of week, quarter, hour, dt, date part, extract date',
  BigNumberOp: 'kpi, metric, scorecard',
  BinOp: 'bin, cut, pd.cut, bucket, discretize, date_trunc, resample',
  BufferOp: 'buffer, st_buffer',
  ChartOp: 'chart, graph, visualize',
  ChoroplethLayerOp: 'choropleth, filled map',
  ColumnsOp:
    'select, select columns, keep columns, drop, drop column, delete column, remove column, rename, rename column, astype, cast, convert, change type, to_datetime, to_numeric, parse dates, reorder',
  ConcatOp: 'concat, concatenate, append, union, union all, vstack, bind_rows',
  DeckRendererOp: 'map',
  DistinctOp:
    'distinct, select distinct, unique, drop_duplicates, remove duplicates, duplicates, dedupe',
  DropMissingOp: 'dropna, drop_nulls, notna, notnull, is not null, remove blanks',
  DuckDbOp: 'sql, query, duckdb',
  FileOp:
    'file, csv, tsv, read_csv, read_excel, read_parquet, read_json, read_file, excel, xlsx, parquet, geoparquet, shapefile, shp, geojson, load, open, import',
  FillMissingOp:
    'fillna, fill_null, fill missing, fill down, ffill, bfill, forward fill, impute, coalesce, ifnull',
  FilterOp: 'filter, where, having, loc, isin, between, subset, keep rows, remove rows',
  FormulaOp:
    'formula, assign, mutate, with_columns, eval, new column, add column, calculated field, calculate, case when, if, np.where',
  FromPythonOp: 'dataframe, df, variable',
  GeoJsonTransformOp: 'rotate, translate, move shapes',
  GeocoderOp: 'geocode',
  GroupByOp:
    'group by, group, agg, aggregate, summarize, summarise, value_counts, count, countif, sum, sumif, total, subtotal, mean, average, avg, median',
  JoinOp: 'join, merge, inner join',
  NoteOp: 'heading, markdown, title',
  PivotOp: 'pivot, pivot_table, crosstab, unstack, pivot_wider, long to wide',
  PythonFunctionOp: 'apply, pipe, udf, function',
  RecodeOp: 'recode, replace values, map values',
  ReprojectOp: 'to_crs, st_transform',
  SampleOp: 'sample, random rows',
  SaveFileOp: 'to_csv, to_parquet, save, export, download',
  SliceOp: 'head, limit, offset, iloc, first rows',
  SortOp: 'sort, sort_values, order by, arrange',
  SpatialJoinOp: 'sjoin',
  TextOp: 'str, trim, strip',
  TopNOp: 'top, top n, top 10, nlargest, nsmallest, largest, top_k',
  UnpivotOp: 'unpivot, melt, stack, pivot_longer, wide to long',
  WindowOp: 'window, over, partition by',
};

/** An operator with some inputs filled in, under the name that people look for. */
export interface Preset {
  readonly label: string;
  readonly type: string;
  readonly inputs: JsonObject;
  readonly detail: string;
  readonly aliases: string;
}

const preset =
  (type: string) =>
  (label: string, inputs: JsonObject, detail: string, aliases: string): Preset => ({
    label,
    type,
    inputs,
    detail,
    aliases,
  });
const [chart, join, group, text, window] = ['Chart', 'Join', 'GroupBy', 'Text', 'Window'].map(
  (name) => preset(`${name}Op`),
);

export const PRESETS: readonly Preset[] = [
  chart(
    'Bar Chart',
    {},
    'Compare categories, or the parts of a whole. There are no pie charts.',
    'bar, barplot, column chart, countplot, pie, pie chart, donut, doughnut',
  ),
  chart(
    'Histogram',
    { chartType: 'histogram' },
    'Show how a column is spread. Drag across it to select a range.',
    'histogram, hist, distribution',
  ),
  chart(
    'Line Chart',
    { chartType: 'line' },
    'Show values over time.',
    'line, line plot, time series',
  ),
  chart(
    'Scatter Plot',
    { chartType: 'scatter' },
    'Show two columns against each other.',
    'scatter, scatter chart, bubble chart, correlation',
  ),
  chart(
    'Trend Line',
    { chartType: 'scatter', trend: 'linear' },
    'A scatter plot with a least-squares line through it.',
    'regression, linear regression, trendline, line of best fit, regplot',
  ),
  chart('Area Chart', { chartType: 'area' }, 'Stack values over time.', 'stacked area'),
  chart('Box Plot', { chartType: 'box' }, 'Compare the spread of groups.', 'box, box and whisker'),
  chart('Heatmap', { chartType: 'heatmap' }, 'Count rows in a grid of two columns.', 'hist2d'),
  join(
    'Left Join',
    { how: 'left' },
    'Keep every row, and add the columns of its match in another table.',
    'left outer join, vlookup, xlookup, lookup, index match',
  ),
  join(
    'Full Join',
    { how: 'full' },
    'Keep the rows of both tables.',
    'outer join, full outer join',
  ),
  join('Anti Join', { how: 'anti' }, 'Keep the rows that have no match.', 'not exists, except'),
  group(
    'Percentile',
    { aggregates: [{ op: 'quantile', q: 0.9 }] },
    'Find the value that a share of each group lies below.',
    'quantile, quartile, quantile_cont, p90, p95, p99',
  ),
  text(
    'Split Text',
    { op: 'split' },
    'Split a column at a separator.',
    'split, str.split, text to columns',
  ),
  text(
    'Replace Text',
    { op: 'replace' },
    'Replace a part of each value.',
    'replace, str.replace, find and replace, substitute',
  ),
  text(
    'Extract Text',
    { op: 'extract' },
    'Take what matches a pattern.',
    'str.extract, regex, regexp_extract',
  ),
  text('Lower Case', { op: 'lower case' }, 'Write a column in small letters.', 'lower, str.lower'),
  text('Upper Case', { op: 'upper case' }, 'Write a column in capitals.', 'upper, str.upper'),
  window(
    'Rolling Mean',
    { columns: [{ op: 'rolling mean' }] },
    'Average each row with those before it.',
    'rolling, moving average, rolling average',
  ),
  window(
    'Running Total',
    { columns: [{ op: 'cumulative sum' }] },
    'Add up the rows so far.',
    'cumsum, cum_sum, cumulative sum',
  ),
  window('Rank', { columns: [{ op: 'rank' }] }, 'Give each row its place in an order.', 'rank'),
  window(
    'Row Number',
    { columns: [{ op: 'row number' }] },
    'Count the rows from 1.',
    'cumcount, index',
  ),
  window(
    'Previous Value',
    { columns: [{ op: 'lag' }] },
    'Take the value of the row before.',
    'lag, shift',
  ),
  window(
    'Change',
    { columns: [{ op: 'difference' }] },
    'Subtract the value of the row before.',
    'diff',
  ),
  window(
    'Percent Change',
    { columns: [{ op: 'percent change' }] },
    'Compare with the row before.',
    'percent, pct_change, growth',
  ),
  window(
    'Share of Total',
    { columns: [{ op: 'share of total' }] },
    'Divide by the sum of the group.',
    'percent of total, proportion',
  ),
];

/** Operators whose work another does. Only their exact names find them. */
export const SUPERSEDED: ReadonlySet<string> = new Set([
  'CSVOp',
  'GeoParquetOp',
  'ShapefileOp',
  'BrushableHistogramOp',
  'TransformRotateOp',
  'TransformScaleOp',
  'TransformTranslateOp',
]);
