// The graph reads numbers and dates in any usual spelling, and the libraries read only one at a
// time. So the spelling is found from the values, and is tried on every one of them.
import type { Column, Table } from '../table';
import type { Formula, ValueType } from '../table/formula/tree';
import type { Work } from '../table/pace';
import { castColumn, type CastType } from '../table/relational/cast';
import { textReader } from '../table/text/format';
import type { Spelling } from '../table/text/infer';
import { anyRow, type Facts } from './facts';
import { BOOLEAN, call, columnOf, literal, NUMBER, test, TEXT, typeOf } from './formulas';
import { noForm } from './no-form';

const cast = (value: Formula, type: ValueType, orNull = false): Formula => ({
  node: 'cast',
  value,
  type,
  orNull,
});

/** One way to read texts. */
export interface Reading {
  /** The libraries read it from a file with no help. */
  readonly isPlain?: boolean;
  /** What the code makes of a text, as the graph would write that value. Null where it fails. */
  read(text: string): string | null;
  formula(text: Formula, type: ValueType, orNull: boolean): Formula;
}

const DOUBT = 'the libraries differ';

function numberReading(marks: string, isComma: boolean, isWhole: boolean, per = 1): Reading {
  const pattern = new RegExp(marks || '(?!)', 'g');
  return {
    isPlain: marks === '' && !isComma,
    read(text) {
      const digits = text.replace(pattern, '').replace(isComma ? ',' : '.', '.');
      if (isWhole && /^-?\d+$/.test(digits)) return String(BigInt(digits));
      if (!isWhole && /^-?(\d+(\.\d+)?(e[-+]?\d+)?|\.\d+|inf)$/i.test(digits))
        return String(
          Number((Number(digits.replace(/inf/i, 'Infinity')) / per).toPrecision(per > 1 ? 15 : 17)),
        );
      return /^\s*[-+]?([\d_.]*\d[\d_.]*(e[-+]?\d*)?|0[xb]\w+|inf\w*)\s*$/i.test(digits)
        ? DOUBT
        : null;
    },
    formula(text, type, orNull) {
      const replaced = [marks, '', 'g'].map((one) => literal(one));
      let digits = marks ? call('regexp_replace', TEXT, text, ...replaced) : text;
      if (isComma) digits = call('replace', TEXT, digits, literal(','), literal('.'));
      const number = cast(digits, type, orNull);
      return per > 1 ? call('/', type, number, literal(per)) : number;
    },
  };
}

const numberReadings = (isWhole: boolean): Reading[] => [
  numberReading('', false, isWhole),
  numberReading(',', false, isWhole),
  numberReading('', true, isWhole),
  numberReading('[^0-9.-]', false, isWhole),
  numberReading('[^0-9,-]', true, isWhole),
  numberReading('[^0-9.-]', false, isWhole, 100),
];

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const PARTS: Record<string, string> = {
  Y: '\\d{4}',
  b: MONTHS.join('|'),
  z: 'Z|[-+]\\d\\d:\\d\\d',
  f: '\\d{1,6}',
};

function timeReading(format: string, isDate: boolean): Reading {
  const pattern = new RegExp(
    `^${format.replaceAll('.', '\\.').replace(/%(\w)/g, (_, part) => `(?<${part}>${PARTS[part] ?? '\\d\\d?'})`)}$`,
  );
  return {
    read(text) {
      const parts = pattern.exec(text)?.groups;
      if (!parts) return /^\s|\s$/.test(text) && pattern.test(text.trim()) ? DOUBT : null;
      const { Y, m, b, d, H = 0, M = 0, S = 0, f = 0, z = 'Z' } = parts;
      const month = b ? MONTHS.indexOf(b) : +m - 1;
      const clock = new Date(Date.UTC(+Y, month, +d, +H, +M, +S));
      if (clock.getUTCMonth() !== month || clock.getUTCDate() !== +d) return null;
      if (isDate) return parts.z ? DOUBT : String(Date.UTC(+Y, month, +d));
      return String(Date.parse(clock.toISOString().replace('Z', z)) + Math.floor(+`0.${f}` * 1000));
    },
    formula(text, type, orNull) {
      const name = orNull ? 'try_strptime' : 'strptime';
      const time = call(name, isDate ? { kind: 'timestamp' } : type, text, literal(format));
      return isDate ? cast(time, type) : time;
    },
  };
}

const DAYS =
  '%Y-%m-%d|%Y/%m/%d|%m/%d/%Y|%d/%m/%Y|%d.%m.%Y|%d-%m-%Y|%b %d %Y|%b %d, %Y|%d %b %Y|%d-%b-%Y';
