import { expect, test } from '@jest/globals';
import { geoCentroid, geoArea, geoMercator } from 'd3-geo';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { feature } from 'topojson-client';
import type { Box, Label, LabelView } from './label';
import { placeLabels } from './place';
import { shapesOf } from './shapes';

const VIEW: LabelView = { project: (position) => position, zoom: 5, width: 800, height: 400 };
const measure = (text: string, font: string): number =>
  text.length * 0.52 * Number(/([\d.]+)px/.exec(font)?.[1]);
const place = (groups: Label[][], view: Partial<LabelView> = {}) =>
  placeLabels(groups, { ...VIEW, ...view }, (label) => shapesOf(label, measure));
const label = (text: string, x: number, y: number, more: Partial<Label> = {}): Label => ({
  text,
  position: [x, y],
  priority: 0,
  kind: 'data',
  ...more,
});
const touch = (a: Box, b: Box): boolean =>
  Math.min(a[2], b[2]) > Math.max(a[0], b[0]) && Math.min(a[3], b[3]) > Math.max(a[1], b[1]);
const textsOf = ({ placed }) => placed.map(({ label }) => label.text);

const anyLabel = fc.record({
  text: fc.stringMatching(/^[a-z]{1,12}( [a-z]{1,12}){0,3}$/),
  position: fc.tuple(fc.integer({ min: -30, max: 330 }), fc.integer({ min: -30, max: 230 })),
  priority: fc.nat(9),
  radius: fc.constantFrom(undefined, 0, 3, 25),
  kind: fc.constantFrom('data', 'data', 'data', 'city', 'country', 'water'),
});
const anyBox = fc.tuple(fc.nat(300), fc.nat(200)).map(([x, y]): Box => [x, y, x + 70, y + 40]);

test('no label touches another, the edge, its mark or a box to avoid, and all are accounted for', () => {
  const groups = fc.array(fc.array(anyLabel, { maxLength: 250, size: 'max' }), { maxLength: 3 });
  fc.assert(
    fc.property(groups, fc.array(anyBox, { maxLength: 2 }), (all, avoid) => {
      const { placed, hidden } = place(all, { width: 300, height: 200, avoid });
      placed.forEach(({ box, x, y, label: { radius } }, at) => {
        const others = [...avoid, ...placed.slice(0, at).map((one) => one.box)];
        expect(others.filter((other) => touch(other, box))).toEqual([]);
        expect(box[0] >= 0 && box[1] >= 0 && box[2] <= 300 && box[3] <= 200).toBe(true);
        const away = Math.hypot(
          Math.max(box[0] - x, x - box[2], 0),
          Math.max(box[1] - y, y - box[3], 0),
        );
        expect(away).toBeGreaterThanOrEqual(radius ?? 0);
        expect(away).toBeLessThan((radius ?? 0) + 18);
      });
      const due = all
        .flat()
        .filter(
          ({ kind, position: [x, y] }) =>
            kind === 'data' && x >= 0 && x <= 300 && y >= 0 && y <= 200,
        );
      expect(placed.filter((one) => one.label.kind === 'data').length + hidden).toBe(due.length);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('an earlier group wins, and then the greater priority', () => {
  const room = { width: 50, height: 18 };
  const [low, high] = [1, 2].map((priority) => label(`rank ${priority}`, 25, 9, { priority }));
  expect(textsOf(place([[low, high]], room))).toEqual(['rank 2']);
  expect(textsOf(place([[low], [high]], room))).toEqual(['rank 1']);
});

test('a label keeps off other marks while it can', () => {
  const { placed } = place([[label('a town', 100, 100, { radius: 4 })]], {
    marks: [[110, 95, 120, 105]],
  });
  expect(placed[0].box[2]).toBeLessThan(100);
});

test('place names keep to their zooms, and do not repeat a label', () => {
  const city = (text: string, x: number, more = {}) =>
    label(text, x, 200, { kind: 'city', ...more });
  const names = [
    city('Soon', 100, { minZoom: 6 }),
    city('Past', 250, { maxZoom: 4 }),
    city('Brent', 400),
    city('Now', 550),
  ];
  expect(textsOf(place([[label('Brent', 400, 100)], names]))).toEqual(['Brent', 'Now']);
});

test('a town under the data is named beside it', () => {
  const dots: Box = [88, 88, 112, 112];
  const { placed } = place([[label('Compton', 100, 100, { kind: 'city' })]], {
    marks: [dots],
    covered: [dots],
  });
  expect(placed.map(({ box }) => touch(box, dots))).toEqual([false]);
});

const crowd = (kind: Label['kind']): Label[] =>
  Array.from({ length: 100_000 }, (_, at) =>
    label(`n${at}`, (at * 97.31) % 800, (at * 61.77) % 400, { kind }),
  );

test('place names are sparse, and reach every quarter', () => {
  const { placed } = place([crowd('city')]);
  expect(placed.length).toBeLessThanOrEqual(25);
  expect(new Set(placed.map(({ x, y }) => `${x < 400} ${y < 200}`)).size).toBe(4);
});

test('of a crowd, few are measured and the rest are counted', () => {
  let measured = 0;
  const { placed, hidden } = placeLabels(
    [crowd('data')],
    VIEW,
    (one) => (measured++, shapesOf(one, measure)),
  );
  expect(measured).toBeLessThan(3000);
  expect(placed.length).toBeGreaterThan(200);
  expect(placed.length + hidden).toBe(100_000);
});

test("nearly all of London's 33 boroughs are named", () => {
  const atlas = JSON.parse(
    readFileSync('node_modules/vega-datasets/data/londonBoroughs.json', 'utf8'),
  );
  const boroughs = feature(atlas, atlas.objects.boroughs);
  const project = geoMercator().fitExtent(
    [
      [20, 20],
      [780, 380],
    ],
    boroughs,
  );
  const labels = boroughs.features.map((one) =>
    label(one.id, ...geoCentroid(one), { priority: geoArea(one) }),
  );
  expect(place([labels], { project }).placed.length).toBeGreaterThanOrEqual(31);
});

test('long text is wrapped evenly, and cut between whole characters', () => {
  const linesOf = (text: string) => shapesOf(label(text, 0, 0), measure)[0]?.lines;
  expect(linesOf('Richmond upon\nThames')).toEqual(['Richmond', 'upon Thames']);
  expect(linesOf('👩‍🚀'.repeat(100))).toEqual([`${'👩‍🚀'.repeat(59)}…`]);
  expect(linesOf('  ')).toBeUndefined();
});
