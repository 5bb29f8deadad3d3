// What the search for a new node lists.
import { toName, type JsonObject } from '../../document';
import type { Registry } from '../../engine';
import type { KernelVariable } from '../../operators/python';
import { squash, type Searchable } from './match';
import { ALIASES, PRESETS, SUPERSEDED } from './vocabulary';

export interface Entry extends Searchable {
  readonly type: string;
  /** For the new node. */
  readonly name?: string;
  readonly inputs?: JsonObject;
}

type Translate = (text: string) => string;

/** What to offer first in an empty search. */
const COMMON = [
  'FromPythonOp',
  'FileOp',
  'FilterOp',
  'FormulaOp',
  'GroupByOp',
  'JoinOp',
  'SortOp',
  'DuckDbOp',
  'ChartOp',
  'ScatterplotLayerOp',
  'DeckRendererOp',
  'OutOp',
  'ToPythonOp',
  'NumberOp',
  'CodeOp',
];

/** Keeps an entry out of the list until something is typed. */
const ONCE_TYPED = /./;

const listed = (phrases = ''): string[] => phrases.split(', ').filter(Boolean);

/** Marks look like charts, but are only parts of a Layered Chart. */
function restriction(type: string, label: string, wantsMark: boolean): RegExp | undefined {
  if (SUPERSEDED.has(type))
    return RegExp(`^(${squash(label)}|${squash(type)}|${squash(type.slice(0, -2))})$`);
  return type.endsWith('MarkOp') && !wantsMark ? /mark/ : undefined;
}

/** The common operators, then the presets, then the other operators by category. */
export function operatorEntries(registry: Registry, t: Translate, wantsMark = false): Entry[] {
  const operators = [...registry.operators]
    .map(([type, { displayName, description, category, keywords }]) => ({
      type,
      label: t(displayName),
      detail: t(description).replaceAll('`', ''),
      hint: t(category),
      aliases: listed(ALIASES[type]),
      keywords: [type, type.replace(/Op$/, ''), ...keywords],
      onlyFor: restriction(type, t(displayName), wantsMark),
    }))
    .sort((a, b) => a.hint.localeCompare(b.hint));
  const presets = PRESETS.flatMap(({ label, detail, aliases, ...rest }) => {
    const operator = registry.get(rest.type);
    if (!operator) return [];
    return {
      ...rest,
      label: t(label),
      detail: t(detail),
      hint: t(operator.displayName),
      aliases: listed(aliases),
      onlyFor: ONCE_TYPED,
    };
  });
  return [
    ...COMMON.flatMap((common) => operators.filter(({ type }) => type === common)),
    ...presets,
    ...operators.filter(({ type }) => !COMMON.includes(type)),
  ];
}

const named = (type: string, name: string, hint: string): Entry => ({
  type,
  label: name,
  hint,
  name: toName(name),
  inputs: { name },
  onlyFor: ONCE_TYPED,
});

export const frameEntry = ({ name, type, size }: KernelVariable): Entry =>
  named('FromPythonOp', name, [type, size].filter(Boolean).join(', '));

export const functionEntry = (name: string, t: Translate): Entry =>
  named('PythonFunctionOp', name, t('function'));

export const fileEntry = (url: string, t: Translate): Entry => ({
  ...named('FileOp', url, t('file')),
  inputs: { url },
});
