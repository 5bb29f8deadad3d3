import { BehaviorSubject, filter, firstValueFrom } from 'rxjs';

const dragging = new BehaviorSubject(false);

/** Follows the pointer's button until `signal` aborts. */
export function watchDrag(signal: AbortSignal): void {
  const look = ({ buttons }: PointerEvent): void => dragging.next(buttons > 0);
  for (const type of ['pointermove', 'pointerup', 'pointercancel'] as const)
    window.addEventListener(type, look, { capture: true, signal });
  signal.addEventListener('abort', () => dragging.next(false));
}

/** Waits out a drag over a large table. A pause in one is no reason to put the kernel to work. */
export const dragEnded = (): Promise<unknown> =>
  firstValueFrom(dragging.pipe(filter((isDragging) => !isDragging)));
