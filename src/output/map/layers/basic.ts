import {
  ArcLayer,
  BitmapLayer,
  ColumnLayer,
  GridCellLayer,
  LineLayer,
  PointCloudLayer,
  ScatterplotLayer,
} from '@deck.gl/layers';
import type { MapLayer, Props } from '../../../operators/layers';
import { byRow, remembered, rowAccessors, type Builder, type LayerClass } from './draft';
import { pathLayers, shapeLayers } from './shapes';
import { iconLayer, textLayers } from './symbols';

const binaryData = remembered(({ parts }: MapLayer) => ({
  length: parts.table.numRows,
  attributes: parts.attributes,
}));

/** For a layer with one instance for each row, whose attributes go to the GPU as they are. */
const binary =
  (Class: LayerClass): Builder =>
  (layer, props) => {
    const { updateTriggers, ...readers } = rowAccessors({
      attributes: {},
      values: layer.parts.values,
    });
    const accessors: Props = {};
    for (const [name, read] of Object.entries(readers))
      accessors[name] = (_: unknown, { index }: { index: number }) =>
        (read as (row: number) => unknown)(index);
    // deck.gl keeps an attribute's buffer when a constant takes its place, so that is a new layer.
    const id = `${props.id} ${Object.keys(layer.parts.attributes).join()}`;
    return [
      new Class({
        ...props,
        ...accessors,
        updateTriggers,
        id,
        data: binaryData(layer),
        isBinary: true,
      }),
    ];
  };

export const builders: Record<string, Builder> = {
  ArcLayer: binary(ArcLayer),
  BitmapLayer: (_layer, props) => [new BitmapLayer(props)],
  ColumnLayer: binary(ColumnLayer),
  GeoJsonLayer: shapeLayers,
  GridCellLayer: binary(GridCellLayer),
  IconLayer: (layer, props) => [iconLayer(byRow(layer, props))],
  LineLayer: binary(LineLayer),
  PathLayer: pathLayers,
  PointCloudLayer: binary(PointCloudLayer),
  PolygonLayer: shapeLayers,
  ScatterplotLayer: binary(ScatterplotLayer),
  SolidPolygonLayer: shapeLayers,
  TextLayer: (layer, props) => textLayers(byRow(layer, props)),
};
