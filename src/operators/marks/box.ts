import { formatCount, quantileOf, requireNumbers, type Category } from '../../scales';
import { bandsOf, totalsOf } from './bands';
import { Encoder, fading } from './encoding';
import type { Mark, MarkInputs } from './mark';
import { formatOf, isLimited, noteCut, valueAxis } from './rulers';
import { sideBySide } from './stacking';

const MAX_OUTLIERS = 60;
const ALL_ROWS: Category = { label: 'all rows' };

/** Tukey's box: whiskers reach the last value within 1.5 times the box's height. */
export function summariseBox(sorted: Float64Array) {
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantileOf(sorted, share));
  const reach = 1.5 * (q3 - q1);
  const first = sorted.findIndex((value) => value >= q1 - reach);
  const last = sorted.findLastIndex((value) => value <= q3 + reach);
  return {
    q1,
    median,
    q3,
    low: sorted[first],
    high: sorted[last],
    outliers: [sorted.subarray(0, first), sorted.subarray(last + 1)],
  };
}

/** Evenly spread values, the first and last among them. */
function thin(values: Float64Array): number[] {
  const kept = Math.min(values.length, MAX_OUTLIERS / 2);
  return Array.from(
    { length: kept },
    (_, at) => values[Math.round((at * (values.length - 1)) / (kept - 1 || 1))],
  );
}

/** One box for each category of x, or else of the colour column. With both, the colours stand side by side. */
export function boxMark(inputs: MarkInputs): Mark {
  const { data, all, colorField } = inputs;
  const xField = inputs.xField || colorField;
  const encoder = new Encoder(inputs);
  const y = encoder.column('y');
  const bands = xField ? bandsOf(encoder, 'x', all.column(xField)) : undefined;
  const groups = encoder.group(bands ? [bands] : []);
  const lists = groups.sorted(requireNumbers(data.column(y.name), 'A box plot'));
  const boxes = lists.flatMap((sorted, key) => {
    if (sorted.length === 0) return [];
    const codes = groups.codesOf(key);
    const category = bands?.dimension.categories[codes[2]] ?? ALL_ROWS;
    const box = summariseBox(sorted);
    return {
      ...encoder.place(codes),
      codes,
      category,
      rows: sorted.length,
      ...box,
      value: box.median,
    };
  });
  encoder.noteSkipped(boxes.reduce((sum, { rows }) => sum + rows, 0));
  const outliers = boxes.flatMap((box) =>
    box.outliers.flatMap(thin).map((value) => ({ ...box, value })),
  );
  const outlierCount = boxes.reduce(
    (sum, { outliers: [below, above] }) => sum + below.length + above.length,
    0,
  );
  if (outliers.length < outlierCount) {
    encoder.notes.push(
      `${formatCount(outliers.length)} of ${formatCount(outlierCount)} outliers are shown, the farthest among them.`,
    );
  }
  const values = {
    ...valueAxis(encoder, 'y', y, false),
    column: undefined,
    isRounded: true,
    inset: 4,
  };
  if (isLimited(values))
    noteCut(
      encoder,
      values,
      lists.flatMap((list) => [...list]),
      'row',
    );

  type Box = (typeof boxes)[number];
  const format = formatOf(y);
  const title = (box: Box): string =>
    encoder.tip(box, {
      ...(bands && { [bands.field]: box.category.label }),
      median: format(box.median),
      'first quartile': format(box.q1),
      'third quartile': format(box.q3),
      rows: box.rows,
    });
  const slots = colorField === xField ? 1 : (encoder.series?.all.length ?? 1);
  const medians = totalsOf(boxes, (box) => box.category, false);
  return {
    ...encoder.common(),
    description: `Box plot of ${y.name}${bands ? ` by ${bands.field}` : ''}`,
    // Medians change with a filter, and `allData` is there to keep the axes still.
    x: bands?.axis(all === data ? 'descending' : 'label', medians) ?? {
      label: '',
      type: 'band',
      categories: [ALL_ROWS],
    },
    y: values,
    canTurn: true,
    slots,
    draw(plot, isPicked, { isTurned } = {}) {
      const [across, along] = isTurned ? (['y', 'x'] as const) : (['x', 'y'] as const);
      const [rule, bar, tick] = isTurned
        ? [plot.ruleY, plot.barX, plot.tickX]
        : [plot.ruleX, plot.barY, plot.tickY];
      const styled = (paint: 'fill' | 'stroke') => ({
        [across]: (box: Box) => box.category.label,
        ...(slots > 1 && sideBySide(across, slots)),
        ...encoder.style<Box>(paint, isPicked, ({ category }) =>
          fading(!bands || isPicked(bands.field, category.cell)),
        ),
      });
      const between = (from: string, to: string) => ({ [`${along}1`]: from, [`${along}2`]: to });
      return [
        rule(boxes, { ...styled('stroke'), ...between('low', 'high') }),
        bar(boxes, { ...styled('fill'), ...between('q1', 'q3'), title, tip: across }),
        tick(boxes, {
          ...styled('stroke'),
          [along]: 'median',
          stroke: 'currentColor',
          strokeWidth: 2,
        }),
        plot.dot(outliers, { ...styled('stroke'), [along]: 'value', r: 2 }),
      ];
    },
  };
}
