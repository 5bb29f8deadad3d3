// What a release promises its users, as plain data. `node scripts/release.js CHECKOUT` pins it.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import ts from 'typescript';
import { describeOperators, loadOperators, printLines } from './declarations.js';
import { program, root } from './environment.js';

export const RELEASED = join(root, 'scripts', 'released.json');

const PYTHON = `
import contextlib, io, json, pathlib, re
import graphcell
from graphcell._cli import COMMANDS, parse

def describe(command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        parse([command, "--help"])
    defaults = vars(parse([command, "in.ipynb", "-o", "out"]))
    return {
        "flags": sorted(set(re.findall(r"(?<= )--?[a-z][a-z-]*", text.getvalue()))),
        "options": {name: {"default": value} for name, value in defaults.items()},
    }

code = "".join(path.read_text("utf-8") for path in pathlib.Path("graphcell").glob("*.py"))
print(json.dumps({
    "exports": graphcell.__all__,
    "variables": sorted(set(re.findall(r"GRAPHCELL_[A-Z]+", code))),
    "commands": {command: describe(command) for command in COMMANDS},
}, default=str))`;

function settingsOf(checkout) {
  const describe = (file) => {
    const schema = JSON.parse(readFileSync(join(checkout, 'schema', file), 'utf8'));
    const settings = Object.entries(schema.properties).map(([name, setting]) => {
      const { type, minimum, exclusiveMinimum, maximum: max, enum: values } = setting;
      return [
        name,
        { type, default: setting.default, min: minimum ?? exclusiveMinimum, max, values },
      ];
    });
    const shortcuts = schema['jupyter.lab.shortcuts']?.map(
      ({ keys, command }) => `${keys} ${command}`,
    );
    return [file, { settings: Object.fromEntries(settings), shortcuts }];
  };
  return Object.fromEntries(readdirSync(join(checkout, 'schema')).map(describe));
}

/** The npm package's exports, types too, each with its public members. */
function exportsOf(checkout) {
  const [source, entry] = [join(checkout, 'src'), join(checkout, 'src', 'index.ts')];
  const { config } = ts.readConfigFile(join(checkout, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, checkout);
  const compiled = ts.createProgram([entry], options);
  const checker = compiled.getTypeChecker();
  const isPublic = ({ name, declarations: [first] = [] }) =>
    first &&
    !name.startsWith('#') &&
    resolve(first.getSourceFile().fileName).startsWith(source) &&
    !(ts.getCombinedModifierFlags(first) & ts.ModifierFlags.Private) &&
    !ts.getJSDocTags(first).some(({ tagName }) => tagName.text === 'internal');
  const describe = (alias) => {
    const symbol = checker.getAliasedSymbol(alias);
    const types = [checker.getDeclaredTypeOfSymbol(symbol), checker.getTypeOfSymbol(symbol)];
    const members = types.flatMap((type) => type.getProperties().filter(isPublic));
    const isValue = (symbol.flags & ts.SymbolFlags.Value) !== 0;
    return [
      alias.name,
      { isValue: isValue || undefined, members: members.map(({ name }) => name) },
    ];
  };
  const module = checker.getSymbolAtLocation(compiled.getSourceFile(entry));
  return Object.fromEntries(checker.getExportsOfModule(module).map(describe));
}

export async function promisesOf(checkout) {
  const promises = {
    operators: describeOperators(await loadOperators(checkout)),
    schemas: settingsOf(checkout),
    exports: exportsOf(checkout),
    python: JSON.parse(execFileSync(program('python'), ['-c', PYTHON], { cwd: checkout })),
  };
  return JSON.parse(JSON.stringify(promises));
}

/** What has gone or changed. Keys and lists may grow, and limits widen, but a default is exact. */
export function brokenPromises(before, now, path = []) {
  if (now === undefined) return [`${path.join('.')} has gone.`];
  const changed = (was, is, ...key) =>
    `${[...path, ...key].join('.')} was ${JSON.stringify(was) ?? 'not set'}, and is ${JSON.stringify(is)}.`;
  if (Array.isArray(before))
    return before
      .filter((one) => !now.includes(one))
      .map((one) => `${path.join('.')} has lost "${one}".`);
  if (before?.constructor !== Object) return before === now ? [] : [changed(before, now)];
  // A port or a setting may itself be called "default", "min" or "max".
  const isLeaf = 'default' in before && !['inputs', 'settings', 'options'].includes(path.at(-1));
  const { default: value, min = -Infinity, max = Infinity, ...rest } = before;
  const parts = Object.entries(isLeaf ? rest : before).flatMap(([key, part]) =>
    brokenPromises(part, now[key], [...path, key]),
  );
  if (!isLeaf) return parts;
  if (!isDeepStrictEqual(value, now.default)) parts.push(changed(value, now.default, 'default'));
  if (now.min > min) parts.push(changed(before.min, now.min, 'min'));
  if (now.max < max) parts.push(changed(before.max, now.max, 'max'));
  return parts;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(RELEASED, `${printLines(await promisesOf(resolve(process.argv[2] ?? root)), 4)}\n`);
