import { bisectRight } from 'd3-array';
import { classLabels, classOf, equalBreaks, quantileBreaks, skewedBreaks } from './classes';
import { hasWord } from './columns';
import { rampLegend, type Legend } from './legend';
import { MISSING_COLOR, rampOf, type SmoothScheme } from './schemes';
import { bulkOf, quantileOf, type Spread } from './spread';
import { roundestIn, shareIn, type Transform } from './ticks';

export const COLOR_SCALES = [
  'linear',
  'sqrt',
  'log',
  'diverging',
  'quantile',
  'quantize',
  'threshold',
  'categorical',
] as const;
export const MAX_CLASSES = 12;
const USUAL_CLASSES = 7;
/** A ramp is drawn in this many colours. */
export const RAMP_STEPS = 256;
/** Outliers keep their own colours until they would take this share of a ramp. */
const OUTLIERS_SHARE = 0.25;

const RED_WHEN_HIGH = /^(temp|temperature|tmin|tmax|tavg|sst|anomaly|warming|delay)$/;

/** What the user chose. The rest follows from the values. */
export interface ColorOptions {
  readonly scale?: (typeof COLOR_SCALES)[number];
  readonly scheme?: SmoothScheme;
  readonly reverse?: boolean;
  readonly domain?: readonly [number, number];
  readonly classes?: number;
  readonly breaks?: readonly number[];
}

export interface NumberColors {
  readonly colors: readonly string[];
  /** The place in `colors` of a finite number. */
  indexOf(value: number): number;
  colorOf(value: number): string;
  /** The domain of a linear ramp, by which a loop over many rows can spare `indexOf`. */
  readonly linear?: readonly number[];
  readonly legend: Legend;
}

type Plan =
  | { transform: Transform; domain: readonly number[]; isDiverging?: boolean }
  | { breaks: readonly number[] };

/** The ends of a ramp: the values' own, or round numbers where outliers would take too much of it. */
function withoutOutliers({ sorted, min, max }: Spread, transform: 'linear' | 'log'): number[] {
  const [low, high] =
    transform === 'log' ? bulkOf(sorted.map(Math.log)).map(Math.exp) : bulkOf(sorted);
  if (!(low < high)) return [min, max];
  const margin = transform === 'log' ? [low / 2, high] : [(high - low) / 5, (high - low) / 5];
  const cut = [
    -roundestIn(-low - margin[0] / 1e6, -low + margin[0]),
    roundestIn(high - margin[1] / 1e6, high + margin[1]),
  ];
  const isCut = (end: number): boolean => {
    const share = shareIn(transform, end ? [low, max] : [min, high])(cut[end]);
    return (end ? 1 - share : share) > OUTLIERS_SHARE;
  };
  return [isCut(0) ? cut[0] : min, isCut(1) ? cut[1] : max];
}

function aroundZero([low, high]: readonly number[]): Plan {
  const reach = Math.max(Math.abs(low), Math.abs(high));
  return { transform: 'linear', domain: [-reach, reach], isDiverging: true };
}

function fittingPlan(spread: Spread): Plan {
  const { sorted, min, max, unit } = spread;
  if (unit === 'time' || !(min < max) || sorted.length === 0)
    return { transform: 'linear', domain: [min, max] };
  const [low, high] = withoutOutliers(spread, 'linear');
  const isSplit = quantileOf(sorted, 0.15) < 0 && quantileOf(sorted, 0.85) > 0;
  if (isSplit && Math.min(-low, high) > Math.max(-low, high) / 4) return aroundZero([low, high]);
  const isFew = unit !== 'number' && max - min < USUAL_CLASSES;
  const isTied = sorted.length >= 8 && bisectRight(sorted, min) > sorted.length * 0.4;
  if (isFew || isTied) return { breaks: skewedBreaks(spread, USUAL_CLASSES) };
  const middle = sorted.length < 5 ? 0.5 : (quantileOf(sorted, 0.5) - low) / (high - low);
  if (middle > 0.85) return { breaks: quantileBreaks(sorted, USUAL_CLASSES) };
  if (middle >= 0.2) return { transform: 'linear', domain: [low, high] };
  return min > 0 && high / min >= 20
    ? { transform: 'log', domain: withoutOutliers(spread, 'log') }
    : { breaks: skewedBreaks(spread, USUAL_CLASSES) };
}

