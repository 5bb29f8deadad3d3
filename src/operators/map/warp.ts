import {
  geoAzimuthalEqualArea,
  geoConicEqualArea,
  geoEqualEarth,
  geoRotation,
  geoStream,
  type GeoConicProjection,
  type GeoGeometryObjects,
  type GeoProjection,
} from 'd3-geo';
import type { Position } from 'geojson';
import type { Sheet as KernelSheet } from '../../table/steps/cells';
import { closeOverPole, unwrap } from '../geo/antimeridian';
import { boxAround } from '../geo/fields';
import type { Bounds } from '../layers';
import { pointTest } from '../selection';

// deck.gl draws only Web Mercator. So a place is projected here, and given the stand-in longitude and
// latitude that Web Mercator draws at that spot. Layers, picking, panning and zooming then work unchanged.

export const PROJECTIONS = [
  'mercator',
  'equal-earth',
  'albers-usa',
  'equal-area',
  'polar',
] as const;
export type ProjectionName = (typeof PROJECTIONS)[number];

/** The stand-ins lie near the equator, where a metre is as long at any latitude. */
export const SHRINK = 1 / 8;
const DEGREES = 180 / Math.PI;
/** An azimuthal map ends this far from its centre, in degrees. At a round number, borders would lie on its very edge. */
const HORIZON = 149.5;
/** Edges are straight in longitude and latitude, so they are bent in steps of this many degrees. */
const STEP = 1;
/** d3 measures in pixels, and its tolerances suit this many to the Earth's radius. */
const RADIUS = 4000;
const AREA_CORNERS = 64;
/** A view is searched for its bounds in this many steps each way. */
const GRID = 12;

type Pair = [number, number];

const toStandIn = ([x, y]: Position): Pair => [
  (x / RADIUS) * SHRINK * DEGREES,
  Math.atan(Math.sinh((-y / RADIUS) * SHRINK)) * DEGREES,
];
const toPlane = ([x, y]: Position): Pair => [
  (x / DEGREES / SHRINK) * RADIUS,
  (-Math.asinh(Math.tan(y / DEGREES)) / SHRINK) * RADIUS,
];

/** One projection, and the places that it shows. Albers USA has several. */
interface Sheet {
  readonly projection: GeoProjection;
  /** West may be below -180. */
  readonly covers?: Bounds;
  /** For an inset: its room in the plane, as left, top, right and bottom. */
  readonly frame?: Bounds;
}

const isWithin = (x: number, y: number, [left, low, right, high]: Bounds): boolean =>
  x >= left && x <= right && y >= low && y <= high;

function albersUsa(): Sheet[] {
  const sheet = (
    covers: Bounds,
    centre: Pair,
    parallels: Pair,
    size = 1,
    at: Pair = [0, 0],
    frame?: Bounds,
  ): Sheet => ({
    covers,
    frame: frame?.map((edge) => edge * RADIUS) as Bounds | undefined,
    projection: geoConicEqualArea()
      .parallels(parallels)
      .rotate([-centre[0], 0])
      .center([0, centre[1]])
      .scale(RADIUS * size)
      .translate([at[0] * RADIUS, at[1] * RADIUS]),
  });
  return [
    sheet(
      [-190, 50.5, -129, 72],
      [-154, 58.5],
      [55, 65],
      0.35,
      [-0.295, 0.2],
      [-0.425, 0.115, -0.214, 0.25],
    ),
    sheet(
      [-161, 18, -154, 23],
      [-157, 20.5],
      [8, 18],
      1,
      [-0.16, 0.195],
      [-0.214, 0.155, -0.115, 0.25],
    ),
    sheet(
      [-68.1, 17.4, -64.4, 18.7],
      [-66.3, 18.1],
      [8, 18],
      1,
      [0.35, 0.21],
      [0.315, 0.19, 0.39, 0.25],
    ),
    sheet([-127, 24, -65, 50.5], [-96, 38.7], [29.5, 45.5]),
  ];
}

/** The line with no edge longer than a step. A jump across the antimeridian takes the short way. */
export function densify(line: readonly Position[]): Position[] {
  const dense = line.slice(0, 1);
  for (let at = 1; at < line.length; at++) {
    const [from, to] = [line[at - 1], line[at]];
    const steps = Math.ceil(Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1])) / STEP);
    for (let step = 1; step < steps; step++)
      dense.push(from.map((start, axis) => start + ((to[axis] - start) * step) / steps));
    dense.push(to);
  }
  return dense;
}

