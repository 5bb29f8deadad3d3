// A Scatterplot of too many rows: density, until few enough are in view.
import { formatCount } from '../../../scales';
import { Table } from '../../../table';
import type { Watcher } from '../../../table/deferred';
import type { Bounds } from '../extent';
import { meets } from '../footprint';
import type { MapLayer } from '../layer';
import { after, CELL, where } from './ask';
import { degreesPerPixel, density, holds, padded, remarking, type Look } from './cells';
import { stepsWithin } from './lattices';

/** A dot whose centre is this many pixels out of sight may still show. */
const MARGIN = 16;

export interface Dots {
  readonly most: number;
  /** Those that are drawn, and those for the tooltip. */
  readonly columns: readonly string[];
  /** The layer of some rows, on the scales of all. */
  build(rows: Table, watcher: Watcher): Promise<MapLayer>;
}

const latest = new WeakMap<Dots, { bounds: Bounds; layer: MapLayer }>();

/** Undefined if there are too many. */
async function fetched(
  { source, survey, view, watcher }: Look,
  dots: Dots,
): Promise<MapLayer | undefined> {
  const bounds = padded(view.bounds, MARGIN * degreesPerPixel(view));
  const steps = stepsWithin(source, survey, bounds);
  if (source.sheets) steps.push(where('all', [{ column: CELL, condition: 'is not null' }]));
  const within = await after(source.table, steps);
  const like = new Table(source.table.schema.select(dots.columns).columns);
  const query = { plan: within.planFor(dots.columns), like, maxRows: dots.most };
  const rows = await within.recipe.origin.remote.query(query, watcher);
  if (!rows) return undefined;
  const built = await dots.build(rows, watcher);
  const excerpt = { ...built.parts.excerpt, numRows: survey.placed };
  const layer = built.with({ excerpt, bounds: survey.reach });
  latest.set(dots, { bounds, layer });
  return layer;
}

/** `hadDots` says which is likelier to be wanted, and so is asked for first. */
export async function dotsOrDensity(look: Look, dots: Dots, hadDots: boolean): Promise<MapLayer> {
  const { view, survey } = look;
  const known = latest.get(dots);
  if (known && holds(known.bounds, view.bounds, survey.reach ?? view.bounds)) return known.layer;
  const isLikely = hadDots || survey.placed <= dots.most;
  const first = isLikely && (await fetched(look, dots));
  if (first) return first;
  const cells = await density(look, true);
  const count = cells.parts.excerpt?.rowsWhere?.(meets(view.bounds)) ?? 0;
  const second = !isLikely && count <= dots.most && (await fetched(look, dots));
  const remark = `Too many rows for dots, so their density is shown. Zoom in to fewer than ${formatCount(dots.most)}.`;
  return second || remarking(cells, remark);
}
