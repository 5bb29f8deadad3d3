import type { Scale } from '@observablehq/plot';
import { pointer, select } from 'd3';
import type { Gesture, Offer } from '../../operators/cubes';
import type { Axis, BandAxis, MarkChart, RulerAxis } from '../../operators/marks';
import { boundToNumber, type Clause, type Selection } from '../../operators/selection';
import type { Cell } from '../../scales';
import { stopNear, type Ruler } from '../../table/relational/ruler';
import { allOf } from '../../table/steps/conditions';
import { zoneOffsets } from '../../table/zones';
import { STEP_COUNTS } from '../steps';
import type { DrawnChart } from './draw';
import { stopsAlong } from './stops';

/** A press that moves less than this is a click. */
const DRAG_PIXELS = 3;

type Point = readonly [number, number];
type Span = readonly [number, number];

/** An axis of a drawn chart that stands for a column. `index` is 0 for x and 1 for y. */
interface Side {
  readonly index: number;
  readonly axis: Axis;
  readonly column: string;
  readonly scale: Scale;
}

export interface SelectionListener {
  preview(selection: Selection): void;
  commit(selection: Selection): void;
  /** The pointer is on something that selects. A brush snaps to the steps of the gesture. */
  reach(offer: Offer): Gesture | undefined;
}

const spanOf = (scale: Scale | undefined): Span => {
  const ends = [...(scale?.range ?? [])] as number[];
  return [Math.min(...ends), Math.max(...ends)];
};
const clamp = (value: number, [min, max]: Span): number => Math.max(min, Math.min(max, value));

/** Draws a chart's selection, and lets the user change it: drag for a range, click for a category. */
export class ChartSelector {
  /** While this is true the chart must not be replaced, or the drag would end. */
  isDragging = false;
  private selection: Selection;
  private readonly brushed: Side[];
  private readonly banded: Side[];
  /** How far each facet is from the first. */
  private readonly offsets: number[];
  private readonly overlay;
  /** What the pointer is on: a legend's column, or else the plot. */
  private reached?: { column?: string; gesture?: Gesture };

  constructor(
    private readonly svg: DrawnChart,
    chart: MarkChart,
    private readonly listener?: SelectionListener,
  ) {
    const sides = (['x', 'y'] as const).flatMap((name, index) => {
      const [axis, scale] = [svg.axes[index], svg.scale(name)];
      return axis.column && scale ? { index, axis, column: axis.column, scale } : [];
    });
    this.banded = sides.filter(({ axis }) => axis.type === 'band');
    this.brushed = sides.filter(({ axis }) => axis.type !== 'band');
    const facets = svg.scale('fx');
    this.offsets = facets
      ? [...(facets.domain ?? [])].map(
          (label) => (facets.apply(label) as number) - spanOf(svg.scale('x'))[0],
        )
      : [0];
    this.overlay = select(svg)
      .append('g')
      .attr('class', 'gc-ChartBrush')
      .attr('pointer-events', 'none');
    this.selection = chart.options.selection;
    this.drawBrush();
    if (!listener) return;
    svg.classList.add(this.brushed.length > 0 ? 'gc-mod-brushable' : 'gc-mod-pickable');
    // Captured, since Plot would otherwise take the press to pin its tip.
    svg.addEventListener('pointerdown', (event) => this.onPress(event), { capture: true });
    for (const type of ['pointerover', 'focusin'])
      svg.addEventListener(type, (event) => this.onReach(event));
    svg.addEventListener('pointerleave', () => (this.reached = undefined));
    svg.addEventListener('keydown', (event) => {
      if ((event.key === 'Enter' || event.key === ' ') && this.pickFromLegend(event))
        event.preventDefault();
    });
  }

  private drawBrush(): void {
    const box = [spanOf(this.svg.scale('x')), spanOf(this.svg.scale('y'))];
    const spans = this.brushed.flatMap((side) => {
      const span = this.pixelsOf(side);
      if (span)
        box[side.index] = [clamp(span[0], box[side.index]), clamp(span[1], box[side.index])];
      return span ? [span] : [];
    });
    const [[left, right], [top, bottom]] = box;
    this.overlay
      .selectAll('rect')
      .data(spans.length > 0 ? this.offsets : [])
      .join('rect')
      .attr('x', (offset) => left + offset)
      .attr('y', top)
      .attr('width', right - left)
      .attr('height', bottom - top)
      .attr('fill', 'currentColor')
      .attr('fill-opacity', 0.12)
      .attr('stroke', 'currentColor')
      .attr('stroke-opacity', 0.6);
  }

