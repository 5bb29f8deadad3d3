// How much room a graph needs.
import { useLayoutEffect, useState, type RefObject } from 'react';
import { isJsonObject, ROOT } from '../../document';
import { boxesOf } from '../arranging';
import type { Editor } from '../editor';
import { boxAround } from '../layout/geometry';
import type { Box } from '../layout/types';

export const MARGIN = { x: 20, y: 6 };
/** Edges that run backwards pass above a node, and its remark hangs beneath it. */
const [ABOVE, BENEATH, BENEATH_FAILED] = [12, 20, 64];
const [LEAST, EMPTY, MOST] = [140, 220, 440];
/** What JupyterLab's bars, the graph's own and a map of the usual height take of the window. */
const TAKEN_BY_OTHERS = 590;
/** A graph is drawn down to this much smaller, if its map then fits in the window with it. */
const LEAST_ZOOM_BESIDE_MAP = 0.75;

const hasFailed = ({ runtime }: Editor, path: string): boolean =>
  runtime.node(path)?.status.value.state === 'error';

/** The box around some nodes, with what is drawn just outside them. */
export const extentOf = (editor: Editor, boxes: readonly Box[]): Box =>
  boxAround(
    boxes.map((box) => ({
      ...box,
      y: box.y - ABOVE,
      height: ABOVE + box.height + (hasFailed(editor, box.id) ? BENEATH_FAILED : BENEATH),
    })),
  );

export function savedViewport(editor: Editor): { x: number; y: number; zoom: number } | undefined {
  const { viewport } = editor.layout;
  if (editor.container.value !== ROOT || !editor.isInCell || !isJsonObject(viewport))
    return undefined;
  const { x, y, zoom } = viewport as Record<string, number>;
  return [x, y, zoom].every(Number.isFinite) && zoom > 0 ? { x, y, zoom } : undefined;
}

function heightFor(editor: Editor, boxes: readonly Box[], width: number): number {
  if (boxes.length === 0) return EMPTY;
  const extent = extentOf(editor, boxes);
  const zoom = Math.min(1, (width - 2 * MARGIN.x) / extent.width);
  const besideMap = innerHeight - TAKEN_BY_OTHERS - 2 * MARGIN.y;
  const leavesRoom = besideMap / extent.height >= LEAST_ZOOM_BESIDE_MAP;
  const fitted = Math.min(extent.height * zoom, leavesRoom ? besideMap : Infinity);
  const view = savedViewport(editor);
  const asSaved = view ? view.y + (extent.y + extent.height) * view.zoom : 0;
  return Math.round(Math.max(LEAST, Math.min(MOST, Math.max(fitted, asSaved) + 2 * MARGIN.y)));
}

/**
 * The height at which the graph just fills an element's width. Moving a node leaves it alone, or
 * the page would shift after every drag.
 */
export function useFittedHeight(editor: Editor, element: RefObject<HTMLElement>): number {
  const [height, setHeight] = useState(EMPTY);
  useLayoutEffect(() => {
    const placed = (): Box[] => boxesOf(editor).filter(({ id }) => id in editor.layout.nodes);
    const fit = (): void => {
      const width = element.current?.clientWidth;
      if (width && editor.isInCell) setHeight(heightFor(editor, placed(), width));
    };
    const fitOnNew = (read: () => unknown): (() => void) => {
      let last: unknown;
      return () => {
        const before = last;
        last = read();
        if (last !== before) fit();
      };
    };
    const onResize = fitOnNew(() => element.current?.clientWidth);
    const onChange = fitOnNew(() =>
      placed()
        .map(({ id, height }) => id + height)
        .join(),
    );
    const onSettled = fitOnNew(
      () => [...editor.runtime.model.nodes.keys()].filter((path) => hasFailed(editor, path)).length,
    );
    const resizes = new ResizeObserver(onResize);
    resizes.observe(element.current as HTMLElement);
    const subscription = editor.changed.subscribe(onChange);
    subscription.add(editor.fitted.subscribe(fit));
    subscription.add(editor.runtime.busy.subscribe((isBusy) => !isBusy && onSettled()));
    onChange();
    return () => (resizes.disconnect(), subscription.unsubscribe());
  }, [editor, element]);
  return height;
}
