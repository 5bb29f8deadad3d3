import { PathLayer } from '@deck.gl/layers';
import type { Layer } from '@deck.gl/core';
import { jsonEqual, type Json } from '../../document';
import { messageOf } from '../../engine';
import type { Legend } from '../../scales';
import { MapLayer } from '../../operators/layers';
import type { Basemap, MapScene } from '../../operators/map';
import { annotate } from './annotations';
import {
  BASEMAP_COLORS,
  BENEATH,
  groundCredit,
  groundLayers,
  loadGround,
  placeNames,
  type Ground,
} from './basemap';
import { GROUND_VIEW, type Cameras, type Size } from './cameras';
import { hostOf, type Keys } from '../../operators/map/keys';
import { canBuild, loadCodeFor, toDeckLayers, type Origin, type Surroundings } from './layers';
import { remembered } from './layers/draft';
import { rescaled } from './layers/rescale';
import { Looks, wholeView } from './looks';
import { Surface, type SurfaceProps } from './surface';
import { Underlay, type Dressing } from './underlay';

export interface Frame {
  readonly scene: MapScene;
  readonly cameras: Cameras;
  readonly size: Size;
  readonly keys: Keys;
  readonly dark: boolean;
}

const hasGround = ({ options, views }: MapScene): boolean =>
  options.basemap.kind !== 'none' && views.some(({ isGeographic }) => isGeographic);

export function backgroundOf({ scene, dark }: Frame): string {
  if (hasGround(scene) && scene.views[0].type !== 'GlobeView' && !scene.options.warp)
    return BASEMAP_COLORS[dark ? 'dark' : 'light'].water;
  return dark ? '#111111' : '#ffffff';
}

const tileLayerOf = remembered(
  ({ url, tileSize, maxZoom }: Basemap & { kind: 'tiles' }) =>
    new MapLayer('TileLayer', `basemap ${hostOf(url)}`, {
      props: { data: url, tileSize, maxZoom, ...BENEATH },
    }),
);

function outlines({ options }: MapScene, dark: boolean): Layer[] {
  const rings = options.selection.flatMap((clause) =>
    clause.type === 'area' ? [[...clause.polygon, clause.polygon[0]]] : [],
  );
  const paths = options.warp?.lines(rings) ?? rings;
  const getColor: [number, number, number] = dark ? [230, 230, 230] : [40, 40, 40];
  const style = { ...BENEATH, getColor, getWidth: 1.5, widthUnits: 'pixels' } as const;
  return rings.length > 0
    ? [
        new PathLayer({
          ...style,
          id: 'selected area',
          data: paths as never[],
          getPath: (ring) => ring,
        }),
      ]
    : [];
}

/** Draws a scene with its basemap, on the page or off it. */
export class Painter {
  readonly surface: Surface;
  /** By layer id, those that were found while drawing. */
  readonly legends = new Map<string, Legend>();

  private readonly problems = new Set<string>();
  private readonly tileCredits = new Map<string, string[]>();
  private underlay?: Underlay;
  private ground?: Ground;
  private readonly looks: Looks;
  private given?: Frame;
  /** The same, with what the kernel has given of the layers whose rows are there. */
  private frame?: Frame;
  private loading: Promise<unknown> = Promise.resolve();
  private isDisposed = false;

  constructor(
    private readonly stage: HTMLElement,
    props: SurfaceProps,
    /** Called when its notes, credits or legends have changed. */
    private readonly changed: () => void,
    isPicture = false,
  ) {
    this.looks = new Looks(isPicture, () => {
      if (this.given) this.show(this.given);
      changed();
    });
    this.surface = new Surface(stage, {
      ...props,
      onError: (error, layer) => {
        const name = (layer?.root.props as Origin | undefined)?.source?.id ?? 'The map';
        // A query may hold a key.
        this.report(
          `${name} could not be drawn. ${messageOf(error).replace(/\?\S+/g, '').slice(0, 300)}`,
        );
      },
    });
  }

  get notes(): string[] {
    return [
      ...this.problems,
      ...this.looks.problems,
      this.underlay?.problem ?? '',
      ...(this.underlay?.layers?.problems.values() ?? []),
    ].filter(Boolean);
  }

