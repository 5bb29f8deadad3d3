import type { Label } from './label';

/** One way to set a label's text. */
export interface Shape {
  readonly lines: readonly string[];
  readonly font: string;
  readonly width: number;
  readonly height: number;
}

export type Measure = (text: string, font: string) => number;

/** Style, and sizes in pixels from the best to the least. */
const TYPE: Record<Label['kind'], readonly [style: string, ...sizes: number[]]> = {
  data: ['500', 11, 9],
  country: ['500', 10],
  region: ['400', 9],
  city: ['400', 10.5],
  water: ['italic 400', 10.5],
};
const MOST_CHARACTERS = 60;
const MOST_LINES = 3;
/** A text that is wider than this is better wrapped: about its position, or beside a mark. */
const WIDE = { centred: 72, beside: 130 };

const graphemes = new Intl.Segmenter();

function shortened(given: string): string {
  const text = given.slice(0, 1000).replace(/\s+/g, ' ').trim();
  if (text.length <= MOST_CHARACTERS) return text;
  const letters = Array.from(graphemes.segment(text), ({ segment }) => segment);
  return letters.length > MOST_CHARACTERS
    ? `${letters.slice(0, MOST_CHARACTERS - 1).join('')}…`
    : text;
}

const longest = (lines: readonly string[]): number =>
  Math.max(...lines.map(({ length }) => length));

/** The words on so many lines, as evenly as can be. */
function wrapped(words: readonly string[], count: number): string[] {
  const line = (end?: number): string => words.slice(0, end).join('').trim();
  if (count === 1) return [line()];
  return words
    .slice(count - 1)
    .map((_, at) => [line(at + 1), ...wrapped(words.slice(at + 1), count - 1)])
    .reduce((best, lines) => (longest(lines) < longest(best) ? lines : best));
}

/** The ways to set a label, best first. One with no text has none. */
export function shapesOf({ text, kind, radius }: Label, measure: Measure): Shape[] {
  const shown = shortened(kind === 'country' || kind === 'region' ? text.toUpperCase() : text);
  if (!shown) return [];
  const words = shown.split(/(?<=[ /]|\p{L}-)/u);
  const wraps = words.slice(0, MOST_LINES).map((_, at) => wrapped(words, at + 1));
  const [style, ...sizes] = TYPE[kind];
  const wide = radius || kind === 'city' ? WIDE.beside : WIDE.centred;
  return sizes.slice(0, radius ? 1 : undefined).flatMap((size) => {
    const font = `${style} ${size}px system-ui, sans-serif`;
    const shapes = wraps.map((lines) => ({
      lines,
      font,
      width: Math.max(...lines.map((line) => measure(line, font))) + 3,
      height: lines.length * (size + 1),
    }));
    const excess = ({ width, lines }: Shape): number => Math.max(width, wide) + 12 * lines.length;
    return shapes.sort((a, b) => excess(a) - excess(b)).slice(0, kind === 'data' ? undefined : 1);
  });
}
