import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { SEED } from '../document/testing/arbitraries';
import { Column } from '../table';
import { rulerOf } from './axes';
import { binsOf } from './bins';
import { shortLabels } from './formats';
import { timeEdges } from './times';

const ROOM = { length: 700, spacing: 75, sizeOf: (label) => label.split('\n')[0].length * 6 + 10 };
const labelsOf = (span, room = ROOM) => rulerOf(span, room).ticks.map(({ label }) => label);
const amount = fc
  .tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -12, max: 15 }))
  .map(([digits, power]) => Number(`${digits}e${power}`));

test('ticks are whole for whole numbers, and powers of ten on a log scale', () => {
  const upright = { length: 210, spacing: 38, sizeOf: () => 13 };
  expect(labelsOf({ domain: [2019, 2022], unit: 'year' })).toEqual([
    '2019',
    '2020',
    '2021',
    '2022',
  ]);
  const bars = { domain: [1, 50_000], transform: 'log', fromZero: true };
  expect(labelsOf(bars, upright)).toEqual(['1', '10', '100', '1k', '10k']);
  expect(labelsOf({ domain: [-100, 1000], transform: 'log', least: 1 }, upright)).toEqual([
    '-100',
    '-10',
    '-1',
    '0',
    '1',
    '10',
    '100',
    '1,000',
  ]);
});

test("ticks of times follow their zone's clocks", () => {
  const domain = ['2024-03-01T00:00+09:00', '2024-03-01T23:00+09:00'].map(Date.parse);
  const { ticks } = rulerOf({ domain, unit: 'time', zone: 'Asia/Tokyo' }, ROOM);
  expect(ticks[0]).toEqual({ value: domain[0], label: '00:00\nMar 1, 2024' });
  expect(ticks).toContainEqual({ value: Date.parse('2024-03-01T12:00+09:00'), label: '12:00' });
});

test('an axis covers its values, and has ticks within it that all read differently', () => {
  const transform = fc.constantFrom('linear', 'log', 'sqrt');
  fc.assert(
    fc.property(amount, amount, transform, fc.boolean(), (a, b, transform, fromZero) => {
      const [low, high] = [Math.min(a, b), Math.max(a, b)];
      const { domain, ticks } = rulerOf(
        { domain: [low, high], transform, fromZero, isRounded: fromZero },
        ROOM,
      );
      expect(domain[0] <= low && high <= domain[1] && domain[0] < domain[1]).toBe(true);
      expect(ticks.length).toBeGreaterThan(0);
      expect(ticks.every(({ value }) => value >= domain[0] && value <= domain[1])).toBe(true);
      expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
    }),
    SEED,
  );
});

test('each day starts where Intl first gives its date, in any zone', () => {
  const zones = fc.constantFrom(
    'America/Sao_Paulo',
    'Europe/London',
    'Asia/Kathmandu',
    'Australia/Lord_Howe',
  );
  fc.assert(
    fc.property(zones, fc.integer({ min: 1e12, max: 1.7e12 }), (timeZone, start) => {
      const { format } = new Intl.DateTimeFormat('en-CA', { timeZone });
      const edges = timeEdges(start, start + 1e10, { unit: 'day', every: 1 }, timeZone);
      expect(format(edges[0])).toBe(format(start));
      for (const [at, edge] of edges.slice(1).entries()) {
        expect(format(edge - 1)).toBe(format(edges[at]));
        expect(format(edge)).not.toBe(format(edge - 1));
      }
    }),
    { ...SEED, numRuns: 40 },
  );
});

test('each value is in the bin whose edges hold it, or in the tail on its side', () => {
  fc.assert(
    fc.property(fc.array(amount, { minLength: 1 }), fc.boolean(), (values, isLog) => {
      const column = Column.fromValues('v', [...values, 0.5]);
      const { edges, size, tails, code } = binsOf(column, 20, {
        isLog,
        window: [0.01, 500],
        gathers: true,
      });
      const codes = code(column);
      values.forEach((value, row) => {
        const bin = codes[row];
        expect(value >= edges[bin] || (bin === 0 && tails[0])).toBe(true);
        expect(
          value < edges[bin + 1] || (bin === size - 1 && (tails[1] || value === edges[size])),
        ).toBe(true);
      });
    }),
    SEED,
  );
});

test('labels that are cut keep what tells them apart', () => {
  const fits = (text) => text.length <= 20;
  const regions = ['North', 'South'].map(
    (name) => `Department of Health - ${name} - all sites together`,
  );
  expect(shortLabels(regions, fits)).toEqual([
    expect.stringContaining('North'),
    expect.stringContaining('South'),
  ]);
  const label = fc
    .array(fc.constantFrom('alpha', 'beta', 'gamma'), { maxLength: 9 })
    .map((words) => words.join(' '));
  fc.assert(
    fc.property(fc.uniqueArray(label), (labels) => {
      expect(new Set(shortLabels(labels, fits)).size).toBe(labels.length);
    }),
    SEED,
  );
});
