import { expect, test } from '@jest/globals';
import { edge, liveGraph, node } from '../operators/testing/graph';
import { saveInput } from './dashboard/save-input';
import { keyframeCameras } from './keyframe-view';

const MOVED = { longitude: 40, zoom: 3, bearing: 350 };
const FLIGHT = { track: '/camera.par.bearing', keyframes: [{ time: 0, value: 0 }] };
const ROUTES = {
  directly: [edge('/camera.viewState', '/map.viewState')],
  'through a basemap': [
    node('/style', 'MaplibreBasemapOp'),
    edge('/camera.viewState', '/style.viewState'),
    edge('/style.maplibre', '/map.basemap'),
  ],
};
const mapWith = (...records) =>
  liveGraph([node('/map', 'DeckRendererOp'), node('/camera', 'MapViewStateOp'), ...records])
    .runtime;
const keyframed = (runtime) => keyframeCameras(runtime, [{ path: '/map', viewState: MOVED }]);

test.each(Object.keys(ROUTES))('a Camera node that feeds a map %s keeps its flight', (route) => {
  const runtime = mapWith(ROUTES[route], FLIGHT);
  const before = runtime.graph;
  runtime.playhead.seek(2);
  saveInput(runtime, '/map', 'viewState', MOVED);
  expect(runtime.graph).toBe(before);
  const ends = [...keyframed(runtime).tracks.values()].map(({ path, input, keyframes }) => {
    const { time, value } = keyframes.at(-1);
    return `${path} ${input} is ${value} at ${time}`;
  });
  expect(ends.sort()).toEqual([
    '/camera bearing is -10 at 2',
    '/camera longitude is 40 at 2',
    '/camera zoom is 3 at 2',
  ]);
});

test("a move is saved over a basemap's still camera, but not over an expression", () => {
  const runtime = mapWith(ROUTES['through a basemap']);
  for (const [before, after] of [
    [undefined, MOVED],
    [{ $expr: '({zoom: 2})' }, { $expr: '({zoom: 2})' }],
  ]) {
    runtime.setInput('/map', 'viewState', before);
    saveInput(runtime, '/map', 'viewState', MOVED);
    expect(runtime.node('/map').record.inputs.viewState).toEqual(after);
  }
});

test('a computed camera cannot be keyframed', () => {
  const runtime = mapWith(node('/box', 'BoundingBoxOp'), edge('/box.viewState', '/map.viewState'));
  expect(() => keyframed(runtime)).toThrow('The camera of /map is computed by /box.');
});
