// The trees of the nodes that are forms of drop-downs. What is typed in them enters as literals.
import type { Column } from '../column';
import { literalOf } from './bind';
import type { DatePart, Recoding, TextChange } from './choices';
import { asText } from './functions';
import { SPACES } from './texts';
import type { Formula } from './tree';
import { call, cast, choice, columnOf, fitted, integer, NULL, text } from './typing';
import { isExact, KIND_NAMES } from './values';

const orMissing = (value: Formula): Formula => call('nullif', value, text(''));

export function textChanged(
  column: Column,
  { op, find, replacement, part, isPattern }: TextChange,
): Formula {
  const source = columnOf(column);
  if (source.type.kind === 'other')
    throw new Error(`"${column.name}" holds ${column.kind} values, not text.`);
  const value = asText(source);
  switch (op) {
    case 'trim':
      return call('trim', value, text(`\t\r\n${SPACES}`));
    case 'lower case':
      return call('lower', value);
    case 'upper case':
      return call('upper', value);
    case 'title case':
      return call('initcap', value);
    case 'replace':
      return isPattern
        ? call('regexp_replace', value, text(find), text(replacement), text('g'))
        : call('replace', value, text(find), text(replacement));
    case 'split':
      return orMissing(call('split_part', value, text(find), integer(part)));
    case 'extract': {
      const extract = (group: number) => call('regexp_extract', value, text(find), integer(group));
      const whole = extract(0);
      try {
        return orMissing(extract(1));
      } catch {
        // The pattern has no group.
        return orMissing(whole);
      }
    }
  }
}

const isBlank = (value: unknown): boolean => value === '' || value == null;

export function recoded(column: Column, { values, rest, other }: Recoding): Formula {
  const source = columnOf(column);
  const { type } = source;
  const tests = values.map(({ from }) => {
    if (isBlank(from)) {
      const isMissing = call('is null', source);
      return type.kind === 'text' ? call('or', isMissing, call('=', source, text(''))) : isMissing;
    }
    try {
      // As a double, 1.5 does not match the integer 2.
      const wanted = type.kind === 'text' ? text(String(from)) : literalOf(from);
      const isFraction = isExact(type) && typeof from === 'string' && /[.e]/i.test(from);
      return call('=', source, isFraction ? cast(wanted, { kind: 'number' }) : wanted);
    } catch (cause) {
      throw new Error(
        `"${column.name}" holds ${KIND_NAMES[type.kind]}, so it cannot be ${JSON.stringify(from)}.`,
        { cause },
      );
    }
  });
  const given = (value: unknown): Formula => (isBlank(value) ? NULL : literalOf(value));
  const results = [
    ...values.map(({ to }) => given(to)),
    rest === 'keep' ? source : rest === 'other' ? given(other) : NULL,
  ];
  const hasWords = results.some((result) => result.type.kind === 'text');
  const made = (parts: Formula[]): Formula => {
    const recoding = tests.map((when, at) => ({ when, then: parts[at] }));
    const last = parts[tests.length];
    // "Other" stands for values, and a gap stays a gap.
    const gap =
      rest === 'other' ? [{ when: call('is null', source), then: fitted(NULL, last.type) }] : [];
    return recoding.length + gap.length === 0 ? last : choice([...recoding, ...gap], last);
  };
  const isDated = rest === 'keep' && /date|time/.test(type.kind);
  try {
    if (!hasWords || isDated) return made(results);
  } catch {
    // The values share no type but text.
  }
  return made(results.map(asText));
}

const PARTS = {
  'day of year': 'dayofyear',
  'month name': 'monthname',
  weekday: 'isodow',
  'weekday name': 'dayname',
  'year of week': 'isoyear',
} as const;

export function datePart(column: Column, part: DatePart): Formula {
  const source = columnOf(column);
  const { kind } = source.type;
  if (!['date', 'timestamp', 'time', 'null'].includes(kind))
    throw new Error(
      `"${column.name}" holds ${column.kind} values, not dates. Convert it with a Columns node.`,
    );
  if (kind === 'time' && !/hour|minute|second/.test(part))
    throw new Error(`"${column.name}" holds times of day, which have no ${part}.`);
  if (part === 'date') return fitted(source, { kind: 'date' });
  return call(part in PARTS ? PARTS[part as keyof typeof PARTS] : (part as 'year'), source);
}
