import {
  formatCount,
  MISSING_COLOR,
  MISSING_LABEL,
  requireNumbers,
  rowCountOf,
  sizesOf,
  spreadOf,
  suitsLog,
} from '../../scales';
import { Encoder, literal } from './encoding';
import { MAX_DOTS } from './fit';
import { heatmapMark } from './heatmap';
import type { Mark, MarkInputs } from './mark';
import { formatOf, isWithin, valueAxis } from './rulers';
import { trendOf } from './trend';

export function scatterMark(inputs: MarkInputs): Mark {
  const { data, all, colorField, colors, trend } = inputs;
  const shades = colors && 'legend' in colors ? colors : undefined;
  const encoder = new Encoder(inputs, { series: !shades });
  const [x, y] = [encoder.column('x'), encoder.column('y')];
  const [xs, ys] = [x, y].map(({ name }) => requireNumbers(data.column(name), 'A scatter plot'));
  const rows = rowCountOf(data);
  if (rows > MAX_DOTS) {
    const density = heatmapMark(inputs, { isDensity: true });
    const note = `${formatCount(rows)} rows are too many for dots, so they are binned${inputs.sizeField ? `, and ${inputs.sizeField} is not shown` : ''}.`;
    return { ...density, notes: [note, ...density.notes] };
  }

  // Colour alone hides how far the greatest of very skewed amounts are above the rest.
  const isDoubled =
    shades && !inputs.colorScale.scale && suitsLog(spreadOf(all.column(colorField)).sorted);
  const sizeField = inputs.sizeField || (isDoubled ? colorField : '');
  const largest = Math.max(8, Math.min(22, 280 / Math.sqrt(rowCountOf(all))));
  const amounts = sizeField ? requireNumbers(data.column(sizeField), 'A size') : undefined;
  const sizes =
    amounts &&
    sizesOf(sizeField, 'radius', spreadOf(all.column(sizeField)), {
      scale: 'sqrt',
      range: [shades ? 2.5 : 2, largest],
    });
  const radius = rows > 1000 ? 2 : rows > 100 ? 3 : 4;
  const [across, up] = [valueAxis(encoder, 'x', x), valueAxis(encoder, 'y', y)];
  const groups = encoder.group([]);
  const tones = shades && data.column(colorField).numbers();
  const keys = groups.keys.map((key, row) =>
    isWithin(across, xs[row]) && isWithin(up, ys[row]) ? key : -1,
  );
  const dots = [...keys]
    .flatMap((key, row) =>
      key < 0
        ? []
        : {
            ...encoder.place(groups.codesOf(key)),
            x: xs[row],
            y: ys[row],
            shade: tones?.[row] ?? NaN,
            amount: amounts?.[row] ?? NaN,
            r: sizes?.sizeOf(amounts?.[row] ?? NaN) ?? radius,
          },
    )
    .sort((a, b) => b.r - a.r);
  encoder.noteSkipped(dots.length);
  const unsized = sizes ? dots.filter(({ amount }) => !Number.isFinite(amount)).length : 0;
  if (unsized > 0)
    encoder.notes.push(`Dots with no ${sizeField} have the least size: ${formatCount(unsized)}.`);
  const drawTrend =
    trend === 'linear' || trend === 'smooth'
      ? trendOf(encoder, trend, { xs, ys, keys }, { x: across, y: up })
      : undefined;

  type Dot = (typeof dots)[number];
  const told = Object.entries({
    x: x.name,
    y: y.name,
    shade: shades ? colorField : '',
    amount: sizeField,
  })
    .filter(([, name]) => name)
    .map(([part, name]) => ({ part: part as 'x', name, format: formatOf(all.column(name)) }));
  const title = (dot: Dot): string =>
    encoder.tip(
      dot,
      Object.fromEntries(
        told.map(({ part, name, format }) => [
          name,
          Number.isFinite(dot[part]) ? format(dot[part]) : MISSING_LABEL,
        ]),
      ),
    );
  const missing = dots.some(({ shade }) => !Number.isFinite(shade)) ? MISSING_COLOR : undefined;
  const inset = (sizes ? largest / 2 : radius) + 2;
  return {
    ...encoder.common(shades && { ...shades.legend, missing }, sizes?.legend),
    description: `Scatter plot of ${y.name} against ${x.name}`,
    x: { ...across, inset },
    y: { ...up, inset },
    draw: (plot, isPicked) => [
      plot.dot(dots, {
        x: 'x',
        y: 'y',
        ...encoder.style('fill', isPicked, () => (shades ? 0.9 : 0.75)),
        ...(shades && { fill: literal((dot: Dot) => shades.colorOf(dot.shade)) }),
        r: sizes ? literal((dot: Dot) => dot.r) : radius,
        // An outline keeps the palest and the darkest colours in sight on either ground.
        ...((shades ?? sizes) && { stroke: 'currentColor', strokeOpacity: 0.45, strokeWidth: 0.5 }),
        title,
        tip: true,
      }),
      ...(drawTrend?.(plot, isPicked) ?? []),
    ],
  };
}
