import { z } from 'zod';
import { JsonField, type Fields } from '../../engine';
import { withCellSize } from './aggregations';
import { defineLayer } from './define-layer';
import {
  amount,
  AssetField,
  choice,
  color,
  extrusion,
  flag,
  group,
  lighting,
  list,
  main,
  numbers,
  object,
  outline,
  paint,
  position,
  share,
  sizing,
  smoothing,
  text,
} from './props';
import { rowColor, rowNumber, rowSize, rowText, rowVector } from './row-fields';

const billboard = (value: boolean) =>
  flag(value, 'Whether they face the camera, instead of lying on the map.');
const pixelOffset = () => rowVector([0, 0], 'A shift on screen, in pixels.');
const angle = () => rowNumber(0, 'The turn, in degrees anticlockwise.');

export const ScatterplotLayerOp = defineLayer({
  type: 'ScatterplotLayer',
  inKernel: true,
  displayName: 'Scatterplot Layer',
  description: 'Draw a dot on a map for each row.',
  keywords: ['points', 'dots', 'circles'],
  fields: () => ({
    ...main({ getPosition: position(), getFillColor: paint() }),
    ...group('Radius', {
      getRadius: rowSize('radius', 4, 'The radius, in `radiusUnits`.'),
      ...sizing('radius'),
    }),
    ...group('Outline', outline(false, '#000000')),
    ...group('Shape', {
      filled: flag(true, 'Whether dots are filled.'),
      billboard: billboard(false),
      antialiasing: smoothing(),
      getPixelOffset: pixelOffset(),
    }),
  }),
});

export const iconFields = (): Fields => ({
  getIcon: rowText(
    'marker',
    "`marker`, `circle`, `square`, `triangle`, `star` or `arrow`; an image's URL; or a name in `iconMapping`.",
  ),
  getColor: paint(),
  getSize: rowSize('radius', 24, 'The size, in `sizeUnits`.'),
  ...sizing('size'),
  sizeBasis: choice(['height', 'width'], 'The side that the size sets.'),
  getAngle: angle(),
  getPixelOffset: pixelOffset(),
  billboard: billboard(true),
  alphaCutoff: share(0.05, 'Pixels that are clearer than this are dropped.'),
  iconAtlas: new AssetField('An image that holds every icon'),
  iconMapping: new JsonField(
    z.union([z.string(), z.record(z.string(), z.unknown())]),
    {},
    {
      expected: 'an object or a URL',
      accepts: ['json', 'string'],
      description: 'Where each icon is in the atlas.',
    },
  ),
});

export const IconLayerOp = defineLayer({
  type: 'IconLayer',
  displayName: 'Icon Layer',
  description: 'Draw a marker or an image for each row.',
  keywords: ['pin', 'symbol'],
  fields() {
    const { getIcon, getColor, ...others } = iconFields();
    return { ...main({ getPosition: position(), getIcon, getColor }), ...group('Icon', others) };
  },
});

export const textFields = (): Fields => ({
  getText: rowText('', 'The label, in any script.'),
  getColor: paint('#222222'),
  getSize: rowSize('radius', 14, 'The size, in `sizeUnits`.'),
  ...sizing('size'),
  getAngle: angle(),
  getTextAnchor: rowText('middle', '`start`, `middle` or `end`.'),
  getAlignmentBaseline: rowText('center', '`top`, `center` or `bottom`.'),
  getPixelOffset: pixelOffset(),
  billboard: billboard(true),
  fontFamily: text('system-ui, sans-serif', 'The CSS font family.'),
  fontWeight: amount(500, 'From 100, thin, to 900, black.'),
  fontSettings: object({ sdf: true, buffer: 8 }, 'How glyphs are drawn. A halo needs `sdf`.'),
  lineHeight: amount(1, 'The distance between lines, in sizes.'),
  maxWidth: amount(-1, 'The width at which lines wrap, in sizes; -1 for none.', { min: -1 }),
  wordBreak: choice(['break-word', 'break-all'], 'Where lines may wrap.'),
  outlineWidth: amount(5, 'The width of the halo, which keeps text legible on any map.'),
  outlineColor: color('#ffffff', "The halo's colour."),
  background: flag(false, 'Whether each label has a box behind it.'),
  getBackgroundColor: rowColor('#ffffff', "The box's colour."),
  getBorderColor: rowColor('#000000', "The colour of the box's border."),
  getBorderWidth: rowNumber(0, "The width of the box's border, in pixels."),
  backgroundPadding: list(
    [0, 0],
    'Room inside the box, in pixels: across and down, or four sides.',
  ),
  backgroundBorderRadius: amount(0, "The radius of the box's corners, in pixels."),
});

