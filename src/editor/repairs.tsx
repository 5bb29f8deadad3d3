import type { ReactElement } from 'react';
import { firstConflict, Graph, splitMerged } from '../document';
import { useEditor } from './ui/hooks';
import { Button } from './ui/icons';

/** Ways to mend a source that cannot be read: a side of a conflict, or a merged cell split off. */
export function Repairs(): ReactElement | null {
  const editor = useEditor();
  const { t, runtime, host } = editor;
  const offer = (text: string, source: string, cells: string[] = []): ReactElement => (
    <Button
      label={text}
      text={text}
      disabled={editor.readOnly}
      onClick={() =>
        editor.attempt(() => {
          editor.apply({ graph: Graph.parse(source, runtime.graph) });
          for (const cell of cells.toReversed()) host.insertCell(cell);
        })
      }
    />
  );
  const merged = splitMerged(runtime.graph);
  if (merged)
    return (
      <div className="gc-Repairs">
        <div>
          {offer(t('Split into a cell below'), merged.source, merged.cells)}
          <pre tabIndex={0}>{merged.cells.join('\n\n')}</pre>
        </div>
      </div>
    );
  const conflict = firstConflict(runtime.graph);
  if (!conflict) return null;
  return (
    <div className="gc-Repairs">
      {conflict.sides.map(({ label, lines, source }, index) => (
        <div key={index}>
          {offer(t('Keep %1', label || t(index === 0 ? 'the first' : 'the second')), source)}
          <pre tabIndex={0}>{lines.join('\n') || t('(no lines)')}</pre>
        </div>
      ))}
      {conflict.both !== undefined && offer(t('Keep both'), conflict.both)}
    </div>
  );
}
