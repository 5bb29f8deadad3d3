import { requireNumbers, type Category } from '../../scales';
import { bandAxis, continuousAxis, Encoder, valueIn } from './encoding';
import { quantile } from './groups';
import { formatCount, type Mark, type MarkInputs } from './mark';

const MAX_OUTLIERS = 60;
const ALL_ROWS: Category = { label: 'all rows' };

/** Tukey's box: whiskers reach the last value within 1.5 times the box's height. */
export function summariseBox(sorted: Float64Array) {
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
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

/** One box for each category of x, or else of the colour column. */
export function boxMark(inputs: MarkInputs): Mark {
  const { data, colorField } = inputs;
  const xField = inputs.xField || colorField;
  if (colorField && colorField !== xField) {
    throw new Error(
      `A box plot is coloured by its own categories. Set "colorField" to ${xField}, and "facetField" to ${colorField}.`,
    );
  }
  const encoder = new Encoder(inputs);
  const y = encoder.column('yField');
  const bands = xField ? encoder.categories(xField) : undefined;
  const groups = encoder.group(bands ? [bands] : []);
  const lists = groups.sorted(requireNumbers(data.column(y.name), 'A box plot'));
  const boxes = lists.flatMap((sorted, key) => {
    if (sorted.length === 0) return [];
    const codes = groups.codesOf(key);
    const category = bands?.dimension.categories[codes[2]] ?? ALL_ROWS;
    return { ...encoder.place(codes), category, rows: sorted.length, ...summariseBox(sorted) };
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

  type Box = (typeof boxes)[number];
  const shown = valueIn(y);
  const title = (box: Box): string =>
    encoder.tip(box, {
      ...(bands && { [bands.field]: box.category.label }),
      median: shown(box.median),
      'first quartile': shown(box.q1),
      'third quartile': shown(box.q3),
      rows: box.rows,
    });
  return {
    ...encoder.common,
    description: `Box plot of ${y.name}${bands ? ` by ${bands.field}` : ''}`,
    x: bands ? bandAxis(bands) : { label: '', type: 'band', categories: [ALL_ROWS] },
    y: { ...continuousAxis(y), column: undefined },
    draw: (plot, isPicked) => {
      const isBoxPicked = ({ category }: Box): boolean =>
        !bands || isPicked(bands.field, category.cell);
      const x = (box: Box): string => box.category.label;
      const stroke = { x, ...encoder.style('stroke', isPicked, isBoxPicked) };
      return [
        plot.ruleX(boxes, { ...stroke, y1: 'low', y2: 'high' }),
        plot.barY(boxes, {
          x,
          ...encoder.style('fill', isPicked, isBoxPicked),
          y1: 'q1',
          y2: 'q3',
          title,
          tip: true,
        }),
        plot.tickY(boxes, { ...stroke, y: 'median', stroke: 'currentColor', strokeWidth: 2 }),
        plot.dot(outliers, { ...stroke, y: 'value', r: 2 }),
      ];
    },
  };
}
