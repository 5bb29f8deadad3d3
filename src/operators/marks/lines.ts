import { isContinuous, type Dimension, weightsOf } from '../../scales';
import type { Column } from '../../table';
import { bandAxis, continuousAxis, Encoder, valueIn, type Channel } from './encoding';
import { formatCount, type Axis, type Mark, type MarkInputs } from './mark';

const MAX_POINTS = 2000;
export const USUAL_BINS = 500;

/** Where along x a line has its points. */
interface Stops {
  readonly channel: Channel;
  readonly axis: Axis;
  readonly positions: readonly unknown[];
  readonly binned: boolean;
}

/** The column's own values in order, unless there are more than `most`. */
function distinctNumbers(column: Column, most: number): number[] | undefined {
  const values = column.numbers();
  const found = new Set<number>();
  for (let row = 0; row < values.length && found.size <= most; row++) {
    if (Number.isFinite(values[row])) found.add(values[row]);
  }
  return found.size > most ? undefined : [...found].sort((a, b) => a - b);
}

function stopsOf(encoder: Encoder, column: Column): Stops {
  if (!isContinuous(column)) {
    const channel = encoder.categories(column.name);
    return {
      channel,
      axis: bandAxis(channel),
      positions: channel.dimension.categories.map(({ label }) => label),
      binned: false,
    };
  }
  const axis = continuousAxis(column);
  const isBlurred = weightsOf(column)?.blurred.includes(column.name);
  const exact = encoder.inputs.bins || isBlurred ? undefined : distinctNumbers(column, MAX_POINTS);
  if (!exact) {
    const channel = encoder.bins(column, encoder.inputs.bins || USUAL_BINS);
    const { edges } = channel.dimension;
    return {
      channel,
      axis: { ...axis, domain: [edges[0], edges[edges.length - 2]] },
      positions: edges.map(valueIn(column)),
      binned: true,
    };
  }
  const codeOf = new Map(exact.map((value, code) => [value, code]));
  const dimension: Dimension = {
    size: exact.length,
    code: (source) => Int32Array.from(source.numbers(), (value) => codeOf.get(value) ?? -1),
  };
  return {
    channel: { field: column.name, dimension },
    axis,
    positions: exact.map(valueIn(column)),
    binned: false,
  };
}

function seriesMark(inputs: MarkInputs, kind: 'Line' | 'Area'): Mark {
  const { data, yField } = inputs;
  const encoder = new Encoder(inputs);
  const x = encoder.column('xField');
  const stops = stopsOf(encoder, x);
  const measure = encoder.measure(yField, 'mean');
  const groups = encoder.group([stops.channel]);
  const values = measure.of(data);
  const { cells, used } = groups.reduce(measure.aggregate, values);
  encoder.noteSkipped(used);
  const isCombined = cells.some(({ count }) => count > 1);
  const label = isCombined || !values ? measure.label : yField;
  if (stops.binned)
    encoder.notes.push(
      `${formatCount(used)} rows are binned into ${formatCount(stops.channel.dimension.size)} steps of ${x.name}.`,
    );

  // A mean of bins would hide spikes, so a band shows each bin's range.
  const hasBand = kind === 'Line' && stops.binned && values && inputs.aggregate === 'auto';
  const [lows, highs] = hasBand
    ? (['min', 'max'] as const).map((end) => groups.reduce(end, values).cells)
    : [];
  if (hasBand) encoder.notes.push('The band shows the least and greatest value in each.');
  const points = cells.map(({ codes, value }, at) => ({
    ...encoder.place(codes),
    x: stops.positions[codes[2]],
    value,
    low: lows?.[at].value,
    high: highs?.[at].value,
  }));
  type Point = (typeof points)[number];
  const title = (point: Point): string =>
    encoder.tip(point, { [x.name]: point.x, [label]: point.value });
  const z = (point: Point): string => point.series?.label ?? '';
  const drawn = kind === 'Area' && encoder.series ? withGapsFilled(points) : points;
  return {
    ...encoder.common,
    description: `${kind} chart of ${label} by ${x.name}`,
    x: stops.axis,
    y: { label, type: 'linear' },
    draw: (plot, isPicked) =>
      kind === 'Area'
        ? [
            plot.areaY(drawn, {
              x: 'x',
              y: 'value',
              z,
              ...encoder.style('fill', isPicked, undefined, 0.85),
              title,
              tip: true,
            }),
            plot.ruleY([0]),
          ]
        : [
            hasBand
              ? plot.areaY(points, {
                  x: 'x',
                  y1: 'low',
                  y2: 'high',
                  z,
                  ...encoder.style('fill', isPicked, undefined, 0.2),
                })
              : null,
            plot.lineY(points, {
              x: 'x',
              y: 'value',
              z,
              ...encoder.style('stroke', isPicked),
              strokeWidth: 1.75,
              title,
              tip: true,
            }),
          ],
  };

  /** Stacked areas need every series at every stop, or a gap in one tears those above it. */
  function withGapsFilled(known: Point[]): Point[] {
    const { d3 } = inputs;
    return [...d3.group(known, (point) => point.facet).values()].flatMap((inFacet) => {
      const present = new Set(inFacet.map((point) => point.x));
      const xs = stops.positions.filter((position) => present.has(position));
      return [...d3.group(inFacet, (point) => point.series).values()].flatMap((line) => {
        const byX = new Map(line.map((point) => [point.x, point]));
        return xs.map((position) => byX.get(position) ?? { ...line[0], x: position, value: 0 });
      });
    });
  }
}

export const lineMark = (inputs: MarkInputs): Mark => seriesMark(inputs, 'Line');
export const areaMark = (inputs: MarkInputs): Mark => seriesMark(inputs, 'Area');
