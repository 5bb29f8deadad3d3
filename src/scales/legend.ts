import { linearTicks, labelsFor, logTicks, shareIn, type Transform } from './ticks';
import type { Spread } from './spread';
import { stepNear, timeEdges } from './times';

const RAMP_STOPS = 65;
const MAX_TICKS = 6;
/** About as many characters as fit under a ramp, with gaps between the labels. */
const RAMP_CHARACTERS = 32;

export interface Swatch {
  readonly label: string;
  readonly color: string;
}

/** What the colours or sizes of a picture stand for. Maps and charts draw it in their own ways. */
export type Legend = {
  readonly title: string;
  /** The colour of rows with no value, if there are any. */
  readonly missing?: string;
} & (
  | {
      readonly kind: 'ramp';
      /** Evenly spaced, from the low end. */
      readonly colors: readonly string[];
      /** Each lies at a share of the ramp's length. */
      readonly ticks: readonly { at: number; label: string }[];
      /** The two ends, for a description in words. */
      readonly ends: readonly string[];
    }
  | {
      readonly kind: 'swatches';
      readonly entries: readonly Swatch[];
      /** Says what is not among the entries. */
      readonly footnote?: string;
    }
  | {
      readonly kind: 'sizes';
      /** A `radius` or `width` is in pixels. A `height` is only in proportion. */
      readonly shape: 'radius' | 'width' | 'height';
      readonly entries: readonly { label: string; size: number }[];
    }
);

export interface RampOptions {
  readonly transform?: Transform;
  readonly unit?: Spread['unit'];
  /** Whether some values lie below the domain, and whether some lie above it. */
  readonly beyond?: readonly [boolean, boolean];
  /** Words in place of the domain's numbers, for colours that only compare. */
  readonly words?: readonly [string, string];
}

const timeTicks = (low: number, high: number, count: number): number[] =>
  timeEdges(low, high, stepNear((high - low) / (count - 1))).filter(
    (edge) => edge >= low && edge <= high,
  );

function ticksOf(domain: readonly number[], { transform = 'linear', unit, beyond }: RampOptions) {
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const shareOf = shareIn(transform, domain);
  const cut = [low, high].filter((_, end) => beyond?.[end]);
  for (let count = MAX_TICKS; ; count--) {
    const round =
      unit === 'time'
        ? timeTicks(low, high, count)
        : transform === 'log'
          ? logTicks(low, high, count)
          : linearTicks(low, high, count, unit === 'whole' || unit === 'year');
    const isClear = (tick: number): boolean =>
      cut.every((end) => Math.abs(shareOf(end) - shareOf(tick)) > 0.2);
    const all = [...round.filter(isClear), ...cut].sort((a, b) => a - b);
    const values = all.length < 2 ? [...new Set([low, high])] : all;
    const ticks = labelsFor(values, unit).map((label, at) => ({
      at: shareOf(values[at]),
      label: (cut.includes(values[at]) ? (values[at] === low ? '≤' : '≥') : '') + label,
    }));
    const fits = ticks.slice(1).every(({ at, label }, before) => {
      const room = Math.abs(at - ticks[before].at) * RAMP_CHARACTERS;
      return room >= (label.length + ticks[before].label.length) / 2 + 1;
    });
    if (fits || count <= 2) return ticks;
  }
}

export function rampLegend(
  title: string,
  ramp: (share: number) => string,
  domain: readonly number[],
  options: RampOptions = {},
): Legend {
  const { words, unit } = options;
  return {
    kind: 'ramp',
    title,
    colors: Array.from({ length: RAMP_STOPS }, (_, stop) => ramp(stop / (RAMP_STOPS - 1))),
    ticks: words?.map((label, at) => ({ at, label })) ?? ticksOf(domain, options),
    ends: words ?? labelsFor(domain, unit),
  };
}

export function describeLegend(legend: Legend): string {
  if (legend.kind === 'ramp')
    return `Colour shows ${legend.title} from ${legend.ends.join(' to ')}.`;
  const labels = legend.entries.map(({ label }) => label);
  if (legend.kind === 'swatches' && legend.footnote) labels.push(legend.footnote);
  const channel =
    legend.kind === 'swatches'
      ? 'Colour'
      : { radius: 'Size', width: 'Width', height: 'Height' }[legend.shape];
  return `${channel} shows ${legend.title} (${labels.join(', ')}).`;
}
