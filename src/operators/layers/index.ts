import { BlendingOp, LayerPropsOp } from './adjust';
import {
  ContourLayerOp,
  DensityLayerOp,
  GridLayerOp,
  HeatmapLayerOp,
  HexagonLayerOp,
  ScreenGridLayerOp,
} from './aggregations';
import { GeoJsonLayerOp, PolygonLayerOp, SolidPolygonLayerOp } from './areas';
import * as cells from './cells';
import { extensionOperators } from './extensions';
import * as lines from './lines';
import {
  ColumnLayerOp,
  GridCellLayerOp,
  IconLayerOp,
  PointCloudLayerOp,
  ScatterplotLayerOp,
  ScenegraphLayerOp,
  SimpleMeshLayerOp,
  TextLayerOp,
} from './points';
import * as tiles from './tiles';

export { isPositions, type Attribute, type Points } from './attribute';
export { joinBounds, type Bounds } from './extent';
export { featureProp } from './feature-props';
export { MapExtension, MapLayer, type Props } from './layer';
export { isColumnBinding, isColumnsBinding, RowField } from './row-fields';
export type { Pieces, Shapes } from './shapes';

export const layerOperators = {
  ...cells,
  ...extensionOperators,
  ...lines,
  ...tiles,
  BlendingOp,
  ColumnLayerOp,
  ContourLayerOp,
  DensityLayerOp,
  GeoJsonLayerOp,
  GridCellLayerOp,
  GridLayerOp,
  HeatmapLayerOp,
  HexagonLayerOp,
  IconLayerOp,
  LayerPropsOp,
  PointCloudLayerOp,
  PolygonLayerOp,
  ScatterplotLayerOp,
  ScenegraphLayerOp,
  ScreenGridLayerOp,
  SimpleMeshLayerOp,
  SolidPolygonLayerOp,
  TextLayerOp,
};
