import type { Legend } from './legend';
import type { Spread } from './spread';
import { labelsFor, roundestIn, shareIn, type Transform } from './ticks';

export const SIZE_SCALES = ['sqrt', 'linear', 'log', 'raw'] as const;

export interface SizeOptions {
  readonly scale: Transform;
  /** The least and greatest size. */
  readonly range: readonly [number, number];
  readonly domain?: readonly [number, number];
  readonly reverse?: boolean;
}

export interface Sizes {
  /** A missing value gets the least size. */
  sizeOf(value: number): number;
  readonly legend: SizeLegend;
}

type SizeLegend = Legend & { kind: 'sizes' };
type Shape = SizeLegend['shape'];

/** Up to three round values, from the greatest down, whose sizes are easy to tell apart. */
export function sizeLegend(
  title: string,
  shape: Shape,
  [least, most]: readonly number[],
  sizeOf: (value: number) => number,
  unit: Spread['unit'],
): SizeLegend {
  const roundNear = (value: number): number => {
    const slack = Math.min(Math.abs(value) * 0.35, (most - least) * 0.2);
    return slack > 0 ? roundestIn(value - slack, value) : value;
  };
  const [small, large] = [sizeOf(least), sizeOf(most)];
  const valueAt = (share: number): number => {
    let [low, high] = [least, most];
    for (let step = 0; step < 60; step++) {
      const middle = (low + high) / 2;
      if ((sizeOf(middle) - small) / (large - small) < share) low = middle;
      else high = middle;
    }
    return high;
  };
  const near = large === small ? [most] : [most, valueAt(0.55), valueAt(0.15)];
  const round = near.map(roundNear).map((value) => (unit === 'number' ? value : Math.round(value)));
  const values = [...new Set(round)];
  const entries = labelsFor(values, unit).map((label, at) => ({ label, size: sizeOf(values[at]) }));
  return { kind: 'sizes', title, shape, entries };
}

/**
 * Sizes for numbers. With no domain they start from zero, so that twice the value has twice the
 * area (`sqrt`) or length (`linear`), and a negative value has the size of its magnitude.
 */
export function sizesOf(title: string, shape: Shape, spread: Spread, options: SizeOptions): Sizes {
  const { scale, reverse, range } = options;
  const { sorted, min, max, unit } = spread;
  // Times and years have no zero to start from.
  const domain = options.domain ?? (unit === 'time' || unit === 'year' ? [min, max] : undefined);
  const most = Math.max(-min, max);
  const least = sorted.reduce(
    (found, value) => (value ? Math.min(found, Math.abs(value)) : found),
    most,
  );
  if (scale === 'log' && domain && !(Math.min(...domain) > 0))
    throw new Error(
      `A log scale needs a "domain" above 0, but that of "${title}" reaches ${Math.min(...domain)}.`,
    );
  const shareOf = shareIn(scale, domain ?? [scale === 'log' ? least : 0, most]);
  const [small, large] = range;
  const isProportional = !domain && scale !== 'log' && !reverse && small <= large;
  const sizeOf = (value: number): number => {
    if (!Number.isFinite(value) || (!domain && most === 0)) return Math.min(small, large);
    const share = Math.max(0, Math.min(1, shareOf(domain ? value : Math.abs(value))));
    if (isProportional) return Math.max(small, large * share);
    return small + (large - small) * (reverse ? 1 - share : share);
  };
  const named = !domain && min < 0 ? `${title} (+ or -)` : title;
  const ends = domain ? [Math.min(...domain), Math.max(...domain)] : [least, most];
  return {
    sizeOf,
    legend: sizeLegend(scale === 'log' ? `${named} (log)` : named, shape, ends, sizeOf, unit),
  };
}
