import type { Port } from '../../document';
import type { OperatorClass } from '../../engine';
import { askForInput } from '../asking';
import { addNode, bestPort, fieldAt } from '../building';
import { kindOf } from '../canvas/scene';
import type { Editor, MenuItem } from '../editor';
import type { Point } from '../layout/types';
import { addFile, isDataFile } from '../start/sources';
import { fileEntry, frameEntry, functionEntry, operatorEntries, type Entry } from './catalogue';

const samples = new WeakMap<OperatorClass, InstanceType<OperatorClass>>();

function sampleOf(operator: OperatorClass): InstanceType<OperatorClass> {
  if (!samples.has(operator)) samples.set(operator, new operator());
  return samples.get(operator) as InstanceType<OperatorClass>;
}

/** Each comes when it is ready, so that a busy kernel holds up neither operators nor files. */
function userEntries({ runtime, host, t }: Editor): Promise<Entry[]>[] {
  const { kernel } = runtime.hosts;
  return [
    kernel?.listVariables().then((all) => all.filter(({ isTable }) => isTable).map(frameEntry)),
    kernel?.listFunctions().then((all) => all.map((name) => functionEntry(name, t))),
    host.listFiles(true).then((all) => all.filter(isDataFile).map((path) => fileEntry(path, t))),
  ].flatMap((entries) => entries?.catch(() => []) ?? []);
}

/** Opens the search for a new node. With a loose end it lists only what fits, unless `orAny`. */
export function offerOperators(
  editor: Editor,
  {
    page,
    menuAt = page,
    loose,
    orAny = false,
  }: { page?: Point; menuAt?: Point; loose?: Port; orAny?: boolean } = {},
): void {
  const { registry } = editor.runtime.model;
  const at = page && editor.camera?.toCanvas(page);
  const fitOf = ({ type, inputs }: Entry): number => {
    const port = loose && bestPort(editor, loose, sampleOf(registry.require(type)));
    // An edge would replace the very name that was chosen.
    return !port || (loose.side === 'out' && inputs?.[port.name]) ? 0 : port.score;
  };
  const add = ({ type, name, inputs }: Entry, wired?: Port): unknown =>
    type === 'FileOp' && inputs
      ? addFile(editor, inputs.url as string, at, wired)
      : askForInput(editor, addNode(editor, type, { at, name, inputs, loose: wired }));
  const itemsOf = (entries: Entry[]): MenuItem[] =>
    entries
      .map((entry) => ({ entry, fit: Math.min(fitOf(entry), 2) }))
      .filter(({ fit }) => !loose || orAny || fit > 0)
      .sort((a, b) => b.fit - a.fit)
      .map(({ entry, fit }) => ({
        ...entry,
        run: () => add(entry, orAny && fit < 2 ? undefined : loose),
      }));
  const wantsMark = loose && kindOf(fieldAt(editor, loose)) === 'mark';
  editor.menu.next({
    title: editor.t('Add a node'),
    items: itemsOf(operatorEntries(registry, editor.t, wantsMark)),
    later: userEntries(editor).map((entries) => entries.then(itemsOf)),
    at: menuAt,
    searchable: true,
  });
}
