// Fits the axes of a chart's marks into the room that there is, as options for Plot.
import { axisX, axisY, type Markish, type ScaleOptions } from '@observablehq/plot';
import type { Axis, BandAxis, RulerAxis } from '../../operators/marks';
import { calendarRanks, rulerOf } from '../../scales';
import { fitted, LINE_HEIGHT, widthOf, wrapped } from './text';

/** From the axis to its ticks' labels. */
const TICK_ROOM = 10;
const LABEL_GAP = 6;
const MAX_SLANTED_WIDTH = 130;
/** The room for values that are written past the ends of shapes. */
const VALUE_ROOM = { x: 40, y: 16 };

export interface FittedAxis {
  readonly options: ScaleOptions;
  /** How far its ticks' labels reach from the axis. */
  readonly depth: number;
  /** Where bars start on it. */
  readonly base?: number;
  /** In place of the axis that Plot would make, which leaves out some labels of a log scale. */
  readonly mark?: Markish;
}

/** One axis that covers those of all the marks. They are of one type. */
export function merged(axes: readonly Axis[], label: string): Axis {
  const named = label || [...new Set(axes.map((axis) => axis.label))].join(', ');
  const [first] = axes;
  if (first.type === 'band') {
    const all = axes.flatMap((axis) => (axis.type === 'band' ? axis.categories : []));
    return {
      ...first,
      label: named,
      categories: [...new Map(all.map((one) => [one.label, one])).values()],
    };
  }
  const rulers = axes as readonly RulerAxis[];
  const ends = rulers.flatMap(({ domain }) => domain);
  const isAlike = rulers.every(({ unit }) => unit === first.unit);
  return {
    ...first,
    label: named,
    domain: [Math.min(...ends), Math.max(...ends)],
    unit: isAlike ? first.unit : first.type === 'utc' ? 'time' : 'number',
    least: Math.min(...rulers.map(({ least = Infinity }) => least)),
    inset: Math.max(...rulers.map(({ inset = 0 }) => inset)),
    fromZero: rulers.some(({ fromZero }) => fromZero),
    isRounded: rulers.some(({ isRounded }) => isRounded),
    hasLabels: rulers.some(({ hasLabels }) => hasLabels),
  };
}

export function fitRuler(axis: RulerAxis, side: 'x' | 'y', length: number): FittedAxis {
  const { inset = 0, hasLabels, domain: values } = axis;
  const room = hasLabels ? VALUE_ROOM[side] : 0;
  const [low, high] = [values[0] < 0 ? room : 0, values[1] >= 0 ? room : 0].map(
    (more) => inset + more,
  );
  const { type, constant, domain, ticks } = rulerOf(axis, {
    length: length - low - high,
    spacing: side === 'x' ? 75 : 38,
    sizeOf: (label) =>
      side === 'x' ? widthOf(label) + 10 : (LINE_HEIGHT + 1) * label.split('\n').length,
  });
  const places = ticks.map(({ value }) => value);
  const named = { text: (_: number, at: number) => ticks[at].label, label: null };
  const sizes = ticks.map(({ label }) =>
    side === 'y' ? widthOf(label) : label.split('\n').length * LINE_HEIGHT,
  );
  return {
    options: {
      // Times are drawn as their numbers, since the ticks already follow their zone.
      type,
      domain,
      ...(type === 'symlog' && { constant }),
      ...(side === 'x'
        ? { insetLeft: low, insetRight: high }
        : { insetBottom: low, insetTop: high }),
      ticks: places,
    },
    mark: side === 'x' ? axisX(places, named) : axisY(places, named),
    depth: Math.max(LINE_HEIGHT, ...sizes) + TICK_ROOM,
    base: type === 'log' ? domain[0] : 0,
  };
}

const labelsOf = ({ categories }: BandAxis): string[] => categories.map(({ label }) => label);

function bandOptions(axis: BandAxis, texts: readonly string[], every = 1): ScaleOptions {
  const domain = labelsOf(axis);
  const shown = new Map(domain.map((label, at) => [label, texts[at]]));
  return {
    type: 'band',
    domain,
    // Whole pixels would leave much of the width empty where bands are narrow.
    round: domain.length < 20,
    ticks: domain.filter((_, at) => at % every === 0),
    tickFormat: (label: string) => shown.get(label),
  };
}

/** Labels that stand level under their bands, on up to two lines. Undefined if they do not fit. */
export function levelLabels(axis: BandAxis, length: number): string[] | undefined {
  const room = length / axis.categories.length - LABEL_GAP;
  const texts = labelsOf(axis).map((label) => wrapped(label, room));
  const fits = texts.every(
    (lines) => lines.length <= 2 && lines.every((line) => widthOf(line) <= room),
  );
  if (fits) return texts.map((lines) => lines.join('\n'));
  if (!calendarRanks(axis.categories.map(({ cell }) => cell ?? null))) return undefined;
  // Months and weekdays read best from left to right, and their first letters are enough.
  return [3, 4]
    .map((letters) =>
      labelsOf(axis).map((label) => label.replace(/^\p{L}+/u, (name) => name.slice(0, letters))),
    )
    .find(
      (short) =>
        new Set(short).size === short.length && short.every((text) => widthOf(text) <= room),
    );
}

export function fitBandsAcross(axis: BandAxis, length: number): FittedAxis & { overhang?: number } {
  const step = length / axis.categories.length;
  const level = levelLabels(axis, length);
  if (level) {
    const lines = level.some((text) => text.includes('\n')) ? 2 : 1;
    return { options: bandOptions(axis, level), depth: lines * LINE_HEIGHT + TICK_ROOM };
  }
  const texts = fitted(labelsOf(axis), MAX_SLANTED_WIDTH);
  const widest = Math.max(...texts.map((text) => widthOf(text)));
  if (axis.isSequence) {
    const every = Math.ceil((widest + 2 * LABEL_GAP) / step);
    return { options: bandOptions(axis, texts, every), depth: LINE_HEIGHT + TICK_ROOM };
  }
  const isUpright = step < 18;
  return {
    options: {
      ...bandOptions(axis, texts, Math.ceil(10 / step)),
      tickRotate: isUpright ? -90 : -40,
    },
    depth: widest * (isUpright ? 1 : 0.65) + TICK_ROOM + 8,
    overhang: isUpright
      ? 0
      : Math.max(...texts.map((text, at) => widthOf(text) * 0.77 - (at + 0.5) * step)),
  };
}

export function fitBandsDown(axis: BandAxis, length: number, most: number): FittedAxis {
  const step = length / axis.categories.length;
  const single = fitted(labelsOf(axis), most);
  const double = labelsOf(axis).map((label) => wrapped(label, most));
  const wraps =
    step >= 2 * LINE_HEIGHT &&
    double.every((lines) => lines.length <= 2 && widthOf(lines.join('\n')) <= most);
  const texts = wraps ? double.map((lines) => lines.join('\n')) : single;
  return {
    options: bandOptions(axis, texts),
    depth: Math.max(0, ...texts.map((text) => widthOf(text))) + TICK_ROOM,
  };
}

export const fitFacets = (axis: BandAxis, length: number): ScaleOptions => ({
  ...bandOptions(axis, fitted(labelsOf(axis), length / axis.categories.length - LABEL_GAP)),
  label: null,
  axis: 'top',
});
