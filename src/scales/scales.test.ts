import { describe, expect, test } from '@jest/globals';
import { randomLcg, randomLogNormal, randomNormal } from 'd3';
import fc from 'fast-check';
import {
  calendarRanks,
  categoriesOf,
  labelsFor,
  numberColors,
  paletteOf,
  profilesOf,
  readDegrees,
  sizesOf,
  spreadOfNumbers,
} from '.';
import { Column, Table } from '../table';

const SEEDED = { seed: 13, numRuns: 300 };

/** Numbers as tables have them: of any size, whole or not, skewed, tied, with zeros and outliers. */
const numbers = fc
  .record({
    seed: fc.integer({ min: 1, max: 1e6 }),
    count: fc.integer({ min: 1, max: 400 }),
    isSkewed: fc.boolean(),
    isWhole: fc.boolean(),
    power: fc.integer({ min: -6, max: 9 }),
    shift: fc.constantFrom(0, 0, 3, -3, 1000),
    zeros: fc.constantFrom(0, 0, 0.5, 0.9),
    outlier: fc.constantFrom(0, 0, 1e4, -1e4),
  })
  .map(({ seed, count, isSkewed, isWhole, power, shift, zeros, outlier }) => {
    const source = randomLcg(seed / 1e6);
    const draw = isSkewed ? randomLogNormal.source(source)(0, 2) : randomNormal.source(source)();
    return Array.from({ length: count }, (_, at) => {
      const value =
        (at === 0 && outlier ? outlier : source() < zeros ? 0 : draw() + shift) * 10 ** power;
      return isWhole ? Math.round(value) + 0 : value;
    });
  });
const classed = fc.constantFrom({}, { scale: 'quantile' }, { scale: 'quantize' }, { classes: 4 });
const colorsOf = (values, options = {}) => numberColors('v', spreadOfNumbers(values), options);
const parse = (label) =>
  Number(label.replace(/[,≤≥kMBT]/g, '')) * 1000 ** ('kMBT'.indexOf(label.at(-1)) + 1);

describe('colours for numbers', () => {
  test('no two classes are alike, and a greater value never has a lower one', () => {
    fc.assert(
      fc.property(numbers, classed, (values, options) => {
        const { legend, indexOf } = colorsOf(values, options);
        const places = values.toSorted((a, b) => a - b).map(indexOf);
        expect(places).toEqual(places.toSorted((a, b) => a - b));
        if (new Set(values).size > 1)
          expect(places.at(-1)).toBeGreaterThanOrEqual(
            places[0] + Number(options.scale !== 'quantize'),
          );
        for (const key of legend.kind === 'swatches' ? ['label', 'color'] : [])
          expect(new Set(legend.entries.map((entry) => entry[key])).size).toBe(
            legend.entries.length,
          );
      }),
      SEEDED,
    );
  });

  test("every value has the colour of the legend's class that holds it", () => {
    fc.assert(
      fc.property(numbers, classed, (values, options) => {
        const { legend, colorOf } = colorsOf(values, options);
        fc.pre(legend.kind === 'swatches');
        for (const value of values) {
          const { label } = legend.entries.find(({ color }) => color === colorOf(value));
          const [low, high = low] = label.split(' to ').map(parse);
          // Labels have three digits or more.
          const slack = Math.max(Math.abs(low), Math.abs(high)) * 0.006;
          expect([value >= low - slack, value <= high + slack]).toEqual([true, true]);
        }
      }),
      SEEDED,
    );
  });

  test("a ramp's ticks differ, and each has the colour of the value that it names", () => {
    fc.assert(
      fc.property(numbers, (values) => {
        const { legend, indexOf } = colorsOf(values);
        fc.pre(legend.kind === 'ramp');
        expect(new Set(legend.ticks.map(({ label }) => label)).size).toBe(legend.ticks.length);
        for (const { at, label } of legend.ticks)
          expect(Math.abs(indexOf(parse(label)) / 256 - at)).toBeLessThan(0.02);
      }),
      SEEDED,
    );
  });

  test('an outlier does not take the ramp, and the legend says that it ends early', () => {
    const { colorOf, legend } = colorsOf([10.5, 12, 13, 15, 16, 18, 19, 9999]);
    expect(new Set([10.5, 13, 16, 19].map(colorOf)).size).toBe(4);
    expect(legend.ticks.at(-1)).toEqual({ at: 1, label: '≥20' });
  });

  test('zeros have a class of their own, and the tail has steps that grow', () => {
    const values = [...Array(200).fill(0), 1, 1, 2, 3, 5, 8, 13, 40, 75, 120, 400, 900];
    const labels = colorsOf(values).legend.entries.map(({ label }) => label);
    expect(labels).toEqual([
      '0',
      '1 to 2',
      '3 to 9',
      '10 to 29',
      '30 to 99',
      '100 to 299',
      '300 to 900',
    ]);
  });

  test('breaks of your own may lie outside the values', () => {
    const { legend } = colorsOf([5.5, 12.5, 14], { breaks: [100, 0, 10] });
    expect(legend.entries.map(({ label }) => label)).toEqual([
      'under 0',
      '0 to 10',
      '10 to 100',
      '100 or more',
    ]);
  });

  test('times get calendar ticks, and years no separator', () => {
    const times = { ...spreadOfNumbers([Date.UTC(2019, 5), Date.UTC(2022, 5)]), unit: 'time' };
    expect(numberColors('t', times).legend.ticks.map(({ label }) => label)).toEqual([
      '2020',
      '2021',
      '2022',
    ]);
    expect([labelsFor([1990, 2000], 'year'), labelsFor([2500, 1.5e6])]).toEqual([
      ['1990', '2000'],
      ['2.5k', '1.5M'],
    ]);
  });
});

