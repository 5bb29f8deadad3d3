import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { createServer } from 'node:http';
import { liveGraph, node } from '../testing/graph';

const PLACES = { 'Oslo & co': ['10.75', '59.91'], Lima: ['-77.03', '-12.05'] };
const CREDIT = 'Data © OpenStreetMap contributors, ODbL 1.0.';
let server, asked, statuses, hosts;

// It follows Nominatim's documented /search with format=jsonv2, where coordinates are text.
beforeEach(async () => {
  [asked, statuses] = [[], []];
  server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const address = searchParams.get('q');
    asked.push(address);
    const isValid = pathname === '/api/search' && searchParams.get('format') === 'jsonv2';
    response.writeHead(statuses.shift() ?? (isValid ? 200 : 400), { 'Retry-After': '0' });
    const [lon, lat] = PLACES[address] ?? [];
    response.end(
      JSON.stringify(lon ? [{ lon, lat, display_name: `${address}, Earth`, licence: CREDIT }] : []),
    );
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const settings = {
    geocoderEndpoint: `http://127.0.0.1:${server.address().port}/api/`,
    geocoderInterval: 0,
  };
  hosts = { setting: (name) => settings[name] };
});
afterEach(() => {
  server.closeAllConnections();
  server.close();
});

const ROWS = [
  { at: 'Lima', lat: 'mine' },
  { at: ' Oslo  & co' },
  { at: 'Atlantis' },
  { at: null },
  { at: 'Lima' },
];
const geocoder = (inputs) => liveGraph([node('/geo', 'GeocoderOp', inputs)], { hosts });

test('a column is asked once for each address, and never again, even after reopening', async () => {
  const graph = geocoder({ data: ROWS, columnName: 'at' });
  const table = await graph.value('/geo.data');
  expect(table.column('lng').values()).toEqual([-77.03, 10.75, null, null, -77.03]);
  expect([table.columns.length, table.column('lat').get(0)]).toEqual([5, 'mine']);
  expect(await graph.status('/geo')).toMatchObject({
    notes: [CREDIT],
    warnings: ['No match for "Atlantis".'],
  });
  const reopened = geocoder(graph.runtime.graph.nodes.get('/geo').inputs);
  expect((await reopened.value('/geo.data')).rows()).toEqual(table.rows());
  expect([asked, (await reopened.status('/geo')).notes]).toEqual([
    ['Lima', 'Oslo & co', 'Atlantis'],
    [CREDIT],
  ]);
});

test('one address gives a location, after waiting out a 429', async () => {
  statuses = [429, 503];
  expect(await geocoder({ query: 'Lima' }).value('/geo.location')).toEqual({
    lng: -77.03,
    lat: -12.05,
  });
  expect(asked).toHaveLength(3);
});

test('a service that goes on refusing is reported, and earlier answers are not asked again', async () => {
  statuses = [200, 429, 429, 429, 429];
  const graph = geocoder({ data: ROWS, columnName: 'at' });
  expect((await graph.status('/geo')).error).toMatch(
    /answered 429 for "Oslo & co"\. It is being asked too often/,
  );
  graph.runtime.rerun('/geo');
  expect((await graph.status('/geo')).state).toBe('ok');
  expect(asked.filter((address) => address === 'Lima')).toHaveLength(1);
});

test('too many addresses are refused before any is sent', async () => {
  const data = Array.from({ length: 20_001 }, (_, n) => ({ at: `${n} High Street` }));
  expect([(await geocoder({ data, columnName: 'at' }).status('/geo')).error, asked]).toEqual([
    expect.stringContaining('more than the 20000'),
    [],
  ]);
});

test.each([
  [undefined, { state: 'ok', warnings: [expect.stringContaining('/policies/nominatim/')] }],
  ['public Nominatim', { state: 'ok', warnings: [] }],
  ['not chosen', { error: expect.stringMatching(/^Choose a "service".*policies\/nominatim/) }],
  ['my own', { error: expect.stringContaining('name a service of your own') }],
])('with the default settings, the service %s', async (service, status) => {
  hosts = {};
  // The answer is known, so nothing is asked.
  const answers = { found: [['Lima', [{ lng: -77, lat: -12, name: 'Lima' }]]] };
  expect(await geocoder({ query: 'Lima', service, answers }).status('/geo')).toMatchObject(status);
});
