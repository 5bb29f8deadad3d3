import type { Layer } from '@deck.gl/core';
import { PathLayer, ScatterplotLayer, SolidPolygonLayer } from '@deck.gl/layers';
import { featureProp, type MapLayer, type Pieces, type Props } from '../../../operators/layers';
import { iconFields, textFields } from '../../../operators/layers/points';
import { batchesOf, type Piece } from './batches';
import { rowAccessors, type Builder } from './draft';
import { iconLayer, textLayers } from './symbols';

/** A sublayer's name for a prop, and the layer's own. */
type Names = Readonly<Record<string, string>>;

const sized = (to: string, from: string): Names =>
  Object.fromEntries(
    ['Units', 'Scale', 'MinPixels', 'MaxPixels'].map((end) => [to + end, from + end]),
  );
const prefixed = (prefix: 'icon' | 'text', fields: object): Names =>
  Object.fromEntries(Object.keys(fields).map((name) => [name, featureProp(prefix, name)]));

const STROKE: Names = {
  ...sized('width', 'lineWidth'),
  getColor: 'getLineColor',
  getWidth: 'getLineWidth',
  jointRounded: 'lineJointRounded',
  capRounded: 'lineCapRounded',
  miterLimit: 'lineMiterLimit',
  billboard: 'lineBillboard',
  antialiasing: 'lineAntialiasing',
};
const CIRCLE: Names = {
  ...sized('radius', 'pointRadius'),
  getRadius: 'getPointRadius',
  billboard: 'pointBillboard',
  antialiasing: 'pointAntialiasing',
};
const ICON = prefixed('icon', iconFields());
const TEXT = prefixed('text', textFields());

function renamed(props: Props, names: Names): Props {
  const pairs = Object.entries(names).filter(([, own]) => own in props);
  return { ...props, ...Object.fromEntries(pairs.map(([name, own]) => [name, props[own]])) };
}

/** The props for drawing some of a layer's shapes. Each is styled by its own row. */
export function pieceProps(
  { parts }: MapLayer,
  given: Props,
  name: string,
  { items, rows }: Pieces<unknown>,
  shapeProp: string,
  names: Names = {},
): Props {
  const props = { ...given, ...rowAccessors(parts) };
  return {
    ...renamed(props, names),
    updateTriggers: renamed(props.updateTriggers as Props, names),
    id: `${given.id} ${name}`,
    data: rows,
    rows,
    positionFormat: parts.shapes?.size === 2 ? 'XY' : 'XYZ',
    [shapeProp]: (_row: number, { index }: { index: number }) => items[index],
  };
}

/** As `pieceProps`, for each batch. A mask must be one layer, and so must what an extension works on. */
function batchProps(
  layer: MapLayer,
  given: Props,
  name: string,
  pieces: Pieces<Piece>,
  shapeProp: string,
  names?: Names,
): Props[] {
  if (pieces.rows.length === 0) return [];
  const isWhole = given.operation === 'mask' || layer.parts.extensions.length > 0;
  const batches = isWhole ? [pieces] : batchesOf(pieces);
  if (batches.length === 1) return [pieceProps(layer, given, name, pieces, shapeProp, names)];
  return batches.map((batch, at) => ({
    ...pieceProps(layer, given, `${name} ${at}`, batch, shapeProp, names),
    isBatch: true,
    // deck.gl lifts each layer a little above the last, but batches lie level.
    getPolygonOffset: ({ layerIndex }: { layerIndex: number }) => [0, (at - layerIndex) * 100],
  }));
}

export const pathLayers: Builder = (layer, props) =>
  (['lines', 'rings'] as const).flatMap((kind) => {
    const pieces = layer.parts.shapes?.[kind];
    const batches = pieces ? batchProps(layer, props, kind, pieces, 'getPath') : [];
    return batches.map((own) => new PathLayer(own));
  });

/** Polygons, then their outlines, then lines, then points. */
export const shapeLayers: Builder = (layer, props) => {
  const { shapes } = layer.parts;
  if (!shapes) return [];
  const { polygons, rings, lines, points } = shapes;
  const layers: Layer[] = [];
  const add = (
    pieces: Pieces<Piece>,
    name: string,
    shapeProp: string,
    names: Names,
    create: (props: Props) => Layer,
  ): void => {
    layers.push(...batchProps(layer, props, name, pieces, shapeProp, names).map(create));
  };
  const path = (own: Props): Layer => new PathLayer(own);
  const pointTypes = String(props.pointType).split('+');
  add(polygons, 'polygons', 'getPolygon', {}, (own) => new SolidPolygonLayer(own));
  if (props.stroked && !props.extruded) add(rings, 'rings', 'getPath', STROKE, path);
  add(
    lines,
    'lines',
    'getPath',
    props.linesTakeFill ? { ...STROKE, getColor: 'getFillColor' } : STROKE,
    path,
  );
  if (pointTypes.includes('circle'))
    add(points, 'dots', 'getPosition', CIRCLE, (own) => new ScatterplotLayer(own));
  if (points.rows.length === 0) return layers;
  // Symbols share an atlas and avoid one another, so they are not split.
  const symbols = (name: string, names: Names): Props =>
    pieceProps(layer, props, name, points, 'getPosition', names);
  if (pointTypes.includes('icon')) layers.push(iconLayer(symbols('icons', ICON)));
  if (pointTypes.includes('text')) layers.push(...textLayers(symbols('labels', TEXT)));
  return layers;
};
