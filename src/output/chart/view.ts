import { messageOf } from '../../engine';
import type { PlotChart } from '../../operators/charts';
import type { Gesture } from '../../operators/cubes';
import { MarkChart } from '../../operators/marks';
import { describeSelection, type Selection } from '../../operators/selection';
import { downloadButton, toolButton } from '../download';
import { drawChart } from '../marks/draw';
import { ChartSelector } from '../marks/select';
import { element, type OutputContext, type OutputView, type Snapshot } from '../view';
import { toPng, toSvg, type SvgPicture } from './picture';

const LEAST_WIDTH = 200;

/** Shows a chart at the width of its place. */
export class ChartView implements OutputView {
  readonly node = element('div', 'gc-Chart');
  private readonly plot = element('div');
  private readonly clear = toolButton('Clear selection', 'Clear the selection', () =>
    this.select([]),
  );
  private readonly resizes = new ResizeObserver(() => this.onResize());
  private chart?: MarkChart | PlotChart;
  private width: number;
  private selector?: ChartSelector;
  private gesture?: Gesture;
  private drawing = Promise.resolve();

  constructor(private readonly context: OutputContext) {
    this.width = context.pictureWidth;
    const tools = element('div', 'gc-OutputTools');
    tools.append(
      this.clear,
      ...[1, 2].map((scale) =>
        downloadButton(
          context.path,
          'png',
          async () => `data:image/png;base64,${await toPng(await this.picture(), scale)}`,
          scale,
        ),
      ),
      downloadButton(context.path, 'svg', async () => (await this.picture()).address),
    );
    this.node.append(this.plot, tools);
    this.node.addEventListener('pointerleave', () => this.gesture?.end());
    this.resizes.observe(this.node);
  }

  update(value: unknown): void {
    this.chart = value as MarkChart | PlotChart;
    this.clear.hidden = !(value instanceof MarkChart && value.options.selection.length > 0);
    if (!this.selector?.isDragging) this.draw();
  }

  async snapshot(): Promise<Snapshot> {
    const picture = await this.picture();
    return {
      text: this.describe(),
      png: await toPng(picture),
      width: picture.width,
      height: picture.height,
    };
  }

  dispose(): void {
    this.resizes.disconnect();
    this.gesture?.end();
    this.chart = undefined;
  }

  private describe(): string {
    const { chart, plot } = this;
    if (chart instanceof MarkChart) {
      const { selection } = chart.options;
      return [
        chart.description,
        ...chart.notes,
        ...(selection.length > 0 ? [`Selected: ${describeSelection(selection)}.`] : []),
      ].join(' ');
    }
    const labelOf = (axis: string): string | undefined =>
      plot
        .querySelector(`[aria-label="${axis}-axis label"]`)
        ?.textContent?.replace(/[↑↓←→]/g, '')
        .trim();
    const axes = [labelOf('y'), labelOf('x')].filter(Boolean).join(' by ');
    return (
      plot.querySelector('svg[aria-label]')?.getAttribute('aria-label') ??
      plot.querySelector('h2')?.textContent ??
      (axes ? `Chart of ${axes}` : 'Chart')
    );
  }

  /** Drawn apart from what is on screen, so that it is the same in any window. */
  private async picture(): Promise<SvgPicture> {
    await this.drawing;
    const { chart, plot } = this;
    const width = this.context.pictureWidth;
    const shown = plot.firstElementChild ?? plot;
    if (!chart || shown.classList.contains('gc-OutputFailure')) return toSvg(shown, width);
    if (!(chart instanceof MarkChart))
      return toSvg(width === this.width ? shown : await chart.draw(width), width);
    const svg = drawChart(chart, width);
    // With no listener it only draws the selection.
    new ChartSelector(svg, chart);
    return toSvg(svg, width);
  }

  private onResize(): void {
    const width = Math.max(LEAST_WIDTH, Math.floor(this.node.clientWidth));
    if (this.node.clientWidth === 0 || width === this.width) return;
    this.width = width;
    // Not in the observer's own turn, where changing the height would be reported as a loop.
    requestAnimationFrame(() => this.draw());
  }

  private select(selection: Selection): void {
    if (!(this.chart instanceof MarkChart)) return;
    this.context.commit(this.chart.path, 'selection', selection);
    // After a drag the value may not change again, and redrawing was held back during it.
    setTimeout(() => this.selector?.isDragging || this.draw());
  }

  private draw(): void {
    const { chart, width } = this;
    const show = async (): Promise<void> => {
      if (!chart || chart !== this.chart || width !== this.width) return;
      if (!(chart instanceof MarkChart)) return this.plot.replaceChildren(await chart.draw(width));
      const svg = drawChart(chart, width);
      this.selector = new ChartSelector(svg, chart, {
        preview: (selection) => this.context.preview(chart.path, 'selection', selection),
        commit: (selection) => this.select(selection),
        reach: (offer) => {
          this.gesture?.end();
          return (this.gesture = this.context.reach?.(chart.path, 'selection', offer));
        },
      });
      this.plot.replaceChildren(svg);
    };
    this.drawing = this.drawing
      .then(show)
      .catch((error: unknown) =>
        this.plot.replaceChildren(element('div', 'gc-OutputFailure', messageOf(error))),
      );
  }
}
