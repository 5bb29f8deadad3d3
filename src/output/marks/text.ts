import { create } from 'd3';
import { shortLabels } from '../../scales';

export const FONT_SIZE = 11;
export const LINE_HEIGHT = 12;

let ruler: CanvasRenderingContext2D | null | undefined;

/** The width of a text's longest line. An SVG cannot be measured while it is detached, so a canvas does it. */
export function widthOf(text: string, { size = FONT_SIZE, weight = 400 } = {}): number {
  const context = (ruler ??= document.createElement('canvas').getContext('2d'));
  if (!context) return text.length * size * 0.6;
  const font = `${weight} ${size}px system-ui, sans-serif`;
  if (context.font !== font) context.font = font;
  return Math.max(...text.split('\n').map((line) => context.measureText(line).width));
}

/** Labels on one line each, no wider than this. */
export const fitted = (labels: readonly string[], width: number, font = {}): string[] =>
  shortLabels(
    labels.map((label) => label.replace(/\s+/g, ' ')),
    (text) => widthOf(text, font) <= width,
  );

/** Breaks a text between words. A line is wider only where one word is. */
export function wrapped(text: string, width: number, font = {}): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf(longer, font) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

export const createGroup = () => create<SVGGElement>('svg:g').attr('text-anchor', 'start');
export type Group = ReturnType<typeof createGroup>;
