import '../../style/output.css';
import type { Graph } from '../document';
import { messageOf } from '../engine';
import { PlotChart } from '../operators/charts';
import { sceneOf } from '../operators/map';
import { MarkChart } from '../operators/marks';
import { BigNumber, Note } from '../operators/output';
import { isRow, Table } from '../table';
import { DeferredTable } from '../table/deferred/deferred-table';
import { createBigNumberView } from './big-number';
import { SettingsPane } from './settings-pane';
import { createValueView } from './value';
import { element, UNSEEN_WIDTH, type OutputContext, type OutputView } from './view';

export type { OutputContext, OutputView, Snapshot } from './view';

const VIEWS = {
  map: async (context: OutputContext) => new (await import('./map/view')).MapView(context),
  chart: async (context: OutputContext) => new (await import('./chart/view')).ChartView(context),
  table: async () => (await import('./table')).createTableView(),
  number: async () => createBigNumberView(),
  note: async () => (await import('./note')).createNoteView(),
  value: async () => createValueView(),
};

export function classify(value: unknown): { kind: keyof typeof VIEWS; shown: unknown } {
  const scene = sceneOf(value);
  if (scene) return { kind: 'map', shown: scene };
  if (value instanceof Element)
    return { kind: 'chart', shown: new PlotChart(async () => value.cloneNode(true) as Element) };
  if (value instanceof MarkChart || value instanceof PlotChart)
    return { kind: 'chart', shown: value };
  if (value instanceof BigNumber) return { kind: 'number', shown: value };
  if (value instanceof Note) return { kind: 'note', shown: value };
  const isRows = Array.isArray(value) && value.length > 0 && value.every(isRow);
  return {
    kind: value instanceof Table || value instanceof DeferredTable || isRows ? 'table' : 'value',
    shown: value,
  };
}

const prepared = new Set<string>();

/** Loads what a graph's maps will need while its data is on the way. It runs nothing of the graph. */
export function prepareMaps({ nodes }: Graph): void {
  const types = [...nodes.values()]
    .map(({ type }) => type)
    .filter((type) => type.endsWith('LayerOp') && !prepared.has(type));
  if (types.length === 0) return;
  for (const type of types) prepared.add(type);
  // The map itself says what could not be loaded.
  import('./map/view').then(({ warmUp }) => warmUp(types)).catch(() => undefined);
}

/** A map or a chart as a PNG in base64; `undefined` for any other value. */
export async function pictureOf(
  value: unknown,
  setting?: (name: string) => unknown,
): Promise<string | undefined> {
  if (!['map', 'chart'].includes(classify(value).kind)) return undefined;
  const ignore = (): void => undefined;
  const view = createOutputView({
    path: '/',
    pictureWidth: UNSEEN_WIDTH,
    setting: <T>(name: string, fallback: T) => (setting?.(name) ?? fallback) as T,
    preview: ignore,
    commit: ignore,
    changed: ignore,
  });
  try {
    view.update(value);
    return (await view.snapshot()).png;
  } finally {
    view.dispose();
  }
}

/** A view of any value. It loads the map, chart or table view when a value first needs it. */
export function createOutputView(context: OutputContext): OutputView {
  const node = element('div', 'gc-Output');
  const settings = context.showSettings && new SettingsPane(node, context.showSettings);
  let current: { kind: string; view: OutputView } | undefined;
  let latest: unknown;
  let showing = Promise.resolve();
  let isDisposed = false;

  const show = async ({ kind, shown }: ReturnType<typeof classify>): Promise<void> => {
    if (current?.kind !== kind) {
      const view = await VIEWS[kind](context);
      current?.view.dispose();
      current?.view.node.remove();
      if (isDisposed) return view.dispose();
      current = { kind, view };
      node.dataset.kind = kind;
      node.prepend(view.node);
      settings?.join(view.node);
    }
    current.view.update(shown);
  };

  return {
    node,
    update(value) {
      latest = value;
      showing = showing.then(async () => {
        if (isDisposed || !Object.is(value, latest)) return;
        await show(classify(value)).catch((error: unknown) =>
          show({ kind: 'value', shown: `This cannot be shown. ${messageOf(error)}` }),
        );
      });
    },
    async snapshot() {
      await showing;
      return current?.view.snapshot() ?? { text: '' };
    },
    shownCameras: () => current?.view.shownCameras?.() ?? [],
    dispose() {
      isDisposed = true;
      settings?.close();
      current?.view.dispose();
      current = latest = undefined;
    },
  };
}
