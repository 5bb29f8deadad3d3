import { useRef, type MouseEvent, type ReactElement } from 'react';
import { getBaseName } from '../../document';
import type { GraphNode } from '../../engine';
import { offerOperators } from '../search/offer';
import { useEditor, useValue } from '../ui/hooks';
import { beneath } from '../ui/icons';
import { addStep, offerJoins, show, tableOf, type Showing } from './next';

const SHOWINGS: [Showing, label: string, hint: string][] = [
  ['explore', 'Explore', 'A map and charts of this table that filter one another'],
  ['map', 'Map', 'Show this table as a map'],
  ['chart', 'Chart', 'Show this table as a chart'],
  ['table', 'Table', 'Show this table beneath the graph'],
  ['python', 'To Python', 'Give this table to the cells below'],
];

const STEPS: [type: string, label: string, hint: string, input: string][] = [
  ['FilterOp', 'Filter', 'Keep some rows', 'columnName'],
  ['FormulaOp', 'Formula', 'Add a column', 'columns'],
  ['GroupByOp', 'Group', 'Count or summarise rows by a column', 'keys'],
];

/** What can follow a node that gives a table. */
export function NextSteps({ node }: { node: GraphNode }): ReactElement | null {
  const editor = useEditor();
  const { t } = editor;
  const { state } = useValue(node.status);
  const loose = tableOf(node)?.port;
  // The row stays while the node runs again, or the outputs would jump under a brush.
  const isShown = useRef(false);
  if (state !== 'running' && state !== 'idle') isShown.current = loose !== undefined;
  if (!isShown.current) return null;
  const button = (label: string, hint: string, run: (event: MouseEvent) => unknown) => (
    <button
      key={label}
      type="button"
      title={t(hint)}
      onClick={(event) => loose && editor.attempt(() => run(event))}
    >
      {t(label)}
    </button>
  );
  return (
    <div
      className="gc-Start gc-mod-next"
      role="group"
      aria-label={t('Next steps for %1', getBaseName(node.path))}
    >
      <div>
        {SHOWINGS.map(([how, ...texts]) => button(...texts, () => show(editor, node, how)))}
      </div>
      <div>
        {STEPS.map(([type, label, hint, input]) =>
          button(label, hint, () => addStep(editor, node, type, input)),
        )}
        {button('Join', 'Match its rows with those of another table', (event) =>
          offerJoins(editor, node, beneath(event)),
        )}
        {button('More…', 'Search all steps', (event) =>
          offerOperators(editor, { loose, menuAt: beneath(event) }),
        )}
      </div>
    </div>
  );
}
