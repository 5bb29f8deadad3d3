import { bisectLeft, bisectRight } from 'd3-array';
import type { JsonObject } from '../../document';
import { isFew, isKey, isSubject, sampleOf, telling, type Profile } from '../../scales';
import type { Step } from './starter';

/** One bar each can still be read. */
const MAX_BARS = 60;
/** Columns that agree more closely than this say the same thing twice. */
export const TWINS = 0.97;
const MAX_LINES = 15;
const MAX_COMPARED = 12;

/** Spearman's, so that skew and outliers do not decide it. */
export function correlation(a: Profile, b: Profile): number {
  const [xs, ys] = [a, b].map(({ column }) => column.numbers());
  const rows = [...Array(xs.length).keys()].filter((row) => Number.isFinite(xs[row] + ys[row]));
  const [first, second] = [xs, ys].map((values) => {
    const sorted = sampleOf(rows.map((row) => values[row])).sort();
    return rows.map(
      (row) =>
        (bisectLeft(sorted, values[row]) + bisectRight(sorted, values[row]) - rows.length) / 2,
    );
  });
  const dot = (p: number[], q: number[]): number =>
    p.reduce((sum, value, at) => sum + value * q[at], 0);
  return Math.abs(dot(first, second) / Math.sqrt(dot(first, first) * dot(second, second))) || 0;
}

function relatedPair(amounts: Profile[]): Profile[] | undefined {
  const varied = amounts.filter((one) => !isFew(one)).slice(0, MAX_COMPARED);
  const pairs = varied.flatMap((a, at) =>
    varied.slice(at + 1).map((b) => ({ pair: [a, b], fit: correlation(a, b) })),
  );
  const subject = varied.find(({ interest }) => interest > 1);
  const [best] = pairs
    .filter(
      ({ pair, fit }) =>
        (fit < TWINS || pairs.length === 1) && (!subject || pair.includes(subject)),
    )
    .sort((a, b) => b.fit - a.fit);
  return best && (best.fit > 0.25 || /^x,y$/i.test(best.pair.map(({ name }) => name).join()))
    ? best.pair.sort((a, b) => Number(a === subject) - Number(b === subject))
    : undefined;
}

function chartInputs(profiles: readonly Profile[]): JsonObject | undefined {
  const amounts = telling(profiles, 'measure', 'count');
  const categories = telling(profiles, 'category');
  const [amount] = amounts;
  const group = categories.find(isFew);
  const colored = (by?: Profile): JsonObject => (by ? { colorField: by.name } : {});
  const summary = (...keys: Profile[]): JsonObject => ({
    yField: amount.name,
    ...(!isKey(...keys) && { aggregate: amount.role === 'count' ? 'sum' : 'mean' }),
  });
  const times = telling(profiles, 'time').sort((a, b) => b.distinct - a.distinct);
  const [time] = times.filter(({ distinct }) => distinct > 2 || times[0].column.length <= 2);
  const labels = telling(profiles, 'identifier', 'category').filter(
    ({ column }) => column.kind === 'text' || column.kind === 'category',
  );
  // A time is the axis of a series, but only one more fact about a list of things.
  const series =
    time && !isKey(time) ? labels.find((label) => !isKey(label) && isKey(time, label)) : undefined;
  const pair = relatedPair(amounts);
  // The rows of a log of events have no one value for each time, but their totals and their subject may be followed.
  const isEvents = time && !series && !isKey(time);
  const isList = !series && labels.some((label) => label.role === 'identifier');
  if (time && amount && (isEvents ? !isList && isSubject(amount) : !(pair && isList))) {
    const by = series && (series.distinct <= MAX_LINES ? series : group);
    return {
      chartType: 'line',
      xField: time.name,
      ...summary(time, ...(by ? [by] : [])),
      ...colored(by),
    };
  }
  const [calendar] = telling(profiles, 'calendar');
  if (calendar && amount && !pair) return { xField: calendar.name, ...summary(calendar) };
  const named = labels.find((label) => label.distinct <= MAX_BARS && isKey(label));
  if (named && amount) return { xField: named.name, yField: amount.name };
  if (pair) {
    const size = amounts.find(
      (one) => one.role === 'count' && !pair.includes(one) && one.column.length <= 500,
    );
    return {
      chartType: 'scatter',
      xField: pair[0].name,
      yField: pair[1].name,
      ...colored(group),
      ...(size && { sizeField: size.name }),
    };
  }
  if (time && isEvents) return { chartType: 'histogram', xField: time.name, ...colored(group) };
  const bars = categories
    .filter(({ distinct }) => distinct <= MAX_BARS)
    .sort((a, b) => b.distinct - a.distinct);
  const parts = bars.slice(1).find((other) => isFew(other));
  if (amount?.role === 'count' && bars[0])
    return { xField: bars[0].name, ...summary(bars[0]), ...colored(parts) };
  const boxes = bars.find(
    ({ distinct, column }) =>
      distinct <= MAX_LINES && column.length >= 5 * distinct && column.length < 200 * distinct,
  );
  if (amount && boxes) return { chartType: 'box', xField: boxes.name, yField: amount.name };
  const [along] = [amount, time].filter(Boolean);
  if (along) return { chartType: 'histogram', xField: along.name };
  const [counted] = [calendar, bars[0], categories[0]].filter(Boolean);
  return counted && { xField: counted.name };
}

/** A chart that suits a table's columns. */
export function chartStep(profiles: readonly Profile[]): Step | undefined {
  const inputs = chartInputs(profiles);
  return inputs && { name: 'chart', type: 'ChartOp', inputs, takes: 'data', gives: 'chart' };
}