  /** Whether the kernel has yet to answer for this view. */
  get isWaiting(): boolean {
    return this.looks.isWaiting;
  }

  get credits(): string[] {
    const { frame, namedGround: ground } = this;
    const own = frame && ground && groundCredit(ground, frame.cameras.trueZoom(frame.size));
    const ofTiles = frame?.scene.layers.flatMap(({ id }) => this.tileCredits.get(id) ?? []) ?? [];
    return [...ofTiles, ...(this.underlay?.attribution ?? []), ...(own ? [own] : [])];
  }

  /** The built-in basemap, if its names are shown. */
  private get namedGround(): Ground | undefined {
    const scene = this.frame?.scene;
    return scene?.isWhole &&
      hasGround(scene) &&
      scene.options.basemap.kind !== 'tiles' &&
      this.underlay?.state !== 'shown'
      ? this.ground
      : undefined;
  }

  asShown(frame: Frame): Frame {
    return { ...frame, scene: this.looks.shown(frame.scene) };
  }

  show(given: Frame): void {
    const { cameras, size } = (this.given = given);
    this.looks.follow(
      given.scene,
      ({ parts }) => cameras.sight(size) ?? wholeView(parts.bounds, size),
    );
    const frame = this.asShown(given);
    const { scene } = frame;
    // Density that has turned into dots leaves no legend behind.
    for (const { id, parts } of scene.layers)
      if (parts.summary === undefined) this.legends.delete(id);
    if (
      scene.layers.some((layer) => !this.frame?.scene.layers.includes(layer)) ||
      !this.hasBasemapOf(scene)
    )
      this.problems.clear();
    const { warp } = scene.options;
    if (warp?.key !== this.frame?.scene.options.warp?.key) this.ground = undefined;
    this.frame = frame;
    this.chooseUnderlay(frame);
    this.draw();
    const missing = [...this.tileLayers(scene), ...scene.layers].filter(
      (layer) => !canBuild(layer),
    );
    this.loading = Promise.all([
      hasGround(scene)
        ? loadGround({
            zoom: cameras.trueZoom(size),
            bounds: scene.isFlat ? cameras.boundsInSight(size) : cameras.viewport(size).getBounds(),
            warp,
          })
        : undefined,
      ...missing.map(loadCodeFor),
    ]).then(
      ([ground = this.ground]) => {
        const isCurrent = warp?.key === this.frame?.scene.options.warp?.key;
        if (ground === this.ground && missing.length === 0) return;
        if (isCurrent && (frame === this.frame || !this.ground)) this.ground = ground;
        this.draw();
        this.changed();
      },
      (error: unknown) => this.report(`Part of the map could not be loaded. ${messageOf(error)}`),
    );
  }

  /** Resolves when what was last shown has come, and been taken in. */
  async settle(): Promise<void> {
    await this.looks.settle();
    await this.surface.settle();
  }

  async copyTo(target: CanvasRenderingContext2D): Promise<void> {
    await this.looks.settle();
    await this.loading;
    await this.underlay?.settle();
    await this.surface.settle();
    this.underlay?.copyTo(target);
    this.surface.copyTo(target);
  }

  /** Writes names and the scale bar, for the frame that was last drawn. */
  annotate(context: CanvasRenderingContext2D): void {
    const { frame, namedGround: ground } = this;
    const viewport = this.surface.viewport(frame?.scene.views[0].id);
    if (frame?.scene.isWhole && viewport)
      annotate(context, frame, viewport, ground ? placeNames(ground) : []);
  }

  dispose(): void {
    this.isDisposed = true;
    this.looks.dispose();
    this.underlay?.dispose();
    this.surface.dispose();
  }

  private hasBasemapOf({ options }: MapScene): boolean {
    return JSON.stringify(options.basemap) === JSON.stringify(this.frame?.scene.options.basemap);
  }

  private tileLayers({ options: { basemap } }: MapScene): MapLayer[] {
    return basemap.kind === 'tiles' ? [tileLayerOf(basemap)] : [];
  }

