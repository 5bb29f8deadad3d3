import {
  _GlobeView,
  FirstPersonView,
  MapView,
  OrbitView,
  OrthographicView,
  WebMercatorViewport,
  type View,
} from '@deck.gl/core';
import { jsonEqual } from '../../document';
import { joinBounds, type Bounds } from '../../operators/layers';
import {
  fitCamera,
  MapScene,
  SceneView,
  SHRINK,
  stillFits,
  zoomToFit,
  type ViewState,
} from '../../operators/map';
import { coreOf } from '../../operators/layers/framing';
import { fitScene, isWrapped, repeats, shownLayers } from './fitting';
import { legendBox, titleHeight } from './furniture';
import type { Sight } from './layers/crowding';

const VIEWS = { MapView, GlobeView: _GlobeView, FirstPersonView, OrbitView, OrthographicView };
/** At which a globe is about 300 pixels across. */
const WHOLE_GLOBE_ZOOM = 0.9;
const EYE_METRES = 100;

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The view that draws only the basemap, where the world repeats. */
export const GROUND_VIEW = 'ground';

const boundsOf = (scene: MapScene): Bounds | undefined =>
  joinBounds(
    shownLayers(scene).map(({ parts }) => parts.bounds),
    scene.views[0].isGeographic,
  );

const frameOf = (scene: MapScene): Bounds | undefined =>
  scene.isFlat &&
  scene.layers.every(({ parts }) => (parts.props.coordinateSystem ?? 'default') === 'default')
    ? coreOf(shownLayers(scene).map(({ parts }) => parts))
    : boundsOf(scene);

/** Whether all that has changed is which rows of the kernel's are kept, within the area that they had. A new frame would need new cells. */
function differsInFilters(before: MapScene, after: MapScene): boolean {
  const [earlier, later] = [before, after].map((scene) =>
    shownLayers(scene).map((layer) => layer.parts.remote?.survey.outline ?? layer),
  );
  const hasRemote = after.layers.some(({ parts }) => parts.remote);
  return (
    hasRemote && earlier.length === later.length && earlier.every((one, at) => one === later[at])
  );
}

const grown = (
  [west, south, east, north]: Bounds,
  by = Math.max(east - west, north - south) / 25,
): Bounds => [west - by, south - by, east + by, north + by];

function sizeOf({ props }: SceneView, whole: Size): Size {
  const side = (name: keyof Size): number => {
    const given = (props[name] ?? '100%') as number | string;
    return Math.max(1, typeof given === 'number' ? given : (parseFloat(given) / 100) * whole[name]);
  };
  return { width: side('width'), height: side('height') };
}

function fit(view: SceneView, bounds: Bounds | undefined, { width, height }: Size): ViewState {
  if (!view.isGeographic) {
    const [left, bottom, right, top] = bounds ?? [-1, -1, 1, 1];
    const zoom = zoomToFit(right - left, top - bottom, width, height);
    const flat = {
      target: [(left + right) / 2, (bottom + top) / 2, 0],
      zoom: zoom === Infinity ? 0 : zoom,
    };
    return view.type === 'OrbitView'
      ? { ...flat, zoom: flat.zoom - 0.5, rotationX: 45, rotationOrbit: 0 }
      : flat;
  }
  const { zoom, ...camera } = fitCamera(bounds, width, height);
  if (view.type === 'FirstPersonView')
    return { ...camera, position: [0, 0, EYE_METRES], pitch: 20 };
  const least =
    view.type === 'GlobeView'
      ? WHOLE_GLOBE_ZOOM + Math.log2(Math.min(width, height) / 360)
      : -Infinity;
  return { ...camera, zoom: Math.max(zoom, least) };
}

/** The camera of each of a map's views: fitted to the data, saved in the graph, or being moved. */
export class Cameras {
  /** While true, a camera that arrives from the graph is older than the one being moved. */
  isMoving = false;

  private scene = new MapScene([]);
  /** All the data when the map was last fitted, and the part of it that was framed. */
  private fitted?: { whole: Bounds; framed: Bounds };
  /** The fitted camera of a flat map, by the map's size. */
  private readonly fits = new Map<string, { camera: ViewState; room: number[] }>();
  /** Where the user has taken each camera, until the graph has saved that. */
  private readonly moved = new Map<string, ViewState>();

