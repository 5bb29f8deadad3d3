import { parse, type AnyNode, type Program } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import { scopeOfBinding } from './bindings';
import { findMustaches, type Reference } from './mustache';

export type CodeForm = 'body' | 'expression';

/** The names that rewritten code calls. */
export const TICK = '$gc_tick';
export const READ = '$gc_read';

export interface Analysis {
  /** Statements with the same lines as the source, in which loops and functions check the clock. */
  readonly body: string;
  readonly references: readonly Reference[];
  /** Every variable name that it reads. */
  readonly names: ReadonlySet<string>;
  /** Those of `names` that it uses somewhere without having declared them. */
  readonly freeNames: ReadonlySet<string>;
  /** For each name: the properties read from it, or `undefined` if it is also used whole. */
  readonly properties: ReadonlyMap<string, ReadonlySet<string> | undefined>;
  readonly awaits: boolean;
  readonly returns: boolean;
  /** It assigns, deletes or calls a method that changes an array, so it could change its arguments. */
  readonly mayMutate: boolean;
}

/** An error in user code. The message names the line. */
export class CodeError extends Error {
  constructor(
    message: string,
    readonly line?: number,
    options?: ErrorOptions,
  ) {
    super(line === undefined ? message : `Line ${line}: ${message}`, options);
  }
}

const MUTATORS =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|assign|set[A-Za-z]*)$/;
const REMEMBERED = 200;
const analyses = new Map<string, Analysis>();

export function analyse(source: string, form: CodeForm): Analysis {
  const key = `${form} ${source}`;
  let analysis = analyses.get(key);
  if (!analysis) {
    if (analyses.size >= REMEMBERED) analyses.clear();
    analyses.set(key, (analysis = analyseAnew(source, form)));
  }
  return analysis;
}

const isFunction = (node: AnyNode): boolean =>
  /^(Arrow)?Function(Expression|Declaration)$/.test(node.type);

function constantText(node: AnyNode | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value;
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0].value.cooked ?? undefined;
}

/** The constant property that `member` reads from `object`. */
function propertyRead(
  member: AnyNode | undefined,
  object: AnyNode | undefined,
): string | undefined {
  if (member?.type !== 'MemberExpression' || member.object !== object) return undefined;
  if (member.computed) return constantText(member.property);
  return member.property.type === 'Identifier' ? member.property.name : undefined;
}

const INSTEAD = new Map([
  ['return', 'An expression takes no "return".'],
  ['and', 'JavaScript writes it as &&.'],
  ['or', 'JavaScript writes it as ||.'],
  ['if', 'To choose a value, write test ? a : b.'],
]);

/** `rest` is the code from where the parser stopped. */
function describeUnexpected(rest: string): string {
  const token = /^(\w+|\S)/u.exec(rest)?.[0];
  if (token === undefined) return 'The code ends too soon. Check its brackets.';
  return `Unexpected token "${token}". ${INSTEAD.get(token) ?? ''}`.trim();
}

function parseProgram(text: string, lineCount: number): Program {
  try {
    return parse(text, {
      ecmaVersion: 'latest',
      allowReturnOutsideFunction: true,
      allowAwaitOutsideFunction: true,
    });
  } catch (cause) {
    const { message, loc, pos } = cause as SyntaxError & { loc?: { line: number }; pos?: number };
    const line = loc && Math.min(loc.line, lineCount);
    const reason = message.replace(/ \(\d+:\d+\)$/, '');
    // An expression's closing bracket is ours, on a line of its own.
    const rest = loc && loc.line > lineCount ? '' : text.slice(pos);
    throw new CodeError(
      reason === 'Unexpected token' ? describeUnexpected(rest) : `${reason}.`,
      line,
      { cause },
    );
  }
}

