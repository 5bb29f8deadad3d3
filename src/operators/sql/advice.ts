// What DuckDB cannot know about a mistake: the node's inputs, and its references.
import { findMustaches } from '../../engine/code/mustache';
import { isCode, type Token } from '../../sql/tokens';

/** A sentence to add to DuckDB's message, or nothing. */
export function fixFor(
  message: string,
  tokens: readonly Token[],
  tables: readonly string[],
): string {
  if (/Table with name .* does not exist/.test(message))
    return tables.length > 0
      ? ` The connected tables are: ${tables.join(', ')}.`
      : ' Connect a table to "data", and call it data in the query. From Python reads a variable.';
  const hasBareReference = tokens.some(
    (token, at) => isCode(token, '{') && isCode(tokens[at + 1], '{') && isCode(tokens[at + 3], '}'),
  );
  return hasBareReference ? ' A reference names a node and its port, as in {{limit.out.val}}.' : '';
}

export function warningsFor(tokens: readonly Token[]): string[] {
  return tokens
    .filter(({ kind, text }) => kind === 'string' && findMustaches(text).length > 0)
    .map(({ text }) => `'${text}' is only text. Remove the quotes to use the reference's value.`);
}

/** Those of these columns that the query orders, or takes the least or greatest of, as they are. */
export function orderedIn(tokens: readonly Token[], columns: readonly string[]): string[] {
  let isInOrderBy = false;
  const ordered = tokens.filter((token, at) => {
    const [earlier, before, after] = [tokens[at - 2], tokens[at - 1], tokens[at + 1]];
    if (isCode(token, 'order', 'select', 'from', 'limit')) isInOrderBy = token.text === 'order';
    if (isCode(after, ':', 'as', '(')) return false;
    const isUnequal = (a?: Token, b?: Token) => isCode(a, '<') && isCode(b, '>');
    return (
      token.kind !== 'string' &&
      ((isInOrderBy && isCode(before, 'by', ',', '.')) ||
        (isCode(before, '(') && isCode(earlier, 'min', 'max', 'median')) ||
        (isCode(after, '<', '>', 'between') && !isUnequal(after, tokens[at + 2])) ||
        (isCode(before, '<', '>') && !isUnequal(earlier, before)))
    );
  });
  return columns.filter((name) =>
    ordered.some(({ text }) => text.toLowerCase() === name.toLowerCase()),
  );
}