function planOf(
  title: string,
  spread: Spread,
  { scale, domain, classes, breaks }: ColorOptions,
): Plan {
  const [low, high] = domain ?? [spread.min, spread.max];
  const count = classes ?? USUAL_CLASSES;
  if (breaks?.length && (!scale || scale === 'threshold'))
    return { breaks: [...new Set(breaks)].sort((a, b) => a - b) };
  switch (scale) {
    case 'threshold':
      throw new Error(`Give the "breaks" between the classes of "${title}", such as [10, 100].`);
    case 'quantile':
      return { breaks: quantileBreaks(spread.sorted, count) };
    case 'quantize':
      return {
        breaks: equalBreaks(
          { ...spread, min: Math.min(low, high), max: Math.max(low, high) },
          count,
        ),
      };
    case 'diverging':
      return domain ? { transform: 'linear', domain, isDiverging: true } : aroundZero([low, high]);
    case 'log':
      if (low > 0 && high > 0) return { transform: scale, domain: [low, high] };
      throw new Error(
        `A log scale needs values above 0, but "${title}" reaches ${Math.min(low, high)}. Give it a "domain".`,
      );
    case 'linear':
    case 'sqrt':
      return { transform: scale, domain: [low, high] };
    default:
      if (domain && !classes) return { transform: 'linear', domain };
      if (classes)
        return planOf(title, spread, { scale: domain ? 'quantize' : 'quantile', domain, classes });
      return fittingPlan(spread);
  }
}

/** Colours for numbers or times, with their legend. `own` takes the place of a scheme. */
export function numberColors(
  title: string,
  spread: Spread,
  options: ColorOptions = {},
  own?: (share: number) => string,
): NumberColors {
  const plan = planOf(title, spread, options);
  const forward = own ?? rampOf(options.scheme ?? ('isDiverging' in plan ? 'RedBlue' : 'viridis'));
  // Red stands for a loss, but also for heat and lateness.
  const isRedHigh =
    'isDiverging' in plan &&
    !own &&
    !options.scheme &&
    !options.scale &&
    hasWord(title, RED_WHEN_HIGH);
  const ramp =
    Boolean(options.reverse) !== isRedHigh ? (share: number) => forward(1 - share) : forward;
  const finish = (scale: Omit<NumberColors, 'colorOf'>): NumberColors => ({
    ...scale,
    colorOf: (value) =>
      Number.isFinite(value) ? scale.colors[scale.indexOf(value)] : MISSING_COLOR,
  });
  if ('breaks' in plan) {
    const { breaks } = plan;
    const labels = classLabels(breaks, spread);
    // Short of the end, so that a scheme which goes round does not meet itself.
    const end = forward(0) === forward(1) ? breaks.length + 1 : breaks.length;
    const colors = labels.map((_, at) => ramp(end > 0 ? at / end : 0.5));
    const entries = labels.map((label, at) => ({ label, color: colors[at] }));
    return finish({
      colors,
      indexOf: (value) => classOf(breaks, value),
      legend: { kind: 'swatches', title, entries },
    });
  }
  const { transform, domain } = plan;
  const shareOf = shareIn(transform, domain);
  const beyond = [spread.min < Math.min(...domain), spread.max > Math.max(...domain)] as const;
  return finish({
    colors: Array.from({ length: RAMP_STEPS }, (_, step) => ramp((step + 0.5) / RAMP_STEPS)),
    indexOf: (value) =>
      Math.max(0, Math.min(RAMP_STEPS - 1, Math.floor(shareOf(value) * RAMP_STEPS))),
    linear: transform === 'linear' && domain[0] !== domain[1] ? domain : undefined,
    legend: rampLegend(
      transform === 'log' ? `${title} (log)` : title,
      domain[0] === domain[1] ? () => ramp(0.5) : ramp,
      domain,
      { transform, unit: spread.unit, beyond },
    ),
  });
}
