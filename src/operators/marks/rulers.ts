// The sides of a chart that have numbers or times: a column's own values, its bins, or the lengths of shapes.
import {
  binsOf,
  countOf,
  extentOf,
  formatIn,
  holdsDays,
  isTemporal,
  nameOfStep,
  NOWHERE,
  requireNumeric,
  unitOf,
  type Bins,
  type Reduced,
  type Span,
} from '../../scales';
import type { Column } from '../../table';
import { finiteExtent } from '../../table/relational/bin';
import { zoneOf } from '../../table/zones';
import { labelOf } from './bands';
import type { Channel, Encoder, Measure } from './encoding';
import { limitsOf } from './fit';
import type { RulerAxis, Side } from './mark';

export const formatOf = (column: Column): ((value: number) => string) =>
  formatIn(column, unitOf(column) === 'year');

export const isLimited = ({ limits }: Pick<Span, 'limits'>): boolean =>
  !!limits?.some((end) => end !== undefined);

export const isWithin = ({ limits = [] }: Span, value: number): boolean =>
  value >= (limits[0] ?? -Number.MAX_VALUE) && value <= (limits[1] ?? Number.MAX_VALUE);

/** The scale that was asked for. On a log scale, zeros and negative values keep a place. */
function scaleOf(
  encoder: Encoder,
  side: Side,
  label: string,
  values: () => ArrayLike<number>,
): Pick<Span, 'transform' | 'least'> {
  const { fits, [`${side}Scale` as const]: asked } = encoder.inputs;
  if (asked !== 'log' && !fits[side].isLog)
    return { transform: asked === 'sqrt' ? asked : 'linear' };
  const numbers = values();
  let [least, isPositive] = [Infinity, true];
  for (let at = 0; at < numbers.length; at++) {
    if (numbers[at] <= 0) isPositive = false;
    if (numbers[at] && Math.abs(numbers[at]) < least) least = Math.abs(numbers[at]);
  }
  if (!isPositive)
    encoder.notes.push(`The log scale of ${label} is linear near 0, to show values of 0 or less.`);
  return { transform: 'log', least: least < Infinity ? least : 1 };
}

function axisOf({ inputs }: Encoder, side: Side, column: Column): RulerAxis {
  const isTime = isTemporal(column);
  const limits = limitsOf(inputs, side, isTime ? column : undefined);
  return {
    type: isTime ? 'utc' : 'linear',
    label: labelOf(column),
    column: column.name,
    domain: extentOf(column),
    unit: isTime && holdsDays(column) ? 'day' : unitOf(column),
    zone: zoneOf(column),
    limits,
    extent: isLimited({ limits }) ? undefined : extentOf(column),
  };
}

/** An axis on which shapes lie at a column's own values. With `drops`, the caller leaves out the rows beyond it. */
export function valueAxis(encoder: Encoder, side: Side, column: Column, drops = true): RulerAxis {
  const axis = axisOf(encoder, side, column);
  if (drops && isLimited(axis))
    encoder.ranges.set(column.name, (table) => {
      const values = table.column(column.name).numbers();
      return (row) => Number.isFinite(values[row]) && !isWithin(axis, values[row]);
    });
  if (isTemporal(column)) return axis;
  return { ...axis, ...scaleOf(encoder, side, column.name, () => column.numbers()) };
}

/** Says how many shapes an end that the user chose cuts off. */
export function noteCut(encoder: Encoder, axis: RulerAxis, ends: readonly number[], shape: string) {
  const cut = ends.filter((end) => Number.isFinite(end) && !isWithin(axis, end)).length;
  const starts = axis.fromZero && axis.transform !== 'log' && !isWithin(axis, 0);
  encoder.clips ||= isLimited(axis);
  if (cut > 0) encoder.notes.push(`Cut off by the axis of ${axis.label}: ${countOf(cut, shape)}.`);
  if (starts) encoder.notes.push(`The axis of ${axis.label} does not start at 0.`);
}

