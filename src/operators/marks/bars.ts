import { hasWord, isContinuous, isTemporal, type Fit, type Reduced } from '../../scales';
import type { Column, Table } from '../../table';
import { bandsOf, isCyclic, MAX_BANDS, totalsOf } from './bands';
import {
  distinctNumbers,
  Encoder,
  fading,
  type Channel,
  type Measure,
  type Placed,
} from './encoding';
import { labelsBeyond, labelsWithin, shortValue } from './labels';
import type { Mark, MarkInputs, Plot, Side } from './mark';
import { binnedOf, measureAxis } from './rulers';
import { formatShare, layoutOf, lengthsOf, sideBySide, stacked } from './stacking';

/** Bars that are too many for one band each are binned finely, so that years and days may keep their own. */
const FINE_BINS = 160;
const MAX_AUTO_LABELS = 30;
/** A part of a stack that is thinner than this share of the axis has no room for its label. */
const LEAST_LABELLED = 0.055;
const TAIL_OPACITY = 0.5;
/** How the unfiltered table is drawn behind the filtered one. */
const BACKDROP = { fill: 'currentColor', fillOpacity: 0.13 };

/** A skewed column needs more bins to show its peak. */
export const histogramBins = (asked: number, { window, isLog }: Fit): number =>
  asked || (window || isLog ? 40 : 24);

type Bar = Reduced & Placed & { from: number; to: number };

/** What bars on bands and bars on bins have in common. */
function barsOf(
  encoder: Encoder,
  channel: Channel,
  measure: Measure,
  combined: string,
  lengthOn: Side,
) {
  const { hasBackdrop, labels, color } = encoder.inputs;
  const layout = layoutOf(encoder, measure, lengthOn);
  const isSplit = !!encoder.series && encoder.series.field !== channel.field;
  const bars: Bar[] = stacked(encoder.reduce([channel], measure), layout, isSplit);
  // The whole is worth drawing behind the part only where the part is a share of it.
  const backdrop =
    hasBackdrop && measure.isAdditive && layout !== 'percent'
      ? stacked(encoder.reduceAll(channel, measure), layout, isSplit)
      : [];
  const isCombined =
    measure.aggregate === 'count' || [...bars, ...backdrop].some(({ count }) => count > 1);
  const label = isCombined ? combined : encoder.inputs[`${lengthOn}Field`];
  const isStack = isSplit && layout !== 'grouped';
  if (isStack && !measure.isAdditive)
    encoder.notes.push(`Each part of a bar is the ${measure.aggregate} of its own rows.`);
  const isFew = !isStack && bars.length <= MAX_AUTO_LABELS && !('edges' in channel.dimension);
  const hasLabels = labels === 'all' || (labels === 'auto' && isFew);
  const ends = [...bars, ...backdrop].map(({ to }) => to);
  const lengths = measureAxis(encoder, lengthOn, ends, {
    ...lengthsOf(label, layout),
    shape: 'bar',
    fromZero: true,
    hasLabels: hasLabels && !isStack,
  });
  const shareOf = ({ from, to }: Bar): string => formatShare(to - from);
  const text = (bar: Bar): string => (layout === 'percent' ? shareOf(bar) : shortValue(bar.value));
  const reach = Math.max(0, lengths.domain[1]) - Math.min(0, lengths.domain[0]);
  return {
    bars,
    backdrop,
    lengths,
    /** How many series stand side by side. */
    slots: layout === 'grouped' ? (encoder.series?.all.length ?? 1) : 1,
    tip: (bar: Bar, place: string): string =>
      encoder.tip(bar, {
        [channel.field]: place,
        [label]: bar.value,
        ...(layout === 'percent' && { share: shareOf(bar) }),
      }),
    along: (side: Side, base: number) => ({
      [`${side}1`]: ({ from }: Bar) => from || base,
      [`${side}2`]: 'to',
    }),
    labels(plot: Plot, side: Side, across: object) {
      if (!hasLabels) return [];
      const options = { ...encoder.frame, ...across, text };
      if (!isStack) return labelsBeyond(plot, bars, side === 'x', { ...options, [side]: 'to' });
      const roomy = bars.filter(({ from, to }) => Math.abs(to - from) > reach * LEAST_LABELLED);
      const middle = ({ from, to }: Bar): number => (from + to) / 2;
      return [
        labelsWithin(plot, roomy, (bar) => bar.series?.color ?? color, {
          ...options,
          [side]: middle,
        }),
      ];
    },
  };
}

