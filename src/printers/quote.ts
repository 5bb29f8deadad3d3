// The one place where a user's names and values become code. Whatever they hold, they stay text.
import { quoteName, quoteText } from '../sql/tokens';

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const PYTHON_KEYWORDS = words(`False None True __debug__ and as assert async await break class
  continue def del elif else except finally for from global if import in is lambda nonlocal not or
  pass raise return try while with yield`);

const SQL_KEYWORDS = words(`all analyse analyze and anti any array as asc asof asymmetric at
  authorization binary both by case cast check collate collation column columns concurrently
  constraint create cross default deferrable desc describe distinct do else end except exclude false
  fetch for foreign freeze from full generated glob group having ilike in initially inner intersect
  into is isnull join lambda lateral leading left like limit map natural not notnull null offset on
  only or order outer overlaps pivot pivot_longer pivot_wider placing positional primary qualify
  recursive references rename replace returning right select semi show similar some struct summarize
  symmetric table tablesample then to trailing true try_cast tuple union unique unpack unpivot using
  variadic verbose when where window with`);

/** Controls, line ends, marks of direction and the like, which would hide or break a line of code. */
const UNSEEN = /(?! )[\p{C}\p{Z}]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function escaped(character: string): string {
  const code = (character.codePointAt(0) as number).toString(16);
  const long = code.length > 4 ? `\\U${code.padStart(8, '0')}` : `\\u${code.padStart(4, '0')}`;
  return SHORT_ESCAPES[character] ?? long;
}

const isPlainWord = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

/** Whether it can be a keyword argument. Python would normalise other letters than ASCII's. */
export const isPythonName = (name: string): boolean =>
  isPlainWord(name) && !PYTHON_KEYWORDS.has(name);

export function pythonText(text: string): string {
  if (/\\/.test(text) && !/"|\\$/.test(text) && text.search(UNSEEN) < 0) return `r"${text}"`;
  const mark = text.includes('"') && !text.includes("'") ? "'" : '"';
  const inner = text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`);
  return mark + inner.replace(UNSEEN, escaped) + mark;
}

/** For a text of several lines, such as a query. */
export function pythonBlock(text: string): string {
  const inner = text.replaceAll('\\', '\\\\').replaceAll('"""', '\\"\\"\\"');
  return `"""\n${inner.replace(UNSEEN, (one) => (one === '\n' ? one : escaped(one)))}\n"""`;
}

export const pythonList = (texts: readonly string[]): string =>
  `[${texts.map(pythonText).join(', ')}]`;

/** Both libraries take one name as it is, and several as a list. */
export const pythonNames = (names: readonly string[]): string =>
  names.length === 1 ? pythonText(names[0]) : pythonList(names);

/** The values are code already. */
export const pythonDict = (entries: readonly (readonly [string, string])[]): string =>
  `{${entries.map(([key, value]) => `${pythonText(key)}: ${value}`).join(', ')}}`;

export const pythonRenaming = (names: readonly (readonly [string, string])[]): string =>
  pythonDict(names.map(([from, to]) => [from, pythonText(to)]));

/** Keyword arguments in order. The values are code already. */
export const pythonKeywords = (entries: readonly (readonly [string, string])[]): string[] =>
  entries.every(([name]) => isPythonName(name))
    ? entries.map(([name, value]) => `${name}=${value}`)
    : [`**${pythonDict(entries)}`];

/** A value that JSON could hold. */
export function pythonValue(value: unknown): string {
  if (value == null) return 'None';
  if (typeof value === 'string') return pythonText(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value !== 'object')
    return Number.isFinite(Number(value)) ? String(value) : `float("${Number(value)}")`;
  if (Array.isArray(value)) return `[${value.map(pythonValue).join(', ')}]`;
  return pythonDict(Object.entries(value).map(([key, item]) => [key, pythonValue(item)]));
}

export const sqlName = (name: string): string =>
  isPlainWord(name) && !SQL_KEYWORDS.has(name.toLowerCase()) && !/^current_/i.test(name)
    ? name
    : quoteName(name);

export function sqlText(text: string): string {
  const parts = text
    .split(/([\p{Cc}\p{Zl}\p{Zp}])/u)
    .map((part, at) => (at % 2 ? `chr(${part.charCodeAt(0)})` : quoteText(part)))
    .filter((part, _, all) => all.length === 1 || part !== "''");
  return parts.length === 1 ? parts[0] : `(${parts.join(' || ')})`;
}

/** Text that a pattern should match as it is. */
export const inPattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Lines of comment, each after `mark`. */
export function comment(mark: string, text: string): string {
  const lines = text.replace(UNSEEN, ' ').match(/\S.{0,83}(?= |$)|\S+/g) ?? [];
  return lines.map((line) => `${mark} ${line}`).join('\n');
}

/** A node's name as the stem of a name in code. */
export const wordFor = (name: string): string =>
  name
    .replace(/\W+/g, '_')
    .replace(/^_+|_+$/g, '')
    .replace(/^\d|^$/, 'step$&');
