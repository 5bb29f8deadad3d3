import '../../../style/map.css';
import { messageOf } from '../../engine';
import type { Gesture } from '../../operators/cubes';
import { isSelectable, MapScene, pickArea, pickRow, type ViewState } from '../../operators/map';
import type { Selection } from '../../operators/selection';
import { downloadButton, toolButton } from '../download';
import {
  element,
  isDarkTheme,
  toBase64Png,
  UNSEEN_WIDTH,
  watchTheme,
  type OutputContext,
  type OutputView,
  type ShownCamera,
  type Snapshot,
} from '../view';
import { boxOffer, snappedBox } from './box-steps';
import { Cameras, digitsAt, round, type Size } from './cameras';
import { countUnseen, describeUnseen } from './fitting';
import { furnitureNodes } from './furniture';
import { offersFor } from './offers';
import { backgroundOf, Painter, type Frame } from './painter';
import { describeMap, endPictures, pictureFrom, pictureOffScreen, type Picture } from './picture';
import { Selector, type Pixel } from './selector';
import { rowAt, Tooltip } from './tooltip';

export { warmUp } from './warm-up';

/** A wheel sends no "end", so a camera is saved once it has rested this long. */
const CAMERA_REST_MILLISECONDS = 400;
/** Counting the rows out of sight is a pass over them all, which a drag should not wait for. */
const OFFER_REST_MILLISECONDS = 250;
/** A re-run takes the map out of the page for a moment, which should not cost it its context. */
const RELEASE_MILLISECONDS = 1500;
/** Browsers allow about sixteen contexts, and a map with a MapLibre style has two. */
const MAX_LIVE_MAPS = 6;
const SCREEN_ASPECT = 16 / 9;

/** Maps that have scrolled away but still hold a context, the earliest first. */
const lingering = new Set<() => void>();
let liveMaps = 0;

/** Shows a map. It holds a WebGL context only while it is in or near the viewport. */
export class MapView implements OutputView {
  readonly node = element('div', 'gc-Map');
  private readonly stage = element('div', 'gc-MapStage');
  private readonly message = element('div', 'gc-MapMessage');
  private readonly furniture = element('div', 'gc-MapFurniture');
  private readonly annotations = element('canvas', 'gc-MapAnnotations');
  private readonly offers = element('div', 'gc-MapOffers');
  private readonly tooltip = new Tooltip();
  private readonly cameras = new Cameras();
  private readonly selector = new Selector(this.stage, {
    click: (at, adding) => this.onClick(at, adding),
    holdBox: (isHeld) => this.onHoldBox(isHeld),
    stretch: (outline) => this.onStretch(outline),
    enclose: (outline) => void this.onEnclose(outline),
    clear: () => this.select([]),
  });
  private readonly resizes = new ResizeObserver(() => this.onResize());
  private readonly sightings = new IntersectionObserver(
    (entries) => this.onSighting(entries.at(-1)?.isIntersecting === true),
    { rootMargin: '200px' },
  );
  private readonly unwatchTheme = watchTheme(() => this.restyle());
  private readonly download: HTMLButtonElement;
  private scene = new MapScene([]);
  private painter?: Painter;
  private width = UNSEEN_WIDTH;
  /** The last picture, which stands in while the map has no context. */
  private still = '';
  private failure = '';
  /** While the box is in hand and large tables follow it. `before` is what to go back to once it has been previewed. */
  private box?: { gesture: Gesture; columns: string[]; before?: Selection };
  private hasNewData = false;
  private isFolded = false;
  private offerTimer?: number;
  private furnishing?: unknown;
  private cameraTimer?: number;
  private releaseTimer?: number;

  constructor(private readonly context: OutputContext) {
    const { node, stage, selector } = this;
    this.download = downloadButton(
      context.path,
      'png',
      async () => `data:image/png;base64,${toBase64Png((await this.pictureAsShown()).canvas)}`,
    );
    const tools = element('div', 'gc-OutputTools');
    tools.append(
      selector.buttons.clear,
      selector.buttons.box,
      selector.buttons.lasso,
      toolButton('Fit', 'Fit the map to its data', () => this.refit()),
      this.download,
    );
    node.append(
      stage,
      this.annotations,
      this.furniture,
      this.offers,
      selector.sheet,
      this.message,
      this.tooltip.node,
      tools,
    );
    node.setAttribute('role', 'group');
    node.addEventListener('wheel', (event) => this.onWheel(event), { capture: true });
    node.addEventListener('pointerleave', () => this.tooltip.hide());
    node.addEventListener('keydown', (event) => event.key === 'Escape' && selector.escape(event));
    // The notebook would take the focus for the cell.
    node.addEventListener('mousedown', (event) => event.stopPropagation());
    stage.addEventListener('pointerdown', () =>
      this.painter?.surface.canvas.focus({ preventScroll: true }),
    );
    this.resizes.observe(node);
    this.sightings.observe(node);
  }

