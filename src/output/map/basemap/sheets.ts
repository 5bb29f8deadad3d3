import type { Position } from 'geojson';
import type { Bounds } from '../../../operators/layers';
import { range } from '../../../table';
import type { Label } from '../labels';
import { LEVELS } from './levels';

// The basemap comes in sheets, at three levels of detail. `scripts/basemap` makes them.

declare const __webpack_public_path__: string | undefined;

/** With more in view, as near a pole or a horizon, a coarser level is drawn. */
const MOST_SHEETS = 8;
const WORLD: Bounds = [-180, -90, 180, 90];
export const US_SHEET = 'us';

/** In the order of drawing. */
export const AREAS = ['land', 'lakes', 'islands'] as const;
export const LINES = ['states', 'borders'] as const;
export type Part = (typeof AREAS | typeof LINES)[number];

/** Paths are steps of `grid` degrees east and north, each from the point before. */
export interface Sheet extends Record<Part, number[][]> {
  grid: number;
  places: (Pick<Label, 'kind' | 'maxZoom'> & { minZoom: number; names: string[]; at: number[] })[];
}

export function unpack(steps: readonly number[], grid: number): Position[] {
  const path: Position[] = [];
  for (let at = 0, x = 0, y = 0; at < steps.length; at += 2)
    path.push([(x += steps[at]) * grid, (y += steps[at + 1]) * grid]);
  return path;
}

function sheetsAt(level: number, [west, south, east, north]: Bounds): string[] {
  const { degrees } = LEVELS[level];
  const across = 360 / degrees;
  const columnOf = (longitude: number): number => Math.floor((longitude + 180) / degrees);
  const rowOf = (latitude: number): number =>
    Math.floor(Math.max(0, Math.min(179, latitude + 90)) / degrees);
  const first = columnOf(west);
  const count = Math.min(across, columnOf(east < west ? east + 360 : east) - first + 1);
  return Array.from(range(0, count)).flatMap((step) =>
    Array.from(
      range(rowOf(south), rowOf(north) + 1),
      (row) => `${level}-${(((first + step) % across) + across) % across}-${row}`,
    ),
  );
}

/** For each level that would do for a view, finest first, the names of its sheets in view. */
export const choicesFor = (zoom: number, bounds: Bounds): string[][] =>
  LEVELS.flatMap(({ minZoom }, level) =>
    zoom >= minZoom ? [sheetsAt(level, bounds.every(Number.isFinite) ? bounds : WORLD)] : [],
  )
    .filter(({ length }) => length <= MOST_SHEETS)
    .reverse();

const fileOf = (name: string): string => `basemap-${name}.json`;
const visited = new Set<string>();

/** Notes the sheets of a view, and those that a wider window or a short pan would reach. */
export function visit(zoom: number, [west, south, east, north]: Bounds): void {
  const [wide, high] = [(east - west) / 2, (north - south) / 2];
  const [exact] = choicesFor(zoom, [west, south, east, north]);
  const [near] = choicesFor(zoom, [west - wide, south - high, east + wide, north + high]);
  for (const name of [...exact, ...near]) visited.add(name);
}

/** What an exported page carries: the coarse levels whole, and the finest where maps have been. */
export const filesToCarry = (hasUsMap: boolean): string[] =>
  [
    ...new Set([
      ...LEVELS.slice(0, -1).flatMap((_, level) => sheetsAt(level, WORLD)),
      ...(hasUsMap ? [US_SHEET] : []),
      ...visited,
    ]),
  ].map(fileOf);

export async function fetchSheet(name: string): Promise<Sheet> {
  // Outside JupyterLab the page's import map knows where each file is.
  const url =
    typeof __webpack_public_path__ === 'string'
      ? __webpack_public_path__ + fileOf(name)
      : import.meta.resolve(`graphcell/${fileOf(name)}`);
  return (await (await fetch(url)).json()) as Sheet;
}
