import { WebMercatorViewport } from '@deck.gl/core';
import { expect, test } from '@jest/globals';
import { MapScene } from '../../operators/map';
import { runNode } from '../../operators/testing/run-node';
import { countUnseen, repeats } from './fitting';

test.each([
  [[-100, 0, 100], { longitude: 0, zoom: 0 }, false, 0],
  [[-170, 0, 170], { longitude: -178, zoom: 3 }, true, 1],
  [[-100, 0, 100], { longitude: -100, zoom: 3 }, false, 2],
  [[-150, -75, 0, 75, 150], { longitude: -170, zoom: 0 }, false, 1],
])(
  'rows at %j are counted as they are drawn from %j',
  async (longitudes, camera, isRepeating, unseen) => {
    const { layer } = await runNode('ScatterplotLayerOp', {
      data: longitudes.map((lng) => ({ lng, lat: 0 })),
    });
    const [scene, viewport] = [
      new MapScene([layer]),
      new WebMercatorViewport({ ...camera, latitude: 0, width: 800, height: 400 }),
    ];
    expect([repeats(scene, viewport), countUnseen(scene, viewport, false)]).toEqual([
      isRepeating,
      { unseen, all: longitudes.length },
    ]);
  },
);
