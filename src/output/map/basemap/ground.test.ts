import { afterEach, beforeAll, expect, jest, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import type { Bounds } from '../../../operators/layers';
import { Warp } from '../../../operators/map/warp';
import { groundCredit, INKS, loadGround, placeNames, type Ground } from './ground';
import { filesToCarry } from './sheets';

const FOLDER = 'build/basemap/';
const fetched = jest.spyOn(globalThis, 'fetch');
const serve = async (path) => new Response(readFileSync(path));

beforeAll(() => {
  mkdirSync(FOLDER, { recursive: true });
  const build = `import('./scripts/basemap/index.js').then((m) => m.buildBasemap('${FOLDER}'))`;
  execFileSync(process.execPath, ['-e', build]);
  Object.assign(globalThis, { __webpack_public_path__: FOLDER });
  fetched.mockImplementation(serve);
});
afterEach(() => void fetched.mockClear().mockImplementation(serve));

/** As a map of 800 pixels would ask. */
async function around(x: number, y: number, zoom: number, warp?: Warp): Promise<Ground> {
  const half = 280 / 2 ** zoom;
  const bounds: Bounds = [x - half, y - half / 2, x + half, y + half / 2];
  return (await loadGround({ zoom, bounds, warp })) as Ground;
}

/** What the last triangle over a point is. */
function inkAt({ fills: { vertices, indices } }: Ground, x: number, y: number): string {
  for (let at = indices.length - 3; at >= 0; at -= 3) {
    const corners = [0, 1, 2].map((corner) => vertices.subarray(indices[at + corner] * 3));
    const sides = corners.map((from, corner) => {
      const to = corners[(corner + 1) % 3];
      return Math.sign((to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]));
    });
    if (Math.abs(sides[0] + sides[1] + sides[2]) === 3) return INKS[corners[0][2]];
  }
  return 'sea';
}

test.each([
  ['Kansas', -98.1, 38.6, 'land'],
  ['Lake Superior', -87.4, 47.7, 'lakes'],
  ['the Caspian', 51.1, 41.2, 'lakes'],
  ['the Gulf of Guinea', 2.1, 1.2, 'sea'],
  ['Chukotka, past the antimeridian', -178.1, 67.2, 'land'],
  ['Antarctica', 20.1, -80.2, 'land'],
])('%s is what it should be at each level, also projected', async (_name, x, y, ink) => {
  const warp = new Warp('equal-area', [Math.round(x) + 9, Math.round(y) + 7]);
  for (const zoom of [1, 4, 9]) {
    expect(inkAt(await around(x, y, zoom), x, y)).toBe(ink);
    expect(inkAt(await around(x, y, zoom, warp), ...warp.point(x, y))).toBe(ink);
  }
});

test.each([
  ['Hollywood', -118.3, 34.05],
  ['Islington', -0.1, 51.5],
  ['Ikeja', 3.4, 6.5],
  ['Sakai', 135.5, 34.7],
])('a city map names %s, with credit', async (name, x, y) => {
  const ground = await around(x, y, 10);
  const near = placeNames(ground).filter(
    ({ position, minZoom }) => minZoom <= 10 && Math.hypot(position[0] - x, position[1] - y) < 0.25,
  );
  expect(near.map(({ text }) => text)).toContain(name);
  expect(near.length).toBeGreaterThanOrEqual(10);
  expect(groundCredit(ground, 10)).toMatch('GeoNames');
});

test('only the sheets in view are loaded, once, and a page carries those', async () => {
  const before = filesToCarry(false);
  const ground = await around(180, -17, 8);
  expect(await around(-179.9, -17.1, 9)).toBe(ground);
  expect(await around(179, -17, 12)).toBe(ground);
  const files = ['basemap-2-23-4.json', 'basemap-2-0-4.json'];
  expect(fetched.mock.calls.flat()).toEqual(files.map((name) => FOLDER + name));
  expect(filesToCarry(false).filter((name) => !before.includes(name))).toEqual(files);
});

test('a level that is missing gives way to a coarser one, and is tried again', async () => {
  fetched.mockRejectedValueOnce(new Error('gone'));
  const towns = async () => placeNames(await around(147, -42, 10)).map(({ text }) => text);
  expect(await towns()).not.toContain('Ulverstone');
  expect(await towns()).toContain('Ulverstone');
  fetched.mockRejectedValue(new Error('gone'));
  expect(await around(0, 0, 1, new Warp('equal-earth', [77, 0]))).toBeUndefined();
});

test('Albers USA has only the United States', async () => {
  const warp = new Warp('albers-usa');
  const ground = await around(-96, 38, 3, warp);
  const names = placeNames(ground).map(({ text }) => text);
  expect(names).toEqual(expect.arrayContaining(['Texas', 'Honolulu']));
  expect(names).not.toContain('Tijuana');
  expect(inkAt(ground, ...warp.point(-150, 65))).toBe('land');
  expect(inkAt(ground, ...warp.point(-100, 25))).toBe('sea');
});
