import type { FormulaColumn } from '../../table/formula/tree';
import { cellsOf } from '../cells';
import type { Facts } from '../facts';
import { readingOf } from '../files';
import { typeOf } from '../formulas';
import type { Frame } from '../frames';
import { noForm } from '../no-form';
import type { Sources } from '../print';
import { pythonDict, pythonList, pythonText } from '../quote';
import { PolarsFormulas } from './polars-formulas';
import { chained, invoke, listOf, start, type Chain, type Script } from './script';
import { arrowToPandas, asShown, sharedSources, wrapped } from './sources';

export const eager = (chain: Chain): Chain => ({
  ...chained(chain, chain.isLazy && '.collect()'),
  isLazy: false,
});
export const lazy = (chain: Chain): Chain => ({
  ...chained(chain, !chain.isLazy && '.lazy()'),
  isLazy: true,
});

export function polarsSources(
  script: Script,
  assign: (chain: Chain, columns: readonly FormulaColumn[], facts: Facts) => Chain,
): Sources<Chain> {
  const polars = (name: string, ...args: (string | false | undefined)[]): Chain =>
    start(invoke(script.use(`pl.${name}`), ...args));
  const from = (name: string, chain: Chain, ...args: string[]): Chain =>
    wrapped(script, script.use(`pl.${name}`), chain, ...args);

  function adopt(chain: Chain, frame: Frame, facts: Facts): Chain {
    const { geometry } = facts.schema;
    switch (frame) {
      case 'pandas':
      case 'pandas Series':
        if (geometry) script.note('Polars has no geometry, so that is given as WKB.');
        return from(
          'from_pandas',
          asShown(script, chained(chain, geometry && '.to_wkb()'), frame, facts),
        );
      case 'polars':
      case 'lazy polars':
        return { ...chain, isLazy: frame !== 'polars' };
      case 'polars Series':
        return chained(chain, invoke('.to_frame', pythonText(facts.names[0])));
      case 'arrow':
        return from('DataFrame', chain);
      case 'duckdb':
        return chained(chain, '.pl()');
      case 'ibis':
        return chained(chain, '.to_polars()');
      case 'spark':
        return from('DataFrame', chained(chain, '.toArrow()'));
      case 'numpy':
        return from(
          'DataFrame',
          chain,
          `schema=${pythonList(facts.names)}`,
          ...(facts.names.length > 1 ? ['orient="row"'] : []),
        );
      case 'rows':
        if (geometry) noForm('it reads GeoJSON');
        return from('DataFrame', chain, 'infer_schema_length=None');
    }
  }

  function hand(chain: Chain, frame: Frame, facts: Facts): Chain {
    if (frame === 'lazy polars') return lazy(chain);
    if (frame === 'polars') return eager(chain);
    if (facts.schema.geometry) noForm('the function takes geometry, which Polars lacks');
    if (frame === 'pandas') return arrowToPandas(script, eager(chain), facts);
    const table = chained(eager(chain), '.to_arrow()');
    if (frame === 'duckdb') return wrapped(script, script.use('duckdb.from_arrow'), table);
    return frame === 'arrow' ? table : noForm(`the function takes a table of ${frame}`);
  }

  return {
    ...sharedSources(script, { adopt, hand }),

    rows(_, __, { result }) {
      const print = new PolarsFormulas(script, result);
      const columns = cellsOf(result).map((cells, at): [string, string] => {
        const column = result.schema.columns[at];
        const { kind } = typeOf(column);
        const parser = { date: 'date', timestamp: 'datetime', time: 'time' }[kind as 'date'];
        const list = listOf(
          cells.map((cell) => {
            if (cell.value === null) return 'None';
            if (parser) return pythonText(cell.value);
            // A list must not mix integers with floats.
            return print.operand(cell).text.replace(/^-?\d+$/, kind === 'integer' ? '$&' : '$&.0');
          }),
        );
        const zone =
          column.field.type.timezone && `time_zone=${pythonText(column.field.type.timezone)}`;
        return [
          column.name,
          parser ? `pl.Series(${list})${invoke(`.str.to_${parser}`, zone)}` : list,
        ];
      });
      return polars('DataFrame', pythonDict(columns));
    },

    file(file, _, { result, factsOf }) {
      const [reading, path] = [readingOf(file, result), pythonText(file.path)];
      const glob = /[*?[]/.test(file.path) && !file.path.includes('://') && 'glob=False';
      if (!file.bytes) return { ...polars('scan_parquet', path, glob), isLazy: true };
      if (reading.format === 'parquet') return polars('read_parquet', path, glob);
      if ('mayLackKeys' in reading) {
        const reader = reading.format === 'json' ? 'read_json' : 'read_ndjson';
        // Polars puts a key that some rows lack in another place.
        const isRagged = reading.mayLackKeys && result.hasGaps(...result.names);
        return chained(
          polars(reader, path, 'infer_schema_length=None'),
          isRagged && invoke('.select', ...result.names.map(pythonText)),
        );
      }
      if (reading.format !== 'csv') return polars('read_ipc', path);
      const types = [
        ...reading.texts.map((name) => [name, 'pl.String'] as const),
        ...reading.times.map(
          (name) =>
            [name, result.stored(name)?.kind === 'date' ? 'pl.Date' : 'pl.Datetime'] as const,
        ),
      ];
      const isRenamed = reading.names !== undefined;
      const skip = reading.skip + Number(isRenamed && reading.hasHeader);
      const read = polars(
        'read_csv',
        path,
        reading.delimiter !== ',' && `separator=${pythonText(reading.delimiter)}`,
        reading.encoding && `encoding=${pythonText(reading.encoding)}`,
        skip > 0 && `skip_lines=${skip}`,
        reading.names && `has_header=False, new_columns=${pythonList(reading.names)}`,
        types.length > 0 && `schema_overrides=${pythonDict(types)}`,
        reading.marks.length > 0 && `null_values=${pythonList(reading.marks)}`,
        reading.isLate && 'infer_schema_length=None',
        glob,
      );
      const rows = chained(
        read,
        reading.hasBlankLines && '.filter(pl.any_horizontal(pl.all().is_not_null()))',
      );
      return assign(rows, reading.conversions, factsOf(reading.cells));
    },
  };
}