function analyseAnew(source: string, form: CodeForm): Analysis {
  const prefix = form === 'expression' ? 'return (' : '';
  const text =
    form === 'expression'
      ? `${prefix}${source.trimEnd().replace(/;$/, '') || 'undefined'}\n);`
      : source;

  // A mustache is not JavaScript, so it is parsed as a name of the same length. If that name turns
  // up in the tree it was code; otherwise it sat in a string or a comment, and stays as written.
  const mustaches = new Map(
    findMustaches(source).map((found) => [found.start + prefix.length, found]),
  );
  let masked = text;
  for (const [start, { end }] of mustaches) {
    masked =
      masked.slice(0, start).padEnd(end + prefix.length, '$') + masked.slice(end + prefix.length);
  }

  const edits: { at: number; skip?: number; insert: string }[] = [];
  const references: Reference[] = [];
  const properties = new Map<string, Set<string> | undefined>();
  const uses: { name: string; start: number }[] = [];
  const scopes = new Map<string, AnyNode[]>();
  let [awaits, returns, mayMutate] = [false, false, false];
  // Inner nodes are visited first, so an opening goes before those already made at its place.
  const wrap = (node: AnyNode, open: string, close: string): void => {
    edits.unshift({ at: node.start, insert: open });
    edits.push({ at: node.end, insert: close });
  };

  fullAncestor(
    parseProgram(masked, source.split('\n').length),
    (node, _state, ancestors, role?: string) => {
      const [parent, grandparent] = [ancestors.at(-2), ancestors.at(-3)];
      switch (node.type) {
        case 'Identifier': {
          const mustache = mustaches.get(node.start);
          if (mustache) {
            const { path, side, name, keys } = mustache;
            const insert = `${READ}(${JSON.stringify({ path, side, name, keys })})`;
            edits.push({ at: node.start, skip: node.end - node.start, insert });
            references.push(mustache);
            break;
          }
          const scope = role === 'VariablePattern' ? scopeOfBinding(ancestors) : undefined;
          if (scope) scopes.set(node.name, [...(scopes.get(node.name) ?? []), scope]);
          else uses.push(node);
          const property = propertyRead(parent, node);
          const known = properties.has(node.name) ? properties.get(node.name) : new Set<string>();
          properties.set(node.name, property === undefined ? undefined : known?.add(property));
          break;
        }
        case 'CallExpression': {
          const [argument] = node.arguments;
          const path = constantText(argument);
          if (node.callee.type !== 'Identifier' || node.callee.name !== 'op' || path === undefined)
            break;
          const side = propertyRead(parent, node);
          const name = propertyRead(grandparent, parent);
          const hasPort = (side === 'out' || side === 'par') && name !== undefined;
          references.push({
            path,
            ...(hasPort && { side, name }),
            keys: [],
            start: node.start - prefix.length,
            end: (hasPort && grandparent ? grandparent : node).end - prefix.length,
            pathStart: argument.start + 1 - prefix.length,
            pathEnd: argument.end - 1 - prefix.length,
          });
          break;
        }
        case 'ForOfStatement':
        case 'ForInStatement':
        case 'ForStatement':
        case 'WhileStatement':
        case 'DoWhileStatement':
          awaits ||= node.type === 'ForOfStatement' && node.await && !ancestors.some(isFunction);
          wrap(node.body, `{${TICK}();`, '}');
          break;
        case 'FunctionDeclaration':
        case 'FunctionExpression':
        case 'ArrowFunctionExpression':
          if (node.body.type !== 'BlockStatement') wrap(node.body, `(${TICK}(),`, ')');
          else edits.unshift({ at: node.body.start + 1, insert: `${TICK}();` });
          break;
        case 'AssignmentExpression':
        case 'UpdateExpression':
        case 'UnaryExpression':
          mayMutate ||= node.type !== 'UnaryExpression' || node.operator === 'delete';
          break;
        case 'MemberExpression':
          mayMutate ||= MUTATORS.test(propertyRead(node, node.object) ?? '');
          break;
        case 'AwaitExpression':
          awaits ||= !ancestors.some(isFunction);
          break;
        case 'ReturnStatement':
          returns ||= !ancestors.some(isFunction);
          break;
      }
    },
  );

  let body = '';
  let copied = 0;
  for (const { at, skip = 0, insert } of edits.sort((a, b) => a.at - b.at)) {
    body += text.slice(copied, at) + insert;
    copied = at + skip;
  }
  body += text.slice(copied);
  references.sort((a, b) => a.start - b.start);
  const free = uses.filter(
    ({ name, start }) =>
      !scopes.get(name)?.some((scope) => scope.start <= start && start < scope.end),
  );
  return {
    freeNames: new Set(free.map(({ name }) => name)),
    body,
    references,
    names: new Set(properties.keys()),
    properties,
    awaits,
    returns,
    mayMutate,
  };
}
