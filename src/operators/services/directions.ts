import type { Position } from 'geojson';
import { z } from 'zod';
import { AnyField, EnumField } from '../../engine';
import { FeatureTable } from '../../table';
import { defineOperator } from '../define';
import { geoOutput, pointField } from '../geo/fields';
import { tableOf } from '../geo/geometries';
import { flag } from '../layers/props';
import { ask, endpointUrl, misfit } from './ask';

const PUBLIC_ENDPOINT = 'https://routing.openstreetmap.de/routed-{profile}';
/** The public servers refuse any request that excludes a class of road. */
const WITHOUT_EXCLUSION = ['routing.openstreetmap.de', 'router.project-osrm.org'];
const OWNER = 'routing service';
const PROFILES = { driving: 'car', cycling: 'bike', walking: 'foot', 'driving-traffic': 'car' };

const crossing = z.object({ classes: z.array(z.string()).default([]) });
const ROUTE = z.object({
  distance: z.number(),
  duration: z.number(),
  geometry: z.object({ coordinates: z.array(z.array(z.number())).min(2) }),
  legs: z.array(
    z.object({
      annotation: z.object({ duration: z.array(z.number()) }),
      steps: z.array(z.object({ intersections: z.array(crossing).default([]) })).default([]),
    }),
  ),
});
const REPLY = z.object({
  code: z.string(),
  message: z.string().default(''),
  routes: z.array(ROUTE).default([]),
});

const REFUSALS: Record<string, string> = {
  NoRoute: 'There is no route between the two places.',
  NoSegment: 'One of the places is too far from any road.',
};

function formatDuration(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function describeRoute({ distance, duration, geometry, legs }: z.infer<typeof ROUTE>) {
  const stretches = legs.flatMap(({ annotation }) => annotation.duration);
  const elapsed = [0];
  for (const seconds of stretches) elapsed.push(elapsed[elapsed.length - 1] + seconds);
  // The stretches leave out the time lost at turns, which is spread over them here.
  const stretch = duration / (elapsed[elapsed.length - 1] || 1);
  return {
    distance,
    duration,
    durationFormatted: formatDuration(duration),
    hasTolls: legs.some(({ steps }) =>
      steps.some(({ intersections }) => intersections.some((one) => one.classes.includes('toll'))),
    ),
    path: geometry.coordinates,
    timestamps: geometry.coordinates.map((_, at) => (elapsed[at] ?? elapsed.at(-1)) * stretch),
  };
}

const isUnset = ([x, y]: Position): boolean => x === 0 && y === 0;

export const DirectionsOp = defineOperator({
  displayName: 'Directions',
  description: 'Find the quickest route between two places. They are sent to an OSRM service.',
  category: 'Source',
  keywords: ['route', 'osrm', 'drive', 'walk', 'travel time'],
  inputs: () => ({
    origin: pointField('Where it starts. Nothing is asked while an end is at 0, 0.'),
    destination: pointField('Where it ends.'),
    mode: new EnumField('driving', {
      values: ['driving', 'cycling', 'walking', 'driving-traffic', 'transit'],
      description: 'OSRM knows no traffic, and no public transport.',
    }),
    avoidTolls: flag(false, 'Needs a service of your own, whose profile can exclude tolls.'),
  }),
  outputs: () => ({
    feature: geoOutput('The route as one row, for a Path Layer or a Trips Layer.'),
    route: new AnyField<unknown>(null, {
      description:
        '`distance` in metres, `duration` in seconds, `durationFormatted`, `hasTolls`, `path`, and `timestamps` in seconds from the start.',
    }),
  }),
  async execute({ origin, destination, mode, avoidTolls }, context) {
    if (isUnset(origin) || isUnset(destination)) {
      const route = describeRoute({
        distance: 0,
        duration: 0,
        geometry: { coordinates: [] },
        legs: [],
      });
      return { feature: tableOf([]), route };
    }
    if (mode === 'transit')
      throw new Error('Routes by public transport need a paid service. Choose another "mode".');
    if (mode === 'driving-traffic')
      context.warn('OSRM knows no traffic, so the roads are taken as clear.');
    const endpoint = context.setting('directionsEndpoint', PUBLIC_ENDPOINT);
    const profile = PROFILES[mode];
    if (profile !== 'car' && !endpoint.includes('{profile}'))
      context.warn(
        'The endpoint has no {profile}, so the route is for whatever that service was built for.',
      );
    const url = endpointUrl(endpoint.replaceAll('{profile}', profile), OWNER);
    const ends = [origin, destination].map(([x, y]) => `${x.toFixed(6)},${y.toFixed(6)}`);
    url.pathname = `${url.pathname.replace(/\/$/, '')}/route/v1/${profile}/${ends.join(';')}`;
    const excludesTolls = avoidTolls && !WITHOUT_EXCLUSION.includes(url.hostname);
    if (avoidTolls && !excludesTolls)
      context.warn(
        `${url.host} cannot avoid tolls, so this route may have some. Name a routing service of your own in Settings.`,
      );
    const options = {
      overview: 'full',
      geometries: 'geojson',
      annotations: 'duration',
      steps: 'true',
    };
    for (const [name, value] of Object.entries({
      ...options,
      ...(excludesTolls && { exclude: 'toll' }),
    }))
      url.searchParams.set(name, value);

    const intervalSeconds = endpoint === PUBLIC_ENDPOINT ? 1 : 0;
    const question = { owner: OWNER, intervalSeconds, timeoutSeconds: 30, explained: [400] };
    const response = await ask(url, question, context.signal);
    const reply = REPLY.safeParse(await response.json().catch(() => undefined));
    if (!reply.success) throw misfit(url, 'OSRM', OWNER);
    const { code, message, routes } = reply.data;
    if (excludesTolls && message.startsWith('Exclude flag'))
      throw new Error(
        `${url.host} cannot avoid tolls: ${message} Turn "avoidTolls" off, or name another routing service in Settings.`,
      );
    if (routes.length === 0)
      throw new Error(
        REFUSALS[code] ?? `${url.host} refused the request: ${code}. ${message}`.trim(),
      );
    if (endpoint === PUBLIC_ENDPOINT)
      context.note('Route by FOSSGIS, from data © OpenStreetMap contributors.');
    const route = describeRoute(routes[0]);
    const { path, ...rest } = route;
    const columns = Object.fromEntries(
      Object.entries(rest).map(([name, value]) => [name, [value]]),
    );
    const feature = tableOf([{ type: 'LineString', coordinates: path }], columns);
    return { feature: new FeatureTable(feature, true), route };
  },
});
