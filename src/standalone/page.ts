// Brings an exported page's graphs to life, each in place of its pictures.
import { messageOf, Registry } from '../engine';
import { builtInOperators } from '../operators';
import type { Content, SavedDataHost } from '../operators/saved';
import { WARNINGS_PATH } from '../output/bundle';
import { showSelections } from '../output/dashboard/selection-chips';
import { element } from '../output/view';
import type { PageGraph } from './export/types';
import { StandaloneGraph, untranslated } from './graph';

/** A page has no kernel and no folder to write to, so these stay idle. */
const WRITERS = ['ToPythonOp', 'SaveFileOp'];
for (const type of WRITERS) builtInOperators[type].sink = false;
const registry = new Registry(builtInOperators);

function carried(sources: PageGraph['sources']): SavedDataHost {
  const contents = new Map<string, Promise<Content>>();
  const load = async ({ kind, file }: PageGraph['sources'][string]): Promise<Content> => {
    const response = await fetch(import.meta.resolve(`graphcell/${file}`));
    return { kind, bytes: new Uint8Array(await response.arrayBuffer()) };
  };
  return {
    comesFirst: true,
    isInUse: true,
    keep: async () => undefined,
    async recall(key) {
      if (!contents.has(key) && Object.hasOwn(sources, key)) contents.set(key, load(sources[key]));
      return contents.get(key);
    },
  };
}

/** The saved warnings that the live graph lacks. They still hold for what Python made of its results. */
function warningsOfWriters(pictures: HTMLElement, live: HTMLElement): HTMLElement {
  const shown = new Set([...live.querySelectorAll('.gc-Warning')].map((one) => one.textContent));
  const saved = pictures.querySelectorAll(`[data-path='${WARNINGS_PATH}'] .gc-Warning`);
  const list = element('div', 'gc-Warnings');
  list.append(...[...saved].filter(({ textContent }) => !shown.has(textContent)));
  return list;
}

const darkness = matchMedia('(prefers-color-scheme: dark)');
darkness.onchange = () => (document.body.dataset.jpThemeLight = String(!darkness.matches));
document.body.dataset.jpThemeLight = String(!darkness.matches);

for (const script of document.querySelectorAll('main > .gc-PageGraph > script')) {
  const section = script.parentElement as HTMLElement;
  const pictures = section.querySelector('.gc-Tiles') as HTMLElement;
  const { source, sources } = JSON.parse(script.textContent ?? '') as PageGraph;
  const holder = element('div', 'gc-Tiles');
  try {
    const graph = new StandaloneGraph(holder, { source, registry }, { saved: carried(sources) });
    await graph.runtime.run();
    const chips = element('div');
    showSelections(chips, graph.runtime, untranslated);
    pictures.replaceWith(chips, holder, warningsOfWriters(pictures, holder));
    section.dataset.live = 'true';
  } catch (error) {
    section.append(
      element('p', 'gc-OutputFailure', `This graph could not start. ${messageOf(error)}`),
    );
  }
}