  private pixelsOf({ column, scale }: Side): Span | undefined {
    const clause = this.selection.find((part) => part.type === 'range' && part.column === column);
    if (clause?.type !== 'range') return undefined;
    // A bound may lie in a tail, or below the reach of a log scale.
    const domain = [...(scale.domain ?? [])] as unknown as Span;
    const [a, b] = [clause.min, clause.max].map(
      (bound) => scale.apply(clamp(boundToNumber(bound), domain)) as number,
    );
    return [Math.min(a, b), Math.max(a, b)];
  }

  private onReach({ target }: Event, isPress = false): void {
    const { column } =
      (target as Element).closest<SVGElement>('.gc-ChartLegendEntry')?.dataset ?? {};
    if (this.isDragging || (!isPress && this.reached && this.reached.column === column)) return;
    const offer = column === undefined ? this.offer() : this.legendOffer(column);
    this.reached = { column, gesture: offer && this.listener?.reach(offer) };
  }

  private legendOffer(column: string): Offer {
    const count = this.svg.querySelectorAll('.gc-ChartLegendEntry').length;
    return { choices: [[{ column, count }]], held: [] };
  }

  private offer(): Offer | undefined {
    const bands = this.banded.map(({ column, axis }) => ({
      column,
      count: (axis as BandAxis).categories.length,
    }));
    const choices = STEP_COUNTS.map((count) =>
      allOf(
        this.brushed.map(({ column, axis, scale }) =>
          stopsAlong(column, axis as RulerAxis, scale, count),
        ),
      ),
    ).flatMap((stops) => (stops ? [[...stops, ...bands]] : []));
    const held = this.selection.flatMap((clause) =>
      clause.type === 'range' ? [clause.min, clause.max].map(boundToNumber) : [],
    );
    return choices[0]?.length ? { choices, held } : undefined;
  }

  private onPress(event: PointerEvent): void {
    if (event.button !== 0) return;
    event.stopPropagation();
    // The views that follow may have changed since the pointer came.
    this.onReach(event, true);
    if (this.pickFromLegend(event)) return;
    const { svg } = this;
    const [xSpan, ySpan] = [spanOf(svg.scale('x')), spanOf(svg.scale('y'))];
    const [pressX, pressY] = pointer(event, svg);
    const offset = this.offsets.findLast((candidate) => pressX - candidate >= xSpan[0]) ?? 0;
    const start: Point = [pressX - offset, pressY];
    if (pressY < ySpan[0] - 8) return;
    const held = this.brushed.map((side) => this.pixelsOf(side));
    const isMoving =
      held.length > 0 &&
      held.every(
        (span, at) =>
          span && clamp(start[this.brushed[at].index], span) === start[this.brushed[at].index],
      );
    const before = this.selection;
    const stops = this.reached?.gesture?.axes;
    const gesture = new AbortController();
    svg.setPointerCapture(event.pointerId);

    const onMove = (move: PointerEvent): void => {
      const [x, y] = pointer(move, svg);
      const now: Point = [x - offset, y];
      if (
        this.brushed.length === 0 ||
        (!this.isDragging && Math.hypot(now[0] - start[0], now[1] - start[1]) < DRAG_PIXELS)
      )
        return;
      this.isDragging = true;
      const ranges = this.brushed.map((side, at) => {
        const [span, limits] = [held[at], spanOf(side.scale)];
        const ruler = stops?.[at].ruler;
        if (!isMoving || !span)
          return rangeClause(
            side,
            [clamp(start[side.index], limits), clamp(now[side.index], limits)],
            ruler,
          );
        const shift = clamp(now[side.index] - start[side.index], [
          limits[0] - span[0],
          limits[1] - span[1],
        ]);
        return rangeClause(side, [span[0] + shift, span[1] + shift], ruler);
      });
      this.selection = [...ranges, ...before.filter(({ type }) => type !== 'range')];
      this.drawBrush();
      this.listener?.preview(this.selection);
    };
    const onEnd = (end: PointerEvent): void => {
      gesture.abort();
      const wasDragging = this.isDragging;
      this.isDragging = false;
      if (end.type === 'pointercancel') this.commit(before);
      else if (wasDragging) this.commit(this.selection);
      else this.pickAt(start, end);
    };
    svg.addEventListener('pointermove', onMove, { signal: gesture.signal });
    svg.addEventListener('pointerup', onEnd, { signal: gesture.signal });
    svg.addEventListener('pointercancel', onEnd, { signal: gesture.signal });
  }

