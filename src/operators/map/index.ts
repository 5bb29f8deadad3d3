import { MaplibreBasemapOp, TileBasemapOp } from './basemaps';
import {
  BoundingBoxOp,
  FilterByViewportOp,
  MapViewStateOp,
  ProjectOp,
  SplitMapViewStateOp,
  UnprojectOp,
} from './camera';
import { CustomMapLibreLayerOp } from './custom-layer';
import { DeckRendererOp } from './renderer';
import { PMTilesOp, XYZTileOp } from './sources';
import { MapStyleConfiguratorOp } from './style-configurator';
import { viewOperators } from './views';
import { widgetOperators } from './widgets';

export type { Basemap } from './basemaps';
export type { ViewState } from './camera';
export { SHRINK, type Warp } from './warp';
export { fitCamera, PADDING, stillFits, zoomToFit } from './fit';
export { isSelectable, pickArea, pickRow } from './picking';
export { sceneOf } from './renderer';
export { MapLibreLayer, MapScene, SceneView, type Corner, type SceneWidget } from './scene';

export const mapOperators = {
  ...viewOperators,
  ...widgetOperators,
  BoundingBoxOp,
  CustomMapLibreLayerOp,
  DeckRendererOp,
  FilterByViewportOp,
  MaplibreBasemapOp,
  MapStyleConfiguratorOp,
  MapViewStateOp,
  PMTilesOp,
  ProjectOp,
  SplitMapViewStateOp,
  TileBasemapOp,
  UnprojectOp,
  XYZTileOp,
};
