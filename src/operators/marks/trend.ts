import type { Markish } from '@observablehq/plot';
import { labelsFor } from '../../scales';
import { literal, type Encoder, type Placed } from './encoding';
import type { IsPicked, Plot, RulerAxis } from './mark';

const SLICES = 400;
const TREND_COLOR = '#e8452c';

/** Points, each of which may stand for many rows. `keys` are groups of series and facet. */
export interface Cloud {
  readonly xs: ArrayLike<number>;
  readonly ys: ArrayLike<number>;
  readonly keys: ArrayLike<number>;
  readonly weights?: ArrayLike<number>;
}

/** The count and means of some points, and their sums of squares about those means. */
class Moments {
  n = 0;
  x = 0;
  y = 0;
  xx = 0;
  xy = 0;
  yy = 0;

  add(x: number, y: number, weight: number): void {
    const [dx, dy] = [x - this.x, y - this.y];
    this.n += weight;
    this.x += (dx * weight) / this.n;
    this.y += (dy * weight) / this.n;
    this.xx += weight * dx * (x - this.x);
    this.xy += weight * dx * (y - this.y);
    this.yy += weight * dy * (y - this.y);
  }
}

/** Joins neighbouring slices until each has enough rows for a steady mean. */
function joined(slices: readonly (Moments | undefined)[], total: number): Moments[] {
  const enough = Math.max(3, total ** (2 / 3) / 1.5);
  const parts: Moments[] = [];
  let left = total;
  for (const slice of slices) {
    if (!slice) continue;
    const last = parts.at(-1);
    if (!last || (last.n >= enough && left >= enough / 2)) parts.push(new Moments());
    parts[parts.length - 1].add(slice.x, slice.y, slice.n);
    left -= slice.n;
  }
  return parts;
}

/** A trend is fitted as the axis shows it, so a straight line on a log scale is a fit to the logarithms. */
function bendOf({ transform, domain, tails }: RulerAxis) {
  const isLog = transform === 'log' && domain[0] > 0 && !tails?.[0];
  const same = (value: number): number => value;
  return { isLog, to: isLog ? Math.log10 : same, from: isLog ? (at: number) => 10 ** at : same };
}

/** A line for each series and facet. `slices` has each point's bin of x, if it is binned. */
export function trendOf(
  encoder: Encoder,
  kind: 'linear' | 'smooth',
  { xs, ys, keys, weights }: Cloud,
  axes: { x: RulerAxis; y: RulerAxis; slices?: ArrayLike<number> },
): (plot: Plot, isPicked: IsPicked) => Markish[] {
  const [x, y] = [bendOf(axes.x), bendOf(axes.y)];
  const [low, high] = axes.x.domain.map(x.to);
  // One far value would throw the mean of its slice off the chart.
  const tails = (kind === 'smooth' && axes.y.tails) || [];
  const [floor = -Infinity, ceiling = Infinity] = tails.map((tail) => tail?.edge);
  const fits = new Map<number, { whole: Moments; slices: Moments[]; from: number; to: number }>();
  for (let row = 0; row < xs.length; row++) {
    const across = x.to(xs[row]);
    const up = y.to(Math.max(floor, Math.min(ceiling, ys[row])));
    const weight = weights?.[row] ?? 1;
    if (keys[row] < 0 || !Number.isFinite(across + up + ys[row])) continue;
    let fit = fits.get(keys[row]);
    if (!fit)
      fits.set(keys[row], (fit = { whole: new Moments(), slices: [], from: across, to: across }));
    fit.whole.add(across, up, weight);
    fit.from = Math.min(fit.from, across);
    fit.to = Math.max(fit.to, across);
    const slice = axes.slices?.[row] ?? Math.floor(((across - low) / (high - low || 1)) * SLICES);
    (fit.slices[slice] ??= new Moments()).add(across, up, weight);
  }
  const facets = encoder.facets?.dimension.size ?? 1;
  const points = [...fits]
    .sort(([a], [b]) => a - b)
    .flatMap(([key, { whole, slices, from, to }]) => {
      const place = encoder.place([Math.floor(key / facets), key % facets]);
      // In steps, since it bends on a scale that is neither linear nor log.
      const straight = Array.from({ length: whole.xx > 0 ? 33 : 0 }, (_, step) => {
        const at = from + ((to - from) * step) / 32;
        return { x: at, y: whole.y + ((at - whole.x) * whole.xy) / whole.xx };
      });
      return (kind === 'linear' ? straight : joined(slices, whole.n)).map((point) => ({
        ...place,
        key,
        x: x.from(point.x),
        y: y.from(point.y),
      }));
    });

  const [xName, yName] = [axes.x, axes.y].map(({ column, label }) => column ?? label);
  const [only] = fits.size === 1 ? [...fits.values()].map(({ whole }) => whole) : [];
  const r = only && only.xy / Math.sqrt(only.xx * only.yy);
  const subject = fits.size > 1 ? 'Each trend line' : 'The trend line';
  encoder.notes.push(
    points.length <= fits.size
      ? `There are too few values of ${xName} for a trend.`
      : kind === 'smooth'
        ? `${subject} joins the ${y.isLog ? 'geometric ' : ''}means of ${yName} in slices of ${xName}` +
          `${tails.some(Boolean) ? ', with gathered rows counted at the edge' : ''}.`
        : `${subject} is a least-squares fit${x.isLog || y.isLog ? ' on the log scale' : ''}` +
          `${Number.isFinite(r) ? ` (r = ${labelsFor([Number(r?.toFixed(2))])[0]})` : ''}.`,
  );
  const line = { x: 'x', y: 'y', z: 'key', curve: 'monotone-x', clip: true } as const;
  return (plot, isPicked) => [
    // Among dots a halo would hide rows.
    axes.slices &&
      plot.line(points, { ...encoder.frame, ...line, stroke: '#fff', strokeWidth: 4.5 }),
    plot.line(points, {
      ...encoder.style('stroke', isPicked),
      ...line,
      stroke: literal(({ series }: Placed) => series?.color ?? TREND_COLOR),
      strokeWidth: 2.25,
    }),
  ];
}