const CLOCKS = ['%H:%M:%S', '%H:%M', '%H:%M:%S.%f', '%H:%M:%S%z', '%H:%M:%S.%f%z'];
const FORMATS = DAYS.split('|').flatMap((day) => [
  day,
  ...CLOCKS.flatMap((clock) => [
    `${day} ${clock}`,
    ...(day === '%Y-%m-%d' ? [`${day}T${clock}`] : []),
  ]),
]);

function truthReading(...words: [string[], string[]]): Reading {
  return {
    read: (text) =>
      ['true', 'false'][words.findIndex((some) => some.includes(text.toLowerCase()))] ?? null,
    formula: (text) => ({
      node: 'case',
      type: BOOLEAN,
      branches: words.map((some, at) => ({
        when: test('in', call('lower', TEXT, text), ...some.map((word) => literal(word))),
        then: literal(at === 0),
      })),
      otherwise: literal(null, BOOLEAN),
    }),
  };
}

export function readingsOf({ kind }: Column): Reading[] {
  if (kind === 'number' || kind === 'integer') return numberReadings(kind === 'integer');
  if (kind === 'date' || kind === 'timestamp')
    return FORMATS.map((format) => timeReading(format, kind === 'date'));
  if (kind !== 'boolean') return [];
  return [
    { ...truthReading(['true'], ['false']), isPlain: true },
    truthReading(['yes'], ['no']),
    truthReading(['true', 'yes', 'y', '1'], ['false', 'no', 'n', '0']),
  ];
}

/** A column's values as a `Reading` gives them. */
export function writtenBy(values: Column): (row: number) => string | null {
  const written = textReader(values);
  if (values.kind !== 'date' && values.kind !== 'timestamp') return written;
  const times = values.numbers();
  return (row) => (Number.isNaN(times[row]) ? null : String(times[row]));
}

/** A formula that makes `values` of `texts`, if there is one. */
function* readerOf(texts: Column, values: Column): Work<Formula | undefined> {
  const [textAt, valueAt] = [textReader(texts), writtenBy(values)];
  const some = (test: (text: string, value: string | null) => boolean): Work<boolean> =>
    anyRow(
      texts.length,
      (row) => textAt(row) !== null && test(textAt(row) as string, valueAt(row)),
    );
  const fails = yield* some((_, value) => value === null);
  for (const { read, formula } of readingsOf(values))
    if (!(yield* some((text, value) => read(text) !== value)))
      return formula(columnOf(texts), typeOf(values), fails);
  return undefined;
}

/** What a Columns node's conversion comes to. Undefined if it changes nothing. */
export function conversionOf(
  facts: Facts,
  name: string,
  to: Exclude<CastType, 'category'>,
  spelling?: Spelling,
): Formula | undefined {
  const column = facts.schema.column(name);
  if (column.kind === to) return undefined;
  const [value, from] = [columnOf(column), typeOf(column).kind];
  const refuse = (): never =>
    noForm(`no one rule turns the values of "${name}" into ${to} as the graph does`);
  if (from === to) return cast(value, value.type);
  if (from === 'text') {
    const find = function* (table: Table): Work<Formula | undefined> {
      const texts = table.column(name);
      const values = yield* castColumn(texts, to, { ...spelling, onInvalid: () => undefined });
      return yield* readerOf(texts, values);
    };
    return facts.read([name], ['cast', name, to, spelling], find, true) ?? refuse();
  }
  const isWhole = (): boolean =>
    !facts.some(name, 'fraction', (one) => !Number.isInteger(Number(one)));
  switch (`${from} ${to}`) {
    case 'integer text':
    case 'date text':
    case 'boolean text':
      return cast(value, TEXT);
    case 'integer number':
    case 'boolean number':
      return cast(value, NUMBER);
    case 'boolean integer':
    case 'timestamp date':
    case 'date timestamp':
      return cast(value, { kind: to });
    case 'number integer':
    case 'decimal integer': {
      if (isWhole()) return cast(value, { kind: to });
      const when = test('=', value, call('floor', value.type, value));
      const type = { kind: to };
      const branches = [{ when, then: value }];
      return cast(
        { node: 'case', type: value.type, branches, otherwise: literal(null, value.type) },
        type,
        true,
      );
    }
    case 'number text':
      // The graph writes 2, where the libraries write 2.0.
      return isWhole()
        ? cast(cast(value, { kind: 'integer' }), TEXT)
        : call('regexp_replace', TEXT, cast(value, TEXT), literal('\\.0$'), literal(''));
    case 'integer boolean':
    case 'number boolean':
      return {
        node: 'case',
        type: BOOLEAN,
        branches: [1, 0].map((n) => ({
          when: test('=', value, literal(n)),
          then: literal(n === 1),
        })),
        otherwise: literal(null, BOOLEAN),
      };
    default:
      return refuse();
  }
}
