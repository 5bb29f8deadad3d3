import type { Table } from '../../table';
import type { Formulas } from '../../table/formula/load';
import type { Completion } from '../host';

const WORDS =
  'and or not in between like ilike is null case when then else end cast try_cast interval true false'.split(
    ' ',
  );
const TYPES = 'integer bigint double decimal text boolean date timestamp time'.split(' ');
const QUOTED = /'[^']*'|"[^"]*"/g;

/** What may be typed next in a formula: columns, functions, keywords and types. */
export function completeFormula(
  { HELP, KEYWORDS, nameIn }: Formulas,
  table: Table | undefined,
  before: string,
): { length: number; options: Completion[] } | undefined {
  const code = before.replace(QUOTED, ' ');
  const [typed] = /"[^"]*$|(?<![\p{L}\p{N}_])[\p{L}_][\p{L}\p{N}_]*$|$/u.exec(code) ?? [''];
  const rest = code.slice(0, code.length - typed.length);
  if (rest.includes("'") || /\d\.?$/.test(rest)) return undefined;
  const { length } = typed;
  if (/(::|\bas\s+)$/i.test(rest)) return { length, options: TYPES.map((label) => ({ label })) };
  const columns = (table?.columns ?? []).map(({ name, kind }) => {
    const isPlain =
      typed[0] !== '"' &&
      /^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) &&
      !KEYWORDS.includes(name.toLowerCase());
    return { label: isPlain ? name : `"${name.replaceAll('"', '""')}"`, detail: kind, boost: 50 };
  });
  const functions = Object.entries(HELP).map(([usage, info]) => {
    const label = nameIn(usage);
    return { label, detail: usage.slice(label.length), info, apply: `${label}(` };
  });
  // After a value only an operator can come.
  const isAfterValue =
    /[\p{L}\p{N}_)]\s+$/u.test(before.slice(0, before.length - length).replace(QUOTED, 'x')) &&
    !KEYWORDS.includes(/(\w*)\s*$/.exec(rest)?.[1].toLowerCase() ?? '');
  const words = WORDS.map((label) => ({ label }));
  return {
    length,
    options:
      typed[0] === '"' ? columns : isAfterValue ? words : [...columns, ...functions, ...words],
  };
}

/** How to call the function whose bracket is still open at the end of a text. */
export function openCallIn({ HELP, nameIn }: Formulas, text: string): string | undefined {
  const open: string[] = [];
  for (const [mark, name] of text.replace(QUOTED, '').matchAll(/(\w*)\s*\(|\)/g)) {
    if (mark === ')') open.pop();
    else open.push(name.toLowerCase());
  }
  const usage = Object.keys(HELP).find((one) => nameIn(one) === open.findLast(Boolean));
  return usage && `${usage}: ${HELP[usage]}`;
}
