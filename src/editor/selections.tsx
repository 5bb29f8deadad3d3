import { useEffect, useRef, type ReactElement } from 'react';
import { showSelections } from '../output/dashboard/selection-chips';
import { useEditor } from './ui/hooks';

/** The chips lie at the editor's foot, which is just above the cell's outputs. */
export function Selections(): ReactElement {
  const { runtime, t } = useEditor();
  const strip = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const shown = showSelections(strip.current as HTMLElement, runtime, t);
    return () => shown.unsubscribe();
  }, [runtime, t]);
  return <div ref={strip} />;
}
