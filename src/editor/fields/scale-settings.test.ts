import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { COLOR_SCALES, numberColors, spreadOf } from '../../scales';
import { Table } from '../../table';
import { changed, kindsFor, readBreaks, readDomain, readRange } from './scale-settings';
import { readValue, settingsFor, showValue } from './scale-settings';

const table = Table.fromRows(
  Array.from({ length: 200 }, (_, row) => ({
    pop: 1 + row ** 2,
    kind: `k${row % 3}`,
    at: new Date(row * 1e9),
  })),
);
const colorBy = (name: string) => ({ isColor: true, column: table.column(name) });

test.each([undefined, ...COLOR_SCALES.filter((scale) => scale !== 'categorical')])(
  'on the scale %s, a setting is offered exactly if it changes the colours',
  (scale) => {
    const subject = colorBy('pop');
    const base = changed({ column: 'pop' }, { scale }, subject);
    const legendOf = (options) => numberColors('pop', spreadOf(subject.column), options).legend;
    const others = { scheme: 'reds', reverse: true, domain: [5, 900], classes: 3, breaks: [7, 70] };
    const effective = Object.entries(others)
      .filter(
        ([key, value]) =>
          JSON.stringify(legendOf({ ...base, [key]: value })) !== JSON.stringify(legendOf(base)),
      )
      .map(([key]) => key);
    expect(settingsFor(base, subject)).toEqual(['scale', ...effective]);
  },
);

test('text has no scale of amounts', () => {
  expect(kindsFor(colorBy('kind'))).toEqual(['categorical', 'raw']);
  expect(settingsFor({ column: 'kind' }, colorBy('kind'))).toEqual(['scale', 'scheme', 'reverse']);
});

test('a change drops what no longer applies, and what is automatic', () => {
  const subject = colorBy('pop');
  const classed = { column: 'pop', scale: 'quantile', classes: 4, reverse: true } as const;
  expect(changed(classed, { scale: 'log', reverse: false }, subject)).toEqual({
    column: 'pop',
    scale: 'log',
  });
  const own = changed({ column: 'pop' }, { scale: 'threshold' }, subject);
  expect(changed(own, { breaks: undefined }, subject)).toEqual({ column: 'pop' });
  expect(changed(own, { scale: undefined }, subject)).toEqual({ column: 'pop' });
  expect(changed({ column: 'pop', range: [1, 9] }, { scale: 'raw' }, { isColor: false })).toEqual({
    column: 'pop',
    scale: 'raw',
  });
});

test('what is shown reads back the same', () => {
  const times = fc.oneof(
    fc.integer({ min: -4e12, max: 4e12 }),
    fc.nat(1e5).map((hours) => hours * 3.6e6),
  );
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), times, (number, time) => {
      const at = table.column('at');
      return readValue(showValue(number)) === number && readValue(showValue(time, at), at) === time;
    }),
    { seed: 1 },
  );
});

test('what will not do is refused with the reason', () => {
  expect(readBreaks(' -1, 2.5;1e3 ')).toEqual([-1, 2.5, 1000]);
  expect(() => readBreaks('1,000')).toThrow('no commas');
  expect(() => readBreaks('10, 5')).toThrow('above the one before');
  expect(() => readBreaks('1 2 3 4 5 6 7 8 9 10 11 12')).toThrow('at most 11');
  expect(() => readDomain(['3', '3.0'])).toThrow('the same');
  expect(() => readDomain(['May', '2020'], table.column('at'))).toThrow('"May" is not a date');
  expect(() => readRange(['-1', '4'])).toThrow('negative');
});
