import { z } from 'zod';
import { JsonField, Operator, type RunContext, type ExtractProps } from '../../engine';
import { DeferredTable } from '../../table/deferred';
import { GeoField } from '../geo/fields';
import type { Extent } from '../layers/extent';
import { glimpseOf, ownPositions, placeColumns, survey } from '../layers/placing';
import { amount, list, numbers } from '../layers/props';
import { positionsOf } from '../layers/positions';
import { shapesOf } from '../layers/shapes';
import { rowPosition } from '../layers/row-fields';
import { anyTableInput, anyTableOutput, runStep } from '../table/placing';
import { fitCamera } from './fit';

const VIEW_STATE = z
  .object({
    longitude: z.number(),
    latitude: z.number().min(-90).max(90),
    zoom: z.number(),
    pitch: z.number(),
    bearing: z.number(),
    position: z.array(z.number()),
    target: z.array(z.number()),
    rotationOrbit: z.number(),
    rotationX: z.number(),
    /** What was in sight when the camera was saved. It does not move the camera. */
    bounds: z.array(z.number()).length(4),
  })
  .partial();

export type ViewState = z.infer<typeof VIEW_STATE>;

export const viewStateField = (description: string) =>
  new JsonField(
    VIEW_STATE,
    {},
    {
      primary: false,
      expected: 'a camera such as {"longitude":10,"latitude":50,"zoom":4}',
      description,
    },
  );

export const SAVED_CAMERA =
  'The camera. Moving the map saves it here. What it leaves out is fitted to the data.';

const cameraFields = () => ({
  longitude: amount(0, 'Of the centre.', { softMin: -180, softMax: 180, step: 0.01 }),
  latitude: amount(0, 'Of the centre.', { min: -90, max: 90, step: 0.01 }),
  zoom: amount(1, 'Each step doubles the scale.', { softMin: 0, softMax: 20, step: 0.1 }),
  pitch: amount(0, 'The tilt, in degrees.', { min: 0, max: 85 }),
  bearing: amount(0, 'The direction that is up, in degrees.', { softMin: -180, softMax: 180 }),
});

export class MapViewStateOp extends Operator<MapViewStateOp> {
  static displayName = 'Camera';
  static description = 'Make a camera from numbers.';
  static category = 'Map view';
  static keywords = ['view state', 'zoom', 'centre'];

  createInputs() {
    return cameraFields();
  }

  createOutputs() {
    return { viewState: viewStateField("For a Map's `viewState`.") };
  }

  execute(camera: ExtractProps<typeof this.inputs>) {
    return { viewState: { ...camera } };
  }
}

export class SplitMapViewStateOp extends Operator<SplitMapViewStateOp> {
  static displayName = 'Split Camera';
  static description = 'Take a camera apart into numbers.';
  static category = 'Map view';
  static keywords = ['view state', 'viewport', 'bounds'];

  createInputs() {
    return { viewState: viewStateField('The camera.') };
  }

  createOutputs() {
    return {
      ...cameraFields(),
      bounds: numbers(4, null, 'West, south, east and north of what a moved map shows.'),
    };
  }

  execute({ viewState }: ExtractProps<typeof this.inputs>) {
    const {
      longitude = 0,
      latitude = 0,
      zoom = 1,
      pitch = 0,
      bearing = 0,
      bounds = null,
    } = viewState;
    return { longitude, latitude, zoom, pitch, bearing, bounds };
  }
}

const placeField = () =>
  rowPosition(
    'The longitude and latitude columns. Left unset, it is the geometry column, or columns named so.',
  );

export class FilterByViewportOp extends Operator<FilterByViewportOp> {
  static displayName = 'Filter by Viewport';
  static description = 'Keep the rows that a map has in sight, or all until it has been moved.';
  static category = 'Table';
  static keywords = ['visible', 'extent', 'bounds', 'link'];

  createInputs() {
    return {
      data: anyTableInput('The rows.'),
      viewState: viewStateField("A Map's `viewState` output."),
      getPosition: placeField(),
    };
  }

  createOutputs() {
    return anyTableOutput('The rows in sight, in their order.');
  }

