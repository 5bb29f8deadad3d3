export type DecimalMark = '.' | ',';

export interface ParsedNumber {
  /** The number as JavaScript spells it. */
  digits: string;
  /** A currency or percent sign that stood with it. */
  unit?: string;
}

const PLAIN = { '.': /^-?\d+(\.\d+)?$/, ',': /^-?\d+$/ };
const UNIT = /^([-+(]?)\s*(\p{Sc})\s*|\s*([\p{Sc}%])(\)?)$/u;

const spelling = (mark: string, group: string) =>
  new RegExp(
    String.raw`^([-+]?)(?=${mark}?\d)(\d*|[1-9]\d{0,2}([${group}\s'’])(?:(?:\d{3}\3)*|(?:\d\d\3)+)\d{3})(?:${mark}(\d+))?([eE][-+]?\d+)?$`,
  );
const SPELLINGS = { '.': spelling('\\.', ','), ',': spelling(',', '.') };

/** Reads a number with any usual grouping, sign or unit. Undefined for anything else. */
export function parseNumber(text: string, mark: DecimalMark): ParsedNumber | undefined {
  if (PLAIN[mark].test(text)) return { digits: text };
  if (text.length > 400) return undefined;
  if (/^[-+]?(inf|infinity|∞)$/i.test(text)) {
    return { digits: text[0] === '-' ? '-Infinity' : 'Infinity' };
  }
  let unit: string | undefined;
  const signed = text
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/, '-')
    .replace(UNIT, (_, sign = '', before, after, bracket = '') => {
      unit = before ?? after;
      return sign + bracket;
    })
    // Accountants write a negative number in brackets, or with its sign last.
    .replace(/^\((.*)\)$|^(.*\d)-$/, '-$1$2');
  const [, sign, whole, , fraction, exponent = ''] = SPELLINGS[mark].exec(signed) ?? [];
  if (sign === undefined) return undefined;
  const digits = `${sign === '-' ? '-' : ''}${whole.replace(/\D/g, '') || 0}${fraction ? `.${fraction}` : ''}`;
  const power = unit === '%' ? `e${Number(exponent.slice(1)) - 2}` : exponent;
  return { digits: digits + power, unit };
}

export const isWhole = ({ digits }: ParsedNumber): boolean => /^-?\d+$/.test(digits);

export function parseBoolean(text: string): boolean | undefined {
  return /^true$/i.test(text) ? true : /^false$/i.test(text) ? false : undefined;
}

const MISSING =
  /^(n\/?a|n\.[ad]\.?|nan|nat|null|none|#n\/a|<na>|\((na|x)\)|\\n|[-–—]{1,3}|[.*]{1,5}|[…?]|:( ?[a-z]{1,2})?)?$/i;

/** Whether text in a column of numbers or dates stands for no value. In text, "NA" is Namibia. */
export const meansMissing = (text: string): boolean =>
  (text.length < 6 && MISSING.test(text)) || isSpreadsheetError(text);

export const isSpreadsheetError = (text: string): boolean =>
  text[0] === '#' && /^#(DIV\/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)$/.test(text);