  update(scene: MapScene): void {
    for (const { id, viewState } of this.isMoving ? [] : scene.views) {
      const before = this.scene.views.find((view) => view.id === id);
      if (!before || !jsonEqual(viewState, before.viewState)) this.moved.delete(id);
    }
    if (scene.options.warp?.key !== this.scene.options.warp?.key) {
      this.moved.clear();
      this.fitted = undefined;
      this.fits.clear();
    }
    const isRefiltered = differsInFilters(this.scene, scene);
    const whole = boundsOf((this.scene = scene));
    const { fitted } = this;
    if (!whole || (fitted && isRefiltered)) return;
    const isTrimmed = fitted && String(fitted.whole) !== String(fitted.framed);
    if (
      !fitted ||
      !stillFits(fitted.whole, whole) ||
      (isTrimmed && !stillFits(grown(fitted.framed), frameOf(scene) ?? whole))
    )
      this.fitAnew();
  }

  move(id: string, viewState: ViewState): void {
    this.moved.set(id, viewState);
  }

  refit(): void {
    this.moved.clear();
    this.fitAnew();
  }

  /** These cameras, drawn back if a picture of this size is narrower than what the user had in sight. */
  forPicture(size: Size): Cameras {
    const [view] = this.scene.views;
    const { bounds } = view.viewState;
    if (!bounds || !this.scene.isFlat) return this;
    const [west, , east] = this.boundsInSight(size);
    const ratio = (bounds[2] - bounds[0]) / (east - west);
    if (!(ratio > 1.01)) return this;
    const state = this.stateOf(view, size);
    const wider = new Cameras();
    [wider.scene, wider.fitted] = [this.scene, this.fitted];
    wider.move(view.id, { ...state, zoom: (state.zoom ?? 0) - Math.min(1.5, Math.log2(ratio)) });
    return wider;
  }

  /** The camera that shows every row, outliers too. */
  showingAll(size: Size): ViewState {
    return fitScene(this.scene, boundsOf(this.scene), size);
  }

  stateOf(view: SceneView, size: Size): ViewState {
    const moved = this.moved.get(view.id);
    if (moved) return moved;
    const { bounds, ...saved } = view.viewState;
    const { warp } = this.scene.options;
    if (saved.zoom !== undefined) saved.zoom += this.zoomShift;
    if (warp && saved.longitude !== undefined && saved.latitude !== undefined)
      [saved.longitude, saved.latitude] = warp.aim([saved.longitude, saved.latitude]);
    if (this.scene.isFlat && view === this.scene.views[0])
      return { ...this.flatFit(size), ...(saved.zoom !== undefined && { pitch: 0 }), ...saved };
    return { ...fit(view, this.fitted?.whole, sizeOf(this.scaled(view), size)), ...saved };
  }

  deckProps(size: Size): { views: View[]; viewState: Record<string, ViewState> } {
    const { views, hasOverlays, isFlat } = this.scene;
    const viewState = Object.fromEntries(views.map((view) => [view.id, this.stateOf(view, size)]));
    const repeat = isFlat
      ? repeats(this.scene, this.viewport(size))
      : isWrapped(this.fitted?.whole);
    const built = views.map((view) => {
      const { type, id, props } = this.scaled(view);
      const isOverlay = hasOverlays && !view.isGeographic;
      const controller = type === 'MapView' ? { normalize: false } : !isOverlay;
      return new VIEWS[type]({
        ...(type === 'MapView' && { repeat }),
        ...props,
        id,
        controller,
      } as never) as View;
    });
    if (!isFlat || !(built[0].props as { repeat?: boolean }).repeat)
      return { views: built, viewState };
    // deck.gl draws one whole world after another, so each one's land would cover data that reaches into it.
    const ground = built[0].clone({ id: GROUND_VIEW, controller: false });
    return {
      views: [ground, ...built],
      viewState: { ...viewState, [GROUND_VIEW]: viewState[views[0].id] },
    };
  }

