import {
  describe,
  EnumField,
  FunctionField,
  ListField,
  NumberField,
  Operator,
  PortField,
  StringField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { MapLayer, type Bounds, type Props } from '../layers';
import { coreOf } from '../layers/framing';
import { SelectionField } from '../selection';
import { BasemapField, toBasemap, type Basemap } from './basemaps';
import { SAVED_CAMERA, viewStateField } from './camera';
import { isDeckJson, readDeckJson } from './deck-json';
import { stillFits } from './fit';
import { fadeUnselected } from './picking';
import { canProject, projectLayer } from './project-layer';
import {
  DEFAULT_HEIGHT,
  MapLibreLayer,
  MapScene,
  SceneView,
  SceneWidget,
  type SceneOptions,
} from './scene';
import { PROJECTIONS, warpAround, type Warp } from './warp';

const present = (values: unknown[]): unknown[] => values.flat().filter((value) => value != null);

function only<T>(values: unknown[], kind: new (...args: never[]) => T, expectation: string): T[] {
  const misfit = present(values).find((value) => !(value instanceof kind));
  if (misfit === undefined) return present(values) as T[];
  throw new Error(`${expectation}, but got ${describe(misfit)}.`);
}

/** A map of a value that is one already, or is layers or deck.gl JSON. */
export function sceneOf(value: unknown): MapScene | undefined {
  if (value instanceof MapScene) return value;
  const items: unknown[] = Array.isArray(value) ? value : [value];
  if (items.length === 0 || !items.every((item) => item instanceof MapLayer || isDeckJson(item)))
    return undefined;
  const { layers, options } = gather(items);
  return new MapScene(layers, options);
}

function gather(given: unknown[]): { layers: MapLayer[]; options: Partial<SceneOptions> } {
  const read = present(given).map((one) =>
    isDeckJson(one) ? readDeckJson(one) : { layers: [one], options: {} },
  );
  return {
    layers: only(
      read.flatMap(({ layers }) => layers),
      MapLayer,
      '"layers" expects layer nodes, such as Scatterplot Layer, or pydeck objects',
    ),
    options: Object.assign({}, ...read.map(({ options }) => options)),
  };
}

function checkMasks(layers: readonly MapLayer[]): void {
  for (const { id, parts } of layers) {
    const { maskId } = parts.props;
    if (maskId && !layers.some((layer) => layer.id === maskId))
      throw new Error(`${id} is masked by "${maskId}", which is not among this map's layers.`);
  }
}

function effectsOf(values: unknown[]): object[] {
  const misfit = present(values).find((one) => typeof (one as Props).preRender !== 'function');
  if (misfit === undefined) return present(values) as object[];
  throw new Error(
    `"effects" expects deck.gl effects, such as a Code node's "new deck.LightingEffect({…})", but got ${describe(misfit)}.`,
  );
}

function checkProjectable(layers: readonly MapLayer[], basemap: Basemap, views: unknown[]): void {
  const misfit = layers.find((layer) => !canProject(layer));
  const obstacle = misfit
    ? `${misfit.id} is drawn from tiles, a file, pydeck or a clip box, or is not in degrees`
    : present(views).length > 0
      ? 'view nodes have their own'
      : !/^(world|none)$/.test(basemap.kind) && 'this basemap is made of Mercator tiles';
  if (obstacle)
    throw new Error(
      `The projection cannot be used, since ${obstacle}. Remove that, or set "projection" to mercator.`,
    );
}

const BLANK: Basemap = { kind: 'style', style: { version: 8, sources: {}, layers: [] } };

function asStyle(basemap: Basemap): Basemap {
  if (basemap.kind === 'style') return basemap;
  if (basemap.kind === 'none') return BLANK;
  throw new Error('"maplibreLayers" draw in a MapLibre style. Set "basemap" to one, or to none.');
}

export class DeckRendererOp extends Operator<DeckRendererOp> {
  static displayName = 'Map';
  static description = 'Draw layers on a map that fits their data.';
  static category = 'Map';
  static keywords = ['deck.gl', 'renderer', 'pydeck'];
  static mirrors = { selection: 'selection', viewState: 'viewState' };

  /** Saving the camera runs this node again, and must not fade the layers anew. */
  private faded = { selection: '', layers: new WeakMap<MapLayer, Promise<MapLayer>>() };
  /** A projection stays centred where it is while a filter is dragged. */
  private centred?: { warp: Warp; bounds?: Bounds };

  createInputs() {
    const edges = (kind: string, description: string, primary = false) =>
      new ListField(new PortField<unknown>(kind, { accepts: ['json'] }), { description, primary });
    return {
      layers: edges(
        'layer',
        'One edge from each layer, pydeck object or piece of deck.gl JSON. Later ones draw over earlier ones.',
        true,
      ),
      title: new StringField('', { primary: false, description: 'Written at the top of the map.' }),
      projection: new EnumField<(typeof PROJECTIONS)[number]>('mercator', {
        values: PROJECTIONS,
        primary: false,
        description:
          'All but `mercator` keep areas true. `equal-area` is centred on the data, and `polar` on the nearer pole.',
      }),
      basemap: new BasemapField(),
      viewState: viewStateField(SAVED_CAMERA),
      height: new NumberField(DEFAULT_HEIGHT, {
        min: 100,
        max: 4000,
        step: 10,
        primary: false,
        description: 'In pixels.',
      }),
      scale: new NumberField(1, {
        min: 0.01,
        max: 10,
        step: 0.05,
        primary: false,
        description:
          'For a map that was made at another size. 0.5 lowers the zoom by one and halves sizes in pixels.',
      }),
      selection: new SelectionField({
        primary: false,
        description: 'What was clicked, boxed or lassoed on the map.',
      }),
      widgets: edges('widget', 'One edge from each widget.'),
      views: edges('view', 'One edge from each view. With none, it is one flat map.'),
      effects: edges(
        'effect',
        'deck.gl effects from code, such as `new deck.LightingEffect({…})`.',
      ),
      maplibreLayers: edges(
        'maplibre-layer',
        'One edge from each MapLibre Layer. They need a MapLibre basemap, or none.',
      ),
      layerFilter: new FunctionField<SceneOptions['layerFilter']>(undefined, {
        primary: false,
        description:
          'Takes `{layer, viewport}`, whose ids are node paths, and says whether that view draws that layer.',
      }),
    };
  }

  createOutputs() {
    return {
      vis: new PortField<MapScene>('map', {
        label: 'Map',
        description: 'The map, for an Out node.',
      }),
      selection: new SelectionField({ description: 'For Filter by Selection.' }),
      viewState: viewStateField(
        'The saved camera, with the `bounds` in sight. For Filter by Viewport.',
      ),
    };
  }

  async execute(
    { layers: given, views, widgets, projection, ...inputs }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const { layers: plain, options } = gather(given);
    checkMasks(plain);
    const maplibreLayers = only(
      inputs.maplibreLayers,
      MapLibreLayer,
      '"maplibreLayers" expects MapLibre Layer nodes',
    );
    const chosen = (inputs.basemap === 'world' && options.basemap) || toBasemap(inputs.basemap);
    const basemap = maplibreLayers.length > 0 ? asStyle(chosen) : chosen;
    const warp = projection === 'mercator' ? undefined : this.warpFor(projection, plain);
    if (warp) checkProjectable(plain, basemap, views);
    const layers = warp
      ? await Promise.all(plain.map((layer) => projectLayer(layer, warp, context)))
      : plain;
    const selection = JSON.stringify(inputs.selection);
    if (selection !== this.faded.selection) this.faded = { selection, layers: new WeakMap() };
    const fade = (layer: MapLayer): Promise<MapLayer> => {
      const faded = this.faded.layers.get(layer) ?? fadeUnselected(layer, inputs.selection);
      this.faded.layers.set(layer, faded);
      return faded;
    };
    const viewState = {
      ...options.viewState,
      ...('viewState' in basemap && basemap.viewState),
      ...inputs.viewState,
    };
    const ownViews = only(views, SceneView, '"views" expects view nodes');
    const isGlobe = basemap.kind === 'style' && basemap.projection === 'globe';
    const types = isGlobe ? ['GlobeView' as const] : (options.views ?? []).map(({ type }) => type);
    const impliedViews = types.map((type) => new SceneView(type, this.id, viewState));
    return {
      vis: new MapScene(await Promise.all(layers.map(fade)), {
        ...inputs,
        path: this.id,
        basemap,
        warp,
        viewState,
        views: ownViews.length > 0 ? ownViews : impliedViews,
        effects: effectsOf(inputs.effects),
        maplibreLayers,
        widgets: only(widgets, SceneWidget, '"widgets" expects widget nodes'),
      }),
    };
  }

  private warpFor(name: Warp['name'], layers: readonly MapLayer[]): Warp {
    const steady = layers.map(({ parts }) =>
      parts.remote ? { ...parts, bounds: parts.remote.survey.outline.bounds } : parts,
    );
    const bounds = name === 'albers-usa' ? undefined : coreOf(steady);
    const { warp, bounds: before } = this.centred ?? {};
    if (warp?.name === name && (!bounds || (before && stillFits(before, bounds)))) return warp;
    return (this.centred = { warp: warpAround(name, bounds), bounds }).warp;
  }
}
