import {
  expressionOf,
  relativePath,
  resolvePath,
  type Json,
  type NodeRecord,
} from '../../document';
import { findReferences } from '../code';
import type { Fields } from '../field';
import type { CodeLanguage } from '../fields';
import type { Registry } from '../registry';

type Move = (path: string) => string;

function rewriteText(text: string, language: CodeLanguage, owner: string, move: Move): string {
  return findReferences(text, language).reduceRight((rewritten, { path, pathStart, pathEnd }) => {
    const target = move(resolvePath(path, owner));
    if (path === '' || resolvePath(path, move(owner)) === target) return rewritten;
    const relative = relativePath(target, move(owner));
    const written = path.startsWith('/')
      ? target
      : path.startsWith('./') && !relative.startsWith('..')
        ? `./${relative}`
        : relative;
    return rewritten.slice(0, pathStart) + written + rewritten.slice(pathEnd);
  }, text);
}

/** Gives, for a node, the inputs whose references must change to follow a move. Each keeps its style. */
export function referenceRewriter(
  registry: Registry,
): (node: NodeRecord, move: Move) => Record<string, Json> {
  const fieldsByType = new Map<string, Fields>();
  return ({ id, type, inputs }, move) => {
    const operator = registry.get(type);
    if (!fieldsByType.has(type)) fieldsByType.set(type, operator ? new operator().inputs : {});
    const changes = Object.entries(inputs).flatMap(([name, saved]): [string, Json][] => {
      const field = fieldsByType.get(type)?.[name];
      const expression = expressionOf(saved);
      let isChanged = false;
      const rewrite = (text: string, language: CodeLanguage): string => {
        const rewritten = rewriteText(text, language, id, move);
        isChanged ||= rewritten !== text;
        return rewritten;
      };
      const value =
        expression === undefined
          ? field?.withCode?.(saved, rewrite)
          : { $expr: rewrite(expression, 'expression') };
      return isChanged ? [[name, value as Json]] : [];
    });
    return Object.fromEntries(changes);
  };
}
