import type { Json } from '../../document';
import type { MapScene } from '../../operators/map';
import { joinBounds } from '../../operators/layers';
import { projectionFor } from '../../operators/map/warp';
import { shownLayers } from './fitting';

/** From here the built-in basemap has little more to show. */
const STREET_ZOOM = 8;

/** A better setting for a map, which one click saves in its node. */
export interface Offer {
  readonly label: string;
  readonly title: string;
  readonly input: string;
  readonly value: Json;
}

export function offersFor(scene: MapScene, zoom: number): Offer[] {
  const { path, basemap, warp, views } = scene.options;
  if (!path || basemap.kind !== 'world' || warp || views.length > 0) return [];
  if (zoom >= STREET_ZOOM)
    return [
      {
        label: 'Show streets',
        title: 'Fetch a street map from OpenFreeMap',
        input: 'basemap',
        value: 'plain',
      },
    ];
  const layers = shownLayers(scene);
  const isShaded = layers.some(
    ({ parts }) => parts.shapes?.polygons.rows.length && parts.attributes.getFillColor,
  );
  const value =
    isShaded &&
    layers.every(({ hasRows }) => hasRows) &&
    projectionFor(joinBounds(layers.map(({ parts }) => parts.bounds)));
  return value
    ? [
        {
          label: 'Use equal areas',
          title: `Web Mercator swells the north and south. Use ${value}.`,
          input: 'projection',
          value,
        },
      ]
    : [];
}
