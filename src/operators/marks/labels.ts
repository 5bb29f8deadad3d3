// Values written on shapes. The view removes those that would overlap.
import type { TextOptions } from '@observablehq/plot';
import { lab } from 'd3-color';
import { formatValue, labelsFor } from '../../scales';
import { literal } from './encoding';
import type { Plot } from './mark';

export const VALUES_CLASS = 'gc-ChartValues';
/** More than could ever fit. */
const MAX_LABELS = 1500;

/** Whole numbers are exact up to six digits, and others have three that count. */
export function shortValue(value: number): string {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e6) return formatValue(value);
  // 6.997 is written as 7.00, so that it is not taken for exact.
  const isRounded = size >= 0.001 && size < 100 && Number(value.toPrecision(3)) !== value;
  return isRounded ? value.toPrecision(3) : labelsFor([value])[0];
}

const labelled = (plot: Plot, shapes: readonly unknown[], options: TextOptions) =>
  plot.text(shapes.length > MAX_LABELS ? [] : shapes, {
    className: VALUES_CLASS,
    fontSize: 10,
    ...options,
  });

/** Labels just past the ends of shapes, whichever way those point. */
export function labelsBeyond<Shape extends { value: number }>(
  plot: Plot,
  shapes: readonly Shape[],
  lies: boolean,
  options: TextOptions,
) {
  return [1, -1].map((sign) =>
    labelled(
      plot,
      shapes.filter(({ value }) => (sign > 0 ? value >= 0 : value < 0)),
      {
        ...(lies ? { dx: 4 * sign, textAnchor: sign > 0 ? 'start' : 'end' } : { dy: -8 * sign }),
        stroke: 'var(--plot-background)',
        fill: 'currentColor',
        ...options,
      },
    ),
  );
}

/** Labels on shapes, in black or white against the colour of each. */
export function labelsWithin<Shape>(
  plot: Plot,
  shapes: readonly Shape[],
  colorOf: (shape: Shape) => string,
  options: TextOptions,
) {
  const fill = literal((shape: Shape) => (lab(colorOf(shape)).l < 55 ? '#fff' : '#000'));
  return labelled(plot, shapes, { fill, ...options });
}