test("sizes keep within their range, areas follow magnitudes, and the legend's are the marks'", () => {
  fc.assert(
    fc.property(numbers, (values) => {
      const { sizeOf, legend } = sizesOf('v', 'radius', spreadOfNumbers(values), {
        scale: 'sqrt',
        range: [2, 24],
      });
      const most = Math.max(...values.map(Math.abs));
      fc.pre(most > 0 && most < 1e12);
      for (const value of values)
        expect(sizeOf(value) ** 2).toBeCloseTo(Math.max(4, (24 ** 2 * Math.abs(value)) / most));
      for (const { label, size } of legend.entries)
        expect(sizeOf(parse(label))).toBeCloseTo(size, 0);
    }),
    SEEDED,
  );
});

test('categories have different colours, and keep them whichever rows are shown', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(70), { minLength: 1, maxLength: 300 }),
      fc.nat(5),
      (codes, skip) => {
        const all = Column.fromValues(
          'kind',
          codes.map((code) => `k${code}`),
        );
        const shown = all.take(
          Uint32Array.from([...codes.keys()].filter((row) => codes[row] % 6 !== skip)),
        );
        const cells = [...new Set(all.values())];
        expect(new Set(cells.map(paletteOf(all))).size).toBe(cells.length);
        expect(cells.map(paletteOf(all, shown))).toEqual(cells.map(paletteOf(all)));
      },
    ),
    { ...SEEDED, numRuns: 60 },
  );
});

test.each([
  ['Jan Feb Mar Sept Dec'],
  ['MONDAY Tue Wed Sunday'],
  ['janvier février août décembre'],
  ['Mo Di Mi So'],
  ['Nov-2019 Dec-2019 Jan-2020'],
  ['2019Q4 2020Q1'],
  ['Spring Summer Fall Winter'],
])('%s are in calendar order', (names) => {
  const column = Column.fromValues('when', names.split(' ').reverse());
  expect(categoriesOf(column, 20).categories.map(({ label }) => label)).toEqual(names.split(' '));
});

test('names that only partly are months have no calendar order', () => {
  expect(calendarRanks(['April', 'June', 'Mary'])).toBeUndefined();
});

test('coordinates are read as people write them', () => {
  const texts = [
    '48.5',
    ' -2,25 ',
    '2.5 W',
    'S 33.5',
    `48°51'36"N`,
    '−0° 30′',
    '',
    'north',
    `1°75'`,
  ];
  expect(texts.map(readDegrees)).toEqual([48.5, -2.25, -2.5, -33.5, 48.86, -0.5, NaN, NaN, NaN]);
});

test('each column gets its role', () => {
  const rows = Array.from({ length: 48 }, (_, n) => ({
    pickup_lon: n / 2,
    pickup_lat: String(n / 3),
    wkt: `POINT (${n} 1)`,
    station_id: 100 + (n % 7),
    name: `stop ${n}`,
    kind: 'abc'[n % 3],
    month: ['Jan', 'Feb'][n % 2],
    passengers: n * n,
    speed: n / 7,
    year: 1990 + (n % 9),
  }));
  expect(
    profilesOf(Table.fromRows(rows))
      .map(({ role }) => role)
      .join(' '),
  ).toBe(
    'coordinate coordinate geometry identifier identifier category calendar count measure time',
  );
});
