import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { roundedPath, routeBack } from './route';

const place = fc.record({
  column: fc.nat(5),
  row: fc.nat(4),
  height: fc.integer({ min: 28, max: 150 }),
});

test('an edge that runs backwards through a laid-out graph touches no node', () => {
  const places = fc.uniqueArray(place, {
    minLength: 2,
    maxLength: 24,
    selector: ({ column, row }) => `${column} ${row}`,
  });
  const property = fc.property(places, fc.constantFrom(-4, 0, 4, 8), (all, shift) => {
    const boxes = all.map(({ column, row, height }) => ({
      id: '',
      x: column * 228,
      y: row * 178,
      width: 184,
      height,
    }));
    const [target, source] = boxes.slice(0, 2).sort((a, b) => a.x - b.x);
    const [from, to] = [
      { x: source.x + 184, y: source.y + 14 },
      { x: target.x, y: target.y + 14 },
    ];
    const way = routeBack(from, to, boxes, shift);
    expect([way[0], way.at(-1)]).toEqual([from, to]);
    expect(roundedPath(way)).not.toMatch(/NaN|Infinity/);
    const touched = way.slice(1).flatMap((end, at) => {
      const [xs, ys] = ['x', 'y'].map((axis) => [way[at][axis], end[axis]].sort((a, b) => a - b));
      return boxes.filter(
        ({ x, y, width, height }) =>
          xs[1] > x && xs[0] < x + width && ys[1] > y && ys[0] < y + height,
      );
    });
    expect(touched).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
