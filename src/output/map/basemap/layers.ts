import type { Color, Layer } from '@deck.gl/core';
import { PathLayer, SolidPolygonLayer } from '@deck.gl/layers';
import type { Position } from 'geojson';
import { hexToColor } from '../../../engine/code/utils/color';
import { remembered } from '../layers/draft';
import { INKS, pathOf, type Ground } from './ground';
import { MeshLayer } from './mesh-layer';
import { AREAS, LINES } from './sheets';

export const BASEMAP_COLORS = {
  light: {
    water: '#dbe6ec',
    land: [250, 250, 248],
    border: [184, 191, 199],
    state: [216, 220, 224],
  },
  dark: { water: '#15191e', land: [44, 49, 56], border: [96, 104, 114], state: [68, 74, 83] },
} as const;

/** For what lies flat under the data, and must hide none of it. */
export const BENEATH = {
  parameters: { depthCompare: 'always', depthWriteEnabled: false },
} as const;

type Ink = (typeof INKS)[number];

function inksOf(dark: boolean): Record<Ink, Color> {
  const { water, land, border, state } = BASEMAP_COLORS[dark ? 'dark' : 'light'];
  const sea = hexToColor(water) as Color;
  return { sea, land, lakes: sea, islands: land, states: state, borders: border };
}

const SEA = [-180, 0].map((west) => [
  [west, -90],
  [west + 180, -90],
  [west + 180, 90],
  [west, 90],
]);

interface Path {
  readonly ink: Ink;
  readonly path: Position[];
}

const shapesOf = remembered(({ sheets }: Ground): Record<'areas' | 'lines', Path[]> => {
  const [areas, lines] = [AREAS, LINES].map((parts) =>
    parts.flatMap((ink) =>
      sheets.flatMap((sheet) =>
        sheet[ink].map((steps) => ({ ink, path: pathOf(steps, sheet.grid) })),
      ),
    ),
  );
  return { areas: [...SEA.map((path) => ({ ink: 'sea' as const, path })), ...areas], lines };
});

/** deck.gl's own layers bend shapes to a globe, and have a back by which to hide its far side. */
function globeLayers(ground: Ground, dark: boolean): Layer[] {
  const { areas, lines } = shapesOf(ground);
  const inks = inksOf(dark);
  const shared = {
    parameters: { ...BENEATH.parameters, cullMode: 'back' as const },
    updateTriggers: { getFillColor: dark, getColor: dark },
  };
  return [
    new SolidPolygonLayer<Path>({
      ...shared,
      id: 'land',
      data: areas,
      getPolygon: ({ path }) => path.flat(),
      positionFormat: 'XY',
      getFillColor: ({ ink }) => inks[ink],
    }),
    new PathLayer<Path>({
      ...shared,
      id: 'borders',
      data: lines,
      getPath: ({ path }) => path as [number, number][],
      getColor: ({ ink }) => inks[ink],
      getWidth: 0.8,
      widthUnits: 'pixels',
    }),
  ];
}

/** A Mercator map's sea is the page behind it. A projection's is part of its ground. */
export function groundLayers(
  ground: Ground,
  { dark, isGlobe }: { dark: boolean; isGlobe: boolean },
): Layer[] {
  if (isGlobe) return globeLayers(ground, dark);
  const inks = inksOf(dark);
  const palette = INKS.map((ink) => inks[ink]);
  const meshes = [
    ['triangle-list', ground.fills],
    ['line-list', ground.lines],
  ] as const;
  return meshes
    .filter(([, { indices }]) => indices.length > 0)
    .map(([topology, mesh]) => {
      const id = `basemap ${topology} ${ground.key} ${dark}`;
      return new MeshLayer({ ...BENEATH, id, mesh, topology, palette });
    });
}
