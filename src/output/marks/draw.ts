import * as Plot from '@observablehq/plot';
import type { Axis, Category, ColorScale, IsPicked, MarkChart } from '../../operators/marks';
import { describeSelection } from '../../operators/selection';
import { CHARACTER_WIDTH, clip, drawFooter, drawHeader } from './captions';

const LINE_HEIGHT = 10;
const MISSING_COLOR = '#9e9e9e';
const CATEGORY_COLORS = [
  '#4269d0',
  '#efb118',
  '#ff725c',
  '#6cc5b0',
  '#3ca951',
  '#ff8ab7',
  '#a463f2',
  '#97bbf5',
  '#9c6b4e',
  '#17becf',
];

export type DrawnChart = SVGSVGElement & Plot.Plot;

function categoriesIn(scales: readonly (Axis | ColorScale | undefined)[]): Category[] {
  const all = scales.flatMap((scale) => (scale && 'categories' in scale && scale.categories) || []);
  return [...new Map(all.map((category) => [category.label, category])).values()];
}

/** The range that covers all the scales, if each has one. */
function domainOf(scales: readonly (Axis | ColorScale)[]): [number, number] | undefined {
  const ends = scales.flatMap((scale) => ('domain' in scale && scale.domain) || NaN);
  return ends.some(Number.isNaN) ? undefined : [Math.min(...ends), Math.max(...ends)];
}

const longestLabel = (categories: readonly Category[]): number =>
  Math.max(0, ...categories.map(({ label }) => clip(label).length)) * CHARACTER_WIDTH;

/** Where bands are narrower than a line of text, only some get a label. */
function spacedLabels(categories: readonly Category[], bandWidth: number): string[] {
  const step = Math.ceil(LINE_HEIGHT / Math.max(1, bandWidth));
  return categories.filter((_, index) => index % step === 0).map(({ label }) => label);
}

function axisOptions(axes: readonly Axis[], label: string): Plot.ScaleOptions {
  const [{ type }] = axes;
  const named = { label: label || [...new Set(axes.map((axis) => axis.label))].join(', ') || null };
  if (type === 'band') {
    return {
      ...named,
      type,
      domain: categoriesIn(axes).map((category) => category.label),
      tickFormat: (text: string) => clip(text),
    };
  }
  const domain = domainOf(axes);
  // Whole numbers that look like years read badly with a thousands separator.
  const isYears =
    type === 'linear' &&
    domain?.every((end) => Number.isInteger(end) && end >= 1500 && end <= 2200);
  return { ...named, type, domain, ...(isYears && { tickFormat: '~f' }) };
}

function colorOptions(scales: readonly ColorScale[]): Plot.ScaleOptions | undefined {
  const [first] = scales;
  if (!first) return undefined;
  if ('domain' in first) return { type: first.type, domain: domainOf(scales), scheme: 'viridis' };
  const categories = categoriesIn(scales);
  const colorOf = ({ cell }: Category, index: number): string =>
    cell === null
      ? MISSING_COLOR
      : cell === undefined
        ? '#c7bfb0'
        : CATEGORY_COLORS[index % CATEGORY_COLORS.length];
  return {
    type: 'categorical',
    domain: categories.map(({ label }) => label),
    range: categories.map(colorOf),
  };
}

function pickTest({ options: { selection } }: MarkChart): IsPicked {
  return (column, cell) =>
    selection.every(
      (clause) =>
        clause.type !== 'values' ||
        clause.column !== column ||
        (cell !== undefined && clause.values.includes(cell)),
    );
}

/** Draws a chart as one SVG, with its title, legend and notes inside, so that a picture has them too. */
export function drawChart(chart: MarkChart, availableWidth: number): DrawnChart {
  const { marks, options } = chart;
  const width = options.width || availableWidth;
  const [xs, ys] = [marks.map(({ x }) => x), marks.map(({ y }) => y)];
  const facets = marks.flatMap(({ facet }) => facet ?? []);
  const colors = marks.flatMap(({ color }) => color ?? []);
  const color = colorOptions(colors);
  const isPicked = pickTest(chart);

  const header = drawHeader({
    title: options.title,
    width,
    legend: color && {
      of: colors[0],
      categories: categoriesIn(colors),
      scale: Plot.scale({ color }),
      isPicked,
    },
  });
  const footer = drawFooter(chart.notes, width);
  const marginLeft = ys[0].type === 'band' ? longestLabel(categoriesIn(ys)) + 34 : 56;
  const xBands = categoriesIn(xs);
  const bandWidth = (width - marginLeft) / xBands.length / (categoriesIn(facets).length || 1);
  const isSlanted = xs[0].type === 'band' && longestLabel(xBands) > bandWidth - 4;
  const slant = bandWidth < 20 ? -90 : -45;
  const marginBottom = isSlanted
    ? longestLabel(xBands) * (slant === -90 ? 1.15 : 0.8) + 36
    : xs[0].type === 'utc'
      ? 48
      : 36;
  const marginTop = facets.length > 0 ? 40 : 24;
  const height =
    Math.max(options.height, categoriesIn(ys).length * 13 + marginTop + marginBottom) +
    (isSlanted ? marginBottom - 36 : 0);

  const plot = (tickFormat?: string) =>
    Plot.plot({
      width,
      height: height + header.height + footer.height,
      marginLeft,
      marginRight: 20,
      marginTop: marginTop + header.height,
      marginBottom: marginBottom + footer.height,
      style: { fontSize: '11px' },
      ariaLabel:
        chart.description +
        (options.selection.length > 0 ? ` Selected: ${describeSelection(options.selection)}.` : ''),
      x: {
        ...axisOptions(xs, options.xLabel),
        labelOffset: marginBottom - 4,
        ...(isSlanted && { tickRotate: slant, ticks: spacedLabels(xBands, bandWidth) }),
        grid: ys[0].type === 'band' && xs[0].type !== 'band',
      },
      y: {
        ...axisOptions(ys, options.yLabel),
        ...(ys[0].type === 'linear' && {
          grid: true,
          ...(tickFormat && { tickFormat }),
          nice: !ys[0].domain,
          type: options.yScale === 'log' && !ys[0].domain ? 'symlog' : options.yScale,
        }),
      },
      ...(facets.length > 0 && { fx: { ...axisOptions(facets, ''), label: null, axis: 'top' } }),
      color,
      marks: marks.flatMap((mark) => mark.draw(Plot, isPicked)),
    }) as DrawnChart;
  let svg = plot();
  // Numbers in the millions do not fit the margin, and how far the axis reaches is known only now.
  const ends = ys[0].type === 'linear' ? [...(svg.scale('y')?.domain ?? [])] : [];
  if (ends.some((end) => Math.abs(end) >= 1e6)) svg = plot('~s');

  // Plot puts the y label at the top of the SVG, where the header now is.
  const yLabel = svg.querySelector<SVGGElement>('[aria-label="y-axis label"] text');
  if (yLabel && ys[0].type !== 'band') {
    yLabel.setAttribute('transform', `translate(${marginLeft},${marginTop + header.height})`);
    yLabel.parentElement?.setAttribute(
      'transform',
      `translate(${3 - marginLeft},${3 - marginTop})`,
    );
  }
  footer.node.setAttribute('transform', `translate(0,${height + header.height})`);
  svg.append(header.node, footer.node);
  return svg;
}
