// How the shapes of several series share one place.
import type { InitializerFunction } from '@observablehq/plot';
import type { Reduced } from '../../scales';
import type { Encoder, Measure, Placed } from './encoding';
import type { MarkInputs, Side } from './mark';

export type Layout = Exclude<MarkInputs['stack'], 'auto'>;

/** A stack of means has no meaning, and one on a log scale has parts that cannot be compared. */
export function layoutOf({ inputs, series }: Encoder, measure: Measure, lengthOn: Side): Layout {
  const { stack, xField, yField } = inputs;
  if (stack === 'percent') return stack;
  if (!series || series.field === (lengthOn === 'y' ? xField : yField)) return 'stacked';
  if (stack !== 'auto') return stack;
  return measure.isAdditive && inputs[`${lengthOn}Scale`] !== 'log' ? 'stacked' : 'grouped';
}

/** Gives each shape its ends. Negative values stack downwards. With no series, a share is of the whole facet. */
export function stacked<Shape extends Omit<Reduced, 'count'> & Placed>(
  shapes: readonly Shape[],
  layout: Layout,
  isSplit: boolean,
): (Shape & { from: number; to: number })[] {
  const wholeOf = ({ codes }: Shape): string =>
    isSplit ? `${codes[1]} ${codes[2]}` : `${codes[1]}`;
  const wholes = new Map<string, number>();
  for (const shape of layout === 'percent' ? shapes : [])
    wholes.set(wholeOf(shape), (wholes.get(wholeOf(shape)) ?? 0) + (Math.abs(shape.value) || 0));
  const tops = new Map<string, number>();
  return shapes.map((shape) => {
    const place = `${shape.codes[1]} ${shape.codes[2]} ${shape.value < 0}`;
    const whole = wholes.get(wholeOf(shape)) || 1;
    const below = layout === 'grouped' ? 0 : (tops.get(place) ?? 0);
    tops.set(place, below + (shape.value || 0));
    // Sums in another order may differ in their last digit, and a stack must end at 100%.
    const end = (value: number): number =>
      layout === 'percent' ? Number((value / whole).toFixed(12)) : value;
    return { ...shape, from: end(below), to: end(below + shape.value) };
  });
}

/** The label and unit of the axis along which shapes stack. */
export const lengthsOf = (label: string, layout: Layout) =>
  layout === 'percent' ? { label: `share of ${label}`, unit: 'share' as const } : { label };

export const formatShare = (share: number): string =>
  `${Number((share * 100).toPrecision(share < 0.1 ? 2 : 3))}%`;

/**
 * Plot's option that puts the shapes of a band side by side, one for each series. Plot does so only
 * with facets, which the chart may be using.
 */
export function sideBySide(side: Side, count: number): { initializer: InitializerFunction } {
  const insets = side === 'x' ? ['insetLeft', 'insetRight'] : ['insetTop', 'insetBottom'];
  return {
    initializer(this: Record<string, unknown>, data, _facets, channels, scales) {
      const scale = scales[side] as ((label: unknown) => number) & { bandwidth(): number };
      const width = scale.bandwidth() / count;
      for (const inset of insets) this[inset] = (scale.bandwidth() - width * 0.92) / 2;
      const value = Array.from(
        channels[side]?.value as unknown[],
        (label, at) => scale(label) + ((data[at] as Reduced).codes[0] - (count - 1) / 2) * width,
      );
      return { channels: { [side]: { value } } };
    },
  };
}
