import * as Plot from '@observablehq/plot';
import {
  VALUES_CLASS,
  type Axis,
  type BandAxis,
  type IsPicked,
  type Key,
  type MarkChart,
} from '../../operators/marks';
import { describeSelection } from '../../operators/selection';
import { fitBandsAcross, fitBandsDown, fitFacets, fitRuler, levelLabels, merged } from './axes';
import { drawFooter, drawHeader } from './captions';
import { createGroup, fitted, FONT_SIZE, widthOf } from './text';

const MARGIN_RIGHT = 24;
/** The y axis is at least this far in, so that it stays still while its numbers change. */
const MARGIN_LEFT = 46;
const LABEL_ROOM = 20;
const LEAST_BAND = 15;
/** The share of the width that the labels of bars on their side may take. */
const LABELS_SHARE = 0.4;

/** `axes` are those of x and y as drawn, which for a chart on its side are not those of its marks. */
export type DrawnChart = SVGSVGElement & Plot.Plot & { axes: readonly [Axis, Axis] };

function pickTest({ options: { selection } }: MarkChart): IsPicked {
  return (column, cell) =>
    selection.every(
      (clause) =>
        clause.type !== 'values' ||
        clause.column !== column ||
        (cell !== undefined && clause.values.includes(cell)),
    );
}

function titleOf(axis: Axis): string {
  const scale = axis.type === 'band' ? undefined : axis.transform;
  return scale && scale !== 'linear' ? `${axis.label} (${scale} scale)` : axis.label;
}

/** Removes each value that would be written over an earlier one. */
function thinValues(svg: SVGSVGElement): void {
  const kept: { x: number; y: number; half: number }[] = [];
  for (const text of svg.querySelectorAll<SVGTextElement>(`.${VALUES_CLASS} text`)) {
    let [x, y] = [0, 0];
    for (let node: Element | null = text; node && node !== svg; node = node.parentElement) {
      const [, right = 0, down = 0] =
        /translate\(([^,]+),([^)]+)\)/.exec(node.getAttribute('transform') ?? '') ?? [];
      [x, y] = [x + Number(right), y + Number(down)];
    }
    const half = widthOf(text.textContent ?? '', { size: 10 }) / 2 + 1;
    if (
      kept.some((other) => Math.abs(other.y - y) < 9 && Math.abs(other.x - x) < other.half + half)
    )
      text.remove();
    else kept.push({ x, y, half });
  }
}

/** Draws a chart as one SVG, with its title, legends and notes inside, so that a picture has them too. */
export function drawChart(chart: MarkChart, availableWidth: number): DrawnChart {
  const { marks, options } = chart;
  const width = options.width || availableWidth;
  const isPicked = pickTest(chart);
  const facets = marks.flatMap(({ facet }) => facet ?? []);
  const facet = facets.length > 0 ? (merged(facets, '') as BandAxis) : undefined;
  const panels = facet?.categories.length || 1;
  const panelWidth = (left: number): number =>
    ((width - left - MARGIN_RIGHT) / panels) * (facet ? 0.9 : 1);
  let x = merged(
    marks.map((mark) => mark.x),
    options.xLabel,
  );
  let y = merged(
    marks.map((mark) => mark.y),
    options.yLabel,
  );
  const isTurned =
    x.type === 'band' &&
    !x.isSequence &&
    marks.every(({ canTurn }) => canTurn) &&
    !levelLabels(x, panelWidth(MARGIN_LEFT + 14));
  if (isTurned) [x, y] = [y, x];

  const keys = new Map<string, Key>(
    marks.flatMap((mark) => mark.keys).map((key) => [JSON.stringify(key), key]),
  );
  const header = drawHeader(options.title, [...keys.values()], width, isPicked);
  const footer = drawFooter(chart.notes, width);
  const top = LABEL_ROOM + 4 + (facet ? 16 : 0);
  const thickness = Math.max(LEAST_BAND, ...marks.map(({ slots = 1 }) => Math.min(60, slots * 9)));
  const bands = y.type === 'band' ? y.categories.length : 0;
  const tall = Math.max(20, options.height - top - LABEL_ROOM - 22, bands * thickness);
  const up =
    y.type === 'band' ? fitBandsDown(y, tall, width * LABELS_SHARE) : fitRuler(y, 'y', tall);
  const inner = Math.max(MARGIN_LEFT, up.depth + 4);
  const overhang = x.type === 'band' ? (fitBandsAcross(x, panelWidth(inner)).overhang ?? 0) : 0;
  const left = Math.max(inner, overhang + 4);
  const across =
    x.type === 'band' ? fitBandsAcross(x, panelWidth(left)) : fitRuler(x, 'x', panelWidth(left));
  const bottom = header.height + top + tall;
  const end = bottom + across.depth + LABEL_ROOM;

  const isGrid = marks.every((mark) => mark.isGrid);
  const placement = {
    isTurned,
    base: y.type === 'band' ? across.base : up.base,
    bands: x.type === 'band' ? x.categories : undefined,
  };
  const svg = Plot.plot({
    width,
    height: end + footer.height,
    marginLeft: left,
    marginRight: MARGIN_RIGHT,
    marginTop: header.height + top,
    marginBottom: end + footer.height - bottom,
    style: { fontSize: `${FONT_SIZE}px` },
    ariaLabel:
      chart.description +
      (options.selection.length > 0 ? ` Selected: ${describeSelection(options.selection)}.` : ''),
    x: {
      ...across.options,
      label: null,
      grid: x.type !== 'band' && (y.type === 'band' || !!x.inset),
      ...(isGrid && { grid: false, padding: 0.04 }),
    },
    y: {
      ...up.options,
      label: null,
      grid: y.type !== 'band',
      ...(isGrid && { grid: false, padding: 0.04 }),
    },
    ...(facet && { fx: fitFacets(facet, width - left - MARGIN_RIGHT) }),
    marks: [across.mark, up.mark, ...marks.flatMap((mark) => mark.draw(Plot, isPicked, placement))],
  }) as DrawnChart;
  thinValues(svg);

  // Plot would put these at the edges of the SVG, where the header and the footer are.
  const titles = createGroup().attr('font-weight', 500);
  const name = (side: string, axis: Axis, at: readonly number[], anchor: string) =>
    titles
      .append('text')
      .attr('aria-label', `${side}-axis label`)
      .attr('x', at[0])
      .attr('y', at[1])
      .attr('text-anchor', anchor)
      .text(
        (side === 'y' && axis.type !== 'band' ? '↑ ' : '') +
          fitted([titleOf(axis)], width - left)[0],
      );
  name('y', y, [0, header.height + 14], 'start');
  name('x', x, [(left + width - MARGIN_RIGHT) / 2, end - 6], 'middle');
  footer.node.setAttribute('transform', `translate(0,${end})`);
  svg.append(header.node, titles.node() as SVGGElement, footer.node);
  return Object.assign(svg, { axes: [x, y] as const });
}
