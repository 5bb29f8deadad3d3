import { useReactFlow, useStore, type Viewport } from '@xyflow/react';
import { useEffect, useMemo, useRef, type RefObject } from 'react';
import { jsonEqual, ROOT } from '../../document';
import { boxesOf } from '../arranging';
import type { Camera, Editor } from '../editor';
import { boxAround, contains } from '../layout/geometry';
import type { Box } from '../layout/types';
import { useValue } from '../ui/hooks';
import { extentOf, MARGIN, savedViewport } from './fitting';

export const MIN_ZOOM = 0.03;
export const MAX_ZOOM = 2;
const ANIMATION_MILLISECONDS = 220;

function viewportAround(
  { x, y, width, height }: Box,
  frame: { width: number; height: number },
  most: number,
): Viewport {
  const zoom = Math.max(
    MIN_ZOOM,
    Math.min(most, (frame.width - 2 * MARGIN.x) / width, (frame.height - 2 * MARGIN.y) / height),
  );
  return {
    x: frame.width / 2 - (x + width / 2) * zoom,
    y: frame.height / 2 - (y + height / 2) * zoom,
    zoom,
  };
}

/** Gives the editor its camera. The view stays fitted to the graph until the user moves it. */
export function useCamera(
  editor: Editor,
  canvas: RefObject<HTMLElement>,
  container: string,
  hasNodes: boolean,
): Record<'onMoveStart' | 'onMoveEnd', (event: unknown, viewport: Viewport) => void> {
  const flow = useReactFlow();
  const size = useStore(({ width, height, panZoom }) => (panZoom ? `${width} ${height}` : ''));
  const isFitted = useRef(true);
  const lastFrame = useRef('');
  const movedFrom = useRef<Viewport>();

  useEffect(() => {
    const frame = (): { width: number; height: number } => ({
      width: canvas.current?.clientWidth ?? 0,
      height: canvas.current?.clientHeight ?? 0,
    });
    const duration = (): number =>
      matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : ANIMATION_MILLISECONDS;
    const camera: Camera = {
      fit(paths, { ifHidden = false, atOnce = false } = {}) {
        const boxes = boxesOf(editor).filter(
          ({ id }) => id in editor.layout.nodes && (paths?.includes(id) ?? true),
        );
        const { x, y, zoom } = flow.getViewport();
        const view = {
          id: '',
          x: -x / zoom,
          y: -y / zoom,
          width: frame().width / zoom,
          height: frame().height / zoom,
        };
        if (
          boxes.length === 0 ||
          view.width === 0 ||
          (ifHidden && contains(view, boxAround(boxes)))
        )
          return;
        // While all of a small graph is on show, it stays so.
        const all = ifHidden && isFitted.current ? boxesOf(editor) : boxes;
        const whole = viewportAround(extentOf(editor, all), frame(), 1);
        const showsAll = !paths || (all !== boxes && whole.zoom > 0.55);
        isFitted.current = showsAll;
        if (!paths && !atOnce && savedViewport(editor)) editor.remember('viewport', null);
        if (!paths && !atOnce) editor.fitted.next();
        void flow.setViewport(
          showsAll
            ? whole
            : viewportAround(extentOf(editor, boxes), frame(), ifHidden ? Math.max(zoom, 0.8) : 1),
          { duration: atOnce ? 0 : duration(), interpolate: 'linear' },
        );
      },
      zoom(factor) {
        isFitted.current = false;
        void flow.zoomTo(flow.getZoom() * factor, { duration: duration() });
      },
      toCanvas(point) {
        const {
          left = 0,
          top = 0,
          width = 0,
          height = 0,
        } = canvas.current?.getBoundingClientRect() ?? {};
        return flow.screenToFlowPosition(point ?? { x: left + width / 2, y: top + height / 2 });
      },
      glide() {
        canvas.current?.setAttribute('data-animating', '');
        setTimeout(
          () => canvas.current?.removeAttribute('data-animating'),
          2 * ANIMATION_MILLISECONDS,
        );
      },
      focus: () => canvas.current?.focus({ preventScroll: true }),
    };
    editor.camera = camera;
    return () => void (editor.camera = undefined);
  }, [editor, flow, canvas]);

  const isReady = size !== '';
  const isFocusView = useValue(editor.isFocusView);
  useEffect(() => {
    const saved = savedViewport(editor);
    isFitted.current = !saved;
    if (saved && isReady) void flow.setViewport(saved);
  }, [editor, flow, container, isReady, isFocusView]);
  useEffect(() => {
    // In the focus view the drawer takes its height from the canvas, at the click that selects a node.
    const frame = `${container} ${hasNodes} ${size.split(' ')[0]}`;
    const ifHidden = editor.isFocusView.value && frame === lastFrame.current;
    lastFrame.current = frame;
    if (canvas.current?.hasAttribute('data-dragging')) return;
    // With the inspector open, a smaller fit would be unreadable; the selection is what matters.
    const showsAll = isFitted.current && editor.isFocusView.value;
    if (editor.panel.value && editor.selected.length > 0 && !showsAll)
      editor.camera?.fit(editor.selected, { ifHidden: true, atOnce: true });
    else if (isFitted.current) editor.camera?.fit(undefined, { ifHidden, atOnce: true });
  }, [editor, canvas, container, size, hasNodes]);

  // Made once: React Flow renders every node again when one of its handlers changes.
  return useMemo(
    () => ({
      onMoveStart: (_event, viewport) => void (movedFrom.current = viewport),
      onMoveEnd(event, { x, y, zoom }) {
        // A plain click on the canvas is reported as a move too.
        if (!event || jsonEqual(movedFrom.current, { x, y, zoom })) return;
        isFitted.current = false;
        if (editor.container.value === ROOT && editor.isInCell)
          editor.remember('viewport', {
            x: Math.round(x),
            y: Math.round(y),
            zoom: Number(zoom.toFixed(3)),
          });
      },
    }),
    [editor],
  );
}
