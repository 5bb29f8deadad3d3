import { group, range } from 'd3-array';
import {
  formatCount,
  gapsIn,
  isContinuous,
  nameOfStep,
  NOWHERE,
  OTHER_LABEL,
  regularStep,
  rowCountOf,
  type Reduced,
} from '../../scales';
import type { Column } from '../../table';
import { bandsOf, isCyclic, MAX_BANDS, totalsOf } from './bands';
import { distinctNumbers, Encoder, type Channel, type Measure, type Placed } from './encoding';
import { labelsBeyond, shortValue } from './labels';
import type { Axis, Mark, MarkInputs } from './mark';
import { binnedOf, formatOf, isWithin, measureAxis, valueAxis } from './rulers';
import { formatShare, layoutOf, lengthsOf, stacked } from './stacking';
import { trendOf } from './trend';

export const MAX_POINTS = 2000;
export const USUAL_BINS = 500;
/** A line with no more stops than this has a dot at each. */
const FEW_POINTS = 24;

/** Where along x a line has its points. */
interface Stops {
  readonly channel: Channel;
  readonly axis: Axis;
  /** The codes from left to right. */
  readonly order: readonly number[];
  readonly isBinned: boolean;
  /** A stop stands for a category or a unit of time, so one that a series lacks is always a gap. */
  readonly isComplete: boolean;
  readonly measured: string;
  /** The distance between stops, where the column's own values are evenly spaced. */
  readonly step?: number;
  placeOf(code: number): number | string;
  labelOf(code: number): string;
}

/** A point with no number for its value breaks the line. */
type Point = Reduced & Placed & { low?: number; high?: number };

function stopsOf(encoder: Encoder, column: Column, measure: Measure): Stops {
  const { inputs } = encoder;
  if (!isContinuous(column) || isCyclic(inputs, column)) {
    const channel = bandsOf(encoder, 'x', column, { most: MAX_POINTS });
    const { categories } = channel.dimension;
    const isRanked = inputs.sort === 'ascending' || inputs.sort === 'descending';
    const cells = isRanked
      ? encoder.group([channel], inputs.all).reduce(measure.aggregate, measure.of(inputs.all)).cells
      : [];
    const axis = channel.axis(
      'rows',
      totalsOf(cells, ({ codes }) => categories[codes[2]], measure.isAdditive),
    );
    const labelOf = (code: number): string => categories[code].label;
    const order = axis.categories.map((category) => categories.indexOf(category));
    return {
      channel,
      axis,
      order,
      isBinned: false,
      isComplete: true,
      measured: measure.label,
      placeOf: labelOf,
      labelOf,
    };
  }
  const { unit } = inputs.fits.x;
  const exact = inputs.bins || unit ? undefined : distinctNumbers(column, MAX_POINTS);
  if (!exact) {
    const bins = binnedOf(encoder, 'x', column, inputs.bins || USUAL_BINS);
    const { edges, size, step } = bins.dimension;
    if (!unit)
      encoder.notes.push(
        `Rows are binned into ${formatCount(size)} steps of ${column.name}${step ? `, one for each ${nameOfStep(step)}` : ''}.`,
      );
    return {
      channel: bins,
      axis: { ...bins.axis, domain: [edges[0], edges[size - 1]] },
      order: range(size),
      isBinned: true,
      isComplete: !!unit,
      measured: step && unit ? `${measure.label} per ${unit}` : bins.per(measure),
      placeOf: (code) => edges[code],
      labelOf: bins.label,
    };
  }
  const axis = valueAxis(encoder, 'x', column);
  const places = exact.filter((value) => isWithin(axis, value));
  const codeOf = new Map(places.map((value, code) => [value, code]));
  const code = (source: Column): Int32Array =>
    Int32Array.from(source.numbers(), (value) => codeOf.get(value) ?? NOWHERE);
  const format = formatOf(column);
  return {
    channel: { field: column.name, dimension: { size: places.length, code } },
    axis,
    order: range(places.length),
    isBinned: false,
    isComplete: false,
    measured: measure.label,
    step: regularStep(places),
    placeOf: (at) => places[at],
    labelOf: (at) => format(places[at]),
  };
}

const lineOf = ({ codes }: Reduced): string => `${codes[0]} ${codes[1]}`;
const movedTo = (point: Point, code: number, value: number): Point => ({
  ...point,
  codes: [point.codes[0], point.codes[1], code],
  value,
  count: 0,
  low: NaN,
  high: NaN,
});

