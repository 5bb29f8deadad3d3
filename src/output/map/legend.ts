import { describeLegend, type Legend } from '../../scales';
import { element } from '../view';

const FONT = '11px system-ui, sans-serif';
const [LINE, MARGIN, RAMP_WIDTH, MAX_TEXT] = [16, 8, 130, 28];

const paperOf = (dark: boolean): string => (dark ? 'rgba(24,24,24,0.88)' : 'rgba(255,255,255,0.9)');
const inkOf = (dark: boolean): string => (dark ? '#eee' : '#222');

const clip = (text: string): string =>
  text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 1)}…` : text;

/** Drawn on a canvas, so that the page and the saved picture have the very same one. */
export function drawLegends(
  legends: readonly Legend[],
  dark: boolean,
  scale: number,
): HTMLCanvasElement {
  const canvas = element('canvas', 'gc-MapLegend');
  const context = canvas.getContext('2d');
  if (!context) return canvas;
  context.font = `600 ${FONT}`;
  const entriesOf = (legend: Legend) => [
    ...(legend.kind === 'swatches' ? legend.entries : []),
    ...(legend.missing ? [{ label: '(missing)', color: legend.missing }] : []),
  ];
  const texts = legends.flatMap((legend) => [
    legend.title,
    ...entriesOf(legend).map(({ label }) => label),
  ]);
  const least = legends.some(({ kind }) => kind === 'ramp') ? RAMP_WIDTH : 0;
  const inner = Math.ceil(
    Math.max(least, ...texts.map((text) => context.measureText(clip(text)).width + LINE)),
  );
  const lines = texts.length + 2 * legends.filter(({ kind }) => kind === 'ramp').length;
  const [width, height] = [inner + 2 * MARGIN, lines * LINE + MARGIN];
  Object.assign(canvas, {
    width: width * scale,
    height: height * scale,
    role: 'img',
    ariaLabel: legends.map(describeLegend).join(' '),
  });
  context.scale(scale, scale);

  const fill = (color: string, ...box: [number, number, number, number]): void => {
    context.fillStyle = color;
    context.fillRect(...box);
  };
  let y = 0;
  const write = (
    text: string,
    x: number,
    { weight = 400, align = 'left' as CanvasTextAlign } = {},
  ): void => {
    Object.assign(context, {
      font: `${weight} ${FONT}`,
      textAlign: align,
      fillStyle: inkOf(dark),
    });
    context.fillText(clip(text), x, y);
  };
  fill(paperOf(dark), 0, 0, width, height);
  for (const legend of legends) {
    y += LINE;
    write(legend.title, MARGIN, { weight: 600 });
    if (legend.kind === 'ramp') {
      for (let x = 0; x < inner; x++)
        fill(
          legend.colors[Math.round((x / (inner - 1)) * (legend.colors.length - 1))],
          MARGIN + x,
          y + 6,
          1.5,
          11,
        );
      y += 2 * LINE - 2;
      const [low, high] = legend.ends;
      write(low, MARGIN);
      write(high, MARGIN + inner, { align: 'right' });
    }
    for (const { label, color } of entriesOf(legend)) {
      y += LINE;
      fill(color, MARGIN, y - 9, 10, 10);
      write(label, MARGIN + LINE);
    }
  }
  return canvas;
}

/** One line of small print, such as a basemap's credit. */
export function drawCaption(text: string, dark: boolean, scale: number): HTMLCanvasElement {
  const canvas = element('canvas', 'gc-MapCaption');
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.font = FONT;
  const width = Math.ceil(context.measureText(text).width) + MARGIN;
  Object.assign(canvas, {
    width: width * scale,
    height: LINE * scale,
    role: 'img',
    ariaLabel: text,
  });
  context.scale(scale, scale);
  context.fillStyle = paperOf(dark);
  context.fillRect(0, 0, width, LINE);
  Object.assign(context, { font: FONT, fillStyle: inkOf(dark) });
  context.fillText(text, MARGIN / 2, LINE - 4);
  return canvas;
}
