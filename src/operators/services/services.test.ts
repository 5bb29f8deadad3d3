import { afterEach, describe, expect, jest, test } from '@jest/globals';
import { runNode } from '../testing/run-node';
import { serve, withSettings } from '../testing/serve';
import { areasOf, cells, near } from '../testing/shapes';

afterEach(() => jest.restoreAllMocks());

describe('Overpass', () => {
  const at = (...numbers) =>
    numbers.flatMap((lon, n) => (n % 2 ? [] : { lon, lat: numbers[n + 1] }));
  const member = (ref, role, geometry) => ({ type: 'way', ref, role, geometry });
  // As `out geom` gives them: a relation's rings come as ways, in pieces and in any direction.
  const ELEMENTS = [
    {
      type: 'way',
      id: 1,
      nodes: [1, 2, 3, 1],
      geometry: at(0, 0, 2, 0, 0, 2, 0, 0),
      tags: { leisure: 'park' },
    },
    {
      type: 'relation',
      id: 1,
      tags: { type: 'multipolygon', leisure: 'park', name: '<b>Big</b>' },
      members: [
        member(7, 'outer', at(0, 0, 4, 0, 4, 4)),
        member(8, 'inner', at(1, 1, 2, 1, 2, 2, 1, 2, 1, 1)),
        member(9, 'outer', at(0, 0, 0, 4, 4, 4)),
      ],
    },
    { type: 'way', id: 2, nodes: [4, 5], geometry: at(5, 5, 6, 6), tags: { highway: 'path' } },
    { type: 'way', id: 3, nodes: [6, 7], center: { lon: 8, lat: 9 }, tags: { shop: 'yes' } },
    { type: 'way', id: 4, nodes: [8, 9], tags: { shop: 'yes' } },
  ];
  async function ask(inputs, ...answers) {
    const { origin, requests } = await serve(() => answers.shift());
    const hosts = withSettings({ overpassEndpoint: `${origin}/api/interpreter` });
    return { ...(await runNode('OverpassOp', inputs, { hosts })), requests };
  }
  const queryOf = ({ body }) => new URLSearchParams(body).get('data');

  test('the box goes south first, and ways and relations come back as shapes', async () => {
    const { data, requests, warnings } = await ask(
      {
        bbox: [
          [1, 2],
          [3, 4],
        ],
      },
      [504, ''],
      [200, { elements: ELEMENTS }],
    );
    expect(requests.map(({ method, url }) => `${method} ${url.pathname}`)).toEqual(
      Array(2).fill('POST /api/interpreter'),
    );
    expect(queryOf(requests[1])).toContain('["leisure"="park"](2,1,4,3);');
    expect(data.rows().map(({ osm_type, geometry }) => `${osm_type} ${geometry?.type}`)).toEqual([
      'way Polygon',
      'relation Polygon',
      'way LineString',
      'way Point',
      'way undefined',
    ]);
    expect([areasOf(data.slice(0, 2)), cells(data, 'name')[1]]).toEqual([[2, 15], '<b>Big</b>']);
    expect(warnings).toEqual([expect.stringContaining('no shape: 1 of 5')]);
  });

  test.each([
    ['node(1);out;', '[out:json];node(1);out;'],
    ['/* mine */ [timeout:9];node(1);out;', '[out:json]/* mine */ [timeout:9];node(1);out;'],
  ])('%s is made to ask for JSON', async (query, sent) => {
    const { data, requests } = await ask({ query }, [200, { elements: [] }]);
    expect([queryOf(requests[0]), data.numRows]).toEqual([sent, 0]);
  });

  test.each([
    [
      [
        400,
        '<p><strong style="color:#FF0000">Error</strong>: line 1: parse error: Unknown type &quot;nod&quot; </p>',
      ],
      'line 1: parse error: Unknown type "nod"',
    ],
    [
      [200, { elements: ELEMENTS, remark: 'runtime error: Query timed out.' }],
      'Query timed out. Ask for less',
    ],
    [[200, '<html>'], 'did not answer as Overpass does'],
  ])('a failure is told, and gives no part of a result (%#)', (answer, message) =>
    expect(ask({ query: 'nod;' }, answer)).rejects.toThrow(message),
  );

  test('after a 429 it rests for 30 seconds', async () => {
    // Long pauses move the clock, and take no time.
    const [now, later] = [performance.now.bind(performance), setTimeout];
    let skipped = 0;
    jest.spyOn(performance, 'now').mockImplementation(() => now() + skipped);
    jest.spyOn(globalThis, 'setTimeout').mockImplementation((action, delay) => {
      const isPause = delay > 20_000 && delay <= 30_000;
      if (isPause) skipped += delay;
      return later(action, isPause ? 0 : delay);
    });
    const times = [];
    const { origin } = await serve(() => [
      times.push(performance.now()) > 1 ? 200 : 429,
      { elements: [] },
    ]);
    await runNode(
      'OverpassOp',
      { query: 'out;' },
      { hosts: withSettings({ overpassEndpoint: origin }) },
    );
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(30_000);
  });

  test('a shape that a box cuts is the stretches that are known', async () => {
    const tags = { type: 'multipolygon', leisure: 'park' };
    const elements = [
      { type: 'way', id: 1, tags, geometry: [null, ...at(0, 0, 1, 0), null, ...at(1, 1, 0, 1)] },
      { type: 'relation', id: 2, tags, members: [member(7, 'outer', [...at(0, 0, 4, 0), null])] },
      {
        type: 'relation',
        id: 3,
        tags,
        members: [member(8, 'outer', at(0, 0, 4, 0, 4, 4)), member(9, 'outer')],
      },
      { type: 'way', id: 4, tags, geometry: [null, null] },
      ELEMENTS[2],
    ];
    const { data, warnings } = await ask({ query: 'out;' }, [200, { elements }]);
    expect(
      data.rows().map(({ geometry }) => String(JSON.stringify(geometry?.coordinates))),
    ).toEqual([
      '[[[0,0],[1,0]],[[1,1],[0,1]]]',
      '[[0,0],[4,0]]',
      '[[0,0],[4,0],[4,4]]',
      'undefined',
      '[[5,5],[6,6]]',
    ]);
    expect(warnings[0]).toContain('cut by the box of "out geom": 4');
  });

  test('nothing is sent before there is a box', () =>
    expect(ask({})).rejects.toThrow('Give a box'));
});

