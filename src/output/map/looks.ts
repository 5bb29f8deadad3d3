import { messageOf } from '../../engine';
import type { Bounds, MapLayer } from '../../operators/layers';
import type { View } from '../../operators/layers/density';
import { northing } from '../../operators/layers/framing';
import { MapScene } from '../../operators/map';
import { unwatched } from '../../table/deferred';
import type { Size } from './cameras';

/** While the map moves, the last picture moves with it. */
const REST_MILLISECONDS = 120;
const PICTURE_REST_MILLISECONDS = 1000;

/** What one layer has been asked, and the last answer that came. */
interface Look {
  layer: MapLayer;
  view: string;
  shown?: MapLayer;
  problem?: string;
  asking?: AbortController;
  done?: Promise<void>;
}

type Query = (signal: AbortSignal) => Promise<MapLayer | undefined>;

/** The kernel answers one at a time, so the questions of saved pictures give way to those of maps on the screen. */
const urgent = new Set<Promise<unknown>>();
let lull = new AbortController();

async function first(query: Query, signal: AbortSignal): ReturnType<Query> {
  lull.abort();
  lull = new AbortController();
  const answer = query(signal);
  urgent.add(answer);
  return answer.finally(() => urgent.delete(answer));
}

async function whenFree(query: Query, signal: AbortSignal): ReturnType<Query> {
  for (;;) {
    while (urgent.size > 0) await Promise.allSettled(urgent);
    const own = AbortSignal.any([signal, lull.signal]);
    try {
      return await query(own);
    } catch (error) {
      if (signal.aborted || !own.aborted) throw error;
    }
    await rest(PICTURE_REST_MILLISECONDS);
  }
}

const rest = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Asks the kernel for what is in view of the layers whose rows are there. The newest question wins. */
export class Looks {
  private looks = new Map<string, Look>();
  private latest?: { given: MapScene; shown: MapScene };

  constructor(
    private readonly isPicture: boolean,
    /** Called when an answer has come. */
    private readonly changed: () => void,
  ) {}

  get isWaiting(): boolean {
    return [...this.looks.values()].some(({ asking }) => asking);
  }

  get problems(): string[] {
    return [...this.looks.values()].flatMap(({ problem }) => problem ?? []);
  }

  follow({ layers }: MapScene, viewOf: (layer: MapLayer) => View): void {
    const before = this.looks;
    this.looks = new Map();
    for (const layer of layers) {
      if (!layer.parts.remote || layer.isEmpty || layer.parts.props.visible === false) continue;
      const key = keyOf(layer, layers);
      const look = before.get(key) ?? { layer, view: '' };
      before.delete(key);
      this.looks.set(key, look);
      const view = viewOf(layer);
      const text = JSON.stringify([view.bounds, view.width, view.height]);
      if (look.layer === layer && look.view === text) continue;
      const isMoving = look.view !== '' && look.layer === layer && !this.isPicture;
      // What was drawn in another projection would lie in the wrong place.
      if (projectionOf(look.layer) !== projectionOf(layer)) look.shown = undefined;
      Object.assign(look, { layer, view: text });
      look.done = this.ask(look, view, isMoving ? REST_MILLISECONDS : 0);
    }
    for (const { asking } of before.values()) asking?.abort();
  }

  /** The scene with the last answers in place of those layers. */
  shown(given: MapScene): MapScene {
    if (this.looks.size === 0) return given;
    const layers = given.layers.map(
      (layer, _, all) => (layer.parts.remote && this.looks.get(keyOf(layer, all))?.shown) || layer,
    );
    const isSame = (layer: MapLayer, at: number): boolean => layer === layers[at];
    if (this.latest?.given !== given || !this.latest.shown.layers.every(isSame))
      this.latest = { given, shown: new MapScene(layers, given.options) };
    return this.latest.shown;
  }

  async settle(): Promise<void> {
    while (this.isWaiting) await Promise.all([...this.looks.values()].map(({ done }) => done));
  }

  dispose(): void {
    for (const { asking } of this.looks.values()) asking?.abort();
    this.looks.clear();
  }

  private async ask(look: Look, view: View, delay: number): Promise<void> {
    const { layer, shown } = look;
    look.asking?.abort();
    const { signal } = (look.asking = new AbortController());
    let answer: Partial<Look>;
    try {
      if (delay > 0) await rest(delay);
      signal.throwIfAborted();
      const { isPicture } = this;
      const query = async (own: AbortSignal) =>
        layer.parts.remote?.look(layer, view, { ...unwatched(own), isPicture, shown });
      answer = { shown: await (isPicture ? whenFree : first)(query, signal), problem: undefined };
    } catch (error) {
      // The old picture would pass for this view's.
      answer = { shown: undefined, problem: `${layer.id} could not be drawn. ${messageOf(error)}` };
    }
    if (signal.aborted) return;
    Object.assign(look, answer, { asking: undefined });
    this.changed();
  }
}

const keyOf = (layer: MapLayer, all: readonly MapLayer[]): string =>
  `${all.filter(({ id }) => id === layer.id).indexOf(layer)} ${layer.id}`;

const projectionOf = ({ parts }: MapLayer): string | undefined =>
  JSON.stringify(parts.remote?.source.sheets);

/** For a globe or several views, where no one box is in sight: all the rows, in square pixels. */
export function wholeView(
  [west, south, east, north]: Bounds = [0, 0, 0, 0],
  { width }: Size,
): View {
  const by = Math.max(east - west, north - south, 0.01) / 100;
  const bounds = [west - by, south - by, east + by, north + by] as const;
  const [across, up] = [bounds[2] - bounds[0], northing(bounds[3]) - northing(bounds[1])];
  const scale = width / Math.max(across, up);
  return { bounds, width: across * scale, height: up * scale };
}
