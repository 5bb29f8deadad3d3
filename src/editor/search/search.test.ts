import { describe, expect, test } from '@jest/globals';
import { createRegistry } from '../../operators';
import { liveGraph, node } from '../../operators/testing/graph';
import { fileEntry, frameEntry, functionEntry, operatorEntries } from './catalogue';
import { search, squash } from './match';
import { ALIASES, PRESETS, SUPERSEDED } from './vocabulary';

const same = (text) => text;
const registry = createRegistry();
const OPERATORS = operatorEntries(registry, same);
const ENTRIES = [
  frameEntry({ name: 'flights', type: 'DataFrame', size: '20 × 3' }),
  frameEntry({ name: 'sales_2024', type: 'DataFrame', size: '' }),
  frameEntry({ name: '東京', type: 'DataFrame', size: '' }),
  functionEntry('clean_names', same),
  fileEntry('data/Zürich trams.csv', same),
  fileEntry('airports.parquet', same),
  ...OPERATORS,
];
const found = (query) => search(ENTRIES, query).map(({ label }) => label);

const FIRST_HITS = {
  flights: 'flights | fli | Flights | flihgts',
  sales_2024: 'sales | 2024',
  東京: '東京',
  clean_names: 'clean_names | clean_n',
  'data/Zürich trams.csv': 'zurich | trams.csv',
  'airports.parquet': 'airports',
  Join: 'merge | pd.merge | join | inner join | join tables | jion',
  'Left Join': 'left join | VLOOKUP | xlookup',
  'Full Join': 'outer join',
  Filter: 'where | filter rows | df.loc | HAVING | filter mag > 4 | fitler',
  'Drop Missing': 'dropna | remove blanks | is not null',
  'Group By':
    'groupby | df.groupby() | GROUP BY | aggregate | value_counts | sumif | average | count rows',
  Sort: 'sort_values | order by | sort by price',
  Columns: 'select | rename | rename columns | astype | cast | drop | delete column | to_datetime',
  Distinct: 'drop_duplicates | remove duplicates | unique | drop duplicate rows',
  Concat: 'concat | union | union all | append',
  Pivot: 'pivot table | crosstab | unstack',
  Unpivot: 'melt | wide to long',
  Slice: 'head | limit | iloc',
  Sample: 'sample',
  Bin: 'pd.cut | bins | resample',
  Formula: 'formula | new column | calculated field | assign | case when | IF',
  Text: 'trim | strip',
  'Split Text': 'split | text to columns',
  'Replace Text': 'find and replace | str.replace',
  'Lower Case': 'lower | lowercase',
  Recode: 'recode | map values',
  'Add Date Parts': 'year | day of week | extract month',
  'Rolling Mean': 'rolling | moving average',
  'Running Total': 'cumsum | running total',
  'Previous Value': 'shift | LAG',
  'Percent Change': 'percent | pct_change',
  Percentile: 'percentile | quantile',
  Rank: 'rank',
  Window: 'window | partition by',
  'Top N': 'nlargest | top 10',
  'Fill Missing': 'fillna | ffill | fill down',
  SQL: 'sql | query',
  File: 'read_csv | excel | parquet | shp | open file',
  'Save File': 'to_csv | export',
  'From Python': 'dataframe',
  'Python Function': 'apply',
  Chart: 'chart',
  'Bar Chart': 'bar | bar chart | pie | pie chart',
  Histogram: 'histogram | hist | histgram',
  'Line Chart': 'line | time series',
  'Scatter Plot': 'scatter | scatterplot',
  'Trend Line': 'regression | trendline',
  'Box Plot': 'boxplot',
  Map: 'map',
  'Scatterplot Layer': 'dots | ScatterplotLayerOp',
  'Choropleth Layer': 'choropleth',
  'Color Ramp': 'colour ramp',
  'Big Number': 'kpi',
  Math: 'mth',
  Number: 'number',
  Out: 'out',
};

describe.each(Object.entries(FIRST_HITS))('%s', (label, queries) => {
  test.each(queries.split(' | '))('comes first for "%s"', (query) =>
    expect(found(query)[0]).toBe(label),
  );
});

test('what is not there finds nothing, and what is understood no lookalikes', () => {
  for (const query of ['sankey', 'treemap', 'word cloud', 'anova', 'pca', 'forecast', 'gantt'])
    expect([query, found(query)]).toEqual([query, []]);
  expect(found('pie')).toEqual(['Bar Chart']);
  expect(found('regression')).toEqual(['Trend Line']);
  expect(found('flights')).toEqual(['flights']);
});

test('every operator is found by its name and its type, and a superseded one only so', () => {
  for (const [type, { displayName }] of registry.operators) {
    const typesFor = (query) => search(OPERATORS, query).map((entry) => entry.type);
    expect(typesFor(displayName).slice(0, SUPERSEDED.has(type) ? 1 : 3)).toContain(type);
    expect(typesFor(type)[0]).toBe(type);
    if (!SUPERSEDED.has(type)) continue;
    for (const query of ['', displayName.slice(0, -1), 'load', 'transform', 'brush'])
      expect(typesFor(query)).not.toContain(type);
  }
  expect(found('histogram').filter((label) => /Histogram/.test(label))).toEqual(['Histogram']);
});

test('the vocabulary names real operators and inputs, and each phrase once', async () => {
  for (const type of [...Object.keys(ALIASES), ...SUPERSEDED]) registry.require(type);
  for (const { type, inputs } of PRESETS) {
    const { constants, complaints } = liveGraph([node('/n', type, inputs)]).runtime.node('/n');
    expect([
      ...complaints,
      ...[...constants.values()].flatMap(({ problem }) => problem ?? []),
    ]).toEqual([]);
    expect([...constants.keys()]).toEqual(Object.keys(inputs));
  }
  const phrases = OPERATORS.flatMap(({ aliases }) => [...new Set(aliases.map(squash))]);
  expect(phrases.filter((phrase, at) => phrases.indexOf(phrase) !== at)).toEqual([]);
});
