/** A piece of code, and how tightly it binds. */
export interface Expression {
  readonly text: string;
  readonly rank: number;
}

/** A name, a literal or a call: it never needs brackets. */
export const ATOM = 10;

export const atom = (text: string): Expression => ({ text, rank: ATOM });

/** Its text, in brackets if it binds less tightly than `rank`. */
export const within = ({ text, rank: own }: Expression, rank: number): string =>
  own < rank ? `(${text})` : text;

/** `ranks` are a language's operators, from the loosest. Those in one entry bind alike. */
export function operatorsOf(ranks: readonly string[]) {
  const rankOf = (operator: string): number =>
    ranks.findIndex((entry) => entry.split(', ').includes(operator));
  return {
    rankOf,
    infix(operator: string, ...operands: Expression[]): Expression {
      if (operands.length === 1) return operands[0];
      const rank = rankOf(operator);
      // Comparisons do not chain, and powers chain from the right.
      const first = /[<=>]|\*\*|^[A-Z ]*(IS|IN|LIKE)/.test(operator) ? rank + 1 : rank;
      const texts = operands.map((one, at) => within(one, at === 0 ? first : rank + 1));
      return { text: texts.join(` ${operator} `), rank };
    },
    prefix(operator: string, operand: Expression): Expression {
      const rank = rankOf(`${operator.trim()}x`);
      return { text: operator + within(operand, rank + 1), rank };
    },
    number: (text: string): Expression => ({ text, rank: text[0] === '-' ? rankOf('-x') : ATOM }),
  };
}
