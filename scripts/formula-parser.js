// Lezer takes a second to make a parser's tables, which is too long for a page to wait.
import { buildParserFile } from '@lezer/generator';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './environment.js';

/** The text of `src/table/formula/parser.ts`. */
export function formulaParser() {
  const grammar = readFileSync(join(root, 'src/table/formula/formula.grammar'), 'utf8');
  const keywords = [...new Set(grammar.match(/(?<=key<")\w+/g))];
  return `${buildParserFile(grammar, { typeScript: true }).parser}
/** Words that cannot name a column unless they are in double quotes. */
export const KEYWORDS = ${JSON.stringify(keywords)};
`;
}
