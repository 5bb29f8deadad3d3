import { expect } from '@jest/globals';
import { edges, runNode } from '../run-node';
import { box, line, near, point, shapes } from '../shapes';
import { gives, yields } from './check';

const DOTS = [
  { lng: 1, lat: 2, name: 'a' },
  { lng: 3, lat: 5, name: 'b' },
];
const AROUND = [1, 2, 3, 5];
const TILES = 'https://tiles.invalid/{z}/{x}/{y}';
const CAMERA = { longitude: 10, latitude: 20, zoom: 3, pitch: 40, bearing: 50 };
const dotLayer = async () => (await runNode('ScatterplotLayerOp', { data: DOTS })).layer;

/** The deck.gl class that a layer asks for, and what it hands that. Its pixels are checked in a browser. */
const draws = (type, inputs, parts) => gives(inputs, { layer: { type, parts } });
const dots = (type, inputs = {}, parts = {}) =>
  draws(
    type,
    { data: DOTS, ...inputs },
    {
      bounds: AROUND,
      attributes: { getPosition: { value: Float64Array.of(1, 2, 0, 3, 5, 0) } },
      ...parts,
    },
  );
const links = (type, props) =>
  draws(
    type,
    {
      data: [{ from: [1, 2], to: [3, 5] }],
      getSourcePosition: { column: 'from' },
      getTargetPosition: { column: 'to' },
    },
    {
      bounds: AROUND,
      props,
      attributes: { getTargetPosition: { value: Float64Array.of(3, 5, 0) } },
    },
  );
const area = (type, inputs = {}, parts = {}) =>
  draws(
    type,
    { data: shapes(box(...AROUND)), ...inputs },
    { bounds: AROUND, shapes: { drawn: 1 }, ...parts },
  );
/** A cell's outline goes round a place that is known to lie in it, and is no wider than `degrees`. */
const cell = (row, [x, y], degrees) =>
  yields(
    { data: [row] },
    ({
      layer: {
        parts: {
          bounds: [west, south, east, north],
        },
      },
    }) => [west < x, x < east, south < y, y < north, east - west < degrees],
    Array(5).fill(true),
  );
const SAN_FRANCISCO = [-122.418, 37.776];

const extension = (type, inputs, options = {}) => [
  `${type}ExtensionOp`,
  async (run) => {
    const { layer } = await runNode('ScatterplotLayerOp', {
      data: DOTS,
      extensions: edges((await run(inputs)).extension),
    });
    expect(layer.parts).toMatchObject({ props: inputs, extensions: [{ type, options }] });
  },
];
const view = (type, props) => [
  `${type}ViewOp`,
  gives(
    { ...props, viewState: { zoom: 3 } },
    { view: { type: `${type}View`, id: '/it', viewState: { zoom: 3 }, props } },
  ),
];
const widget = (type, props = { placement: 'bottom-left' }) => [
  `${type}WidgetOp`,
  gives(props, { widget: { type, props } }),
];