  update(value: unknown): void {
    const before = this.scene;
    const scene = (this.scene = value as MapScene);
    const { layers, options } = scene;
    this.cameras.update(scene);
    this.hasNewData ||= layers.some((layer) => !before.layers.includes(layer));
    this.node.style.height = `${options.height}px`;
    if (this.painter) this.failure = '';
    this.selector.offer({
      areas: options.path !== undefined && scene.isFlat && layers.some(isSelectable),
      clearing: options.selection.length > 0,
    });
    this.restyle();
    if (options.widgets.length + before.options.widgets.length > 0) void this.showWidgets();
  }

  async snapshot(): Promise<Snapshot> {
    // What the user is waiting to see goes first.
    if (this.node.clientWidth > 0) await this.painter?.settle().catch(() => undefined);
    // A map of its own, so that the saved picture is the same whatever the theme, the window and the scrolling.
    const { height, scale } = this.scene.options;
    // A map that was scaled from another size was made for a screen, whose sides would be cut off.
    const width = Math.max(
      this.context.pictureWidth,
      scale === 1 ? 0 : Math.round(height * SCREEN_ASPECT),
    );
    const size = { width, height };
    const cameras = this.cameras.forPicture(size);
    const { canvas, text } = await this.pictureAside({ ...this.frame, cameras, size, dark: false });
    this.still = toBase64Png(canvas);
    this.paintStage();
    return { text, png: this.still, ...size };
  }

  shownCameras(): ShownCamera[] {
    return this.scene.views.flatMap((view) =>
      view.path ? { path: view.path, viewState: this.cameras.toSave(view, this.size) } : [],
    );
  }

  dispose(): void {
    this.box?.gesture.end();
    this.resizes.disconnect();
    this.sightings.disconnect();
    this.unwatchTheme();
    clearTimeout(this.cameraTimer);
    clearTimeout(this.offerTimer);
    endPictures(this);
    this.release();
  }

  private get size(): Size {
    const isFullscreen = document.fullscreenElement === this.node;
    return {
      width: this.width,
      height: isFullscreen ? this.node.clientHeight : this.scene.options.height,
    };
  }

  private get frame(): Frame {
    const { scene, cameras, size } = this;
    return { scene, cameras, size, keys: this.context.setting('mapKeys', {}), dark: isDarkTheme() };
  }

  private get shownFrame(): Frame {
    return this.painter?.asShown(this.frame) ?? this.frame;
  }

  private pictureAsShown(): Promise<Picture> {
    const { frame, painter } = this;
    if (!painter || this.node.clientWidth === 0) return this.pictureAside(frame);
    return pictureFrom(painter, frame).catch(() => this.pictureAside(frame));
  }

  private pictureAside(frame: Frame): Promise<Picture> {
    return pictureOffScreen(this, frame, () => this.markDrawn());
  }

  private redraw(): void {
    this.painter?.show(this.frame);
    this.showWait();
  }

  private showWait(): void {
    const isWaiting = this.painter?.isWaiting ?? false;
    this.hasNewData ||= isWaiting;
    this.node.ariaBusy = String(isWaiting);
    clearTimeout(this.offerTimer);
    this.offerTimer = window.setTimeout(() => this.offer(), OFFER_REST_MILLISECONDS);
  }

  private offer(): void {
    if (this.painter?.isWaiting) return;
    const { scene, cameras, size } = this.shownFrame;
    const viewport = this.painter && scene.isFlat ? cameras.viewport(size) : undefined;
    const unseen = viewport && describeUnseen(countUnseen(scene, viewport, !this.isFolded));
    const showAll = (): void => this.onMove(this.scene.views[0].id, cameras.showingAll(this.size));
    const buttons = [
      ...(unseen ? [toolButton(`${unseen}. Show all`, `${unseen}. Show all`, showAll)] : []),
      ...(viewport ? offersFor(scene, viewport.zoom) : []).map(({ label, title, input, value }) =>
        Object.assign(
          toolButton(label, label, () =>
            this.context.commit(scene.options.path as string, input, value),
          ),
          { title },
        ),
      ),
    ];
    // A button that is replaced between a press and its release gets no click.
    const isSame =
      buttons.map(({ title }) => title).join() ===
      [...this.offers.children].map((one) => (one as HTMLElement).title).join();
    if (!isSame) this.offers.replaceChildren(...buttons);
  }

