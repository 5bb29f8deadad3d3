// The grammar of DuckDB's expressions. Its order of precedence is PostgreSQL's, so `-2 ** 2` is 4.
import type { SyntaxNode } from '@lezer/common';
import { buildParser } from '@lezer/generator';
import { FormulaError, notForRows } from './errors';

export const MAX_LENGTH = 20_000;

const GRAMMAR = String.raw`
@top Formula { test }
@precedence {
  suffix @left, sign, power @left, times @left, plus @left, join @left,
  compare @left, is @left, not, and @left, or @left
}

test {
  value |
  Or { test !or key<"or"> test } |
  And { test !and key<"and"> test } |
  Negation { !not Not test } |
  Comparison { test !compare Operator<"=" | "==" | "<>" | "!=" | "<" | "<=" | ">" | ">="> test } |
  Is { test !is (key<"is"> Not? (Null | Boolean) | key<"isnull"> | Not { key<"notnull"> }) } |
  Distinct { test !is key<"is"> Not? key<"distinct"> key<"from"> test } |
  Between { value Not? key<"between"> value key<"and"> value } |
  In { value Not? key<"in"> value } |
  Like {
    value Not? Operator<key<"like"> | key<"ilike"> | key<"similar"> key<"to">> value
    (key<"escape"> value)?
  }
}

value {
  Number | Text | Null | Boolean | Name | Quoted | Reference |
  List { "(" items ")" | "[" items "]" } |
  Typed { Name (Text | Number) Name? } |
  Call { Name Arguments Name? } |
  Method { value !suffix "." Name Arguments } |
  Cast { Operator<key<"cast"> | key<"try_cast">> "(" test key<"as"> Type ")" | value !suffix "::" Type } |
  Case { key<"case"> test? When { key<"when"> test key<"then"> test }+ Else { key<"else"> test }? key<"end"> } |
  Sign { !sign Operator<"+" | "-"> value } |
  Binary {
    value !power Operator<"^" | "**"> value |
    value !times Operator<"*" | "/" | "//" | "%"> value |
    value !plus Operator<"+" | "-"> value |
    value !join Operator<"||"> value
  }
}

items { test ("," test)* ","? }
Arguments {
  "(" (Side { key<"both"> | key<"leading"> | key<"trailing"> } From?)?
  (test (("," | From | key<"for">) test)*)? ")"
}
Type { Name+ ("(" Number ("," Number)? ")")? }
Operator<token> { token }
Not { key<"not"> }
From { key<"from"> }
Null { key<"null"> }
Boolean { key<"true"> | key<"false"> }
key<word> { @specialize<Name, word> }

@skip { space | comment }
@tokens {
  space { @whitespace+ }
  comment { "--" ![\n]* | "/*" (![*] | "*"+ ![*/])* "*"+ "/" }
  letter { @asciiLetter | $[_\u{a1}-\u{1fff}\u{2030}-\u{205e}\u{2060}-\u{2fff}\u{3001}-\u{fefe}\u{ff00}-\u{10ffff}] }
  digits { @digit+ ("_" @digit+)* }
  Name { letter (letter | @digit | "$")* }
  Number { (digits ("." digits?)? | "." digits) ("e" $[+\-]? @digit+)? }
  Text { ("'" ![']* "'")+ }
  Quoted { ('"' !["]* '"')+ }
  Reference { "{{" ![{}]* "}}" }
  @precedence { space, Name }
  @precedence { comment, "-", "/" }
  @precedence { Number, "." }
}`;

/** Words that cannot name a column unless they are in double quotes. */
export const KEYWORDS = [...new Set(GRAMMAR.match(/(?<=key<")\w+/g))];

let parser: ReturnType<typeof buildParser> | undefined;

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
  const before = text.slice(0, at);
  const summary = /(\w+)\s*\((?:\s*|\s*distinct\s*|.*\)\s*(over|filter)\s*)$/is.exec(before);
  const misplaced = summary && notForRows(summary[1], summary[2] !== undefined);
  if (misplaced) return new FormulaError(misplaced, summary.index, at);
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

export function parse(text: string): SyntaxNode {
  if (text.length > MAX_LENGTH) {
    const limit = MAX_LENGTH.toLocaleString('en-US');
    throw new FormulaError(`A formula may have ${limit} characters.`, MAX_LENGTH, text.length);
  }
  parser ??= buildParser(GRAMMAR).configure({ strict: true });
  try {
    // Only ASCII is lowered, so that every position stays as it is.
    const tree = parser.parse(text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()));
    return tree.topNode.firstChild as SyntaxNode;
  } catch (error) {
    const [at] = /(?<=^No parse at )\d+/.exec((error as Error).message) ?? [];
    if (at === undefined)
      throw new FormulaError('This formula is nested too deeply.', 0, text.length);
    throw explain(text, Number(at) + text.slice(Number(at)).search(/\S|$/));
  }
}