describe('Directions', () => {
  const ENDS = { origin: [13.4, 52.5], destination: { lng: 13.5, lat: 52.6 } };
  const ROUTE = {
    distance: 1500,
    duration: 120,
    geometry: {
      type: 'LineString',
      coordinates: [
        [13.4, 52.5],
        [13.4, 52.6],
        [13.5, 52.6],
      ],
    },
    legs: [
      {
        annotation: { duration: [25, 75] },
        steps: [{ intersections: [{}, { classes: ['toll'] }] }],
      },
    ],
  };
  async function route(type, inputs, answer = [200, { code: 'Ok', routes: [ROUTE] }]) {
    const { origin, requests } = await serve(() => answer);
    const hosts = withSettings({ directionsEndpoint: `${origin}/routed-{profile}/` });
    return { ...(await runNode(type, inputs, { hosts })), requests };
  }

  test('asks as OSRM documents, and gives a row that a Trips Layer can play', async () => {
    const { feature, requests } = await route('DirectionsOp', {
      ...ENDS,
      mode: 'cycling',
      avoidTolls: true,
    });
    const [{ url }] = requests;
    expect(url.pathname).toBe('/routed-bike/route/v1/bike/13.400000,52.500000;13.500000,52.600000');
    expect(Object.fromEntries(url.searchParams)).toMatchObject({
      geometries: 'geojson',
      overview: 'full',
      exclude: 'toll',
    });
    expect(feature.row(0)).toMatchObject({
      distance: 1500,
      hasTolls: true,
      timestamps: near([0, 30, 120]),
    });
    expect((await runNode('TripsLayerOp', { data: feature })).layer.parts.bounds).toEqual([
      13.4, 52.5, 13.5, 52.6,
    ]);
  });

  test('the public server is not asked to avoid tolls, and the route says so', async () => {
    const { origin, requests } = await serve(() => [200, { code: 'Ok', routes: [ROUTE] }]);
    const send = fetch;
    jest.spyOn(globalThis, 'fetch').mockImplementation((url) => send(origin + url.search));
    const { warnings } = await runNode('DirectionsOp', { ...ENDS, avoidTolls: true });
    expect([requests[0].url.searchParams.has('exclude'), warnings]).toEqual([
      false,
      [expect.stringContaining('cannot avoid tolls')],
    ]);
  });

  test('an end that is not set asks nothing', async () => {
    const { route: none, requests } = await route('DirectionsOp', { origin: ENDS.origin });
    expect([none.path, requests]).toEqual([[], []]);
  });

  test('says why there is no route', async () => {
    await expect(route('DirectionsOp', ENDS, [400, { code: 'NoRoute' }])).rejects.toThrow(
      'no route between',
    );
    const refused = [
      400,
      { code: 'InvalidValue', message: 'Exclude flag combination is not supported.' },
    ];
    await expect(route('DirectionsOp', ENDS, refused)).rejects.toThrow('Exclude flag');
    await expect(route('DirectionsOp', { ...ENDS, mode: 'transit' })).rejects.toThrow(
      'paid service',
    );
  });

  test('code asks the same service', async () => {
    const code = `return (await utils.getDirections({...${JSON.stringify(ENDS)}, mode: utils.DRIVING})).durationFormatted`;
    expect((await route('CodeOp', { code })).data).toBe('2 min');
  });
});
