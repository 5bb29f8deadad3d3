import type { Layer } from '@deck.gl/core';
import {
  H3HexagonLayer,
  MVTLayer,
  TerrainLayer,
  Tile3DLayer,
  TileLayer,
  TripsLayer,
} from '@deck.gl/geo-layers';
import * as basicLayers from '@deck.gl/layers';
import { CesiumIonLoader } from '@loaders.gl/3d-tiles';
import { MVTLoader } from '@loaders.gl/mvt';
import { TerrainLoader } from '@loaders.gl/terrain';
import type { Props } from '../../../operators/layers';
import { hostOf, withKey } from '../../../operators/map/keys';
import {
  IN_THIS_THREAD,
  rowAccessors,
  type Builder,
  type LayerClass,
  type Surroundings,
} from './draft';
import { pieceProps } from './shapes';
import {
  creditsOf,
  isIon,
  isOpenStreetMap,
  keyOptions,
  sendsReferer,
  type CreditedTile,
} from './tile-services';

const WORLD = [-180, -85.06, 180, 85.06];

interface TileProps extends Props {
  data: unknown;
  tile: { boundingBox: number[][] };
}

function drawTile(props: TileProps): Layer | null {
  const { data, tile } = props;
  if (!data) return null;
  if (!(data instanceof ImageBitmap || data instanceof HTMLImageElement))
    return new basicLayers.GeoJsonLayer(props as Props, {
      getFillColor: [31, 119, 180],
      lineWidthMinPixels: 1,
      pointRadiusMinPixels: 3,
    });
  return new basicLayers.BitmapLayer(
    props as Props,
    { data: undefined, image: data, bounds: tile.boundingBox.flat() } as Props,
  );
}

/** Fills in keys, and reports tiles that fail by their host, since a URL may hold a key. */
function fetching(given: Props, around: Surroundings, ...names: string[]): Props {
  const props: Props = {
    ...given,
    // With no extent deck.gl draws nothing below zoom 0, where a small map of the world is.
    extent: given.extent ?? (given.minZoom ? null : WORLD),
    maxCacheSize: given.maxCacheSize || null,
    maxCacheByteSize: given.maxCacheByteSize || null,
  };
  for (const name of names)
    if (props[name]) props[name] = withKey(props[name] as string, around.keys);
  const host = hostOf(given[names[0]] as string);
  return {
    onTileError: () => around.report(`Some tiles could not be loaded from ${host}.`),
    ...props,
  };
}

const tiles: Builder = (_layer, given, around) => {
  const props = { ...given };
  if (isOpenStreetMap(hostOf(props.data as string))) {
    if (!sendsReferer()) {
      around.report(
        "OpenStreetMap's tiles are not for pages opened from disk. Open this one from a web server.",
      );
      return [];
    }
    // Whatever the page's own policy is.
    props.loadOptions = { ...IN_THIS_THREAD, fetch: { referrerPolicy: 'strict-origin' } };
  }
  const own = props.renderSubLayers as ((tile: TileProps, classes: object) => Layer) | undefined;
  const renderSubLayers = own ? (tile: TileProps) => own(tile, basicLayers) : drawTile;
  return [new TileLayer({ ...fetching(props, around, 'data'), renderSubLayers } as Props)];
};

const vectorTiles: Builder = (layer, props, around) => {
  const accessors = Object.entries(layer.parts.props).filter(
    ([, value]) => typeof value === 'function',
  );
  const updateTriggers = Object.fromEntries(
    accessors.map(([name, accessor]) => [name, [accessor]]),
  );
  return [
    new MVTLayer({
      ...fetching(props, around, 'data'),
      updateTriggers,
      loaders: [MVTLoader],
    } as Props),
  ];
};

const tiles3D: Builder = (layer, given, around) => {
  const {
    provider,
    maxScreenSpaceError,
    maxMemoryUsage,
    throttleRequests,
    wireframe,
    flatLighting,
    ...props
  } = given;
  const url = props.data as string;
  const marks =
    provider === 'Google' || hostOf(url) === 'tile.googleapis.com' ? ['Google Maps'] : [];
  const loadOptions: Props = {
    ...IN_THIS_THREAD,
    ...keyOptions(provider, url, around.keys),
    tileset: {
      maximumScreenSpaceError: maxScreenSpaceError,
      maximumMemoryUsage: maxMemoryUsage,
      throttleRequests,
      onTraversalComplete: (inView: CreditedTile[]) => {
        around.setCredits(layer, [...marks, ...creditsOf(inView)]);
        return inView;
      },
    },
  };
  return [
    new Tile3DLayer({
      ...fetching(props, around, 'data'),
      ...(provider === 'Cesium' && isIon(url) && { loaders: [CesiumIonLoader] }),
      loadOptions,
      _subLayerProps: {
        scenegraph: { _lighting: flatLighting ? 'flat' : 'pbr' },
        mesh: { wireframe },
      },
    } as Props),
  ];
};

export const builders: Record<string, Builder> = {
  H3HexagonLayer(layer, props) {
    const rows = layer.parts.shapes?.points.rows;
    return rows
      ? [new H3HexagonLayer({ ...props, ...rowAccessors(layer.parts), data: rows, rows } as Props)]
      : [];
  },
  MVTLayer: vectorTiles,
  TerrainLayer: (_layer, props, around) => [
    new (TerrainLayer as LayerClass)({
      ...fetching(props, around, 'elevationData', 'texture'),
      loaders: [TerrainLoader],
    }),
  ],
  Tile3DLayer: tiles3D,
  TileLayer: tiles,
  TripsLayer(layer, props) {
    const lines = layer.parts.shapes?.lines;
    return lines ? [new TripsLayer(pieceProps(layer, props, 'lines', lines, 'getPath'))] : [];
  },
};
