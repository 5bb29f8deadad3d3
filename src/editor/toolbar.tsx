import { Fragment, type ReactElement } from 'react';
import { getBaseName, ROOT, segmentsOf } from '../document';
import { offerActions } from './actions';
import { linkNodeOf, unlinkedViews } from './start/link';
import { ActionButton } from './ui/action-button';
import { useChanges, useEditor, useValue } from './ui/hooks';
import { beneath, Button } from './ui/icons';

function Breadcrumbs(): ReactElement | null {
  const editor = useEditor();
  const { t, runtime } = editor;
  const container = useValue(editor.container);
  const trail = [
    ROOT,
    ...segmentsOf(container).map((_, depth, all) => `/${all.slice(0, depth + 1).join('/')}`),
  ];
  const containersIn = (path: string): string[] =>
    runtime.graph
      .childrenOf(path)
      .filter(({ type }) => type === 'ContainerOp')
      .map(({ id }) => id);
  if (container === ROOT && containersIn(ROOT).length === 0) return null;
  return (
    <div className="gc-Breadcrumbs" role="group" aria-label={t('Containers')}>
      {trail.map((path) => (
        <Fragment key={path}>
          <span data-container={path} aria-current={path === container}>
            <Button
              label={t('Go to %1. Drop nodes here to move them there.', path)}
              text={getBaseName(path) || t('root')}
              onClick={() => editor.open(path)}
            />
          </span>
          {containersIn(path).length > 0 && (
            <Button
              icon="right"
              label={t('Containers in %1', path)}
              onClick={(event) =>
                editor.menu.next({
                  title: t('Containers'),
                  at: beneath(event),
                  items: containersIn(path).map((id) => ({
                    label: getBaseName(id),
                    run: () => editor.open(id),
                  })),
                })
              }
            />
          )}
        </Fragment>
      ))}
    </div>
  );
}

/** It shows once there is something to link. */
function LinkSwitch(): ReactElement | null {
  const { model } = useEditor().runtime;
  const [hasLink, unlinked] = [linkNodeOf(model) !== undefined, unlinkedViews(model).length];
  if (!hasLink && unlinked < 2) return null;
  const isLinked = hasLink && unlinked === 0;
  const id = isLinked ? 'unlink-views' : 'link-views';
  return (
    <ActionButton id={id} icon="link" text={isLinked ? 'Linked' : 'Link'} pressed={isLinked} />
  );
}

/** What a folded canvas says of its graph. */
function Summary(): ReactElement {
  const editor = useEditor();
  const { t, runtime } = editor;
  useChanges(runtime.busy);
  const [{ size }, [failure]] = [runtime.model.nodes, runtime.failures];
  return (
    <>
      <Button
        label={t('Unfold the canvas')}
        text={t(size === 1 ? '1 node' : '%1 nodes', size)}
        onClick={() => editor.fold(false)}
      />
      {failure && (
        <Button
          icon="error"
          label={failure.message}
          text={getBaseName(failure.culprit)}
          onClick={() => editor.reveal(failure.culprit)}
        />
      )}
    </>
  );
}

export function Toolbar({ isFolded }: { isFolded: boolean }): ReactElement {
  const editor = useEditor();
  const { t, runtime, host } = editor;
  const isLive = useValue(runtime.live);
  const panel = useValue(editor.panel);
  const [drawer, selection] = [useValue(editor.drawer), useValue(editor.selection)];
  const hasDrawer = drawer !== undefined && selection.size === 1;
  const hasTimeline = useValue(editor.timeline.isOpen);
  useChanges(editor.changed);
  return (
    <div className="gc-Toolbar" role="toolbar" aria-label={t('Graph')} data-live={isLive}>
      <Button
        icon="run"
        text={t('Run')}
        label={t('Run this cell')}
        disabled={runtime.graph.refusal !== undefined}
        onClick={() => host.run()}
      />
      {editor.isInCell && (
        <ActionButton
          id="fold"
          icon={isFolded ? 'down' : 'up'}
          label={isFolded ? 'Unfold the Canvas' : 'Fold the Canvas'}
        />
      )}
      {isFolded ? (
        <Summary />
      ) : (
        <>
          <ActionButton id="add-node" icon="add" text="Add" />
          <ActionButton id="toggle-data" icon="table" text="Data" pressed={hasDrawer} />
          <ActionButton id="auto-layout" icon="tidy" />
          <ActionButton id="fit" icon="fit" />
          <ActionButton id="show-source" icon="source" />
          <ActionButton id="toggle-panel" icon="panel" pressed={panel !== undefined} />
          <ActionButton id="toggle-timeline" icon="timeline" pressed={hasTimeline} />
        </>
      )}
      {editor.isInCell && <ActionButton id="focus-view" icon="focus" label="Focus View" />}
      <LinkSwitch />
      <Button
        icon="more"
        label={t('More actions')}
        onClick={(event) => offerActions(editor, beneath(event), true)}
      />
      {!isFolded && <Breadcrumbs />}
      <span className="gc-Hint">
        {[isLive ? !isFolded && t('live') : t('not run yet'), editor.readOnly && t('read-only')]
          .filter(Boolean)
          .join(' · ')}
      </span>
      {editor.isFocusView.value && (
        <ActionButton id="focus-view" icon="close" text="Back to the notebook" />
      )}
    </div>
  );
}
