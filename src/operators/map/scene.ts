import type { Legend } from '../../scales';
import type { MapLayer, Props } from '../layers';
import type { Selection } from '../selection';
import type { Basemap } from './basemaps';
import type { ViewState } from './camera';
import type { Warp } from './warp';

export const DEFAULT_HEIGHT = 400;

export type Corner = 'top-left' | 'top-right' | 'bottom-left' | 'bottom-right';

/** A deck.gl view, described without deck.gl. */
export class SceneView {
  constructor(
    readonly type: 'MapView' | 'GlobeView' | 'FirstPersonView' | 'OrbitView' | 'OrthographicView',
    /** The node that saves its camera. */
    readonly path: string | undefined,
    readonly viewState: ViewState,
    readonly props: Props = {},
  ) {}

  get id(): string {
    return this.path ?? 'map';
  }

  get isGeographic(): boolean {
    return this.type !== 'OrbitView' && this.type !== 'OrthographicView';
  }
}

/** Something fixed to the screen: one of deck.gl's widgets, a legend, or an image. */
export class SceneWidget {
  constructor(
    readonly type: string,
    readonly id: string,
    readonly props: Props,
    readonly legend?: Legend,
  ) {}
}

/** A layer for a MapLibre basemap, made anew for each map that draws it. */
export class MapLibreLayer {
  constructor(
    readonly path: string,
    readonly id: string,
    readonly beforeId: string,
    readonly create: (map: unknown) => Promise<object>,
  ) {}
}

export interface SceneOptions {
  /** The node that saves the camera and the selection. A layer shown alone has none. */
  readonly path?: string;
  readonly viewState: ViewState;
  readonly basemap: Basemap;
  readonly height: number;
  readonly title: string;
  /** For a projection other than Web Mercator. The layers are already in its coordinates. */
  readonly warp?: Warp;
  /** How much smaller the map is than the one that its zoom and sizes were chosen for. */
  readonly scale: number;
  readonly views: readonly SceneView[];
  readonly widgets: readonly SceneWidget[];
  readonly selection: Selection;
  /** deck.gl's own objects, such as a LightingEffect. */
  readonly effects: readonly object[];
  readonly maplibreLayers: readonly MapLibreLayer[];
  readonly layerFilter?: (context: { layer: { id: string }; viewport: { id: string } }) => unknown;
}

/** What a map view draws. */
export class MapScene {
  readonly options: SceneOptions;
  /** One flat map, unless the graph gives others. */
  readonly views: readonly SceneView[];
  /** A style needs a map. Views that are none lie fixed over it, as for an instrument panel. */
  readonly hasOverlays: boolean;

  constructor(
    readonly layers: readonly MapLayer[],
    options: Partial<SceneOptions> = {},
  ) {
    const { path, viewState, views, basemap } = (this.options = {
      viewState: {},
      basemap: { kind: 'world' },
      height: DEFAULT_HEIGHT,
      title: '',
      scale: 1,
      views: [],
      widgets: [],
      selection: [],
      effects: [],
      maplibreLayers: [],
      ...options,
    });
    const own = new SceneView('MapView', path, viewState);
    this.hasOverlays =
      basemap.kind === 'style' && views.length > 0 && !views.some((view) => view.isGeographic);
    this.views = views.length === 0 || this.hasOverlays ? [own, ...views] : views;
  }

  /** Whether it is one flat map that fills the output, as area selections need. */
  get isFlat(): boolean {
    return this.isWhole && this.views[0].type === 'MapView';
  }

  /** Whether it is one map or globe that fills the output, as MapLibre needs. */
  get isWhole(): boolean {
    const [{ type, props }, other] = this.views;
    const { x = 0, y = 0, width = '100%', height = '100%' } = props;
    const isEarth = type === 'MapView' || type === 'GlobeView';
    const isAlone = !other || this.hasOverlays;
    return isAlone && isEarth && !x && !y && width === '100%' && height === '100%';
  }
}
