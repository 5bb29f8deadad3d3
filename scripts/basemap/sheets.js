// Cuts the basemap into the files that src/output/map/basemap/sheets.ts reads.
import { extent, geoClipRectangle, geoStream, group, groups, polygonArea } from 'd3';
import { importSource, usOutlines, worldOutlines } from './outlines.js';
import { allPlaces } from './places.js';

const { LEVELS } = await importSource('src/output/map/basemap/levels.ts');
const AREAS = ['land', 'lakes', 'islands'];
/** Neighbours overlap by this many steps of the grid, or a crack would show between them. */
const OVERLAP = 5;

const differences = (values, stride = 1) =>
  values.map((one, at) => one - (values[at - stride] ?? 0));

/** The parts of a line, or of a ring's area, that lie in a box. */
function clip(path, isArea, box) {
  const parts = [];
  const nothing = () => undefined;
  const sink = {
    point: (x, y) => parts.at(-1).push([x, y]),
    lineStart: () => parts.push([]),
    lineEnd: () => isArea && parts.at(-1).push(parts.at(-1)[0]),
    polygonStart: nothing,
    polygonEnd: nothing,
  };
  const shape = isArea
    ? { type: 'Polygon', coordinates: [polygonArea(path) > 0 ? path.toReversed() : path] }
    : { type: 'LineString', coordinates: path };
  geoStream(shape, geoClipRectangle(...box)(sink));
  return parts;
}

/** Whole steps of the grid from each point to the next. */
function pack(path, grid) {
  const points = path.map((point) => point.map((degrees) => Math.round(degrees / grid)));
  const moved = points.filter(([x, y], at) => x !== points[at - 1]?.[0] || y !== points[at - 1][1]);
  return differences(moved.flat(), 2);
}

/** Places that differ only in name and position share a record. */
function packPlaces(places, grid) {
  const rounded = (zoom) => zoom && Math.ceil(zoom * 4) / 4;
  const traits = ({ kind, minZoom, maxZoom }) =>
    JSON.stringify({ kind, minZoom: rounded(minZoom), maxZoom: rounded(maxZoom) });
  return groups(places, traits).map(([shared, alike]) => {
    alike.sort((a, b) => a.position[1] - b.position[1]);
    const steps = alike.flatMap(({ position }) => position.map((one) => Math.round(one / grid)));
    return {
      ...JSON.parse(shared),
      names: alike.map(({ text }) => text),
      at: differences(steps, 2),
    };
  });
}

function cutter(outlines, grid) {
  const boxed = Object.entries(outlines).map(([layer, paths]) => [
    layer,
    paths.map((path) => [path, extent(path, ([x]) => x), extent(path, ([, y]) => y)]),
  ]);
  return ([west, south, east, north], places = []) => {
    const spare = OVERLAP * grid;
    const box = [west - spare, south - spare, east + spare, north + spare];
    const layers = boxed.map(([layer, paths]) => [
      layer,
      paths
        .filter(
          ([, xs, ys]) => xs[0] < box[2] && xs[1] > box[0] && ys[0] < box[3] && ys[1] > box[1],
        )
        .flatMap(([path]) => clip(path, AREAS.includes(layer), box))
        .map((path) => pack(path, grid))
        .filter(({ length }) => length >= (AREAS.includes(layer) ? 8 : 4)),
    ]);
    return JSON.stringify({
      grid,
      ...Object.fromEntries(layers),
      places: packPlaces(places, grid),
    });
  };
}

/** Each sheet's name and text. */
export function* allSheets() {
  const places = allPlaces();
  const before = (zoom = Infinity) => places.filter(({ minZoom }) => minZoom < zoom);
  for (const [level, { scale, degrees, grid }] of LEVELS.entries()) {
    const cut = cutter(worldOutlines(scale), grid);
    const nameAt = ([x, y]) =>
      `${level}-${Math.floor((x + 180) / degrees)}-${Math.floor((y + 90) / degrees)}`;
    const named = group(before(LEVELS[level + 1]?.minZoom), ({ position }) => nameAt(position));
    for (let west = -180; west < 180; west += degrees)
      for (let south = -90; south < 90; south += degrees) {
        const box = [west, south, west + degrees, south + degrees];
        yield [nameAt(box), cut(box, named.get(nameAt(box)))];
      }
  }
  const american = before(9).filter(({ country }) => country === 'US' || country === 'PR');
  yield ['us', cutter(usOutlines(), LEVELS.at(-1).grid)([-180, -90, 180, 90], american)];
}
