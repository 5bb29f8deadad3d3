// The typed tree spells out conversions that a person would leave to the language.
import type { Formula } from '../table/formula/tree';
import { DATE, isCall, isLiteral, literal } from './formulas';

const unconverted = (formula: Formula): Formula =>
  formula.node === 'cast' && formula.implicit ? formula.value : formula;

export function tidied(formula: Formula): Formula {
  if (formula.node === 'cast') return { ...formula, value: tidied(formula.value) };
  if (formula.node === 'case') {
    const branches = formula.branches.map(({ when, then }) => ({
      when: tidied(when),
      then: tidied(then),
    }));
    return { ...formula, branches, otherwise: tidied(formula.otherwise) };
  }
  if (formula.node !== 'call') return formula;
  const args = formula.args.map(tidied);
  const compares = isCall(formula, '=', '<>', '<', '<=', '>', '>=', 'in');
  const isDay = (one: Formula): boolean =>
    isLiteral(one)
      ? /^[-\d]+ 00:00:00$/.test(one.value ?? '')
      : unconverted(one).type.kind === 'date';
  if (compares && args[0].type.kind === 'timestamp' && !args[0].type.zone && args.every(isDay)) {
    const days = args.map((one) =>
      isLiteral(one) ? literal(one.value?.slice(0, -9) ?? null, DATE) : unconverted(one),
    );
    return { ...formula, args: days };
  }
  // Beside a float, 2 will do for 2.0.
  const hasFloat = args.some((one) => !isLiteral(one) && unconverted(one).type.kind === 'number');
  const isAlike =
    compares || isCall(formula, '/', 'pow') || (hasFloat && isCall(formula, '+', '-', '*', '%'));
  const short = (one: Formula): Formula =>
    isAlike && isLiteral(one) && one.type.kind === 'number'
      ? { ...one, value: one.value?.replace(/(?<!^-0)\.0$/, '') ?? null }
      : one;
  return { ...formula, args: args.map(short) };
}
