import { Subscription } from 'rxjs';
import '../../../style/dashboard.css';
import { getBaseName } from '../../document';
import type { GraphNode, Runtime } from '../../engine';
import { describeSelection, type Selection } from '../../operators/selection';
import { element } from '../view';
import { saveInput } from './save-input';
import type { TileHost } from './tile';

/** The views and controls whose selection filters something. */
const selectorsOf = ({ model, graph }: Runtime): GraphNode[] =>
  [...model.nodes.values()].filter(
    ({ path, outputs, operatorClass }) =>
      outputs.selection?.kind === 'selection' &&
      !operatorClass?.passive &&
      graph.edgesFrom(path).some(({ from }) => from.name === 'selection'),
  );

function chipFor(runtime: Runtime, node: GraphNode, t: TileHost['translate']): HTMLElement {
  const text = describeSelection(node.outputs.selection.value as Selection);
  const chip = element('button', 'gc-Chip');
  chip.type = 'button';
  chip.title = t('Clear the selection in %1', getBaseName(node.path));
  chip.setAttribute('aria-label', `${chip.title}: ${text}`);
  chip.append(element('span', '', text), element('b', '', '×'));
  chip.onclick = () => {
    // The chip is about to go, and the focus would go with it.
    chip.parentElement?.focus({ preventScroll: true });
    saveInput(runtime, node.path, node.operatorClass?.constant ?? 'selection', undefined);
  };
  return chip;
}

/**
 * Shows in `strip` what is selected, until the result is unsubscribed. The strip keeps its height
 * while nothing is, so that the outputs do not move under a drag.
 */
export function showSelections(
  strip: HTMLElement,
  runtime: Runtime,
  t: TileHost['translate'],
): Subscription {
  strip.className = 'gc-Chips';
  strip.tabIndex = -1;
  strip.setAttribute('role', 'group');
  strip.setAttribute('aria-label', t('Selections'));
  const subscription = new Subscription();
  let following = new Subscription();
  const follow = (): void => {
    following.unsubscribe();
    subscription.add((following = new Subscription()));
    const selectors = runtime.live.value ? selectorsOf(runtime) : [];
    strip.hidden = selectors.length === 0;
    const draw = (): void => {
      const active = selectors.filter(({ outputs }) => outputs.selection.value?.length > 0);
      strip.replaceChildren(...active.map((node) => chipFor(runtime, node, t)));
      if (active.length === 0)
        strip.append(t('Nothing is selected. Drag or click in a view to filter.'));
    };
    for (const { outputs } of selectors) following.add(outputs.selection.subscribe(draw));
  };
  subscription.add(runtime.live.subscribe(follow));
  subscription.add(runtime.changed.subscribe(follow));
  return subscription;
}
