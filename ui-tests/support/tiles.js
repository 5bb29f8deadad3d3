// A loopback server of tiles, styles and models, all red.
import { createServer } from 'node:http';
import { crc32, deflateSync } from 'node:zlib';

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);

export function plainPng(rgb, side = 16) {
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([words(data.length).swap32(), body, words(crc32(body)).swap32()]);
  };
  const line = [0, ...Array(side).fill(rgb).flat()];
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.concat([words(side, side).swap32(), Buffer.of(8, 2, 0, 0, 0)])),
    chunk('IDAT', deflateSync(Buffer.from(Array(side).fill(line).flat()))),
    chunk('IEND', Buffer.of()),
  ]);
}

/** One square, from 8 to 56 in a tile of 64, with the property `tint: "#ff0000"`. */
function vectorTile() {
  const field = (number, bytes) => [(number << 3) | 2, bytes.length, ...bytes];
  const text = (number, value) => field(number, Buffer.from(value));
  const square = [9, 16, 16, 26, 96, 0, 0, 96, 95, 0, 15];
  const feature = [...field(2, [0, 0]), 0x18, 3, ...field(4, square)];
  const layer = [
    0x78,
    2,
    ...text(1, 'squares'),
    ...field(2, feature),
    ...text(3, 'tint'),
    ...field(4, text(1, '#ff0000')),
    0x28,
    64,
  ];
  return Buffer.from(field(3, layer));
}

const TRIANGLE = Buffer.concat([floats(-1, -1, 0, 1, -1, 0, 0, 1, 0), words(0, 1, 2)]);
const MODEL = {
  asset: { version: '2.0' },
  scene: 0,
  scenes: [{ nodes: [0] }],
  nodes: [{ mesh: 0 }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
  accessors: [
    {
      bufferView: 0,
      componentType: 5126,
      count: 3,
      type: 'VEC3',
      min: [-1, -1, 0],
      max: [1, 1, 0],
    },
    { bufferView: 1, componentType: 5125, count: 3, type: 'SCALAR' },
  ],
  bufferViews: [
    { buffer: 0, byteLength: 36 },
    { buffer: 0, byteOffset: 36, byteLength: 12 },
  ],
  buffers: [
    { byteLength: 48, uri: `data:application/octet-stream;base64,${TRIANGLE.toString('base64')}` },
  ],
};

function glbOf(model) {
  const text = JSON.stringify(model);
  const json = Buffer.from(text.padEnd(Math.ceil(text.length / 4) * 4));
  return Buffer.concat([
    Buffer.from('glTF'),
    words(2, 20 + json.length, json.length),
    Buffer.from('JSON'),
    json,
  ]);
}

/** Where the equator meets the prime meridian, from the Earth's centre. */
const NULL_ISLAND = [6378137, 0, 0];
const TILESET = {
  asset: { version: '1.0' },
  geometricError: 10_000,
  root: {
    boundingVolume: { sphere: [...NULL_ISLAND, 200] },
    geometricError: 0,
    refine: 'ADD',
    content: { uri: 'cloud.pnts' },
  },
};

function pointCloud() {
  const table = {
    POINTS_LENGTH: 3,
    RTC_CENTER: NULL_ISLAND,
    POSITION: { byteOffset: 0 },
    CONSTANT_RGBA: [255, 0, 0, 255],
  };
  const json = Buffer.from(JSON.stringify(table).padEnd(156));
  const points = floats(0, 0, 0, 0, 50, 0, 0, 0, 50, 0);
  return Buffer.concat([
    Buffer.from('pnts'),
    words(1, 28 + json.length + points.length, json.length, points.length, 0, 0),
    json,
    points,
  ]);
}

/** A PMTiles version 3 archive, with nothing compressed, that holds one vector tile at zoom 0. */
function archiveOf(tile) {
  // One entry: its id, run length, length, and offset plus one.
  const directory = Buffer.of(1, 0, 1, tile.length, 1);
  const metadata = Buffer.from('{"attribution":"Square Archive"}');
  const sections = [directory, metadata, Buffer.of(), tile];
  let offset = 127;
  const places = sections.flatMap(({ length }) => [(offset += length) - length, 0, length, 0]);
  const header = Buffer.concat([
    Buffer.from('PMTiles\x03'),
    words(...places, 1, 0, 1, 0, 1, 0),
    Buffer.of(1, 1, 1, 1, 0, 0),
    words(-180e7, -85e7, 180e7, 85e7),
    Buffer.alloc(9),
  ]);
  return Buffer.concat([header, ...sections]);
}

const styleOf = (source, layer) => ({
  version: 8,
  sources: { source },
  layers: [{ id: 'only', source: 'source', ...layer }],
});

/** Resolves to `{ url, requests, keyed, close }`: `keyed` has the hosts that were sent a key.
 * Any path that it does not know is a 404. */
export async function serveTiles() {
  const [requests, keyed] = [[], []];
  const server = createServer((request, response) => {
    requests.push(request.url);
    if (request.headers['x-goog-api-key']) keyed.push(request.headers.host);
    const [, name] = request.url.split(/[/?]/);
    const [, from, to] = /bytes=(\d+)-(\d+)/.exec(request.headers.range) ?? [];
    const body = from ? files[name]?.subarray(Number(from), Number(to) + 1) : files[name];
    const type = Buffer.isBuffer(body)
      ? body[1] === 0x50
        ? 'image/png'
        : 'application/octet-stream'
      : 'application/json';
    response.writeHead(body ? (from ? 206 : 200) : 404, {
      'Access-Control-Allow-Headers': '*',
      'Access-Control-Allow-Origin': '*',
      'Content-Type': type,
    });
    response.end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  const files = {
    red: plainPng([255, 0, 0]),
    'red.png': plainPng([255, 0, 0]),
    'flat.png': plainPng([0, 0, 0]),
    vector: vectorTile(),
    'squares.pmtiles': archiveOf(vectorTile()),
    'model.gltf': MODEL,
    'tileset.json': TILESET,
    // Its tile is on another host.
    'city.json': {
      ...TILESET,
      root: {
        ...TILESET.root,
        content: { uri: `${url.replace('127.0.0.1', 'localhost')}/city.glb` },
      },
    },
    'city.glb': glbOf({
      ...MODEL,
      asset: { version: '2.0', copyright: 'Air Survey;Sea <b>Survey' },
    }),
    'cloud.pnts': pointCloud(),
    'style.json': styleOf(
      {
        type: 'vector',
        tiles: [`${url}/vector/{z}/{x}/{y}?key={key}`],
        attribution: '<a href="#">Square Survey</a>',
      },
      { type: 'fill', 'source-layer': 'squares', paint: { 'fill-color': '#ff0000' } },
    ),
    'hollow.json': styleOf(
      { type: 'raster', tiles: [`${url}/gone/{z}/{x}/{y}`] },
      { type: 'raster' },
    ),
  };
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { url, requests, keyed, close };
}
