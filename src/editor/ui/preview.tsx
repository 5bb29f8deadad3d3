import { useEffect, useRef, type ReactElement } from 'react';
import { createOutputView, type OutputView } from '../../output';
import { saveInput } from '../../output/dashboard/save-input';
import { UNSEEN_WIDTH } from '../../output/view';
import { useEditor } from './hooks';

/** A value as an Out node would show it. */
export function Preview({ path, value }: { path: string; value: unknown }): ReactElement {
  const { runtime, host } = useEditor();
  const holder = useRef<HTMLDivElement>(null);
  const view = useRef<OutputView>();
  useEffect(() => {
    const created = (view.current = createOutputView({
      path,
      pictureWidth: UNSEEN_WIDTH,
      setting: <T,>(name: string, fallback: T) => (host.setting(name) ?? fallback) as T,
      preview: (...change) => runtime.preview(...change),
      commit: (...change) => saveInput(runtime, ...change),
      changed: () => undefined,
    }));
    // `.gc-Output` is for what is beneath the graph.
    created.node.className = 'gc-PreviewView';
    holder.current?.replaceChildren(created.node);
    return () => created.dispose();
  }, [runtime, host, path]);
  useEffect(() => view.current?.update(value), [value, path]);
  return <div ref={holder} className="gc-Preview nodrag nowheel" />;
}
