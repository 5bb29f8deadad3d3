// Parses a formula, and says what is wrong with one that does not parse.
import type { SyntaxNode, Tree } from '@lezer/common';
import { FormulaError, notForRows } from './errors';
import { parser } from './parser';

const MAX_LENGTH = 20_000;
const MAX_DEPTH = 200;

/** What people write who come from Python, JavaScript or a spreadsheet. */
const SLIPS: readonly [RegExp, string][] = [
  [/^'/, "This text has no closing quote. Inside a text, write a quote twice: 'it''s'."],
  [/^"/, 'This name has no closing quote.'],
  [/^[`‘’“”]/, `Put a text in 'single quotes', and a column's name in "double quotes".`],
  [/^&/, 'Write "and" to join conditions, and || to join texts.'],
  [/^\|/, 'Write "or" to join conditions, and || to join texts.'],
  [/^[!~]/, 'Write "not" to negate, and regexp_matches(text, pattern) to search.'],
  [/^\?/, 'Write if(condition, this, otherwise), or case when … then … else … end.'],
  [/^\[/, `Name a column as "unit price". For a part of a text, use substring or split_part.`],
  [/^\{/, 'A value of another node is written {{name.out.val}}.'],
  [/^as\b/i, 'Leave out "as": the name of the column has a box of its own.'],
];

function explain(text: string, at: number): FormulaError {
  // count(*), count(distinct x), and sum(x) over (…).
  const start = Math.max(0, at - 40);
  const summary = /\b(\w+)\s*\(\s*$|\b(?<=\)\s*)over\s*$/i.exec(text.slice(start, at));
  const misplaced = summary && notForRows(summary[1] ?? '', summary[1] === undefined);
  if (misplaced) return new FormulaError(misplaced, start + summary.index, at);
  const rest = text.slice(at);
  const [word] = /^(?:[\p{L}\p{N}_]+|\S)/u.exec(rest) ?? [];
  if (!word) {
    const code = text.replace(/'[^']*'|"[^"]*"/g, '');
    const lacks = (open: RegExp, close: RegExp): boolean =>
      code.split(open).length > code.split(close).length;
    const missing = lacks(/\(/, /\)/)
      ? '")"'
      : lacks(/\bcase\b/i, /\bend\b/i)
        ? '"end"'
        : 'a value';
    const end = text.trimEnd().length;
    return new FormulaError(`The formula stops where it needs ${missing}.`, end - 1, end);
  }
  const advice = /^\w/.test(word)
    ? ` If it is a column's name, or a part of one, put that in double quotes.`
    : '';
  const message =
    SLIPS.find(([sign]) => sign.test(rest))?.[1] ?? `"${word}" was not expected here.${advice}`;
  return new FormulaError(message, at, at + word.length);
}

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children = [];
  for (let child = node.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

/** Undefined if all is well. */
function faultIn(tree: Tree, text: string): FormulaError | undefined {
  let [depth, isTooDeep, errorAt] = [0, false, Infinity];
  tree.iterate({
    enter({ type, from }) {
      isTooDeep ||= ++depth > MAX_DEPTH;
      if (type.isError) errorAt = Math.min(errorAt, from);
    },
    leave: () => void depth--,
  });
  if (isTooDeep) {
    const message = `A formula may be ${MAX_DEPTH} operations deep. Make it several columns, or use "in" for a list.`;
    return new FormulaError(message, 0, text.length);
  }
  if (errorAt === Infinity) return undefined;
  return explain(text, errorAt + text.slice(errorAt).search(/\S|$/));
}

export function parse(text: string): SyntaxNode {
  if (text.length > MAX_LENGTH) {
    const limit = MAX_LENGTH.toLocaleString('en-US');
    throw new FormulaError(`A formula may have ${limit} characters.`, MAX_LENGTH, text.length);
  }
  // Only ASCII is lowered, so that every position stays as it is.
  const tree = parser.parse(text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()));
  const fault = faultIn(tree, text);
  if (fault) throw fault;
  return tree.topNode.firstChild as SyntaxNode;
}
