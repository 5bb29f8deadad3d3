import { remembered } from '../layers/draft';
import { BoxGrid } from './box-grid';
import type { Box, Label, LabelView } from './label';
import type { Shape } from './shapes';

const EDGE = 2;
/** Place names keep this far from other labels, across and down. */
const NAME_GAP = [22, 16];
/** One place name for so many pixels of the picture's mean side, so a large one is sparser. */
const NAME_ROOM = 24;
/** In a crowd only the first few labels of each small square are tried, which bounds the work. */
const CROWD = { side: 24, tries: 2 };
/** So many labels get every position. Later ones get the best few. */
const THOROUGH = 200;
const FEW = 4;
/** So many that find no room may ask a neighbour to move. */
const SQUEEZES = 12;

/** Beside a mark: right, left, above, below, then the corners. */
// prettier-ignore
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];
/** How far a centred label may stray, in pixels. */
const NUDGES = [5, 10];
/** How far from a covered town its name may begin. */
const ASIDE = [4, 10, 16];

interface Anchored {
  readonly label: Label;
  readonly x: number;
  readonly y: number;
}

export interface Placed extends Anchored {
  readonly shape: Shape;
  readonly box: Box;
}

export interface Placement {
  readonly placed: Placed[];
  /** How many `data` labels in view were left out. */
  readonly hidden: number;
}

const byPriority = remembered((labels: readonly Label[]) =>
  labels.toSorted((a, b) => b.priority - a.priority),
);

/** Where a label could go, best first. */
function* optionsFor(
  { label, x, y }: Anchored,
  shapes: readonly Shape[],
  view: LabelView,
  isMarked: (box: Box) => unknown,
) {
  const at = (shape: Shape, across: number, down: number): Placed => {
    const [left, top] = [x + across - shape.width / 2, y + down - shape.height / 2];
    return { label, x, y, shape, box: [left, top, left + shape.width, top + shape.height] };
  };
  function* beside(radius: number): Generator<Placed> {
    for (const shape of shapes)
      for (const [across, down] of SIDES) {
        const clear = (radius + 1) / Math.hypot(across, down);
        yield at(shape, across * (clear + shape.width / 2), down * (clear + shape.height / 2));
      }
  }
  if (label.radius) return yield* beside(label.radius);
  const inwards = (middle: number, size: number, room: number): number =>
    label.kind === 'data'
      ? Math.max(EDGE + size / 2 - middle, Math.min(0, room - EDGE - size / 2 - middle))
      : 0;
  for (const reach of [0, ...NUDGES])
    for (const shape of shapes)
      for (const [down, across] of reach ? SIDES : [[0, 0]])
        yield at(
          shape,
          across * reach + inwards(x, shape.width, view.width),
          down * reach + inwards(y, shape.height, view.height),
        );
  // The towns that matter most to a reader are those under the data.
  if (label.kind === 'city' && shapes.some((shape) => isMarked(at(shape, 0, 0).box)))
    for (const radius of ASIDE) yield* beside(radius);
}

/** The labels whose positions are in the picture, in the order of placing, less those deep in a crowd. */
function inView(groups: readonly (readonly Label[])[], view: LabelView) {
  const { zoom, width, height } = view;
  const columns = Math.floor(width / CROWD.side) + 1;
  const tries = new Uint8Array(columns * (Math.floor(height / CROWD.side) + 1));
  const anchored: Anchored[] = [];
  let crowdedOut = 0;
  for (const group of groups)
    for (const label of byPriority(group)) {
      if (zoom < (label.minZoom ?? zoom) || zoom > (label.maxZoom ?? zoom) || !label.text) continue;
      const point = view.project(label.position);
      if (!point || !(point[0] >= 0 && point[0] <= width && point[1] >= 0 && point[1] <= height))
        continue;
      const square =
        Math.floor(point[1] / CROWD.side) * columns + Math.floor(point[0] / CROWD.side);
      if (tries[square] < (anchored.length < THOROUGH ? 255 : CROWD.tries)) {
        tries[square]++;
        anchored.push({ label, x: point[0], y: point[1] });
      } else if (label.kind === 'data') crowdedOut++;
    }
  return { anchored, crowdedOut };
}