/** Positive for a ring that runs anticlockwise, with y upwards. */
const turnOf = (ring: readonly Position[]): number =>
  ring.reduce(
    (sum, [x, y], at) =>
      sum +
      (ring[at - 1] ?? ring[ring.length - 1])[0] * y -
      x * (ring[at - 1] ?? ring[ring.length - 1])[1],
    0,
  );

/** A box that spans the world has edges of 360°, which are no jumps. */
const continuous = (line: Position[]): Position[] =>
  line.every(([x]) => Math.abs(x) >= 179.999) || line.length === 5 ? line : unwrap(line, -90);

/** Moves places to where a projection draws them. */
export class Warp {
  readonly key: string;
  /** Whether it shows only the United States, some of them in insets. */
  readonly isComposite: boolean;
  private readonly sheets: Sheet[];
  private readonly main: Sheet;
  private readonly horizon?: number;
  private readonly turn: (place: Pair) => Pair;
  private outline?: Position[][][];

  constructor(
    readonly name: Exclude<ProjectionName, 'mercator'>,
    readonly centre: Pair = [0, 0],
  ) {
    this.key = `${name} ${centre}`;
    this.isComposite = name === 'albers-usa';
    const rotation: Pair = [-centre[0], name === 'equal-earth' ? 0 : -centre[1]];
    if (name === 'equal-area' || name === 'polar') this.horizon = HORIZON;
    const whole = this.horizon ? geoAzimuthalEqualArea().clipAngle(HORIZON) : geoEqualEarth();
    const projection = whole.rotate(rotation).scale(RADIUS).translate([0, 0]);
    this.sheets = this.isComposite ? albersUsa() : [{ projection }];
    this.main = this.sheets[this.sheets.length - 1];
    this.turn = geoRotation(rotation);
  }

  /** The whole globe. Albers USA has none. */
  get sphere(): Position[][][] {
    return (this.outline ??= this.isComposite ? [] : [this.stream(this.main, { type: 'Sphere' })]);
  }

  /** Of the stand-ins of all that it can show. */
  get bounds(): Bounds {
    const corners = this.isComposite
      ? [toStandIn([-0.43 * RADIUS, 0.25 * RADIUS]), toStandIn([0.39 * RADIUS, -0.25 * RADIUS])]
      : this.sphere[0][0];
    return boxAround((visit) => corners.forEach((corner) => visit(corner)));
  }

  /** Its sheets as the kernel is told them. The plane is that of Web Mercator's stand-ins. */
  get plane(): KernelSheet[] {
    const scale = (SHRINK * DEGREES) / RADIUS;
    return this.sheets.map(({ projection, covers, frame }) => {
      const [east, north] = projection.rotate();
      const [x, y] = projection([-east, -north]) as Pair;
      return {
        shape: this.isComposite ? 'conic' : this.horizon ? 'azimuthal' : 'equal-earth',
        rotation: [east, north],
        parallels: this.isComposite ? (projection as GeoConicProjection).parallels() : undefined,
        horizon: this.horizon,
        scale: projection.scale() * scale,
        shift: [x * scale, -y * scale],
        covers: covers && [...covers],
        frame: frame && [frame[0] * scale, -frame[3] * scale, frame[2] * scale, -frame[1] * scale],
      };
    });
  }

  /** The bounds of the places that are drawn within a box of stand-ins. */
  boundsUnder(box: Bounds): Bounds {
    const [west, south, east, north] = box;
    const [middle] = this.isComposite ? [-96] : this.centre;
    const places = Array.from({ length: (GRID + 1) ** 2 }, (_, at) =>
      this.invert([
        west + ((east - west) * (at % (GRID + 1))) / GRID,
        south + ((north - south) * Math.floor(at / (GRID + 1))) / GRID,
      ]),
    );
    const found = boxAround((visit) =>
      places.forEach(([x, y]) => visit([x - 360 * Math.round((x - middle) / 360), y])),
    );
    const [hasSouth, hasNorth] = [-90, 90].map((pole) => {
      const spot = this.point(0, pole);
      return spot && isWithin(...spot, box);
    });
    return hasSouth || hasNorth
      ? [-180, hasSouth ? -90 : found[1], 180, hasNorth ? 90 : found[3]]
      : found;
  }

  /** Undefined for a place that it does not show. */
  point(longitude: number, latitude: number): Pair | undefined {
    const sheet = this.sheetAt(longitude, latitude);
    const flat = sheet?.projection([longitude, latitude]);
    return flat && this.sheetUnder(flat) === sheet ? toStandIn(flat) : undefined;
  }