/** One line's points from left to right, with a break where its value is missing, or where rows are. */
function withBreaks(
  known: Point[],
  { order, axis, placeOf, isComplete, step }: Stops,
  hasRows: (code: number) => boolean,
): Point[] {
  const byCode = new Map(known.map((point) => [point.codes[2], point]));
  const codes = order.filter((code) => isComplete || byCode.has(code) || hasRows(code));
  const gaps =
    isComplete || axis.type === 'band' ? [] : gapsIn(codes.map(placeOf) as number[], axis, step);
  return codes.flatMap((code, at) => {
    const hole = movedTo(known[0], code, NaN);
    const point = byCode.get(code) ?? hole;
    return gaps[at] ? [hole, point] : point;
  });
}

/** Each line with a point wherever `template` has one. It is 0 where the line has no rows. */
function withZeros(lines: Point[][], template: readonly Point[]): Point[] {
  return lines.flatMap((line) => {
    const byCode = new Map(line.map((point) => [point.codes[2], point]));
    return template.map(({ codes: [, , code], value }) =>
      Number.isNaN(value)
        ? movedTo(line[0], code, NaN)
        : (byCode.get(code) ?? movedTo(line[0], code, 0)),
    );
  });
}

function seriesMark(inputs: MarkInputs, kind: 'Line' | 'Area'): Mark {
  const { data, yField, trend } = inputs;
  const encoder = new Encoder(inputs);
  const x = encoder.column('x');
  const measure = encoder.measure(yField, 'mean');
  const stops = stopsOf(encoder, x, measure);
  const groups = encoder.group([stops.channel]);
  const values = measure.of(data);
  const { cells, used } = groups.reduce(measure.aggregate, values);
  encoder.noteSkipped(used);
  const isCombined = cells.some(({ count }) => count > 1);
  const label = isCombined || !values ? stops.measured : yField;

  // A mean of bins that nobody asked for would hide spikes, so a band shows each bin's range.
  const hasBand =
    kind === 'Line' &&
    stops.isBinned &&
    !stops.isComplete &&
    isCombined &&
    values &&
    inputs.aggregate === 'auto';
  const [lows, highs] = hasBand
    ? (['min', 'max'] as const).map((end) => groups.reduce(end, values).cells)
    : [];
  if (hasBand) encoder.notes.push('The band shows the least and greatest value in each.');
  const known = cells.map((cell, at): Point => ({
    ...cell,
    ...encoder.place(cell.codes),
    low: lows?.[at].value,
    high: highs?.[at].value,
  }));

  // Each area is a part of the whole unless it is set apart, whatever its aggregate.
  const layout =
    kind === 'Line' ? 'grouped' : layoutOf(encoder, { ...measure, isAdditive: true }, 'y');
  const isStack = layout !== 'grouped' && !!encoder.series;
  const rows = values && used < rowCountOf(data) ? groups.counts() : undefined;
  const size = stops.order.length;
  const facets = encoder.facets?.dimension.size ?? 1;
  const joined = [...group(known, ({ codes }) => codes[1]).values()].flatMap((inFacet) => {
    const lines = [...group(inFacet, lineOf).values()];
    const hasRows =
      (some: Point[][]) =>
      (code: number): boolean =>
        some.some(([{ codes }]) => !!rows?.[(codes[0] * facets + codes[1]) * size + code]);
    // No rows is a count of 0, and a stack needs every series at every stop.
    if (!values && (stops.isBinned || stops.isComplete))
      return withZeros(
        lines,
        stops.order.map((code) => movedTo(inFacet[0], code, 0)),
      );
    if (!values || isStack) return withZeros(lines, withBreaks(inFacet, stops, hasRows(lines)));
    return lines.flatMap((line) => withBreaks(line, stops, hasRows([line])));
  });
  if (isStack && !measure.isAdditive && encoder.series?.all.at(-1)?.label === OTHER_LABEL)
    encoder.notes.push(
      `${OTHER_LABEL} is the ${measure.aggregate} of its rows, so the stack is not a total.`,
    );
  const zeros = joined.filter(({ count, value }) => count === 0 && value === 0).length;
  if (values && zeros > 0)
    encoder.notes.push(
      `Where a series has no value, it is stacked as 0: at ${formatCount(zeros)} of ${formatCount(joined.length)} points.`,
    );
  const points = stacked(joined, layout, isStack).map((point) => ({
    ...point,
    x: stops.placeOf(point.codes[2]),
  }));
  type Drawn = (typeof points)[number];
  const real = points.filter(({ to }) => Number.isFinite(to));
  const joins = (a: Drawn, b?: Drawn): boolean =>
    !!b && lineOf(a) === lineOf(b) && Number.isFinite(b.to);
  // A line of one point has no length to be seen by.
  const alone = points.filter(
    (point, at) =>
      Number.isFinite(point.to) && !joins(point, points[at - 1]) && !joins(point, points[at + 1]),
  );

  const hasLabels = inputs.labels === 'all';
  const y = measureAxis(
    encoder,
    'y',
    real.flatMap(({ to, low = to, high = to }) => (hasBand ? [low, high] : to)),
    { ...lengthsOf(label, layout), shape: 'point', fromZero: kind === 'Area', hasLabels },
  );
  const wantsTrend = kind === 'Line' && (trend === 'linear' || trend === 'smooth');
  if (wantsTrend && stops.axis.type === 'band')
    throw new Error(
      `A trend needs numbers or times on x, but "${x.name}" is drawn as categories. Set "trend" to none.`,
    );
  const cloud = () => ({
    xs: real.map((point) => Number(point.x)),
    ys: real.map(({ value }) => value),
    keys: real.map(({ codes }) => codes[0] * facets + codes[1]),
  });
  const drawTrend =
    wantsTrend && stops.axis.type !== 'band'
      ? trendOf(encoder, trend, cloud(), { x: stops.axis, y })
      : undefined;
  const title = (point: Drawn): string =>
    encoder.tip(point, {
      [x.name]: stops.labelOf(point.codes[2]),
      [label]: point.value,
      ...(layout === 'percent' && { share: formatShare(point.to - point.from) }),
    });
  const text = ({ from, to, value }: Drawn): string =>
    layout === 'percent' ? formatShare(to - from) : shortValue(value);
  return {
    ...encoder.common(),
    description: `${kind} chart of ${label} by ${x.name}`,
    x:
      stops.axis.type === 'band'
        ? { ...stops.axis, isSequence: stops.axis.isSequence || size > MAX_BANDS }
        : { ...stops.axis, inset: hasLabels ? 14 : 0 },
    y,
    draw(plot, isPicked, { base = 0, bands } = {}) {
      const ranks = new Map<unknown, number>(bands?.map(({ label }, at) => [label, at]));
      const along = { x: 'x', z: lineOf, sort: bands && ((point: Drawn) => ranks.get(point.x)) };
      const filled = (opacity: number) => ({
        ...along,
        ...encoder.style('fill', isPicked, () => opacity),
      });
      const stroked = { ...along, ...encoder.style('stroke', isPicked) };
      const area = { y1: ({ from }: Drawn) => from || base, y2: 'to' };
      return [
        ...(kind === 'Area'
          ? [
              plot.areaY(points, {
                ...filled(isStack || !encoder.series ? 0.85 : 0.4),
                ...area,
                title,
                tip: 'x',
              }),
              plot.ruleX(alone, { ...stroked, ...area, strokeWidth: 3 }),
              plot.ruleY([base], { clip: encoder.clips }),
            ]
          : [
              hasBand ? plot.areaY(points, { ...filled(0.2), y1: 'low', y2: 'high' }) : null,
              plot.line(points, {
                ...stroked,
                y: 'to',
                strokeWidth: size > 400 ? 1.1 : 1.75,
                title,
                tip: encoder.series ? 'xy' : 'x',
              }),
              plot.dot(size <= FEW_POINTS ? real : alone, {
                ...filled(1),
                y: 'to',
                r: size > 400 ? 1.5 : 2.5,
              }),
            ]),
        ...(drawTrend?.(plot, isPicked) ?? []),
        ...(hasLabels
          ? labelsBeyond(plot, real, false, { ...encoder.frame, x: 'x', y: 'to', text })
          : []),
      ];
    },
  };
}

export const lineMark = (inputs: MarkInputs): Mark => seriesMark(inputs, 'Line');
export const areaMark = (inputs: MarkInputs): Mark => seriesMark(inputs, 'Area');
