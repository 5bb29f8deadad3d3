import { describeLegend, type Legend, type Swatch } from '../../scales';
import { element } from '../view';
import type { Size } from './cameras';

// Legends and captions are drawn on canvases, so that the page and the saved picture have the very same ones.

const [LINE, MARGIN, GAP, RAMP_WIDTH, MAX_TEXT, BAR_HEIGHT] = [15, 8, 8, 176, 26, 36];

export const fontOf = (weight = 400, size = 11): string =>
  `${weight} ${size}px system-ui, sans-serif`;
export const paperOf = (dark: boolean): string =>
  dark ? 'rgba(24,24,24,0.88)' : 'rgba(255,255,255,0.9)';
export const inkOf = (dark: boolean): string => (dark ? '#eee' : '#222');

/** Long labels often differ only at their ends. */
const clip = (text: string): string =>
  text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT / 2)}…${text.slice(1 - MAX_TEXT / 2)}` : text;

let ruler: CanvasRenderingContext2D | undefined;

function widthOf(text: string, font = fontOf()): number {
  ruler ??= element('canvas').getContext('2d') as CanvasRenderingContext2D;
  ruler.font = font;
  return Math.ceil(ruler.measureText(text).width);
}

/** Something of a known size that draws itself at the origin, in the context's own ink. */
interface Block extends Size {
  draw(context: CanvasRenderingContext2D): void;
}

const text = (words: string, font = fontOf()): Block => ({
  width: widthOf(words, font),
  height: LINE,
  draw: (context) => Object.assign(context, { font }).fillText(words, 0, LINE - 4),
});

function drawAt(context: CanvasRenderingContext2D, block: Block, x: number, y: number): void {
  context.save();
  context.translate(x, y);
  block.draw(context);
  context.restore();
}

function join(along: keyof Size, blocks: readonly Block[], gap = 0): Block {
  const across = along === 'width' ? 'height' : 'width';
  const starts = blocks.map((_, at) =>
    blocks.slice(0, at).reduce((sum, block) => sum + block[along] + gap, 0),
  );
  const size = { width: 0, height: 0 };
  size[along] = blocks.reduce((sum, block) => sum + block[along] + gap, blocks.length ? -gap : 0);
  size[across] = Math.max(0, ...blocks.map((block) => block[across]));
  return {
    ...size,
    draw: (context) =>
      blocks.forEach((block, at) =>
        along === 'width'
          ? drawAt(context, block, starts[at], (size.height - block.height) / 2)
          : drawAt(context, block, 0, starts[at]),
      ),
  };
}

/** One beneath another, in as many columns as it takes to keep within a height. */
function flow(blocks: readonly Block[], height: number, gap = 0): Block {
  const columns: Block[][] = [[]];
  for (const block of blocks) {
    const last = columns[columns.length - 1];
    if (last.length > 0 && join('height', [...last, block], gap).height > height)
      columns.push([block]);
    else last.push(block);
  }
  const joined = columns.map((column) => join('height', column, gap));
  const tallest = Math.max(...joined.map((column) => column.height));
  return join(
    'width',
    joined.map((column) => ({ ...column, height: tallest })),
    GAP,
  );
}

const box = (width: number, height: number, color?: string): Block => ({
  width,
  height,
  draw: (context) =>
    Object.assign(context, color && { fillStyle: color }).fillRect(0, 0, width, height),
});

const swatch = ({ label, color }: Swatch): Block =>
  join('width', [box(10, 10, color), text(clip(label))], 6);

const ramp = ({ colors, ticks }: Legend & { kind: 'ramp' }): Block => ({
  width: RAMP_WIDTH,
  height: 2 * LINE + 1,
  draw(context) {
    for (const { at, label } of ticks) {
      const [x, block] = [at * (RAMP_WIDTH - 1), text(label)];
      context.fillRect(Math.round(x), 12, 1, 4);
      drawAt(
        context,
        block,
        Math.max(-4, Math.min(RAMP_WIDTH + 4 - block.width, x - block.width / 2)),
        LINE + 1,
      );
    }
    for (let x = 0; x < RAMP_WIDTH; x++)
      drawAt(
        context,
        box(
          Math.min(2, RAMP_WIDTH - x),
          11,
          colors[Math.round((x / (RAMP_WIDTH - 1)) * (colors.length - 1))],
        ),
        x,
        2,
      );
  },
});

function sizes({ shape, entries }: Legend & { kind: 'sizes' }): Block {
  const most = Math.max(...entries.map(({ size }) => size));
  const mark = (size: number): Block => {
    if (shape === 'width') return box(26, size, '#888');
    if (shape === 'height') return box(10, Math.max(1, (BAR_HEIGHT * size) / (most || 1)), '#888');
    return {
      width: 2 * most,
      height: 2 * size + 2,
      draw(context) {
        context.beginPath();
        context.arc(most, size + 1, Math.max(0, size), 0, 2 * Math.PI);
        Object.assign(context, { fillStyle: '#8884', strokeStyle: '#888' }).fill();
        context.stroke();
      },
    };
  };
  return join(
    'height',
    entries.map(({ label, size }) => join('width', [mark(size), text(label)], 6)),
    2,
  );
}

function layOut(legends: readonly Legend[], room: number): Block {
  const height = room - 2 * MARGIN;
  const blockOf = (legend: Legend): Block => {
    const missing = legend.missing ? [{ label: '(missing)', color: legend.missing }] : [];
    const swatches = [...(legend.kind === 'swatches' ? legend.entries : []), ...missing].map(
      swatch,
    );
    return join('height', [
      ...(legend.title ? [text(clip(legend.title), fontOf(600))] : []),
      ...(legend.kind === 'ramp' ? [ramp(legend)] : legend.kind === 'sizes' ? [sizes(legend)] : []),
      flow(
        [
          ...swatches,
          ...(legend.kind === 'swatches' && legend.footnote
            ? [text(legend.footnote, `italic ${fontOf()}`)]
            : []),
        ],
        height - LINE,
      ),
    ]);
  };
  return flow(legends.map(blockOf), height, GAP / 2);
}

const padded = (block: Block, across: number, down: number): Block => ({
  width: Math.ceil(block.width + 2 * across),
  height: Math.ceil(block.height + 2 * down),
  draw: (context) => drawAt(context, block, across, down),
});

function onPaper(
  block: Block,
  className: string,
  ariaLabel: string,
  dark: boolean,
  scale: number,
): HTMLCanvasElement {
  const size = { width: block.width * scale, height: block.height * scale };
  const canvas = Object.assign(element('canvas', className), size, { role: 'img', ariaLabel });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.scale(scale, scale);
  box(block.width, block.height, paperOf(dark)).draw(context);
  context.fillStyle = inkOf(dark);
  block.draw(context);
  return canvas;
}

/** `room` is the greatest height that they may have. */
export const legendsSize = (legends: readonly Legend[], room: number): Size =>
  padded(layOut(legends, room), MARGIN, MARGIN / 2);

export const drawLegends = (
  legends: readonly Legend[],
  room: number,
  dark: boolean,
  scale: number,
): HTMLCanvasElement =>
  onPaper(
    legendsSize(legends, room) as Block,
    'gc-MapLegend',
    legends.map(describeLegend).join(' '),
    dark,
    scale,
  );

/** One line of small print, such as a basemap's credit. */
export const drawCaption = (words: string, dark: boolean, scale: number): HTMLCanvasElement =>
  onPaper(padded(text(words), MARGIN / 2, 0), 'gc-MapCaption', words, dark, scale);

export const TITLE_HEIGHT = 25;

/** A title that is too long for the width is set smaller. */
export function drawTitle(
  words: string,
  width: number,
  dark: boolean,
  scale: number,
): HTMLCanvasElement {
  const size = Math.max(
    9,
    Math.min(15, Math.floor((15 * (width - 2 * MARGIN)) / widthOf(words, fontOf(600, 15)))),
  );
  const block = padded({ ...text(words, fontOf(600, size)), height: TITLE_HEIGHT - 12 }, MARGIN, 6);
  return onPaper(block, 'gc-MapTitle', words, dark, scale);
}
