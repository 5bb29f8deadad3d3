// Reads the operators' declarations of a checkout, and gives them as plain data.
import { build } from 'esbuild';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';

/** Each operator's type name and class, by name. */
export async function loadOperators(checkout) {
  const folder = join(checkout, 'build', 'reference');
  await build({
    absWorkingDir: checkout,
    entryPoints: ['src/operators/index.ts'],
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'warning',
  });
  const { builtInOperators } = await import(pathToFileURL(join(folder, 'index.js')));
  return Object.entries(builtInOperators).sort(([a], [b]) => a.localeCompare(b, 'en'));
}

/** The keys and the fixed choices anywhere in a field's values, such as an aggregate's `op`. */
function vocabularyOf(field) {
  const [keys, values] = [new Set(), new Set()];
  const schema = z.toJSONSchema(field.schema, { io: 'input', unrepresentable: 'any' });
  JSON.stringify(schema, (key, part) => {
    if (key === 'properties') for (const name in part) keys.add(name);
    if (key === 'enum' || key === 'const') for (const value of [part].flat()) values.add(value);
    return part;
  });
  return {
    ...(keys.size > 0 && { keys: [...keys] }),
    ...(values.size > 0 && { values: [...values] }),
  };
}

const typeOf = ({ kind, item }) => (kind === 'list' && item ? `list of ${typeOf(item)}` : kind);

function describeInput(field) {
  const { min, max, accessor, optional } = field.options;
  return {
    type: typeOf(field),
    default: field.kind === 'table' ? [] : (field.defaultValue ?? null),
    min,
    max,
    accessor: accessor || undefined,
    optional: optional || undefined,
    ...vocabularyOf(field),
  };
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

/** The first input that takes data, or else the first that is not a choice among words. */
function mainInputOf(inputs) {
  const open = Object.keys(inputs).filter((name) => inputs[name].kind !== 'enum');
  const shown = open.filter((name) => inputs[name].options.primary !== false);
  const takesData = (name) => /^(table|any|data|layer|list of .*)$/.test(typeOf(inputs[name]));
  return shown.find(takesData) ?? shown[0] ?? open[0] ?? null;
}

function describeOperator(operator) {
  const { inputs, outputs } = new operator();
  return {
    mainInput: mainInputOf(inputs),
    mainOutput: Object.keys(outputs)[0] ?? null,
    customInputs: operator.customInputs || undefined,
    inputs: mapValues(inputs, describeInput),
    outputs: mapValues(outputs, (field) => ({ type: typeOf(field) })),
  };
}

export const describeOperators = (operators) =>
  mapValues(Object.fromEntries(operators), describeOperator);

/** JSON with a line for each value at some depth, so that one change is one line of a diff. */
export function printLines(value, depth, indent = '') {
  if (depth === 0 || value?.constructor !== Object || Object.keys(value).length === 0)
    return JSON.stringify(value);
  const inner = `${indent} `;
  const lines = Object.entries(value)
    .filter(([, part]) => part !== undefined)
    .map(([key, part]) => `${inner}${JSON.stringify(key)}: ${printLines(part, depth - 1, inner)}`);
  return `{\n${lines.join(',\n')}\n${indent}}`;
}