  async execute(
    { data, viewState, getPosition }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    if (!viewState.bounds || data.numRows === 0) return { data };
    const seen = data instanceof DeferredTable ? glimpseOf(data) : data;
    const columns = placeColumns(getPosition ?? ownPositions(seen, 'getPosition'));
    if (!columns) throw new Error('Choose columns for "getPosition".');
    const [west, south, east, north] = viewState.bounds;
    const polygon: [number, number][] = [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
    ];
    const clauses = [{ type: 'area' as const, columns, polygon }];
    return { data: await runStep([data], { kind: 'select', clauses }, {}, context) };
  }
}

const screenFields = () => ({
  width: amount(800, "The map's width, in pixels.", { min: 1 }),
  height: amount(400, "The map's height, in pixels.", { min: 1 }),
});

export class BoundingBoxOp extends Operator<BoundingBoxOp> {
  static displayName = 'Bounding Box';
  static description = 'Find the box around some rows, and a camera that shows it.';
  static category = 'Map view';
  static keywords = ['fit', 'extent'];

  createInputs() {
    return {
      data: new GeoField('Rows with a place, GeoJSON, or a list of positions.'),
      getPosition: placeField(),
      padding: amount(24, 'Room around the box, in pixels.'),
      ...screenFields(),
    };
  }

  createOutputs() {
    const { longitude, latitude, zoom } = cameraFields();
    return {
      viewState: viewStateField('The camera.'),
      bounds: list(null, '[[west, south], [east, north]].'),
      longitude,
      latitude,
      zoom,
    };
  }

  async execute(
    { data, getPosition, padding, width, height }: ExtractProps<typeof this.inputs>,
    { signal }: RunContext,
  ) {
    let extent: Extent;
    if (data.geometry && !getPosition) {
      const kinds = ['points', 'lines', 'polygons'] as const;
      ({ extent } = shapesOf(data, data.geometry, { kinds, inDegrees: true }));
    } else {
      const source = getPosition ?? ownPositions(data, 'getPosition');
      if (Array.isArray(source)) throw new Error('Choose columns for "getPosition".');
      const { points } = await positionsOf(data, source, 'getPosition', signal);
      ({ extent } = await survey(points, true, signal));
    }
    const { bounds } = extent;
    if (!bounds) throw new Error('No row has a position.');
    const { longitude, latitude, zoom } = fitCamera(bounds, width, height, padding);
    const camera = { longitude, latitude, zoom };
    return { ...camera, viewState: camera, bounds: [bounds.slice(0, 2), bounds.slice(2)] };
  }
}

const pairField = (description: string) =>
  new JsonField(
    z.union([
      z.array(z.number()).min(2).max(3),
      z.object({ x: z.number(), y: z.number() }).transform(({ x, y }) => [x, y]),
      z.object({ lng: z.number(), lat: z.number() }).transform(({ lng, lat }) => [lng, lat]),
    ]),
    [0, 0],
    { kind: 'vec2', accepts: ['point2', 'json', 'list'], expected: 'two numbers', description },
  );
const PIXELS = 'Pixels from the top left corner.';
const DEGREES = 'Longitude and latitude.';

function projector(displayName: string, method: 'project' | 'unproject', from: string, to: string) {
  const [given, found] = method === 'project' ? [DEGREES, PIXELS] : [PIXELS, DEGREES];
  return class ProjectorOp extends Operator<ProjectorOp> {
    static displayName = displayName;
    static description =
      method === 'project'
        ? 'Find where on a map a place is drawn.'
        : 'Find the place at a pixel of a map.';
    static category = 'Map view';

    createInputs() {
      return {
        [from]: pairField(given),
        viewState: viewStateField('The camera.'),
        ...screenFields(),
      };
    }

    createOutputs() {
      return { [to]: pairField(found) };
    }

    async execute(inputs: { viewState: ViewState; width: number; height: number }) {
      const { WebMercatorViewport } = await import('@deck.gl/core');
      const { viewState, width, height, [from as 'width']: point } = inputs;
      const viewport = new WebMercatorViewport({ ...viewState, width, height });
      return { [to]: viewport[method](point as unknown as number[]).slice(0, 2) };
    }
  };
}

export const ProjectOp = projector('Project', 'project', 'position', 'screenPosition');
export const UnprojectOp = projector('Unproject', 'unproject', 'screenPosition', 'point');