  /** That of a Mercator map at the same scale, whatever the projection. */
  trueZoom(size: Size): number {
    const { zoom = 0 } = this.stateOf(this.scene.views[0], size);
    return zoom + (this.scene.options.warp ? Math.log2(SHRINK) : 0);
  }

  /** Undefined unless it is one flat map. */
  sight(size: Size): Sight | undefined {
    if (!this.scene.isFlat) return undefined;
    const viewport = this.viewport(size);
    return {
      bounds: viewport.getBounds(),
      zoom: viewport.zoom,
      pitch: viewport.pitch,
      altitude: viewport.cameraPosition[2] / viewport.distanceScales.unitsPerMeter[2],
      isWrapped: isWrapped(this.fitted?.whole),
      ...size,
    };
  }

  /** West, south, east and north of what a flat map shows, in true degrees. */
  boundsInSight(size: Size, view = this.scene.views[0]): Bounds {
    const viewport = this.viewport(size, view);
    const { warp } = this.scene.options;
    return warp ? warp.boundsUnder(viewport.getBounds()) : viewport.getBounds();
  }

  /** Of a flat map. */
  viewport(size: Size, view = this.scene.views[0]): WebMercatorViewport {
    return new WebMercatorViewport({
      ...this.stateOf(view, size),
      ...sizeOf(this.scaled(view), size),
    });
  }

  /** With no more digits than matter, so that the saved line stays readable. */
  toSave(view: SceneView, size: Size): ViewState {
    const state = this.stateOf(view, size);
    const { zoom, pitch, bearing, target, position, rotationX, rotationOrbit } = state;
    const centre = [state.longitude, state.latitude];
    const [longitude, latitude] =
      this.scene.options.warp?.invert(centre as number[], { insets: false }) ?? centre;
    const digits = digitsAt(zoom ?? 18);
    const all = (list?: readonly number[]) => list?.map((value) => round(value, digits));
    const rounded = {
      longitude: longitude && round(longitude, digits),
      latitude: latitude && round(latitude, digits),
      target: all(target),
      position: view.type === 'FirstPersonView' ? all(position) : undefined,
      zoom: zoom === undefined ? zoom : round(zoom - this.zoomShift, 3),
      pitch: pitch && round(pitch, 1),
      bearing: bearing && round(bearing, 1),
      rotationX: rotationX && round(rotationX, 1),
      rotationOrbit: rotationOrbit && round(rotationOrbit, 1),
      bounds: view.type === 'MapView' ? all(this.boundsInSight(size, view)) : undefined,
    };
    return Object.fromEntries(Object.entries(rounded).filter(([, value]) => value !== undefined));
  }

  private fitAnew(): void {
    const whole = boundsOf(this.scene);
    this.fitted = whole && { whole, framed: frameOf(this.scene) ?? whole };
    this.fits.clear();
  }

  /** It is kept until the title or the legend needs more room. */
  private flatFit(size: Size): ViewState {
    const { scene, fits } = this;
    const { width = 0, height = 0 } = legendBox(scene, size) ?? {};
    const [key, room] = [`${size.width} ${size.height}`, [width, height, titleHeight(scene)]];
    const known = fits.get(key);
    if (known && room.every((side, at) => side <= known.room[at])) return known.camera;
    const camera = fitScene(scene, this.fitted?.framed ?? scene.options.warp?.bounds, size);
    fits.set(key, { camera, room });
    return camera;
  }

  /** What the map's `scale` and projection add to a zoom that is saved in the graph. */
  private get zoomShift(): number {
    return Math.log2(this.scene.options.scale / (this.scene.options.warp ? SHRINK : 1));
  }

  /** The view, with those sides of its frame that are in pixels at the map's scale. */
  private scaled({ type, path, viewState, props }: SceneView): SceneView {
    const sides = ['x', 'y', 'width', 'height'].flatMap((side) =>
      typeof props[side] === 'number' ? [[side, props[side] * this.scene.options.scale]] : [],
    );
    return new SceneView(type, path, viewState, { ...props, ...Object.fromEntries(sides) });
  }
}

export const round = (value: number, digits: number): number => Number(value.toFixed(digits));
/** Decimals of a degree that place a point within a pixel. */
export const digitsAt = (zoom: number): number => Math.max(2, Math.ceil(zoom * 0.3) + 1);