  /** The place that is drawn at a stand-in. Off the globe it is one at the edge. */
  invert(standIn: Position, { insets = true } = {}): Pair {
    const flat = toPlane(standIn);
    const { projection } = insets ? this.sheetUnder(flat) : this.main;
    const at = (share: number): Pair | undefined => {
      const spot: Pair = [flat[0] * share, flat[1] * share];
      const place = projection.invert?.(spot);
      const back = place && projection(place);
      return back && Math.hypot(back[0] - spot[0], back[1] - spot[1]) < 0.01 ? place : undefined;
    };
    if (at(1)) return at(1) as Pair;
    let [inside, outside] = [0, 1];
    while (outside - inside > 1e-5) {
      const middle = (inside + outside) / 2;
      if (at(middle)) inside = middle;
      else outside = middle;
    }
    return at(inside) ?? this.centre;
  }

  /** Where a camera looks. It knows no insets, so that it can be anywhere. */
  aim(place: Position): Pair {
    return toStandIn(this.main.projection([place[0], place[1]]) ?? [0, 0]);
  }

  /** The area of the Earth within an outline of stand-ins. Undefined if it takes in part of an inset and more. */
  areaOf(outline: readonly Pair[]): Pair[] | undefined {
    const [xs, ys] = [0, 1].map((axis) => outline.map((corner) => toPlane(corner)[axis]));
    const [left, top, right, bottom] = [
      Math.min(...xs),
      Math.min(...ys),
      Math.max(...xs),
      Math.max(...ys),
    ];
    const isBroken = this.sheets.some(({ frame }) => {
      if (!frame || right < frame[0] || left > frame[2] || bottom < frame[1] || top > frame[3])
        return false;
      return !isWithin(left, top, frame) || !isWithin(right, bottom, frame);
    });
    if (isBroken) return undefined;
    // Edges that are straight on the screen are curves on the Earth.
    const steps = Math.ceil(AREA_CORNERS / outline.length);
    const dense = outline.flatMap((from, at) => {
      const to = outline[(at + 1) % outline.length];
      return Array.from({ length: steps }, (_, step) =>
        from.map((start, axis) => start + ((to[axis] - start) * step) / steps),
      );
    });
    // What lies beyond a sheet is not shown there, so it is not selected.
    const [west, south, east, north] = this.sheetUnder([left, top]).covers ?? [
      -Infinity,
      -90,
      Infinity,
      90,
    ];
    const within = ([x, y]: Pair): Pair => [
      Math.max(west, Math.min(east, x > east + 180 ? x - 360 : x)),
      Math.max(south, Math.min(north, y)),
    ];
    const { bounds } = this;
    const onPage = (corner: Position): Position =>
      this.isComposite
        ? corner.map((value, axis) => Math.max(bounds[axis], Math.min(bounds[axis + 2], value)))
        : corner;
    const ring = unwrap(
      [...dense, dense[0]].map((corner) => within(this.invert(onPage(corner)))),
      -90,
    );
    const digits = Math.max(2, Math.ceil(4 - Math.log10(((right - left) / RADIUS) * DEGREES)));
    const pole = pointTest(outline)(...this.aim([0, 90])) ? 90 : -90;
    return closeOverPole(ring, pole)
      .slice(0, -1)
      .map((corner) => corner.map((value) => Number(value.toFixed(Math.min(9, digits)))) as Pair);
  }

  lines(lines: readonly Position[][]): Position[][] {
    return lines.flatMap((line) => {
      const sheets = new Set(
        this.isComposite ? line.map(([x, y]) => this.sheetAt(x, y)) : [this.main],
      );
      // A line from one inset to another can only join its points.
      const path = sheets.size > 1 ? line : densify(continuous(line));
      const points = this.isComposite || this.isClear(path) ? this.points(path) : undefined;
      return points
        ? [points].filter(({ length }) => length > 1)
        : this.stream(this.main, { type: 'LineString', coordinates: path });
    });
  }

