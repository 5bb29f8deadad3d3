// The nodes that answer a wish about one column.
import { median, pairs } from 'd3-array';
import type { JsonObject } from '../../document';
import { isContinuous, isKey, profilesOf, telling, type Profile } from '../../scales';
import { freeName, isDate, type Table } from '../../table';
import { parsePlainDate } from '../../table/text/dates';
import { MS_PER_DAY } from '../../table/numbers';
import { chartStep } from '../start/chart-starter';
import { mapSteps } from '../start/map-starter';
import { converting, OUT, type Step } from '../start/starter';

/** By the days between two rows, how many rows make a cycle: hours, days, months and quarters. */
const CYCLES = [
  [1 / 24, 24],
  [1, 7],
  [30, 12],
  [91, 4],
];
const USUAL_WINDOW = 5;

export const tableStep = (name: string, type: string, inputs: JsonObject): Step => ({
  name,
  type,
  inputs,
  takes: 'data',
  gives: 'data',
});

const isAmount = ({ role }: Profile): boolean => role === 'measure' || role === 'count';

/** The column's profile, as the most telling of all, and the others'. */
function profilesAround(sample: Table, name: string): [Profile, Profile[]] {
  const profiles = profilesOf(sample);
  const own = profiles.find((one) => one.name === name) as Profile;
  return [{ ...own, interest: 2 }, profiles.filter((one) => one !== own)];
}

/** Lines or bars where each row is one point of them, and otherwise how the column is distributed. */
export function chartOf(sample: Table, name: string): Step[] {
  const [own, others] = profilesAround(sample, name);
  const rivals = isAmount(own)
    ? others.filter(isAmount)
    : telling(others, 'measure', 'count').slice(1);
  const beside = chartStep([own, ...others.filter((one) => !rivals.includes(one))]);
  const { chartType = 'bar', xField, yField, aggregate } = beside?.inputs ?? {};
  const isDirect =
    /^(bar|line)$/.test(String(chartType)) &&
    yField &&
    !aggregate &&
    [xField, yField].includes(name);
  const chart = (isDirect ? beside : chartStep([own])) ?? {
    ...tableStep('chart', 'ChartOp', {
      ...(isContinuous(own.column) && { chartType: 'histogram' }),
      xField: name,
    }),
    gives: 'chart',
  };
  const along = [own, ...others].filter((one) => one.name === chart.inputs?.xField);
  return [...converting(along), chart, OUT];
}

/** The table's map, coloured by the column unless that gives the places. */
export async function mapOf(
  sample: Table,
  numRows: number,
  name: string,
): Promise<Step[] | undefined> {
  const [own, others] = profilesAround(sample, name);
  const usual = await mapSteps(sample, profilesOf(sample), numRows);
  if (!usual) return undefined;
  const isPlace =
    /^(coordinate|geometry)$/.test(own.role) ||
    usual.some(({ inputs = {} }) =>
      [inputs.joinKey, (inputs.getHexagon as JsonObject | undefined)?.column].includes(name),
    );
  if (isPlace) return [...usual, OUT];
  // Times and names stay, since they pick the latest rows and label the places.
  const quiet = others.map((one) =>
    /^(time|identifier)$/.test(one.role) ? one : { ...one, interest: 0 },
  );
  const steps = (await mapSteps(sample, [own, ...quiet], numRows)) ?? usual;
  const regions = steps.at(-2)?.type === 'ChoroplethLayerOp';
  const totals = steps.find(({ type }) => type === 'GroupByOp');
  if (regions && totals && isAmount(own)) {
    const op = own.role === 'count' ? 'sum' : 'mean';
    totals.inputs = {
      ...totals.inputs,
      aggregates: [{ op, column: name, as: `${op} of ${name}` }],
    };
    return coloured(steps, { valueColumn: `${op} of ${name}` });
  }
  const { type, inputs = {} } = steps.at(-2) as Step;
  const column = { column: name };
  if (regions) return coloured(steps, totals ? {} : { valueColumn: name });
  if (type === 'DensityLayerOp' && isAmount(own))
    return coloured(steps, {
      getWeight: column,
      aggregation: own.role === 'count' ? 'SUM' : 'MEAN',
    });
  if (type === 'DensityLayerOp')
    return coloured(steps, { getFillColor: column }, 'ScatterplotLayerOp');
  if (Object.values(inputs).some((value) => (value as JsonObject | null)?.column === name))
    return [...steps, OUT];
  if (type === 'ArcLayerOp')
    return coloured(steps, { getSourceColor: column, getTargetColor: column });
  return coloured(steps, { ['getLineWidth' in inputs ? 'getLineColor' : 'getFillColor']: column });
}

/** A map's steps with more inputs on its layer, and its Out. */
function coloured(steps: Step[], inputs: JsonObject, type?: string): Step[] {
  const layer = steps.at(-2) as Step;
  const changed = { ...layer, ...(type && { name: 'points', type }) };
  return [...steps.with(-2, { ...changed, inputs: { ...layer.inputs, ...inputs } }), OUT];
}

/** The columns that rows could be grouped by, the likeliest first. */
export function keysBeside(sample: Table, name: string): Profile[] {
  const rank = (one: Profile): number =>
    /^(category|calendar)$/.test(one.role) ? 0 : isKey(one) ? 2 : 1;
  return profilesAround(sample, name)[1]
    .filter(({ role }) => /^(category|calendar|identifier|time)$/.test(role))
    .sort((a, b) => rank(a) - rank(b));
}

/** A Window's inputs for a mean along the table's time, in each of its series. `isSure` if those are plain to see. */
export function rollingMeanOf(
  sample: Table,
  numRows: number,
  name: string,
): { steps: Step[]; isSure: boolean } {
  const [own, others] = profilesAround(sample, name);
  const [time] = telling(others, 'time').sort((a, b) => b.distinct - a.distinct);
  const series =
    time && !isKey(time)
      ? telling(others, 'category', 'identifier').find((one) => !isKey(one) && isKey(time, one))
      : undefined;
  const instants = (time?.column.values() ?? []).flatMap(
    (value) => (isDate(value) ? Number(value) : parsePlainDate(String(value))?.clock) ?? [],
  );
  const ordered = Float64Array.from(new Set(instants)).sort();
  const days = (median(pairs(ordered, (a, b) => b - a)) ?? 0) / MS_PER_DAY;
  const size = CYCLES.find(([step]) => Math.abs(days / step - 1) < 0.1)?.[1] ?? USUAL_WINDOW;
  const as = freeName(`${name}_mean_${size}`, new Set(sample.columnNames));
  const window = tableStep(`rolling ${name}`, 'WindowOp', {
    ...(series && { partitionBy: [series.name] }),
    ...(time && { orderBy: [{ column: time.name }] }),
    columns: [{ op: 'rolling mean', column: name, size, as }],
  });
  return {
    steps: [...converting(time ? [time] : []), window],
    isSure: own.column.length === numRows && time !== undefined && Boolean(series ?? isKey(time)),
  };
}
