// With `out geom(box)`, Overpass gives null for each vertex that is well outside the box.
import type { Position } from 'geojson';
import { z } from 'zod';
import type { Part } from '../geo/geometries';

const PLACE = { lon: z.number().optional(), lat: z.number().optional() };
const VERTICES = z.array(z.object(PLACE).nullable()).optional();

export const SHAPE = {
  geometry: VERTICES,
  members: z.array(z.looseObject({ type: z.string(), geometry: VERTICES, ...PLACE })).optional(),
};
type Shape = z.infer<z.ZodObject<typeof SHAPE>>;

export function isCut({ geometry, members = [] }: Shape): boolean {
  const ways = members.filter(({ type }) => type === 'way').map((way) => way.geometry);
  const hasGap = (vertices: Shape['geometry']) => vertices?.some((one) => one?.lon === undefined);
  return (
    [geometry, ...ways].some(hasGap) || (ways.some(Boolean) && !ways.every((way) => way?.length))
  );
}

/** The stretches that are known. To join them, or to close a ring, would draw what is not there. */
export function stretchesOf({ geometry, members = [] }: Shape): Part[] {
  const runs: Position[][] = [];
  for (const vertices of [geometry, ...members.map((member) => member.geometry ?? [member])]) {
    runs.push([]);
    for (const vertex of vertices ?? []) {
      if (vertex?.lon === undefined || vertex.lat === undefined) runs.push([]);
      else runs[runs.length - 1].push([vertex.lon, vertex.lat]);
    }
  }
  const lines = runs.filter(({ length }) => length > 1);
  return lines.length > 0
    ? lines.map((coordinates) => ({ type: 'LineString', coordinates }))
    : runs.flat().map((coordinates) => ({ type: 'Point', coordinates }));
}