  /** The pieces of a polygon, whose rings may run either way. */
  polygon(given: readonly Position[][]): Position[][][] {
    const rings = given.map((ring) => densify(continuous(ring)));
    const sheet = this.isComposite ? this.sheetAt(rings[0][0][0], rings[0][0][1]) : this.main;
    if (!sheet) return [];
    if (this.isComposite || this.isClear(rings[0]))
      return [
        rings.map((ring) => ring.map(([x, y]) => toStandIn(sheet.projection([x, y]) as Pair))),
      ];
    // d3 takes the inside to be on the right of a ring.
    const coordinates = rings.map((ring, at) =>
      turnOf(closeOverPole(ring)) < 0 === (at === 0) ? ring : ring.toReversed(),
    );
    const pieces = this.stream(sheet, { type: 'Polygon', coordinates });
    const polygons = pieces.filter((ring) => turnOf(ring) < 0).map((ring) => [ring]);
    for (const hole of pieces.filter((ring) => turnOf(ring) > 0))
      polygons.find(([outer]) => pointTest(outer as Pair[])(hole[0][0], hole[0][1]))?.push(hole);
    return polygons;
  }

  /** Those of some places that it shows. */
  points(path: readonly Position[]): Position[] {
    return path.flatMap(([x, y, ...height]) => {
      const point = this.point(x, y);
      return point ? [[...point, ...height]] : [];
    });
  }

  /** Whether a dense line keeps clear of the map's edge, and so needs no cutting. */
  private isClear(line: readonly Position[]): boolean {
    if (this.horizon) return line.every(([x, y]) => this.distanceTo(x, y) < 90);
    return line.every(([x, y]) => Math.abs(this.turn([x, y])[0]) < 180 - STEP && Math.abs(y) < 89);
  }

  private distanceTo(longitude: number, latitude: number): number {
    const [x, y] = this.turn([longitude, latitude]);
    return Math.acos(Math.cos(x / DEGREES) * Math.cos(y / DEGREES)) * DEGREES;
  }

  private sheetAt(longitude: number, latitude: number): Sheet | undefined {
    if (this.horizon && !(this.distanceTo(longitude, latitude) <= this.horizon)) return undefined;
    const west = longitude - 360 * Math.ceil(longitude / 360);
    return this.sheets.find(({ covers }) => !covers || isWithin(west, latitude, covers));
  }

  private sheetUnder([x, y]: Position): Sheet {
    return this.sheets.find(({ frame }) => frame && isWithin(x, y, frame)) ?? this.main;
  }

  /** The lines or rings that d3 cuts a shape into. */
  private stream({ projection }: Sheet, shape: GeoGeometryObjects): Position[][] {
    const lines: Position[][] = [];
    const nothing = (): void => undefined;
    const sink = {
      point: (x: number, y: number) => void lines[lines.length - 1].push(toStandIn([x, y])),
      lineStart: () => void lines.push([]),
      lineEnd: nothing,
      polygonStart: nothing,
      polygonEnd: nothing,
    };
    geoStream(shape, projection.stream(sink));
    const found = lines.filter(({ length }) => length > 1);
    return shape.type === 'LineString' ? found : found.map((ring) => [...ring, ring[0]]);
  }
}

/** The projection of that name which is centred on some data. */
export function warpAround(
  name: Warp['name'],
  [west, south, east, north]: Bounds = [-180, -90, 180, 90],
): Warp {
  const longitude = Math.round((((west + east) / 2 + 540) % 360) - 180);
  const latitude = Math.round((south + north) / 2);
  if (name === 'equal-area') return new Warp(name, [longitude, latitude]);
  const meridian = east - west > 270 ? 0 : longitude;
  if (name === 'polar') return new Warp(name, [meridian, latitude < 0 ? -90 : 90]);
  return new Warp(name, [name === 'equal-earth' ? meridian : 0, 0]);
}

/** The projection for shading regions within these bounds, if Web Mercator would distort their areas much. */
export function projectionFor(bounds: Bounds | undefined): Warp['name'] | undefined {
  if (!bounds) return undefined;
  const [west, south, east, north] = bounds;
  const turn = west > 0 ? 360 : 0;
  const isWithinUs = west - turn >= -190 && east - turn <= -64 && south >= 17.4 && north <= 72;
  if (isWithinUs && west - turn < -150 && south < 26) return 'albers-usa';
  if (east - west > 180) return south > 40 || north < -40 ? 'polar' : 'equal-earth';
  const swelling = (latitude: number): number =>
    1 / Math.cos(Math.min(85, Math.abs(latitude)) / DEGREES) ** 2;
  const [least, most] = [
    south * north < 0 ? 1 : Math.min(swelling(south), swelling(north)),
    Math.max(swelling(south), swelling(north)),
  ];
  return most / least > 1.7 ? 'equal-area' : undefined;
}
