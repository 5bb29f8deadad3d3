import { MapLayer } from '../../operators/layers';
import { loadGround } from './basemap';
import { loadCodeFor } from './layers';
import { requireWebGl } from './surface';

/** Does what a page's first map would otherwise do only once its rows have come. */
export async function warmUp(operatorTypes: readonly string[]): Promise<void> {
  const counting = operatorTypes.flatMap(
    (type) => /^((Density|Hexagon|Grid|Heatmap)Layer)Op$/.exec(type)?.[1] ?? [],
  );
  requireWebGl();
  await Promise.all([
    loadGround({ zoom: 0, bounds: [-180, -85, 180, 85] }),
    ...counting.map((type) => loadCodeFor(new MapLayer(type, '', {}))),
  ]);
}
