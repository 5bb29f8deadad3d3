import { extentOf, isDiscrete, isTemporal, requireNumbers, rowCountOf } from '../../scales';
import { continuousAxis, Encoder, valueIn } from './encoding';
import { heatmapMark } from './heatmap';
import { formatCount, type Mark, type MarkInputs } from './mark';

export const MAX_DOTS = 5000;
/** Above this many values, whole numbers are coloured along a ramp. */
const FEW_VALUES = 10;
export const DENSITY_BINS = 70;

export function scatterMark(inputs: MarkInputs): Mark {
  const { data, all, colorField } = inputs;
  const shade =
    colorField && !isDiscrete(all.column(colorField), FEW_VALUES)
      ? all.column(colorField)
      : undefined;
  const encoder = new Encoder(inputs, { series: !shade });
  const [x, y] = [encoder.column('xField'), encoder.column('yField')];
  const [xs, ys] = [x, y].map(({ name }) => requireNumbers(data.column(name), 'A scatter plot'));
  if (rowCountOf(data) > MAX_DOTS) {
    const density = heatmapMark(
      { ...inputs, bins: inputs.bins || DENSITY_BINS },
      { continuous: true },
    );
    const note = `${formatCount(rowCountOf(data))} rows are too many for dots, so they are binned.`;
    return { ...density, notes: [note, ...density.notes] };
  }

  const groups = encoder.group([]);
  const shades = shade && data.column(shade.name).numbers();
  const [toX, toY] = [valueIn(x), valueIn(y)];
  const dots = [...groups.keys].flatMap((key, row) =>
    key >= 0 && Number.isFinite(xs[row]) && Number.isFinite(ys[row])
      ? {
          ...encoder.place(groups.codesOf(key)),
          x: toX(xs[row]),
          y: toY(ys[row]),
          shade: shades?.[row] ?? NaN,
        }
      : [],
  );
  encoder.noteSkipped(dots.length);
  type Dot = (typeof dots)[number];
  const title = (dot: Dot): string =>
    encoder.tip(dot, {
      [x.name]: dot.x,
      [y.name]: dot.y,
      ...(shade && {
        [shade.name]: Number.isFinite(dot.shade) ? valueIn(shade)(dot.shade) : '(missing)',
      }),
    });
  return {
    ...encoder.common,
    ...(shade && {
      color: {
        label: shade.name,
        domain: extentOf(shade),
        type: isTemporal(shade) ? 'utc' : 'linear',
      },
    }),
    description: `Scatter plot of ${y.name} against ${x.name}`,
    x: continuousAxis(x),
    y: continuousAxis(y),
    draw: (plot, isPicked) => [
      plot.dot(dots, {
        x: 'x',
        y: 'y',
        r: dots.length > 1000 ? 2 : 3,
        ...encoder.style('fill', isPicked, undefined, 0.75),
        ...(shade && { fill: 'shade' }),
        title,
        tip: true,
      }),
      // Plot leaves out a dot that has no colour, and its place is known.
      shade &&
        plot.dot(
          dots.filter((dot) => !Number.isFinite(dot.shade)),
          { x: 'x', y: 'y', r: 2, ...encoder.style('fill', isPicked), fill: 'grey' },
        ),
    ],
  };
}
