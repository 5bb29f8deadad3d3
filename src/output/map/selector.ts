import { toolButton } from '../download';
import { element } from '../view';

export type Pixel = [number, number];
type Tool = 'box' | 'lasso';

const SVG = 'http://www.w3.org/2000/svg';
/** A pointer that moves less than this has clicked. It is also the least step of a lasso. */
const SLOP = 5;

export interface Gestures {
  click(at: Pixel, adding: boolean): void;
  /** The box has been taken up, or put away. */
  holdBox(isHeld: boolean): void;
  /** A box is being drawn. Gives the outline to show. */
  stretch(outline: Pixel[]): Pixel[];
  enclose(outline: Pixel[]): void;
  clear(): void;
}

const distance = (a: Pixel, b: Pixel): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Turns clicks, boxes and lassos on a map into pixels. A tool lasts for one shape. */
export class Selector {
  /** Covers the map while a tool is chosen, so that a drag does not pan. */
  readonly sheet = Object.assign(element('div', 'gc-MapSheet'), { hidden: true });
  readonly buttons = {
    box: toolButton('Box', 'Select with a box', () => this.choose('box')),
    lasso: toolButton('Lasso', 'Select with a lasso', () => this.choose('lasso')),
    clear: toolButton('Clear', 'Clear the selection', () => this.gestures.clear()),
  };

  private readonly shape = document.createElementNS(SVG, 'polygon');
  private tool?: Tool;
  private trail: Pixel[] = [];

  constructor(
    stage: HTMLElement,
    private readonly gestures: Gestures,
  ) {
    const { sheet } = this;
    const pixelOf = ({ clientX, clientY }: MouseEvent): Pixel => {
      const { left, top } = stage.getBoundingClientRect();
      return [clientX - left, clientY - top];
    };
    sheet.appendChild(document.createElementNS(SVG, 'svg')).append(this.shape);
    sheet.onpointerdown = (event) => {
      if (event.button !== 0) return;
      sheet.setPointerCapture(event.pointerId);
      this.trail = [pixelOf(event)];
    };
    // The focus would go to the cell, and Escape with it.
    sheet.onmousedown = (event) => {
      event.preventDefault();
      stage.querySelector<HTMLElement>(':scope > canvas')?.focus({ preventScroll: true });
    };
    sheet.onpointermove = (event) => this.extend(pixelOf(event));
    sheet.onpointercancel = () => this.choose(undefined);
    sheet.onpointerup = () => {
      const { outline } = this;
      if (outline.length >= 3) gestures.enclose(outline);
      this.choose(undefined);
    };

    let pressed: Pixel = [0, 0];
    stage.addEventListener('pointerdown', (event) => (pressed = pixelOf(event)));
    stage.addEventListener('click', (event) => {
      const at = pixelOf(event);
      if (
        event.target instanceof HTMLCanvasElement &&
        event.detail < 2 &&
        distance(at, pressed) < SLOP
      )
        gestures.click(at, event.shiftKey);
    });
  }

  offer({ areas, clearing }: { areas: boolean; clearing: boolean }): void {
    this.buttons.box.hidden = this.buttons.lasso.hidden = !areas;
    this.buttons.clear.hidden = !clearing;
  }

  /** Puts the tool away, or else clears the selection. */
  escape(event: Event): void {
    // Tells the focus view that the key was used.
    if (this.tool || !this.buttons.clear.hidden) event.preventDefault();
    if (this.tool) this.choose(undefined);
    else this.gestures.clear();
  }

  private get outline(): Pixel[] {
    if (this.tool !== 'box' || this.trail.length < 2) return this.trail;
    const [[left, top], [right, bottom]] = [this.trail[0], this.trail[this.trail.length - 1]];
    return [
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
    ];
  }

  private extend(to: Pixel): void {
    const from = this.trail.at(this.tool === 'box' ? 0 : -1);
    if (!from || distance(from, to) < SLOP) return;
    this.trail.push(to);
    const { outline } = this;
    const shown = this.tool === 'box' ? this.gestures.stretch(outline) : outline;
    this.shape.setAttribute('points', shown.join(' '));
  }

  private choose(tool: Tool | undefined): void {
    this.tool = tool === this.tool ? undefined : tool;
    this.gestures.holdBox(this.tool === 'box');
    this.trail = [];
    this.shape.removeAttribute('points');
    this.sheet.hidden = !this.tool;
    for (const name of ['box', 'lasso'] as const)
      this.buttons[name].ariaPressed = String(name === this.tool);
  }
}