export function histogramMark(inputs: MarkInputs, { forBars = false } = {}): Mark {
  const encoder = new Encoder(inputs);
  const column = encoder.column('x');
  if ((!isContinuous(column) && column.kind !== 'null') || isCyclic(inputs, column))
    return barMark(inputs);
  const isFine = forBars && !inputs.bins && (isTemporal(column) || column.kind === 'integer');
  const bins = binnedOf(
    encoder,
    'x',
    column,
    isFine ? FINE_BINS : histogramBins(inputs.bins, inputs.fits.x),
  );
  const measure = encoder.measure(inputs.yField, 'sum');
  if (forBars && !bins.isSingle && !inputs.fits.x.unit)
    encoder.notes.push(`Each bar covers a range of ${column.name}, such as ${bins.label(0)}.`);
  const { bars, backdrop, lengths, slots, ...parts } = barsOf(
    encoder,
    bins,
    measure,
    bins.per(measure),
    'y',
  );
  bins.noteTails(bars, 2, ['first bar', 'last bar']);
  const at =
    (share: number) =>
    ({ codes: [series, , code] }: Bar): number => {
      const [left, right] = [bins.places[code], bins.places[code + 1]];
      return left + (right - left) * (slots > 1 ? 0.1 + (0.8 * (series + share)) / slots : share);
    };
  const gap = bins.dimension.size * slots > 100 ? 0 : 0.5;
  return {
    ...encoder.common(),
    description: `Histogram of ${column.name}`,
    x: bins.axis,
    y: lengths,
    draw(plot, isPicked, { base = 0 } = {}) {
      const shape = {
        ...encoder.style<Bar>('fill', isPicked, ({ codes }) =>
          bins.isTail(codes[2]) ? TAIL_OPACITY : 1,
        ),
        ...parts.along('y', base),
        x1: at(0),
        x2: at(1),
        insetLeft: gap,
        insetRight: gap,
        // One row among a million must still show above the axis.
        insetTop: measure.aggregate === 'count' ? -1 : 0,
      };
      const title = (bar: Bar): string => parts.tip(bar, bins.label(bar.codes[2]));
      return [
        plot.ruleY([base], { clip: encoder.clips, dy: 0.5 }),
        plot.rect(backdrop, { ...shape, ...BACKDROP }),
        plot.rect(bars, { ...shape, title, tip: 'x' }),
        ...parts.labels(plot, 'y', { x: at(0.5) }),
      ];
    },
  };
}

/** Bars stand up, unless the categories are on y and the numbers, if any, on x. */
export const liesDown = (
  table: Table,
  { xField, yField }: Pick<MarkInputs, 'xField' | 'yField'>,
): boolean =>
  yField !== '' &&
  !isContinuous(table.column(yField)) &&
  (xField === '' || isContinuous(table.column(xField)));

/** Whether bars of numbers or times go on an axis of their own kind, and not each in a band. */
function needsBins(inputs: MarkInputs, column: Column): boolean {
  if (!isContinuous(column) || isCyclic(inputs, column)) return false;
  if (inputs.fits.x.unit || inputs.fits.x.window) return true;
  const isRanked = inputs.sort !== 'auto' && inputs.sort !== 'label';
  return (
    !isRanked && !hasWord(column.name, /^(id|code|zip|no)$/) && !distinctNumbers(column, MAX_BANDS)
  );
}

export function barMark(inputs: MarkInputs): Mark {
  const encoder = new Encoder(inputs);
  const lies = liesDown(inputs.all, inputs);
  const [bandOn, lengthOn] = lies ? (['y', 'x'] as const) : (['x', 'y'] as const);
  const column = encoder.column(bandOn);
  if (!lies && needsBins(inputs, column)) return histogramMark(inputs, { forBars: true });
  const measure = encoder.measure(inputs[`${lengthOn}Field`], 'sum');
  const bands = bandsOf(encoder, bandOn, column, { measure });
  const { bars, backdrop, lengths, slots, ...parts } = barsOf(
    encoder,
    bands,
    measure,
    measure.label,
    lengthOn,
  );
  const categoryOf = ({ codes }: Bar) => bands.dimension.categories[codes[2]];
  const totals = totalsOf(backdrop.length > 0 ? backdrop : bars, categoryOf, measure.isAdditive);
  const axis = bands.axis('descending', totals);
  return {
    ...encoder.common(),
    description: `Bar chart of ${measure.label} by ${bands.field}`,
    x: lies ? lengths : axis,
    y: lies ? axis : lengths,
    canTurn: !lies,
    slots,
    draw(plot, isPicked, { base = 0, isTurned } = {}) {
      const [across, along] = lies || isTurned ? (['y', 'x'] as const) : (['x', 'y'] as const);
      const [bar, rule] = along === 'x' ? [plot.barX, plot.ruleX] : [plot.barY, plot.ruleY];
      const band = {
        [across]: (one: Bar) => categoryOf(one).label,
        ...(slots > 1 && sideBySide(across, slots)),
      };
      const shape = {
        ...band,
        ...parts.along(along, base),
        ...encoder.style<Bar>('fill', isPicked, (one) =>
          fading(isPicked(bands.field, categoryOf(one).cell)),
        ),
      };
      const title = (one: Bar): string => parts.tip(one, categoryOf(one).label);
      return [
        bar(backdrop, { ...shape, ...BACKDROP }),
        bar(bars, { ...shape, title, tip: across }),
        rule([base], { clip: encoder.clips }),
        ...parts.labels(plot, along, band),
      ];
    },
  };
}
