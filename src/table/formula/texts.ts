// The functions of text. Positions count code points, and case is changed one letter at a time.
import { RE2JS } from 're2js';

const WIDE = /[\ud800-\udfff]/;
const BEYOND_ASCII = /[^\0-\x7f]/;
/** Unicode's spaces of every width. */
export const SPACES =
  ' \xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000';
const MAX_MADE = 1e6;

const pointsOf = (text: string): string | string[] => (WIDE.test(text) ? [...text] : text);
export const lengthOf = (text: string): number => pointsOf(text).length;

export function slice(text: string, start: number, end?: number): string {
  const part = pointsOf(text).slice(start, end);
  return typeof part === 'string' ? part : part.join('');
}

export function substring(text: string, position: number, count = Infinity): string {
  const start = position < 0 ? lengthOf(text) + position : position - 1;
  const [from, to] = count < 0 ? [start + count, start] : [start, start + count];
  return slice(text, Math.max(0, from), Math.max(0, to));
}

/** Where the usual capital is several letters, as SS is for ß, these have a single one. */
function capitalOf(letter: string): string {
  const capital = letter.toUpperCase();
  if (lengthOf(capital) === 1) return capital;
  if (letter === 'ß') return 'ẞ';
  const shift = /[ᾀ-ᾇᾐ-ᾗᾠ-ᾧ]/.test(letter) ? 8 : /[ᾳῃῳ]/.test(letter) ? 9 : 0;
  return String.fromCharCode(letter.charCodeAt(0) + shift);
}

export function upper(text: string): string {
  const capitals = text.toUpperCase();
  return capitals.length === text.length ? capitals : Array.from(text, capitalOf).join('');
}

export const lower = (text: string): string =>
  (BEYOND_ASCII.test(text) ? text.replaceAll('Σ', 'σ').replaceAll('İ', 'i') : text).toLowerCase();

export const initcap = (text: string): string =>
  lower(text).replace(/(?<![\p{L}\p{M}])\p{L}/gu, capitalOf);

export const stripAccents = (text: string): string =>
  BEYOND_ASCII.test(text) ? text.normalize('NFD').replace(/\p{M}/gu, '').normalize() : text;

let graphemes: Intl.Segmenter | undefined;

export function reverse(text: string): string {
  if (!BEYOND_ASCII.test(text)) return [...text].reverse().join('');
  const parts = (graphemes ??= new Intl.Segmenter()).segment(text);
  return Array.from(parts, ({ segment }) => segment)
    .reverse()
    .join('');
}

export const trimmer =
  (left: boolean, right: boolean) =>
  (text: string, characters = SPACES): string => {
    const points = pointsOf(text);
    let [from, to] = [0, points.length];
    while (left && from < to && characters.includes(points[from])) from++;
    while (right && from < to && characters.includes(points[to - 1])) to--;
    return slice(text, from, to);
  };

export function repeat(text: string, count: number): string {
  if (text.length * count > MAX_MADE)
    throw new Error('The text would have more than a million characters.');
  return text && text.repeat(Math.max(0, count));
}

/** What must be added to a text for it to have `length` characters. */
export function padding(text: string, length: number, fill: string): string {
  const lacking = length - lengthOf(text);
  if (lacking <= 0) return '';
  if (fill === '') throw new Error('There is nothing to pad with.');
  return slice(repeat(fill, Math.ceil(lacking / lengthOf(fill))), 0, lacking);
}

export function splitPart(text: string, separator: string, position: number): string {
  const parts = separator === '' ? [...text] : text.split(separator);
  return (position !== 0 && parts.at(position > 0 ? position - 1 : position)) || '';
}

const ANY_RUN = 0;
const ANY_ONE = 1;

/** It backs up only to the last `%`, so that no pattern is slow. */
export function likeTest(pattern: string, escape = ''): (text: string) => boolean {
  if (lengthOf(escape) > 1) throw new Error('The escape must be one character.');
  const wanted: (string | number)[] = [];
  const letters = [...pattern];
  for (let at = 0; at < letters.length; at++) {
    const letter = letters[at];
    if (letter !== escape)
      wanted.push(letter === '%' ? ANY_RUN : letter === '_' ? ANY_ONE : letter);
    else if (++at < letters.length) wanted.push(letters[at]);
    else throw new Error('A pattern cannot end with its escape character.');
  }
  return (text) => {
    const points = pointsOf(text);
    let [next, run, runEnd] = [0, -1, 0];
    for (let at = 0; at < points.length;) {
      if (wanted[next] === ANY_RUN) [run, runEnd] = [++next, at];
      else if (wanted[next] === ANY_ONE || wanted[next] === points[at])
        [next, at] = [next + 1, at + 1];
      else if (run < 0) return false;
      else [next, at] = [run, ++runEnd];
    }
    while (wanted[next] === ANY_RUN) next++;
    return next === wanted.length;
  };
}

export function patternOf(source: string, options = '', allowed = 'cils'): RE2JS {
  const unknown = [...options].find((option) => !allowed.includes(option));
  if (unknown)
    throw new Error(`"${unknown}" is not among the options: ${[...allowed].join(', ')}.`);
  const ignoresCase = options.lastIndexOf('i') > options.lastIndexOf('c');
  const flags =
    (ignoresCase ? RE2JS.CASE_INSENSITIVE : 0) | (options.includes('s') ? RE2JS.DOTALL : 0);
  try {
    return RE2JS.compile(options.includes('l') ? RE2JS.quote(source) : source, flags);
  } catch (cause) {
    const reason = (cause as Error).message.replace('error parsing regexp: ', '');
    const hint = /\(\?<?[=!]|\\[1-9]/.test(source) ? ' It cannot look around or refer back.' : '';
    throw new Error(`The pattern is not valid: ${reason}.${hint}`, { cause });
  }
}

export function extractor(source: string, group = 0, options?: string): (text: string) => string {
  const pattern = patternOf(source, options);
  if (group < 0 || group > pattern.groupCount())
    throw new Error(`The pattern has no group ${group}. A group is a part in (brackets).`);
  return (text) => {
    const matcher = pattern.matcher(text);
    return (matcher.find() && matcher.group(group)) || '';
  };
}

export function replacer(source: string, by: string, options = ''): (text: string) => string {
  const pattern = patternOf(source, options, 'cgils');
  // Plain text and escapes, by turns.
  const parts = by.split(/\\(.?)/s);
  const fits = (part: string) =>
    part === '\\' || (/\d/.test(part) && +part <= pattern.groupCount());
  const wrong = parts.find((part, at) => at % 2 && !fits(part));
  if (wrong !== undefined)
    throw new Error(
      `The replacement has \\${wrong}, which is no group of the pattern. Write a backslash as \\\\.`,
    );
  return (text) => {
    const matcher = pattern.matcher(text);
    let [result, done, from, isFirst] = ['', 0, 0, true];
    while (from <= text.length && matcher.find(from)) {
      const [start, end] = [matcher.start(), matcher.end()];
      // As in RE2, an empty match straight after another does not count.
      if (isFirst || end > done) {
        const made = parts.map((part, at) =>
          at % 2 && part !== '\\' ? matcher.group(+part) : part,
        );
        result += text.slice(done, start) + made.join('');
        [done, isFirst] = [end, false];
      }
      if (!options.includes('g')) break;
      from = end > start ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
    }
    return result + text.slice(done);
  };
}