/**
 * Gives each label in turn its best free position: earlier groups first, then by priority.
 * A group is sorted once, so pass the same arrays at each frame, and never change them.
 */
export function placeLabels(
  groups: readonly (readonly Label[])[],
  view: LabelView,
  shapesOf: (label: Label) => readonly Shape[],
): Placement {
  const { width, height } = view;
  const { anchored, crowdedOut } = inView(groups, view);
  const gridOf = (boxes: readonly Box[] = []) => {
    const grid = new BoxGrid<{ box: Box }>(width, height);
    for (const box of boxes) grid.add({ box });
    return grid;
  };
  const [barred, marks, names] = [gridOf(view.avoid), gridOf(view.marks), gridOf(view.covered)];
  for (const {
    label: { radius },
    x,
    y,
  } of anchored.slice(0, THOROUGH)) {
    // The square inside the mark, which its own label never touches.
    const half = (radius ?? 0) / Math.SQRT2;
    if (radius) marks.add({ box: [x - half, y - half, x + half, y + half] });
  }
  const taken = new BoxGrid<Placed>(width, height);
  const placed = new Set<Placed>();
  const put = (one: Placed): void => (taken.add(one), void placed.add(one));
  const lift = (one: Placed): void => (taken.remove(one), void placed.delete(one));

  function* allowed(one: Anchored, most = Infinity): Generator<Placed> {
    for (const option of optionsFor(one, shapesOf(one.label), view, (box) => marks.find(box))) {
      const { box } = option;
      if (most-- === 0) return;
      if (box[0] < EDGE || box[1] < EDGE || box[2] > width - EDGE || box[3] > height - EDGE)
        continue;
      if (!barred.find(box) && (one.label.kind === 'data' || !names.find(box))) yield option;
    }
  }

  function bestFree(one: Anchored, most?: number): Placed | undefined {
    let onMark: Placed | undefined;
    for (const option of allowed(one, most)) {
      if (taken.find(option.box)) continue;
      if (!marks.find(option.box)) return option;
      onMark ??= option;
    }
    return onMark;
  }

  /** Takes a position from a single neighbour that has another to go to. */
  function squeeze(one: Anchored): boolean {
    const asked = new Map<Placed, number>();
    for (const option of allowed(one)) {
      const neighbour = taken.find(option.box);
      if (neighbour?.label.kind !== 'data' || taken.find(option.box, neighbour)) continue;
      if (asked.set(neighbour, (asked.get(neighbour) ?? 0) + 1).get(neighbour)! > FEW) continue;
      lift(neighbour);
      put(option);
      const moved = bestFree(neighbour);
      if (!moved) lift(option);
      put(moved ?? neighbour);
      if (moved) return true;
    }
    return false;
  }

  let hidden = crowdedOut;
  let namesLeft = Math.ceil(Math.sqrt(width * height) / NAME_ROOM);
  const said = new Set<string>();
  let squeezesLeft = SQUEEZES;
  anchored.forEach((one, turn) => {
    const isData = one.label.kind === 'data';
    if (!isData && (namesLeft === 0 || said.has(one.label.text))) return;
    const isLate = turn >= THOROUGH;
    // Measuring text is the slow part, so a late one is spared that if its own spot is covered.
    const isCovered =
      isLate && taken.find([one.x - EDGE, one.y - EDGE, one.x + EDGE, one.y + EDGE]);
    const best = isCovered ? undefined : bestFree(one, isLate ? FEW : Infinity);
    if (best) put(best);
    if (isData && !best && !(squeezesLeft-- > 0 && squeeze(one))) hidden++;
    if (isData) said.add(one.label.text);
    if (!best) return;
    const [[left, top, right, bottom], [across, down]] = [best.box, NAME_GAP];
    names.add({ box: [left - across, top - down, right + across, bottom + down] });
    if (!isData) namesLeft--;
  });
  return { placed: [...placed], hidden };
}
