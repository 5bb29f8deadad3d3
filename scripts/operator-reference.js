// Writes docs/operators.md and graphcell/operators.json from the operators' declarations.
// With --check it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeOperators, loadOperators, printLines } from './declarations.js';
import { root } from './environment.js';
import { formulaParser } from './formula-parser.js';

const cell = (text) => text.replaceAll('|', '\\|').replaceAll('\n', ' ');

function typeOf(field) {
  if (field.kind === 'list' && field.item) return `list of ${typeOf(field.item)}`;
  if (field.kind === 'enum') return field.values.map((value) => `\`${value}\``).join(', ');
  const { min, max, accessor } = field.options;
  const range = min === undefined && max === undefined ? '' : ` (${min ?? '…'} to ${max ?? '…'})`;
  return `${field.language ?? field.kind}${range}${accessor ? ' \\*' : ''}`;
}

function defaultOf({ kind, defaultValue }) {
  const text = kind === 'table' ? undefined : JSON.stringify(defaultValue);
  return [undefined, 'null', '""', '[]'].includes(text) ? '' : `\`${text}\``;
}

function describe([type, operator]) {
  const { inputs, outputs } = new operator();
  const row =
    (side) =>
    ([name, field]) =>
      `| \`${name}\` | ${side} | ${[typeOf(field), side === 'in' ? defaultOf(field) : '', field.options.description ?? ''].map(cell).join(' | ')} |`;
  return [
    `### ${type}`,
    '',
    `**${operator.displayName}.** ${operator.description}`,
    '',
    '| Port | Side | Type | Default | Meaning |',
    '| --- | --- | --- | --- | --- |',
    ...Object.entries(inputs).map(row('in')),
    ...Object.entries(outputs).map(row('out')),
    '',
  ];
}

const operators = await loadOperators(root);
const categories = [...new Set(operators.map(([, { category }]) => category))].sort();
const within = (category) => operators.filter(([, operator]) => operator.category === category);
const link = ([type]) => `[${type}](#${type.toLowerCase()})`;
const text = [
  '# Operators',
  '',
  '`npm run reference` generates this page from the declarations. An input marked \\* also takes an accessor: a function of one row.',
  '',
  ...categories.map((category) => `- **${category}:** ${within(category).map(link).join(', ')}`),
  '',
  ...categories.flatMap((category) => [
    `## ${category}`,
    '',
    ...within(category).flatMap(describe),
  ]),
].join('\n');

for (const [file, content] of [
  ['docs/operators.md', text],
  ['graphcell/operators.json', `${printLines(describeOperators(operators), 3)}\n`],
  ['src/table/formula/parser.ts', formulaParser()],
]) {
  if (!process.argv.includes('--check')) writeFileSync(join(root, file), content);
  else if (readFileSync(join(root, file), 'utf8') !== content) {
    console.error(`${file} is out of date. Run \`npm run reference\`.`);
    process.exitCode = 1;
  }
}
