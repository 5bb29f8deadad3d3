import {
  Deck,
  type DeckProps,
  type Layer,
  type PickingInfo,
  type View,
  type Viewport,
  type Widget,
} from '@deck.gl/core';
import { nextMacrotask } from '../../engine';
import { element } from '../view';
import { Intake, type Showing } from './intake';
import { Uploads } from './uploads';

export type SurfaceProps = DeckProps<View[]>;

/** A picture waits this long for tiles and images. */
export const LOAD_MILLISECONDS = 20_000;

/** A hidden tab gets no frames, so this also ends by the clock. */
export const nextFrame = (): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, 500);
  });

let hasWebGl = false;

export function requireWebGl(): void {
  if (hasWebGl) return;
  const gl = element('canvas').getContext('webgl2');
  gl?.getExtension('WEBGL_lose_context')?.loseContext();
  hasWebGl = gl !== null;
  if (!hasWebGl)
    throw new Error(
      'Maps need WebGL 2, which this browser does not give. Turn on hardware acceleration, or try another browser.',
    );
}

/** A canvas with a WebGL context. A page may have only about sixteen, so it must be disposed of. */
export class Surface {
  readonly canvas = element('canvas');
  private readonly deck: Deck<View[]>;
  private readonly intake: Intake;
  private readonly ready: Promise<void>;
  private readonly failed = new Set<string | undefined>();
  private readonly uploads = new Uploads();
  private wanted: Showing = { layers: [] };
  /** The layers that deck.gl has, and what each was made from. One that is still uploading has its last self here. */
  private shown: { layer: Layer; from: Layer }[] = [];
  private isUploading = false;
  private isWriteDue = false;
  private gl?: WebGL2RenderingContext;
  /** luma.gl's listener for the screen's resolution. deck.gl leaves it on, and it would keep the map's data alive. */
  private watcher?: { destroy(): void } | null;
  private abandon?: (reason: Error) => void;
  private isDisposed = false;

  constructor(parent: HTMLElement, props: SurfaceProps) {
    requireWebGl();
    parent.append(this.canvas);
    let onLoad = (): void => undefined;
    this.ready = new Promise((resolve, reject) => ([onLoad, this.abandon] = [resolve, reject]));
    this.ready.catch(() => undefined);
    this.deck = new Deck({
      ...props,
      canvas: this.canvas,
      // Otherwise deck.gl doubles each array that it makes, and keeps them for as long as the page is open.
      // Some room to spare must stay, or an array that grows by a polygon is copied for each one.
      _typedArrayManagerProps: { overAlloc: 1.1, poolSize: 0 },
      onLoad: () => {
        onLoad();
        this.uploadLater();
      },
      onAfterRender: (context) => {
        if (!this.isUploading) props.onAfterRender?.(context);
        // Until deck.gl has taken in the new layers, it may still draw or pick from the old.
        if (this.shown.every(({ layer }) => layer.context))
          this.uploads.keepOnly([...this.wanted.layers, ...this.shown.map(({ from }) => from)]);
      },
      onDeviceInitialized: (device) => {
        const { canvasContext } = (this.uploads.device = device);
        this.watcher = canvasContext;
        if (this.isDisposed) canvasContext?.destroy();
      },
      onWebGLInitialized: (gl) => (this.gl = gl),
      onError: (error, layer) => {
        if (layer) this.failed.add(layer.root.id);
        else this.abandon?.(error);
        props.onError?.(error, layer);
      },
    });
    this.intake = new Intake(this.deck, this.ready, () => {
      // Otherwise a stream of changes would never be seen.
      if (this.intake.newBatches(this.wanted.layers).length > 0) this.deck.redraw();
      this.show(this.wanted);
    });
  }

  show(props: Showing): void {
    this.wanted = props;
    if (this.intake.isBusy) return;
    this.isUploading = !this.uploads.write(props.layers);
    if (this.isUploading && this.uploads.device) this.uploadLater();
    this.shown = props.layers.flatMap((from) => {
      const layer = this.uploads.drawable(from);
      return layer ? { layer, from } : (this.shown.find((last) => last.from.id === from.id) ?? []);
    });
    this.intake.give({ ...props, layers: this.shown.map(({ layer }) => layer) });
  }

  setWidgets(widgets: Widget[]): void {
    this.deck.setProps({ widgets } as SurfaceProps);
  }

  viewport(id: string | undefined): Viewport | undefined {
    return this.deck.isInitialized
      ? this.deck.getViewports().find((viewport) => viewport.id === id)
      : undefined;
  }

  pick(x: number, y: number): PickingInfo | null {
    return this.deck.isInitialized ? this.deck.pickObject({ x, y, radius: 3 }) : null;
  }

  /** Resolves when what was last shown has been taken in and loaded. */
  async settle(): Promise<void> {
    await this.ready;
    let deadline = performance.now() + LOAD_MILLISECONDS;
    // deck.gl takes in new props and sizes on its next frame, and asks for tiles on the one after.
    for (let calm = 0; calm < 3 && !this.isDisposed;) {
      await nextFrame();
      if (this.intake.isBusy) deadline = performance.now() + LOAD_MILLISECONDS;
      const isLoaded =
        !this.isUploading &&
        !this.intake.isBusy &&
        this.shown.every(({ layer }) => layer.isLoaded || this.failed.has(layer.id));
      if (this.canvas.clientWidth === 0) throw new Error('The map left the page.');
      calm =
        (isLoaded && this.isSized(this.canvas.clientWidth, this.canvas.clientHeight)) ||
        performance.now() > deadline
          ? calm + 1
          : 0;
    }
  }

  /** deck.gl's canvas keeps its last frame, so this draws only if something has changed since. */
  copyTo(target: CanvasRenderingContext2D): void {
    if (!this.gl || this.gl.isContextLost()) throw new Error('The map lost its WebGL context.');
    if (!this.isSized(target.canvas.width, target.canvas.height))
      throw new Error('The map changed its size meanwhile.');
    this.deck.redraw();
    target.drawImage(this.canvas, 0, 0, target.canvas.width, target.canvas.height);
  }

  dispose(): void {
    this.isDisposed = true;
    this.abandon?.(new Error('The map was closed.'));
    this.intake.dispose();
    this.deck.finalize();
    this.watcher?.destroy();
    this.gl?.getExtension('WEBGL_lose_context')?.loseContext();
    this.canvas.remove();
  }

  private uploadLater(): void {
    if (this.isWriteDue || !this.isUploading) return;
    this.isWriteDue = true;
    nextMacrotask(() => {
      this.isWriteDue = false;
      if (this.isDisposed || !this.isUploading) return;
      if (this.uploads.write(this.wanted.layers)) this.show(this.wanted);
      else this.uploadLater();
    });
  }

  /** deck.gl learns of a new size late. After a moment out of the page it has none, and draws nothing. */
  private isSized(width: number, height: number): boolean {
    return Math.abs(this.deck.width - width) <= 1 && Math.abs(this.deck.height - height) <= 1;
  }
}
