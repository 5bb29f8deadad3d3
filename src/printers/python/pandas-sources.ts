import { DeferredTable } from '../../table/deferred';
import { cellsOf } from '../cells';
import type { Facts } from '../facts';
import type { Delimited } from '../delimited';
import { readingOf } from '../files';
import { typeOf, zoneIn } from '../formulas';
import { hasPandasIndex, type Frame } from '../frames';
import { noForm } from '../no-form';
import type { Sources } from '../print';
import { pythonDict, pythonList, pythonText } from '../quote';
import { PandasFormulas } from './pandas-formulas';
import { chained, invoke, listOf, start, type Chain, type Script } from './script';
import { arrowToPandas, asShown, sharedSources, wrapped } from './sources';
import type { FormulaColumn } from '../../table/formula/tree';

/** What `read_csv` takes for a missing value, in text too. */
const MISSING =
  /^(#N\/A( N\/A)?|#NA|-?1\.#(IND|QNAN)|-?(NaN|nan)|<NA>|N\/A|NA|NULL|None|n\/a|null)$/;
/** The names of columns that `read_json` takes for dates. */
const DATED = /^(timestamp|(modified|date|datetime)$)|_(at|time)$/i;

const namesWhere = ({ schema }: Facts, kind: string): string[] =>
  schema.columns.filter((column) => column.kind === kind).map(({ name }) => name);

/** A range as the index, such as `frame[::-1]` has, comes in a hidden column. */
function isReversed({ table }: Facts): boolean {
  const [labels] = (table instanceof DeferredTable ? table.recipe.sample : table).hidden;
  return labels?.length > 1 && Number(labels.get(0)) > Number(labels.get(1));
}

const withDates = (chain: Chain, facts: Facts): Chain => ({
  ...chain,
  ready: new Set(namesWhere(facts, 'date')),
});

export function pandasSources(
  script: Script,
  assign: (chain: Chain, columns: readonly FormulaColumn[], facts: Facts) => Chain,
): Sources<Chain> {
  const pandas = (name: string, ...args: (string | false | undefined)[]): Chain =>
    start(invoke(script.use(`pd.${name}`), ...args));
  const longOnes = (facts: Facts): string[] =>
    facts.names.filter((name) => facts.hasLongIntegers(name) && facts.hasGaps(name));

  function adopt(chain: Chain, frame: Frame, facts: Facts): Chain {
    switch (frame) {
      case 'pandas':
      case 'pandas Series':
        return { ...asShown(script, chain, frame, facts), isShuffled: isReversed(facts) };
      case 'polars':
      case 'lazy polars':
      case 'polars Series': {
        const series = frame === 'polars Series' && invoke('.to_frame', pythonText(facts.names[0]));
        const eager = chained(chain, frame === 'lazy polars' && '.collect()', series);
        return withDates(arrowToPandas(script, eager, facts), facts);
      }
      case 'arrow':
        return arrowToPandas(script, chain, facts);
      case 'duckdb':
        script.hasNullables = true;
        return withDates(chained(chain, '.df()'), facts);
      case 'ibis':
        return arrowToPandas(script, chained(chain, '.to_pyarrow()'), facts);
      case 'spark':
        return arrowToPandas(script, chained(chain, '.toArrow()'), facts);
      case 'numpy':
        return pandas('DataFrame', script.argument(chain), `columns=${pythonList(facts.names)}`);
      case 'rows':
        if (facts.schema.geometry) noForm('it reads GeoJSON');
        return pandas('DataFrame', script.argument(chain));
    }
  }

  function hand(chain: Chain, frame: Frame): Chain {
    if (frame === 'pandas') return chain;
    if (frame === 'arrow')
      return wrapped(script, script.use('pa.Table.from_pandas'), chain, 'preserve_index=False');
    if (frame === 'duckdb') return wrapped(script, script.use('duckdb.from_df'), chain);
    if (frame !== 'polars' && frame !== 'lazy polars')
      noForm(`the function takes a table of ${frame}`);
    return chained(
      wrapped(script, script.use('pl.from_pandas'), chain),
      frame !== 'polars' && '.lazy()',
    );
  }

  function readCsv(path: string, csv: Delimited, facts: Facts): Chain {
    const hasWords = namesWhere(facts, 'text').some((name) =>
      facts.some<string>(name, 'missing word', (text) => MISSING.test(text)),
    );
    const marks = csv.marks.filter((mark) => mark && (hasWords || !MISSING.test(mark)));
    const long = longOnes(facts);
    script.hasNullables ||= long.length > 0;
    const types = [
      ...csv.texts.map((name) => [name, 'str'] as const),
      ...long.map((name) => [name, '"Int64"'] as const),
    ];
    return pandas(
      'read_csv',
      path,
      csv.delimiter !== ',' && `sep=${pythonText(csv.delimiter)}`,
      csv.encoding && `encoding=${pythonText(csv.encoding)}`,
      csv.skip > 0 && `skiprows=${csv.skip}`,
      csv.names && csv.hasHeader && 'header=0',
      csv.names && `names=${pythonList(csv.names)}`,
      types.length > 0 && `dtype=${pythonDict(types)}`,
      csv.times.length > 0 && `parse_dates=${pythonList(csv.times)}`,
      hasWords && 'keep_default_na=False',
      (hasWords || marks.length > 0) &&
        `na_values=${pythonList(hasWords ? ['', ...marks] : marks)}`,
    );
  }

  return {
    ...sharedSources(script, { adopt, hand }),

    rows(_, __, { result }) {
      const print = new PandasFormulas(script, result);
      const columns = cellsOf(result).map((cells, at): [string, string] => {
        const column = result.schema.columns[at];
        const type = typeOf(column);
        const isTime = type.kind === 'date' || type.kind === 'timestamp';
        const list = listOf(
          cells.map((cell) =>
            cell.value === null ? 'None' : isTime ? pythonText(cell.value) : print.value(cell),
          ),
        );
        if (isTime)
          return [
            column.name,
            print.pandas(
              'to_datetime',
              list,
              type.kind !== 'date' && 'format="ISO8601"',
              zoneIn(type) && 'utc=True',
            ).text,
          ];
        const isLong = longOnes(result).includes(column.name);
        script.hasNullables ||= isLong;
        return [column.name, isLong ? print.pandas('array', list, '"Int64"').text : list];
      });
      return withDates(pandas('DataFrame', pythonDict(columns)), result);
    },

    file(file, _, { result, factsOf }) {
      const [reading, path] = [readingOf(file, result), pythonText(file.path)];
      switch (reading.format) {
        case 'csv':
          return withDates(
            assign(readCsv(path, reading, result), reading.conversions, factsOf(reading.cells)),
            result,
          );
        case 'json':
        case 'jsonl': {
          const isDated = result.names.some((name) => DATED.test(name));
          // `read_json` would make dates of such columns, and the option against that is deprecated.
          if (isDated && longOnes(result).length === 0 && !/:\/\/|\.gz$/.test(file.path)) {
            const [bytes, parse] = [
              `${script.use('pathlib.Path')}(${path}).read_bytes()`,
              script.use('json.loads'),
            ];
            return pandas(
              'DataFrame',
              reading.format === 'json'
                ? `${parse}(${bytes})`
                : `map(${parse}, ${bytes}.splitlines())`,
            );
          }
          if (longOnes(result).length > 0) noForm('pandas would lose digits of its long integers');
          return pandas(
            'read_json',
            path,
            reading.format === 'jsonl' && 'lines=True',
            (reading.texts.length > 0 || namesWhere(result, 'boolean').length > 0) && 'dtype=False',
            isDated && 'convert_dates=False',
            result.names.every((name) => /^[-\d.: T]+$/.test(name)) && 'convert_axes=False',
            namesWhere(result, 'number').length > 0 && 'precise_float=True',
          );
        }
        default: {
          const isParquet = reading.format === 'parquet';
          script.hasNullables ||= /"numpy_type": "(U?Int|Float|boolean|string|[^"]*\[pyarrow)/.test(
            result.schema.metadata.get('pandas') ?? '',
          );
          // A scan does not tell what pandas recorded.
          const mayHaveIndex = !file.bytes || hasPandasIndex(result.schema);
          if (!mayHaveIndex && longOnes(result).length === 0)
            return pandas(isParquet ? 'read_parquet' : 'read_feather', path);
          const read = script.use(isParquet ? 'pq.read_table' : 'pa.ipc.open_file');
          return arrowToPandas(
            script,
            chained(start(invoke(read, path)), !isParquet && '.read_all()'),
            result,
            mayHaveIndex,
          );
        }
      }
    },
  };
}
