// The query of a SQL node, with its inputs and references written in.
import { renameTable } from '../../operators/sql/rename-table';
import { findFileReferences } from '../../sql/file-references';
import { isCode, splitStatements, tokenize } from '../../sql/tokens';
import { Column } from '../../table';
import { keyReader } from '../../table/relational/keys';
import { zoneOf } from '../../table/zones';
import type { Facts } from '../facts';
import { literalOf } from '../formulas';
import { noForm } from '../no-form';
import { sqlName, sqlText } from '../quote';
import type { MakingOf } from '../stage';
import { sqlLiteral } from './formulas';

function valueText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  const column = Column.fromValues('a reference', [value]);
  const { text } = sqlLiteral(literalOf(column, keyReader(column)(0)));
  // After a minus, another would start a comment.
  return text[0] === '-' ? `(${text})` : text;
}

/** `tables` are the names that its inputs have. */
export function queryText(
  { query, names, references }: MakingOf<'query'>,
  tables: readonly string[],
  inputs: readonly Facts[],
  note: (text: string) => void,
): string {
  let text = query;
  for (const reference of references.toReversed()) {
    const written = 'input' in reference ? tables[reference.input] : valueText(reference.value);
    text = text.slice(0, reference.start) + written + text.slice(reference.end);
  }
  const [tokens = [], another] = splitStatements(tokenize(text));
  if (another) noForm('it has several statements, which could change the database');
  if (
    !isCode(
      tokens[0],
      '(',
      'select',
      'from',
      'with',
      'values',
      'pivot',
      'unpivot',
      'describe',
      'summarize',
    )
  )
    noForm('its statement is no query');
  // The lines may be indented, which must not reach into a text.
  for (const { kind, start, end, text: inner } of tokens.toReversed()) {
    const isBroken = kind === 'string' && /[\n\r\u2028\u2029]/.test(text.slice(start, end));
    if (end === tokens.at(-1)?.end) text = text.slice(0, end);
    if (isBroken) text = text.slice(0, start) + sqlText(inner) + text.slice(end);
  }
  for (const { address, isNative } of findFileReferences(text))
    if (!isNative && !/\.parquet$/i.test(address))
      note(
        `DuckDB chooses the types of ${address} by its own rules, which may differ from the graph's.`,
      );
  if (inputs.some(({ schema }) => schema.columns.some(zoneOf)))
    note("In the graph a query reads times in UTC. For the same here: SET TimeZone = 'UTC'.");

  const aliases = names.flatMap((name, at) =>
    sqlName(name) === tables[at] || (name !== 'data' && renameTable(text, name, '') === text)
      ? []
      : `${sqlName(name)} AS (FROM ${tables[at]})`,
  );
  const hides = (name: string, at: number) =>
    tables.some(
      (table, other) => other > at && table.toLowerCase() === sqlName(name).toLowerCase(),
    );
  if (names.some(hides)) noForm('one of its inputs has the name of another variable');
  if (aliases.length === 0) return text.trim();
  const body = isCode(tokens[0], 'select', 'from') ? text.trim() : `FROM (\n${text.trim()}\n)`;
  return `WITH ${aliases.join(', ')}\n${body}`;
}
