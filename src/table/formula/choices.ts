// What the Text, Recode and Date Parts nodes offer. It is apart from `forms.ts`, which loads late.

export const TEXT_OPS = [
  'trim',
  'lower case',
  'upper case',
  'title case',
  'replace',
  'split',
  'extract',
] as const;

export interface TextChange {
  readonly op: (typeof TEXT_OPS)[number];
  /** The text to replace, the separator, or the pattern. */
  readonly find: string;
  readonly replacement: string;
  readonly part: number;
  readonly isPattern: boolean;
}

export const RESTS = ['keep', 'missing', 'other'] as const;

export interface Recoding {
  readonly values: readonly { from: unknown; to: unknown }[];
  readonly rest: (typeof RESTS)[number];
  readonly other: unknown;
}

export const DATE_PARTS = [
  'year',
  'quarter',
  'month',
  'month name',
  'week',
  'year of week',
  'day',
  'day of year',
  'weekday',
  'weekday name',
  'date',
  'hour',
  'minute',
  'second',
] as const;

export type DatePart = (typeof DATE_PARTS)[number];