/** An axis for an aggregate. `ends` are where its shapes reach to. */
export function measureAxis(
  encoder: Encoder,
  side: Side,
  ends: readonly number[],
  {
    shape,
    ...given
  }: Pick<RulerAxis, 'label' | 'fromZero' | 'hasLabels' | 'unit'> & { shape: string },
): RulerAxis {
  const axis: RulerAxis = {
    type: 'linear',
    domain: finiteExtent(ends) ?? [0, 1],
    isRounded: true,
    limits: limitsOf(encoder.inputs, side),
    ...scaleOf(encoder, side, given.label, () => ends),
    ...given,
    unit: given.unit ?? (ends.every((end) => !(end % 1)) ? 'whole' : 'number'),
  };
  noteCut(encoder, axis, ends, shape);
  return axis;
}

export interface Binned extends Channel<Bins> {
  readonly axis: RulerAxis;
  /** Where bins are drawn. One that holds a single whole number is centred on it. */
  readonly places: readonly number[];
  /** Each bin holds one whole number. */
  readonly isSingle: boolean;
  isTail(code: number): boolean;
  label(code: number): string;
  /** A measure's label, which for a count or a sum over times says of how long. */
  per(measure: Measure): string;
  /** Says what the bins at the ends gather. `at` is this side's place in the cells' codes. */
  noteTails(cells: readonly Reduced[], at: number, names: readonly [string, string]): void;
}

export function binnedOf(encoder: Encoder, side: Side, column: Column, count: number): Binned {
  const fit = encoder.inputs.fits[side];
  const field = requireNumeric(column, 'This axis').name;
  const dimension = binsOf(column, count, fit);
  const { edges, size, step } = dimension;
  const plain = axisOf(encoder, side, column);
  const isWhole = plain.unit === 'whole' || plain.unit === 'year';
  const isSingle =
    isWhole && !fit.isLog && edges[1] - edges[0] === 1 && edges[size] !== plain.domain[1];
  const places = isSingle ? edges.map((edge) => edge - 0.5) : edges;
  const tails = dimension.tails.map((isTail, end) =>
    isTail ? { edge: edges[end ? size - 1 : 1], reach: plain.domain[end] } : undefined,
  );
  if (isLimited(plain))
    encoder.ranges.set(field, (table) => {
      const [values, codes] = [table.column(field).numbers(), dimension.code(table.column(field))];
      return (row) => codes[row] === NOWHERE && Number.isFinite(values[row]);
    });
  const format = formatOf(column);
  const label = (code: number): string => {
    const [below, above] = tails;
    if (below && code === 0) return `${format(below.reach)} to under ${format(below.edge)}`;
    if (above && code === size - 1) return `${format(above.edge)} to ${format(above.reach)}`;
    return isSingle ? format(edges[code]) : `${format(edges[code])} to ${format(edges[code + 1])}`;
  };
  // One bar would fill the chart.
  const margin = size === 1 && !fit.isLog ? 2 * (edges[1] - edges[0]) : 0;
  const isRoot = !step && encoder.inputs[`${side}Scale`] === 'sqrt';
  return {
    field,
    dimension,
    places,
    isSingle,
    label,
    axis: {
      ...plain,
      domain: [places[0] - margin, places[size] + margin],
      transform: fit.isLog ? 'log' : isRoot ? 'sqrt' : 'linear',
      limits: [],
      tails: tails.map((tail, end) => tail && { ...tail, place: places[end ? size - 1 : 1] }),
    },
    isTail: (code) => !!((code === 0 && tails[0]) || (code === size - 1 && tails[1])),
    per: (measure) =>
      step && measure.isAdditive ? `${measure.label} per ${nameOfStep(step)}` : measure.label,
    noteTails(cells, at, names) {
      [0, size - 1].forEach((code, end) => {
        const rows = cells.reduce(
          (sum, cell) => sum + (cell.codes[at] === code ? cell.count : 0),
          0,
        );
        if (tails[end] && rows > 0)
          encoder.notes.push(
            `The ${names[end]} gathers ${countOf(rows, 'row')} with ${field} from ${label(code)}.`,
          );
      });
    },
  };
}