  private chooseUnderlay({ scene, keys, dark }: Frame): void {
    const { basemap } = scene.options;
    const wanted =
      basemap.kind === 'style' ? (dark && basemap.darkStyle) || basemap.style : undefined;
    if (wanted && !scene.isWhole)
      this.report(
        'A MapLibre style needs one whole map or globe, so the built-in basemap is shown.',
      );
    const style = scene.isWhole ? wanted : undefined;
    if (jsonEqual(style as Json, this.underlay?.style as Json)) return;
    this.underlay?.dispose();
    const onChange = (): void => {
      this.draw();
      this.changed();
    };
    this.underlay = style ? new Underlay(this.stage, style, keys, onChange) : undefined;
  }

  private draw(): void {
    if (!this.frame || this.isDisposed) return;
    const { scene, cameras, size, keys, dark } = this.frame;
    const around: Surroundings = {
      keys,
      dark,
      sight: cameras.sight(size),
      report: (text) => this.report(text),
      setCredits: ({ id }, credits) => {
        if (jsonEqual(credits, this.tileCredits.get(id))) return;
        this.tileCredits.set(id, credits);
        this.changed();
      },
      setLegend: ({ id }, legend) => {
        if (JSON.stringify(legend) === JSON.stringify(this.legends.get(id))) return;
        this.legends.set(id, legend);
        this.changed();
      },
    };
    const hasGlobe = scene.views.some(({ type }) => type === 'GlobeView');
    const isBuiltIn = hasGround(scene) && this.underlay?.state !== 'shown';
    const ground = [
      ...(isBuiltIn && this.ground ? groundLayers(this.ground, { dark, isGlobe: hasGlobe }) : []),
      ...toDeckLayers(this.tileLayers(scene), around),
    ];
    this.stage.classList.toggle('gc-mod-underlaid', this.underlay?.state === 'shown');
    const { basemap, maplibreLayers, effects } = scene.options;
    const { sky, light } = basemap.kind === 'style' ? basemap : ({} as Partial<Dressing>);
    this.underlay?.dress({ isGlobe: hasGlobe, sky, light, layers: maplibreLayers });
    const sunk = this.sink(scene, around);
    this.underlay?.follow(cameras.stateOf(scene.views[0], size));
    const deckProps = cameras.deckProps(size);
    this.surface.show({
      ...deckProps,
      layers: [
        ...ground,
        ...rescaled(toDeckLayers(scene.layers, around), scene.options.scale),
        ...outlines(scene, dark),
      ],
      effects,
      layerFilter: ({ layer, viewport, isPicking }) => {
        const isForGround = viewport.id === GROUND_VIEW;
        if (ground.includes(layer))
          return GROUND_VIEW in deckProps.viewState ? isForGround : viewport.isGeospatial;
        if (isForGround) return false;
        const { source } = layer.props as Origin;
        if (source && sunk.has(source) && !isPicking) return false;
        const id = source?.id ?? layer.id;
        return Boolean(scene.options.layerFilter?.({ layer: { id }, viewport }) ?? true);
      },
    } as SurfaceProps & { layers: Layer[] });
  }

  /** Gives the basemap the layers that go under one of its own. They stay on top too, unseen, to be picked. */
  private sink(scene: MapScene, around: Surroundings): Map<MapLayer, string> {
    const sunk = new Map<MapLayer, string>();
    const host = this.underlay?.state === 'shown' ? this.underlay.layers : undefined;
    const isShown = ({ id }: MapLayer): unknown =>
      scene.options.layerFilter?.({ layer: { id }, viewport: scene.views[0] }) ?? true;
    for (const layer of scene.layers) {
      const { beforeId, maskId } = layer.parts.props;
      if (!beforeId || this.underlay?.state === 'loading' || !isShown(layer)) continue;
      const found = maskId ? undefined : host?.find(String(beforeId));
      const why = maskId ? 'it has a mask' : `the basemap has no layer "${beforeId}"`;
      if (!found) this.report(`${layer.id} is drawn on top, since ${why}.`);
      else if (host?.canInterleave()) sunk.set(layer, found);
    }
    const built = rescaled(toDeckLayers([...sunk.keys()], around), scene.options.scale);
    host?.interleave(
      built.map((layer) =>
        layer.clone({ beforeId: sunk.get((layer.props as Origin).source as MapLayer) } as never),
      ),
    );
    return sunk;
  }

  private report(text: string): void {
    if (this.problems.has(text) || this.isDisposed) return;
    this.problems.add(text);
    this.changed();
  }
}
