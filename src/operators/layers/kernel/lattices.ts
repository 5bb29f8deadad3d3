// The cells of each kind of layer, and the steps that keep the rows of a view.
import type { Step } from '../../../table/steps';
import type { Lattice } from '../../../table/steps/cells';
import type { View } from '../density';
import type { Bounds } from '../extent';
import { northing } from '../framing';
import { between, numbering, where } from './ask';
import type { Source, Survey } from './survey';

/** Web Mercator has no place for a pole itself. */
export const NEAR_POLE = 89.9;
/** deck.gl's world is this wide in its own units, and in metres. */
const [WORLD, EQUATOR] = [512, 40.03e6];

/** As `northing`, but with no limit. */
export const mercator = (latitude: number): number =>
  (Math.asinh(Math.tan((Math.max(-90, Math.min(90, latitude)) * Math.PI) / 180)) * 180) / Math.PI;

export type Layout = Pick<Lattice, 'origin' | 'pitch' | 'hexagons'> & { west: number };

/** `cells` has its size in cells. Rows count down from the north, as in a picture. */
export function pixelsOf({ bounds: [west, south, east, north], width, height }: View): Layout {
  return {
    origin: [west, northing(north)],
    pitch: [(east - west) / width, (northing(south) - northing(north)) / height],
    west,
  };
}

/** The cells of deck.gl's Hexagon or Grid layer, for rows with these least and greatest coordinates. */
export function binsOf(
  [west, south, east, north]: Bounds,
  metres: number,
  hexagons: boolean,
): Layout {
  const [longitude, latitude] = [(west + east) / 2, (south + north) / 2];
  const size = (metres * 360) / EQUATOR / Math.cos((latitude * Math.PI) / 180);
  const pitch: Layout['pitch'] = hexagons ? [size * Math.sqrt(3), size * 1.5] : [size, size];
  const [across, up] = [(longitude + 180) / pitch[0], (mercator(latitude) + 180) / pitch[1]];
  const middle = hexagons ? hexagonAt(across, up) : [Math.floor(across), Math.floor(up)];
  // It starts from the cell in the middle, at a place that a GPU can hold.
  const [x, y] = middle.map(
    (steps, axis) => (Math.fround((steps * pitch[axis] * WORLD) / 360) * 360) / WORLD - 180,
  );
  return { origin: [x, y], pitch, hexagons, west: -180 };
}

/** The centre of the hexagon at a place, in columns and rows. */
function hexagonAt(across: number, up: number): number[] {
  const [near, far] = [Math.round(up), Math.round(up) + (up < Math.round(up) ? -1 : 1)].map(
    (row) => [Math.round(across - (row & 1) / 2) + (row & 1) / 2, row],
  );
  const distance = ([x, y]: number[]): number => Math.hypot(across - x, up - y);
  return Math.abs(up - near[1]) * 3 > 1 && distance(near) > distance(far) ? far : near;
}

/** In the plane. */
export function centreOf({ origin, pitch, hexagons }: Layout, column: number, row: number) {
  const [across, up] = hexagons ? [column + (row & 1) / 2, row] : [column + 0.5, row + 0.5];
  return [origin[0] + across * pitch[0], origin[1] + up * pitch[1]];
}

/** The parts of a span of longitudes, in each turn of the world that has rows. */
function turnsOf(west: number, east: number, [least, most]: Survey['longitudes']): number[][] {
  const first = Math.ceil((least - east) / 360);
  const count = Math.max(1, Math.floor((most - west) / 360) - first + 1);
  return Array.from({ length: count }, (_, at) => 360 * (first + at)).map((turn) => [
    Math.max(-360, west + turn),
    Math.min(540, east + turn),
  ]);
}

/** Keeps the rows within some bounds, and with a `layout` numbers their cells. */
export function stepsWithin(
  { table, place, weight, sheets }: Source,
  { longitudes }: Survey,
  [west, south, east, north]: Bounds,
  layout?: Layout,
): Step[] {
  const steps: Step[] = [];
  if (weight) {
    const isFloat = table.schema.column(weight).kind === 'number';
    const ends = [
      { column: weight, condition: 'greater than', value: -Infinity },
      { column: weight, condition: 'less than', value: Infinity },
    ] as const;
    steps.push(where('all', isFloat ? [...ends] : [{ column: weight, condition: 'is not null' }]));
  }
  const { origin, pitch, hexagons } =
    layout ?? pixelsOf({ bounds: [0, 0, 1, 1], width: 1, height: 1 });
  if (sheets) {
    const window: Lattice['window'] = [west, northing(south), east, northing(north)];
    return [...steps, numbering(place, { plane: sheets, origin, pitch, hexagons, window })];
  }
  const turns = turnsOf(west, east, longitudes);
  steps.push(
    where('all', [between(place[1], Math.max(south, -NEAR_POLE), Math.min(north, NEAR_POLE))]),
    where(
      'any',
      turns.map(([from, to]) => between(place[0], from, to)),
    ),
  );
  if (!layout) return steps;
  const isTurned = turns.some(
    ([from, to]) =>
      Math.max(from, longitudes[0]) < layout.west ||
      Math.min(to, longitudes[1]) > layout.west + 360,
  );
  const lattice = { plane: 'mercator', origin, pitch, hexagons, isPlaced: true } as const;
  return [...steps, numbering(place, { ...lattice, ...(isTurned && { west: layout.west }) })];
}