export const mapChecks = {
  A5LayerOp: cell({ a5: '1ae2980000000000' }, SAN_FRANCISCO, 0.5),
  ArcLayerOp: links('ArcLayer', { greatCircle: false }),
  BitmapLayerOp: draws(
    'BitmapLayer',
    {
      image: 'data:,',
      bounds: [
        [1, 2],
        [3, 5],
      ],
    },
    { bounds: AROUND },
  ),
  ChoroplethLayerOp: area('PolygonLayer', { valueColumn: 'n' }, { legends: [{ title: 'n' }] }),
  ColumnLayerOp: dots('ColumnLayer', { radius: 7 }, { props: { radius: 7 } }),
  ContourLayerOp: async (run) => {
    const contours = [{ threshold: [2, 4], color: [9, 8, 7] }];
    const [legend] = (await run({ data: DOTS, cellSize: 5000, contours })).layer.parts.legends;
    expect([legend.title, legend.entries]).toEqual([
      'count per 5 km cell',
      [{ label: '2 to 4', color: 'rgb(9,8,7)' }],
    ]);
  },
  DensityLayerOp: dots(
    'DensityLayer',
    { aggregation: 'MEAN', getWeight: { column: 'lat' } },
    { summary: 'mean of lat' },
  ),
  GeohashLayerOp: cell({ geohash: '9q8yy' }, SAN_FRANCISCO, 0.05),
  GeoJsonLayerOp: draws(
    'GeoJsonLayer',
    { data: shapes(point(1, 2), line(2, 2, 3, 5)) },
    { bounds: AROUND, shapes: { points: { rows: [0] }, lines: { rows: [1] } } },
  ),
  GreatCircleLayerOp: links('ArcLayer', { greatCircle: true }),
  GridCellLayerOp: dots('GridCellLayer'),
  GridLayerOp: dots('GridLayer', {}, { summary: 'count' }),
  H3ClusterLayerOp: cell({ hexagons: ['8928308280fffff'] }, SAN_FRANCISCO, 0.01),
  H3HexagonLayerOp: cell({ h3: '8928308280fffff' }, SAN_FRANCISCO, 0.01),
  HeatmapLayerOp: dots(
    'HeatmapLayer',
    {},
    { legends: [{ title: 'density', ends: ['low', 'high'] }] },
  ),
  HexagonLayerOp: dots(
    'HexagonLayer',
    { colorAggregation: 'MEAN', getColorWeight: { column: 'lat' } },
    { summary: 'mean of lat' },
  ),
  IconLayerOp: dots('IconLayer'),
  LineLayerOp: links('LineLayer', {}),
  MVTLayerOp: draws('MVTLayer', { data: TILES }, { props: { data: TILES } }),
  PathLayerOp: draws(
    'PathLayer',
    {
      data: [
        {
          path: [
            [1, 2],
            [3, 5],
          ],
        },
      ],
    },
    { bounds: AROUND },
  ),
  PointCloudLayerOp: dots('PointCloudLayer'),
  PolygonLayerOp: area('PolygonLayer'),
  QuadkeyLayerOp: cell({ quadkey: '02' }, SAN_FRANCISCO, 91),
  RasterTileLayerOp: draws(
    'TileLayer',
    { data: TILES, maxZoom: 7 },
    { props: { data: TILES, maxZoom: 7 } },
  ),
  S2LayerOp: cell({ s2: '8085' }, SAN_FRANCISCO, 2),
  ScatterplotLayerOp: dots('ScatterplotLayer'),
  ScenegraphLayerOp: dots('ScenegraphLayer', { scenegraph: 'data:,' }),
  ScreenGridLayerOp: dots('ScreenGridLayer', {}, { summary: 'count' }),
  SimpleMeshLayerOp: dots('SimpleMeshLayer'),
  SolidPolygonLayerOp: area('SolidPolygonLayer'),
  TerrainLayerOp: draws(
    'TerrainLayer',
    { elevationData: 'data:,', bounds: AROUND },
    { bounds: AROUND },
  ),
  TextLayerOp: dots(
    'TextLayer',
    { getText: { column: 'name' } },
    { values: { getText: ['a', 'b'] } },
  ),
  Tile3DLayerOp: draws(
    'Tile3DLayer',
    { tilesetUrl: 'https://tiles.invalid/set.json', pointSize: 4 },
    { props: { pointSize: 4 } },
  ),
  TileLayerOp: draws('TileLayer', { data: TILES, extent: AROUND }, { bounds: AROUND }),
  TripsLayerOp: draws(
    'TripsLayer',
    {
      data: [
        {
          path: [
            [1, 2],
            [3, 5],
          ],
          timestamps: [0, 9],
        },
      ],
    },
    { bounds: AROUND },
  ),

  ...Object.fromEntries([
    extension('BrightnessContrast', { contrast: 0.5 }),
    extension('Brushing', { brushingRadius: 5 }),
    extension('Clip', { clipBounds: AROUND }),
    extension('CollisionFilter', { collisionGroup: 'towns' }),
    extension('DataFilter', { filterRange: [2, 3] }, { filterSize: 1 }),
    extension('FillStyle', { getFillPatternScale: 3 }, { pattern: true }),
    extension('HueSaturation', { hue: 0.5 }),
    extension('Mask', { maskId: '/other' }),
    extension('Mask3D', { innerRadius: 5 }),
    extension('PathStyle', { highPrecisionDash: true, dashMode: 'segment' }, { dashMode: 'path' }),
    extension('Terrain', { terrainDrawMode: 'drape' }),
    extension('Vibrance', { amount: 0.5 }),
    view('FirstPerson', { fovy: 30 }),
    view('Globe', { resolution: 2 }),
    view('Map', { x: '50%', repeat: true }),
    view('Orbit', { orbitAxis: 'Y' }),
    view('Orthographic', { flipY: true }),
    ...['Compass', 'Fps', 'Fullscreen', 'Scale', 'Screenshot'].map((type) => widget(type)),
    widget('BitmapOverlay', { image: 'data:,', offsetX: 4 }),
    widget('Zoom', { zoomStep: 2 }),
  ]),
  LegendWidgetOp: yields(
    { colorRamp: (share) => `grey ${share}`, steps: 3, maxValue: 9 },
    ({ widget: { legend } }) => [legend.ends, [19, 26, 64].map((stop) => legend.colors[stop])],
    [
      ['0', '9'],
      ['grey 0', 'grey 0.5', 'grey 1'],
    ],
  ),

  BlendingOp: gives(
    { mode: 'custom', blendColorSrcFactor: 'zero', blendColorDstFactor: 'one-minus-dst-color' },
    {
      parameters: {
        blend: true,
        blendColorSrcFactor: 'zero',
        blendColorDstFactor: 'one-minus-dst',
      },
    },
  ),
  BoundingBoxOp: gives(
    {
      data: [
        [1, 5],
        [3, 2],
      ],
    },
    {
      bounds: [
        [1, 2],
        [3, 5],
      ],
      longitude: 2,
    },
  ),
  CustomMapLibreLayerOp: yields(
    { code: 'return {render: () => params.n * map}', params: { n: 6 }, id: 'mine' },
    ({ layer }) => layer.create(7).then(({ id, type, render }) => [id, type, render()]),
    ['mine', 'custom', 42],
  ),
  DeckRendererOp: async (run) => {
    const { maplibre } = await runNode('MaplibreBasemapOp', {
      projection: 'globe',
      viewState: CAMERA,
    });
    const [layer, effect] = [await dotLayer(), { preRender() {} }];
    const { vis } = await run({
      layers: edges([layer]),
      basemap: edges(maplibre),
      viewState: { zoom: 9 },
      effects: edges(effect),
    });
    expect(vis).toMatchObject({
      layers: [layer],
      views: [{ type: 'GlobeView', viewState: { ...CAMERA, zoom: 9 } }],
      options: { effects: [effect] },
    });
  },
  FilterByViewportOp: gives(
    { data: DOTS, viewState: { bounds: [2, 0, 9, 9] } },
    { data: [DOTS[1]] },
  ),
  LayerPropsOp: async (run) => {
    const inputs = { operation: 'mask', beforeId: 'roads', additionalProps: { operation: 'draw' } };
    const { layer } = await run({ layer: edges(await dotLayer()), ...inputs });
    expect(layer.parts).toMatchObject({
      bounds: AROUND,
      props: { operation: 'draw', beforeId: 'roads' },
    });
  },
  MaplibreBasemapOp: gives(
    {
      mapStyle: '/style.json',
      sky: { enabled: true, skyColor: [255, 0, 0] },
      light: { polar: 80 },
    },
    {
      maplibre: {
        style: '/style.json',
        sky: { 'sky-color': '#ff0000' },
        light: { position: [1.15, 210, 80] },
      },
    },
  ),
  MapStyleConfiguratorOp: gives(
    {
      baseStyle: {
        sources: {},
        layers: [
          { id: 'water-deep', type: 'fill' },
          { id: 'town', type: 'symbol' },
        ],
      },
      overrides: { layers: [{ id: 'wa*-*p', color: 'red' }], global: { labels: false } },
    },
    {
      mapStyle: {
        layers: [{ paint: { 'fill-color': 'red' } }, { layout: { visibility: 'none' } }],
      },
    },
  ),
  MapViewStateOp: gives(CAMERA, { viewState: CAMERA }),
  PMTilesOp: gives(
    { url: 'https://tiles.invalid/a.pmtiles', maxZoom: 9 },
    {
      sourceConfig: {
        type: 'vector',
        url: 'pmtiles://https://tiles.invalid/a.pmtiles',
        maxzoom: 9,
      },
    },
  ),
  // At zoom 0 the world is 512 pixels wide.
  ProjectOp: gives(
    { position: [90, 0], viewState: { zoom: 0 } },
    { screenPosition: near([400 + 128, 200]) },
  ),
  UnprojectOp: gives(
    { screenPosition: [400 - 128, 200], viewState: { zoom: 0 } },
    { point: near([-90, 0]) },
  ),
  SplitMapViewStateOp: gives(
    { viewState: { ...CAMERA, bounds: AROUND } },
    { ...CAMERA, bounds: AROUND },
  ),
  TileBasemapOp: gives({ url: TILES }, { basemap: { kind: 'tiles', url: TILES } }),
  XYZTileOp: gives(
    { url: 'https://{s}.invalid/{z}', subdomains: 'xy' },
    { sourceConfig: { type: 'raster', tiles: ['https://x.invalid/{z}', 'https://y.invalid/{z}'] } },
  ),
};
