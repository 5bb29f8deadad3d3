import type { Position } from 'geojson';
import { nextMacrotask } from '../../../engine';
import type { Bounds } from '../../../operators/layers';
import type { Warp } from '../../../operators/map/warp';
import type { Label } from '../labels';
import { joinMeshes, segmentsOf, trianglesOf, type Mesh } from './mesh';
import { AREAS, choicesFor, fetchSheet, LINES, unpack, US_SHEET, visit } from './sheets';
import type { Part, Sheet } from './sheets';

const MERCATOR_LIMIT = 85.05;
/** Short, since the data is being drawn meanwhile, and one long coast can take 30 ms more. */
const TURN_MILLISECONDS = 10;
/** Enough for a few maps of different places in one notebook. */
const KEPT_PIECES = 24;
const KEPT_GROUNDS = 8;
/** In zooms. Names go by the zoom at which they first appear, and states would crowd out cities. */
const HEAD_START: Partial<Record<Label['kind'], number>> = { country: 0.25, region: -0.75 };

/** The order of the colours that meshes refer to. */
export const INKS = ['sea', ...AREAS, ...LINES] as const;

/** A sheet, ready to draw in one projection. */
interface Piece {
  readonly sheet: Sheet;
  readonly meshes: Record<Part, Mesh>;
  readonly names: readonly Label[];
}

/** The part of the basemap that a view needs, in the coordinates of its projection. */
export interface Ground {
  readonly key: string;
  readonly sheets: readonly Sheet[];
  readonly fills: Mesh;
  readonly lines: Mesh;
  readonly names: Label[];
}

/** Within the latitudes that a map can show. */
export const pathOf = (steps: number[], grid: number, limit = MERCATOR_LIMIT): Position[] =>
  unpack(steps, grid).map(([x, y]) => [x, Math.max(-limit, Math.min(limit, y))]);

async function paced<From, To>(all: readonly From[], step: (one: From) => To[]): Promise<To[]> {
  const results: To[][] = [];
  let turnEnd = 0;
  for (const one of all) {
    if (performance.now() > turnEnd) {
      await new Promise<void>(nextMacrotask);
      turnEnd = performance.now() + TURN_MILLISECONDS;
    }
    results.push(step(one));
  }
  return results.flat();
}

async function loadPiece(name: string, warp?: Warp): Promise<Piece> {
  const sheet = await fetchSheet(name);
  const meshes = {} as Piece['meshes'];
  for (const part of [...AREAS, ...LINES]) {
    const ink = INKS.indexOf(part);
    const meshesOf = (path: Position[]): Mesh[] =>
      LINES.some((one) => one === part)
        ? (warp?.lines([path]) ?? [path]).map((line) => segmentsOf(line, ink))
        : (warp?.polygon([path]) ?? [[path]]).map((rings) => trianglesOf(rings, ink));
    meshes[part] = joinMeshes(
      await paced(sheet[part], (steps) => meshesOf(pathOf(steps, sheet.grid, warp && 90))),
    );
  }
  const names = await paced(sheet.places, ({ names, at, kind, minZoom, maxZoom }) =>
    unpack(at, sheet.grid).flatMap(([x, y], index): Label | [] => {
      const position: Label['position'] | undefined = warp ? warp.point(x, y) : [x, y];
      const priority = (HEAD_START[kind] ?? 0) - minZoom;
      return position ? { text: names[index], position, priority, kind, minZoom, maxZoom } : [];
    }),
  );
  return { sheet, meshes, names };
}

/** Keeps the values that were last asked for, and forgets a failure. */
function recent<T>(
  cache: Map<string, Promise<T>>,
  most: number,
  key: string,
  load: () => Promise<T>,
) {
  let value = cache.get(key);
  if (!value) (value = load()).catch(() => cache.delete(key));
  cache.delete(key);
  cache.set(key, value);
  for (const old of [...cache.keys()].slice(0, -most)) cache.delete(old);
  return value;
}

const pieces = new Map<string, Promise<Piece>>();
const grounds = new Map<string, Promise<Ground>>();

function groundOf(names: readonly string[], warp?: Warp): Promise<Ground> {
  const keys = names.map((name) => `(${name} ${warp?.key ?? ''})`);
  const key =
    [...grounds.keys()].find((held) => keys.every((one) => held.includes(one))) ?? `${keys}`;
  return recent(grounds, KEPT_GROUNDS, key, async () => {
    const all = await Promise.all(
      names.map((name, at) => recent(pieces, KEPT_PIECES, keys[at], () => loadPiece(name, warp))),
    );
    await new Promise<void>(nextMacrotask);
    const meshesOf = (part: Part): Mesh[] => all.map(({ meshes }) => meshes[part]);
    const sea = (warp?.sphere ?? []).map((rings) => trianglesOf(rings, INKS.indexOf('sea')));
    return {
      key,
      sheets: all.map(({ sheet }) => sheet),
      fills: joinMeshes([...sea, ...AREAS.flatMap(meshesOf)]),
      lines: joinMeshes(LINES.flatMap(meshesOf)),
      names: all.flatMap(({ names }) => names),
    };
  });
}

export interface GroundView {
  /** That of a Mercator map of about the same scale. */
  readonly zoom: number;
  /** In true degrees. */
  readonly bounds: Bounds;
  readonly warp?: Warp;
}

/**
 * The same object while the view needs nothing new. A level that cannot be loaded gives way to a
 * coarser one, and if none can, the data still draws.
 */
export async function loadGround({ zoom, bounds, warp }: GroundView): Promise<Ground | undefined> {
  if (!warp?.isComposite) visit(zoom, bounds);
  for (const names of warp?.isComposite ? [[US_SHEET]] : choicesFor(zoom, bounds)) {
    const ground = await groundOf(names, warp).catch(() => undefined);
    if (ground) return ground;
  }
  return undefined;
}

/** In the projection that the ground was loaded for. */
export const placeNames = ({ names }: Ground): Label[] => names;

/** Natural Earth and the Census Bureau ask for no credit, but the names of towns need one. */
export const groundCredit = ({ sheets }: Ground, zoom: number): string | undefined =>
  sheets.some(({ places }) =>
    places.some(({ kind, minZoom }) => kind === 'city' && minZoom <= zoom),
  )
    ? '© GeoNames'
    : undefined;