  /** Writes names and the scale bar over the frame that deck.gl has just drawn. */
  private annotate(): void {
    const { width, height } = this.size;
    Object.assign(this.annotations, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    });
    const context = this.annotations.getContext('2d') as CanvasRenderingContext2D;
    context.scale(devicePixelRatio, devicePixelRatio);
    this.painter?.annotate(context);
  }

  private restyle(): void {
    this.paintStage();
    this.redraw();
    void this.furnish();
  }

  private paintStage(): void {
    const still =
      !this.painter && this.still && `url(data:image/png;base64,${this.still}) center / cover`;
    this.stage.style.background = `${still || ''} ${backgroundOf(this.frame)}`;
    this.annotations.hidden = !this.painter;
    this.furniture.hidden = Boolean(still);
  }

  private async furnish(): Promise<void> {
    const { scene, painter } = this;
    const isEmpty = scene.layers.length > 0 && scene.layers.every((layer) => layer.isEmpty);
    this.node.ariaLabel = describeMap(this.shownFrame.scene, painter);
    this.message.textContent = [
      this.failure,
      isEmpty ? 'No rows to draw.' : '',
      ...(painter?.notes ?? []),
    ]
      .filter(Boolean)
      .join('\n');
    const fold = async (): Promise<void> => {
      this.isFolded = !this.isFolded;
      this.offer();
      await this.furnish();
      this.furniture.querySelector('button')?.focus({ preventScroll: true });
    };
    const furnishing = (this.furnishing = furnitureNodes(
      this.shownFrame,
      painter,
      this.isFolded,
      fold,
      this.context.showSettings !== undefined,
    ));
    const nodes = await furnishing;
    if (furnishing === this.furnishing) this.furniture.replaceChildren(...nodes);
  }

  private async showWidgets(): Promise<void> {
    const { toDeckWidgets } = await import('./widgets');
    this.painter?.surface.setWidgets(
      toDeckWidgets(this.scene.options.widgets, this.node, () => this.download.click()),
    );
  }

  private markDrawn(): void {
    if (this.painter?.isWaiting) return;
    if (this.hasNewData) performance.mark('graphcell:draw');
    this.hasNewData = false;
  }

  private onSighting(isNear: boolean): void {
    clearTimeout(this.releaseTimer);
    lingering.delete(this.release);
    if (isNear && !this.painter) this.acquire();
    if (isNear || !this.painter) return;
    lingering.add(this.release);
    this.releaseTimer = window.setTimeout(this.release, RELEASE_MILLISECONDS);
  }

  private acquire(): void {
    for (const release of lingering) if (liveMaps >= MAX_LIVE_MAPS) release();
    try {
      this.painter = this.createPainter();
      liveMaps++;
      this.failure = '';
    } catch (error) {
      this.failure = messageOf(error);
    }
    this.restyle();
    if (this.scene.options.widgets.length > 0) void this.showWidgets();
  }

  private createPainter(): Painter {
    const onChange = (): void => {
      void this.furnish();
      this.annotate();
      if (this.node.ariaBusy === 'true') this.showWait();
    };
    const painter = new Painter(
      this.stage,
      {
        touchAction: 'pan-y',
        pickingRadius: 3,
        onViewStateChange: ({ viewId, viewState }) => this.onMove(viewId, viewState as ViewState),
        onHover: (info) => this.tooltip.show(info),
        onAfterRender: () => {
          this.markDrawn();
          this.annotate();
        },
      },
      onChange,
    );
    Object.assign(painter.surface.canvas, {
      tabIndex: 0,
      ariaLabel: 'Map. Arrow keys pan; plus and minus zoom.',
    }).dataset.lmSuppressShortcuts = 'true';
    painter.surface.canvas.addEventListener('webglcontextlost', () => {
      if (painter !== this.painter) return;
      this.release();
      // Observing anew reports at once whether the map is in view, and so needs a new context.
      this.sightings.disconnect();
      this.releaseTimer = window.setTimeout(() => this.sightings.observe(this.node), 500);
    });
    return painter;
  }

  private readonly release = (): void => {
    const { painter } = this;
    clearTimeout(this.releaseTimer);
    lingering.delete(this.release);
    if (!painter) return;
    liveMaps--;
    this.painter = undefined;
    this.node.ariaBusy = 'false';
    painter.dispose();
    this.stage.replaceChildren();
    this.paintStage();
  };

  private onResize(): void {
    const { clientWidth } = this.node;
    if (clientWidth === 0 || clientWidth === this.width) return;
    this.width = clientWidth;
    this.restyle();
  }

  /** The page keeps scrolling under the pointer, unless the map has the focus or Ctrl is held. */
  private onWheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey && !this.stage.contains(document.activeElement))
      event.stopPropagation();
  }

  private onMove(id: string, viewState: ViewState): void {
    const { cameras } = this;
    cameras.move(id, viewState);
    cameras.isMoving = true;
    this.tooltip.hide();
    this.redraw();
    clearTimeout(this.cameraTimer);
    this.cameraTimer = window.setTimeout(() => {
      cameras.isMoving = false;
      const view = this.scene.views.find((candidate) => candidate.id === id);
      if (view?.path) this.context.commit(view.path, 'viewState', cameras.toSave(view, this.size));
      this.context.changed();
    }, CAMERA_REST_MILLISECONDS);
  }

  private refit(): void {
    clearTimeout(this.cameraTimer);
    this.cameras.isMoving = false;
    this.cameras.refit();
    for (const { path } of this.scene.views)
      if (path) this.context.commit(path, 'viewState', undefined);
    this.redraw();
    this.context.changed();
  }

  private onClick([x, y]: Pixel, adding: boolean): void {
    const { path, selection } = this.scene.options;
    const found = path && rowAt(this.painter?.surface.pick(x, y) ?? null);
    if (found) this.select(pickRow(found.layer, found.row, selection, adding));
  }

  /** An area selects from the top layer that has rows. */
  private onHoldBox(isHeld: boolean): void {
    const { path, selection, warp } = this.scene.options;
    this.box?.gesture.end();
    if (this.box?.before) this.select(this.box.before);
    this.box = undefined;
    const { place, selectBy } = this.scene.layers.findLast(isSelectable)?.parts ?? {};
    if (!isHeld || !path || !place || selectBy || warp) return;
    const { width, height } = this.size;
    const corners = this.placesOf([
      [0, 0],
      [width, 0],
      [width, height],
      [0, height],
    ]);
    const offer = boxOffer(place, corners, selection);
    const gesture = offer && this.context.reach?.(path, 'selection', offer);
    this.box = gesture && { gesture, columns: [...place] };
  }

  private onStretch(outline: Pixel[]): Pixel[] {
    const { box, scene } = this;
    if (!box || !scene.options.path) return outline;
    const polygon = snappedBox(this.placesOf(outline), box.gesture.axes);
    box.before ??= scene.options.selection;
    this.context.preview(scene.options.path, 'selection', [
      { type: 'area', columns: box.columns, polygon },
    ]);
    const viewport = this.cameras.viewport(this.size);
    return polygon.map((corner) => viewport.project(corner) as Pixel);
  }

  private placesOf(pixels: Pixel[]): Pixel[] {
    const viewport = this.cameras.viewport(this.size);
    return pixels.map((pixel) => viewport.unproject(pixel) as Pixel);
  }

  private async onEnclose(outline: Pixel[]): Promise<void> {
    const { box } = this;
    const layer = this.scene.layers.findLast(isSelectable);
    const [places, digits] = [
      this.placesOf(outline),
      digitsAt(this.cameras.viewport(this.size).zoom),
    ];
    const polygon = box
      ? snappedBox(places, box.gesture.axes)
      : places.map((place) => place.map((degrees) => round(degrees, digits)) as Pixel);
    if (box) box.before = undefined;
    try {
      if (layer) this.select(await pickArea(layer, polygon, this.scene.options.warp));
    } catch (error) {
      this.failure = messageOf(error);
      void this.furnish();
    }
  }

  private select(selection: Selection): void {
    const { path, selection: before } = this.scene.options;
    if (path && selection.length + before.length > 0)
      this.context.commit(path, 'selection', selection.length > 0 ? selection : undefined);
  }
}
