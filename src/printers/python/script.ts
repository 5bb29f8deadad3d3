import { freeName } from '../../table';
import { atom, ATOM, operatorsOf, within, type Expression } from '../expression';
import { INDENT, pythonLayout, WIDTH } from '../layout';
import { noForm } from '../no-form';
import type { Printer } from '../print';
import { comment, pythonText } from '../quote';

export const { infix, prefix, number, rankOf } = operatorsOf([
  'lambda',
  '==, !=, <, <=, >, >=',
  '|',
  '&',
  '+, -',
  '*, /, //, %',
  '-x, ~x',
  '**',
]);

/** With brackets round each `&`, which Python would not need but a reader does. */
export const either = (parts: readonly Expression[]): Expression =>
  parts.length === 1
    ? parts[0]
    : infix('|', ...parts.map((part) => atom(within(part, rankOf('+')))));

type Argument = string | Expression | false | undefined;

/** Arguments that are false are left out. */
export const invoke = (name: string, ...args: Argument[]): string =>
  `${name}(${args.flatMap((one) => (one ? (typeof one === 'string' ? one : one.text) : [])).join(', ')})`;

/** Goes on with `.method()` or `[index]`. */
export const then = (subject: Expression, rest: string): Expression =>
  atom(within(subject, ATOM) + rest);

export const method = (subject: Expression, name: string, ...args: Argument[]): Expression =>
  then(subject, invoke(`.${name}`, ...args));

export const listOf = (items: readonly (string | Expression)[]): string =>
  `[${items.map((one) => (typeof one === 'string' ? one : one.text)).join(', ')}]`;

const IMPORTS = {
  json: 'import json',
  pathlib: 'import pathlib',
  duckdb: 'import duckdb',
  np: 'import numpy as np',
  pd: 'import pandas as pd',
  pl: 'import polars as pl',
  pa: 'import pyarrow as pa',
  pq: 'import pyarrow.parquet as pq',
  shapely: 'import shapely',
};

/** A frame, and the methods that have been called on it. */
export interface Chain {
  readonly head: string;
  readonly calls: readonly string[];
  readonly word?: string;
  /** In pandas: the columns that are known to have a type that it can compute with. */
  readonly ready?: ReadonlySet<string>;
  /** In pandas: its index may be out of order. */
  readonly isShuffled?: boolean;
  /** In Polars. */
  readonly isLazy?: boolean;
}

export const start = (head: string): Chain => ({ head, calls: [] });

/** Calls that are false are left out. */
export const chained = (chain: Chain, ...calls: (string | false | undefined)[]): Chain => ({
  ...chain,
  calls: [...chain.calls, ...calls.filter((one): one is string => Boolean(one))],
});

const MAX_INLINE = 60;
const { opened } = pythonLayout;

/** `name = head.call().call()`, with a line for each call unless it is short. */
function assignment(name: string, head: string, calls: readonly string[]): string {
  const line = `${name} = ${head}${calls.join('')}`;
  const count = calls.length + Number(head.endsWith(')'));
  if (count < 2 || (line.length <= WIDTH && count < 3)) return opened(line);
  return `${name} = (\n${[head, ...calls].map((part) => opened(part, INDENT)).join('\n')}\n)`;
}

/** The statements of one text in Python. */
export class Script {
  /** What a lambda calls its frame. */
  readonly row: string;
  /** Some column may hold `pd.NA`, which NumPy refuses in a condition. */
  hasNullables = false;
  /** Integer columns that Polars may have made with fewer than 64 bits. */
  readonly narrow = new Set<string>();

  private readonly taken: Set<string>;
  private readonly imports = new Set<string>();
  private readonly notes = new Set<string>();
  private readonly statements: string[] = [];

  constructor(variables: readonly string[]) {
    this.taken = new Set(variables);
    this.row = freeName('d', this.taken);
  }

  /** Imports the library that `path` starts with. */
  use<Path extends `${keyof typeof IMPORTS}.${string}`>(path: Path): Path {
    this.imports.add(IMPORTS[path.split('.')[0] as 'pd']);
    return path;
  }

  note(text: string): void {
    this.notes.add(text);
  }

  /** A name of the user's, which the kernel has found to be an identifier. */
  variable(name: string): string {
    if (!/^[\p{ID_Start}_][\p{ID_Continue}.]*$/u.test(name)) noForm('its name is no identifier');
    if (Object.hasOwn(IMPORTS, name)) noForm(`an import could replace "${name}", so rename it`);
    if (name === 'result') this.note('This replaces `result`, which it also reads.');
    return name;
  }

  /** Ours start with an underscore, so that they replace none of the user's. */
  define(word: string, head: string, calls: readonly string[] = []): string {
    const name = this.reserve(word);
    this.statements.push(assignment(name, head, calls));
    return name;
  }

  named(chain: Chain): Chain {
    if (chain.calls.length === 0 && !/[([]/.test(chain.head)) return chain;
    return {
      ...chain,
      head: this.define(chain.word ?? 'table', chain.head, chain.calls),
      calls: [],
    };
  }

  /** A chain as the argument of a call. */
  argument(chain: Chain): string {
    const text = chain.head + chain.calls.join('');
    return text.length > MAX_INLINE || chain.calls.length > 1 ? this.named(chain).head : text;
  }

  /** What the two languages do alike. */
  printer(
    last: (chain: Chain) => Chain,
  ): Pick<Printer<Chain>, 'called' | 'share' | 'gap' | 'finish'> {
    return {
      called: (chain, word) => ({ ...chain, word }),
      share: (chain) => this.named(chain),
      gap: (message, word, tables) => {
        const from = tables.map((table) => this.named(table).head).join(' and ');
        const name = this.reserve(word);
        const advice = pythonText(`Make ${name}${from && ` from ${from}`} here.`);
        this.statements.push(
          `${comment('#', message)}\n${opened(`raise NotImplementedError(${advice})`)}`,
        );
        return start(name);
      },
      finish: (table) => {
        const { head, calls } = last(table);
        const imports = Object.values(IMPORTS).filter((line) => this.imports.has(line));
        const notes = [...this.notes].map((text) => comment('#', text));
        const statements = [...this.statements, assignment('result', head, calls)];
        const body = statements.reduce((all, next, at) =>
          [all, next].join(`${statements[at - 1]}${next}`.includes('\n') ? '\n\n' : '\n'),
        );
        return `${[imports.join('\n'), [...notes, body].join('\n')].filter(Boolean).join('\n\n')}\n`;
      },
    };
  }

  private reserve(word: string): string {
    const name = freeName(`_${word}`, this.taken);
    this.taken.add(name);
    return name;
  }
}
