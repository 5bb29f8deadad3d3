import type { Color, Layer } from '@deck.gl/core';
import { PathLayer, SolidPolygonLayer } from '@deck.gl/layers';
import type { FeatureCollection, MultiPolygon, Position } from 'geojson';
import { feature, mesh } from 'topojson-client';
import coarseUrl from 'world-atlas/countries-110m.json?url';
import fineUrl from 'world-atlas/countries-50m.json?url';
import { hexToColor } from '../../engine/code/utils/color';
import { flatten, unwrap } from '../../operators/geo/antimeridian';
import { HairlineLayer } from './hairline-layer';

/** From this zoom the coarse outlines look crude. */
const FINE_ZOOM = 2.5;
const MERCATOR_LIMIT = 85.05;

export const BASEMAP_COLORS = {
  light: { water: '#dbe6ec', land: [250, 250, 248], border: [196, 202, 208] },
  dark: { water: '#15191e', land: [44, 49, 56], border: [84, 91, 100] },
} as const;

export interface World {
  readonly land: Position[][][];
  readonly borders: Position[][];
}

type Topology = Parameters<typeof feature>[0];

async function fetchWorld(url: string): Promise<World> {
  const topology = (await (await fetch(url)).json()) as Topology;
  const { features } = feature(topology, topology.objects.land) as FeatureCollection<MultiPolygon>;
  return {
    land: features.flatMap(({ geometry }) =>
      geometry.coordinates.flatMap((polygon) => flatten(polygon, -MERCATOR_LIMIT)),
    ),
    borders: mesh(topology, topology.objects.countries as never, (a, b) => a !== b).coordinates.map(
      (line) => unwrap(line, -MERCATOR_LIMIT),
    ),
  };
}

const worlds = new Map<string, Promise<World | undefined>>();

/** Land and borders from Natural Earth. If they cannot be loaded, the data still draws. */
export function loadWorld(zoom: number): Promise<World | undefined> {
  const url = zoom < FINE_ZOOM ? coarseUrl : fineUrl;
  let world = worlds.get(url);
  if (!world) worlds.set(url, (world = fetchWorld(url).catch(() => void worlds.delete(url))));
  return world;
}

/** For what lies flat under the data, and must hide none of it. */
export const BENEATH = {
  parameters: { depthCompare: 'always', depthWriteEnabled: false },
} as const;

const SEA = [-180, 0].map((west) => [
  [
    [west, -90],
    [west + 180, -90],
    [west + 180, 90],
    [west, 90],
  ],
]);

export function basemapLayers({ land, borders }: World, dark: boolean, isGlobe: boolean): Layer[] {
  const colors = BASEMAP_COLORS[dark ? 'dark' : 'light'];
  const beneath = {
    parameters: { ...BENEATH.parameters, ...(isGlobe && { cullMode: 'back' as const }) },
  };
  const fill = (id: string, data: Position[][][], getFillColor: Color): Layer =>
    new SolidPolygonLayer({ ...beneath, id, data, getPolygon: (polygon) => polygon, getFillColor });
  return [
    // A flat map's sea is the page behind it.
    ...(isGlobe ? [fill('sea', SEA, hexToColor(colors.water) as Color)] : []),
    fill('land', land, colors.land),
    // Only a path, which has a back, can be hidden on the far side of a globe.
    isGlobe
      ? new PathLayer({
          ...beneath,
          id: 'borders',
          data: borders,
          getPath: (path) => path,
          getColor: colors.border,
          getWidth: 0.8,
          widthUnits: 'pixels',
        })
      : new HairlineLayer({
          ...beneath,
          id: `borders ${borders.length} ${colors.border}`,
          lines: borders,
          color: colors.border,
        }),
  ];
}