  /** A click in a band picks its category. Anywhere else it ends the brush. */
  private pickAt(point: Point, event: PointerEvent): void {
    const picks = this.banded.flatMap(({ index, axis, column, scale }) => {
      const category = (axis as BandAxis).categories.find(({ label }) => {
        const from = scale.apply(label) as number;
        return point[index] >= from && point[index] <= from + (scale.bandwidth ?? 0);
      });
      return category?.cell === undefined ? [] : { column, cell: category.cell };
    });
    const withoutRanges = this.selection.filter(({ type }) => type !== 'range');
    this.commit(picks.length > 0 ? toggle(withoutRanges, picks, addsTo(event)) : withoutRanges);
  }

  private pickFromLegend(event: PointerEvent | KeyboardEvent): boolean {
    const { column, cell } =
      (event.target as Element).closest<SVGElement>('.gc-ChartLegendEntry')?.dataset ?? {};
    if (column === undefined || cell === undefined) return false;
    this.commit(
      toggle(this.selection, [{ column, cell: JSON.parse(cell) as Cell }], addsTo(event)),
    );
    return true;
  }

  private commit(selection: Selection): void {
    this.selection = selection;
    this.drawBrush();
    this.listener?.commit(selection);
  }
}

const addsTo = (event: PointerEvent | KeyboardEvent): boolean =>
  event.shiftKey || event.ctrlKey || event.metaKey;

/** Picks the categories alone, or beside those picked. Picking the same again takes them back. */
function toggle(
  selection: Selection,
  picks: { column: string; cell: Cell }[],
  adding: boolean,
): Selection {
  const isOn = (clause: Clause, column: string): boolean =>
    clause.type === 'values' && clause.column === column;
  const pickedIn = (column: string): Cell[] =>
    selection.flatMap((clause) =>
      clause.type === 'values' && isOn(clause, column) ? clause.values : [],
    );
  const isRepeat = picks.every(
    ({ column, cell }) =>
      pickedIn(column).includes(cell) && (adding || pickedIn(column).length === 1),
  );
  const clauses = picks.map(({ column, cell }): Clause & { values: Cell[] } => {
    const others = adding ? pickedIn(column).filter((other) => other !== cell) : [];
    return { type: 'values', column, values: isRepeat ? others : [...others, cell] };
  });
  return [
    ...selection.filter((clause) => !picks.some(({ column }) => isOn(clause, column))),
    ...clauses.filter(({ values }) => values.length > 0),
  ];
}

const TIME_STEPS = [86_400_000, 3_600_000, 60_000, 1000];

/**
 * The range between two pixels, on the stops of `ruler` or else with no more digits than a pixel can
 * tell. At an end of the axis it reaches past every value, and a bin that gathers a tail is taken whole.
 */
function rangeClause({ column, axis, scale }: Side, pixels: Span, ruler?: Ruler): Clause {
  const { type, unit, zone, extent, tails = [] } = axis as RulerAxis;
  const valueAt = (pixel: number): number => Number(scale.invert?.(pixel));
  const [min, max] = pixels
    .toSorted((a, b) => valueAt(a) - valueAt(b))
    .map((pixel, end) => {
      const isAtEnd = extent && pixel === ([...(scale.range ?? [])] as number[])[end];
      const value = isAtEnd
        ? (end ? Math.max : Math.min)(extent[end], valueAt(pixel))
        : valueAt(pixel);
      const [own, other] = [tails[end], tails[1 - end]];
      const outwards = end ? 1 : -1;
      const snapped = (bound: number, side: number): number =>
        ruler ? stopNear(ruler, bound, side) : bound;
      if (own && (value - own.place) * outwards > 0) return snapped(own.reach, outwards);
      if (other && (value - other.place) * outwards < 0)
        return snapped(end && unit === 'whole' ? Math.ceil(other.edge) - 1 : other.edge, 0);
      const written = (bound: number) => (type === 'utc' ? new Date(bound).toISOString() : bound);
      if (ruler) return written(snapped(value, isAtEnd ? outwards : 0));
      const perPixel = Math.abs(valueAt(pixel + 1) - valueAt(pixel)) || 1;
      const step =
        (type === 'utc' && TIME_STEPS.find((length) => length <= perPixel)) ||
        10 ** Math.floor(Math.log10(perPixel));
      const offset = zoneOffsets(zone)(value);
      const steps = (end ? Math.ceil : Math.floor)((value + offset) / step);
      return written(Number((steps * step - offset).toPrecision(15)));
    });
  return { type: 'range', column, min, max };
}
