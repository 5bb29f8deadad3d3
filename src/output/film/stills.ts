import { classify } from '..';
import type { PlotChart } from '../../operators/charts';
import type { MapScene } from '../../operators/map';
import { MarkChart } from '../../operators/marks';
import { toImage, toSvg } from '../chart/picture';
import { Cameras, type Size } from '../map/cameras';
import type { Keys } from '../../operators/map/keys';
import { Painter } from '../map/painter';
import { offScreenStage, pictureFrom } from '../map/picture';
import { drawChart } from '../marks/draw';
import { element, isDarkTheme } from '../view';

/** Draws the frames of a film off screen, all on one canvas. A map keeps its context throughout. */
export class Stills {
  readonly canvas: HTMLCanvasElement;
  private readonly cameras = new Cameras();
  private stage?: HTMLElement;
  private painter?: Painter;

  constructor(
    private readonly size: Size,
    private readonly keys: Keys,
  ) {
    this.canvas = Object.assign(element('canvas'), size);
  }

  async draw(value: unknown): Promise<void> {
    const { kind, shown } = classify(value);
    if (kind !== 'map' && kind !== 'chart')
      throw new Error(`Only a map or a chart can be filmed, and this is a ${kind}.`);
    const image = await (kind === 'map'
      ? this.drawMap(shown as MapScene)
      : this.drawChart(shown as MarkChart | PlotChart));
    const { width, height } = this.size;
    const scale = Math.min(width / image.width, height / image.height);
    const [across, down] = [image.width * scale, image.height * scale];
    const target = this.canvas.getContext('2d') as CanvasRenderingContext2D;
    target.fillStyle = '#fff';
    target.fillRect(0, 0, width, height);
    target.drawImage(image, (width - across) / 2, (height - down) / 2, across, down);
  }

  dispose(): void {
    this.painter?.dispose();
    this.stage?.remove();
  }

  private async drawMap(scene: MapScene): Promise<HTMLCanvasElement> {
    const { cameras, size, keys } = this;
    this.stage ??= offScreenStage(size);
    this.painter ??= new Painter(this.stage, { useDevicePixels: false }, () => undefined, true);
    cameras.update(scene);
    const frame = { scene, cameras, size, keys, dark: isDarkTheme() };
    this.painter.show(frame);
    return (await pictureFrom(this.painter, frame, { isFilm: true })).canvas;
  }

  private async drawChart(chart: MarkChart | PlotChart): Promise<HTMLImageElement> {
    const { width } = this.size;
    const drawn = chart instanceof MarkChart ? drawChart(chart, width) : await chart.draw(width);
    return toImage(toSvg(drawn, width));
  }
}