export const TextLayerOp = defineLayer({
  type: 'TextLayer',
  displayName: 'Text Layer',
  description: 'Write a label for each row.',
  keywords: ['labels', 'names'],
  needs: { getText: 'a column or some text' },
  fields() {
    const { getText, getColor, ...others } = textFields();
    return { ...main({ getPosition: position(), getText, getColor }), ...group('Text', others) };
  },
});

const columnStyle = (): Fields => ({
  ...extrusion(true),
  ...group('Outline', outline(false, '#000000')),
  ...group('Shape', {
    filled: flag(true, 'Whether shapes are filled.'),
    coverage: share(1, 'How much of its room each one takes.'),
    flatShading: flag(false, 'Whether each side has one shade.'),
  }),
});

export const ColumnLayerOp = defineLayer({
  type: 'ColumnLayer',
  displayName: 'Column Layer',
  description: 'Raise a cylinder or a prism for each row.',
  keywords: ['bars', '3d'],
  fields: () => ({
    ...main({
      getPosition: position(),
      getFillColor: paint(),
      radius: amount(0, 'The radius, in `radiusUnits`. 0 picks one in metres that suits the data.'),
    }),
    ...columnStyle(),
    ...group('Shape', {
      radiusUnits: choice(['meters', 'pixels', 'common'], 'The unit of the radius.'),
      diskResolution: amount(20, 'The number of sides.', { min: 3, step: 1 }),
      angle: amount(0, 'The turn, in degrees.', {}),
      vertices: list(null, 'A footprint of your own, as [x, y] in radii.'),
      offset: numbers(2, [0, 0], 'A shift from the position, in radii.'),
    }),
  }),
  finish: withCellSize('radius', () => 1 / 100),
});

export const GridCellLayerOp = defineLayer({
  type: 'GridCellLayer',
  displayName: 'Grid Cell Layer',
  description: 'Draw a square for each row, with its south-west corner at the position.',
  fields: () => ({
    ...main({
      getPosition: position(),
      getFillColor: paint(),
      cellSize: amount(1000, 'The side, in metres.'),
    }),
    ...columnStyle(),
  }),
});

export const PointCloudLayerOp = defineLayer({
  type: 'PointCloudLayer',
  displayName: 'Point Cloud Layer',
  description: 'Draw a lit point in three dimensions for each row.',
  keywords: ['lidar', '3d'],
  fields: () => ({
    ...main({ getPosition: position(), getColor: paint() }),
    ...group('Shape', {
      pointSize: amount(4, 'The radius, in `sizeUnits`.'),
      sizeUnits: sizing('size').sizeUnits,
      getNormal: rowVector([0, 0, 1], 'The direction that each point faces, for lighting.'),
      material: lighting(),
      antialiasing: smoothing(),
    }),
  }),
});

const modelPlacing = (): Fields =>
  group('Placing', {
    sizeScale: amount(1, 'Metres for each unit of the model.'),
    getOrientation: rowVector([0, 0, 0], 'Pitch, yaw and roll, in degrees.'),
    getScale: rowVector([1, 1, 1], 'The stretch along each axis.'),
    getTranslation: rowVector([0, 0, 0], 'A shift from the position, in metres.'),
  });

export const SimpleMeshLayerOp = defineLayer({
  type: 'SimpleMeshLayer',
  displayName: 'Mesh Layer',
  description: 'Place a copy of a mesh for each row.',
  keywords: ['obj', '3d', 'simple mesh'],
  fields: () => ({
    ...main({
      getPosition: position(),
      getColor: paint(),
      mesh: new AssetField('An OBJ mesh, in place of a cube'),
    }),
    ...modelPlacing(),
    ...group('Surface', {
      texture: new AssetField('An image to wrap it in'),
      textureParameters: object({}, 'How the image is sampled.'),
      wireframe: flag(false, 'Whether only edges are drawn.'),
      material: lighting(),
    }),
  }),
});

export const ScenegraphLayerOp = defineLayer({
  type: 'ScenegraphLayer',
  displayName: 'Scenegraph Layer',
  description: 'Place a copy of a glTF model for each row.',
  keywords: ['gltf', 'glb', 'model', '3d'],
  needs: { scenegraph: 'a glTF model' },
  fields: () => ({
    ...main({ getPosition: position(), scenegraph: new AssetField('A glTF model') }),
    ...modelPlacing(),
    ...group('Surface', {
      getColor: paint('#ffffff'),
      sizeMinPixels: amount(0, 'The least size on screen of one unit of the model.'),
      sizeMaxPixels: amount(10_000, 'The greatest size on screen of one unit of the model.'),
      _lighting: choice(['flat', 'pbr'], 'Plain colours, or lit materials.'),
    }),
  }),
});
