import { useRef, type ReactElement } from 'react';
import { runAction } from './actions';
import { useEditor } from './ui/hooks';

const [LEAST, MOST, KEY_STEP] = [140, 2000, 20];

export const clampHeight = (height: number): number =>
  Math.round(Math.max(LEAST, Math.min(MOST, height)));

/** The bar along the bottom of the cell. `onDrag` gets `undefined` once the height is saved. */
export function ResizeHandle({
  height,
  isDragged,
  onDrag,
}: {
  height: number;
  isDragged: boolean;
  onDrag(height: number | undefined): void;
}): ReactElement {
  const editor = useEditor();
  const grip = useRef<number>();
  const save = (next: number): void => {
    grip.current = undefined;
    editor.remember('height', clampHeight(next));
    onDrag(undefined);
  };
  return (
    <div
      className="gc-ResizeHandle"
      role="separator"
      tabIndex={0}
      aria-label={editor.t('Height of the canvas')}
      title={editor.t('Drag to set the height. Double-click to fit it to the graph.')}
      aria-valuenow={height}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      onPointerDown={({ currentTarget, pointerId, clientY }) => {
        currentTarget.setPointerCapture(pointerId);
        grip.current = height - clientY;
      }}
      onPointerMove={({ clientY }) =>
        grip.current !== undefined &&
        (isDragged || Math.abs(grip.current + clientY - height) > 2) &&
        onDrag(clampHeight(grip.current + clientY))
      }
      onLostPointerCapture={() => (isDragged ? save(height) : (grip.current = undefined))}
      onDoubleClick={() => void runAction(editor, 'fit-height')}
      onKeyDown={(event) => {
        const step = { ArrowDown: KEY_STEP, ArrowUp: -KEY_STEP }[event.key];
        if (!step) return;
        event.preventDefault();
        save(height + step);
      }}
    />
  );
}
