import type { Feature, Geometry } from 'geojson';
import { z } from 'zod';
import type { RunContext } from '../../engine';
import { FeatureTable, Table } from '../../table';
import { defineOperator } from '../define';
import { readStream } from '../files/stream';
import { boxField, geoOutput, LinesField } from '../geo/fields';
import { joinParts, partsOf, share, tableOf, toPoint, type Part } from '../geo/geometries';
import { amount } from '../layers/props';
import { ask, endpointUrl, misfit } from './ask';
import { isCut, SHAPE, stretchesOf } from './cut-shapes';

const PUBLIC_ENDPOINT = 'https://overpass-api.de/api/interpreter';
const OWNER = 'Overpass service';
/** The service itself gives up on a query after 180 seconds, unless the query says otherwise. */
const TIMEOUT_SECONDS = 300;
/** Its usage policy asks for this after a 429. */
const REST_SECONDS = 30;
const PARKS = `[out:json][timeout:25];
wr["leisure"="park"]({{bbox}});
out geom;`;

const REPLY = z.object({
  elements: z.array(
    z.looseObject({
      type: z.string(),
      id: z.number(),
      tags: z.record(z.string(), z.string()).optional(),
      ...SHAPE,
      center: z.object({ lon: z.number(), lat: z.number() }).optional(),
    }),
  ),
  remark: z.string().optional(),
});
type Element = z.infer<typeof REPLY>['elements'][number];

/** Settings are the first statement, and the service answers in XML unless they ask for JSON. */
function askingForJson(query: string): string {
  const format = /\[\s*out\s*:\s*(\w+)/.exec(query)?.[1];
  if (format === 'json') return query;
  if (format) throw new Error(`The query asks for ${format}. Write [out:json] in its place.`);
  const hasSettings = query
    .replace(/\/\*[^]*?\*\/|\/\/.*/g, '')
    .trimStart()
    .startsWith('[');
  return `[out:json]${hasSettings ? '' : ';'}${query}`;
}

/** A refusal is a page with a paragraph for each error. Only their text is used. */
function complaintsIn(page: string): string {
  const entities: Record<string, string> = { quot: '"', lt: '<', gt: '>', amp: '&', apos: "'" };
  return [...page.matchAll(/Error<\/strong>:([^<]*)/g)]
    .slice(0, 3)
    .map(([, text]) => text.trim().replace(/&(\w+);/g, (all, name) => entities[name] ?? all))
    .join(' ');
}

async function toTable(elements: Element[], context: RunContext): Promise<Table> {
  const { default: osm2geojson } = await import('osm2geojson-lite');
  const options = { completeFeature: true, renderTagged: true, excludeWay: false };
  const parts = new Map<unknown, Part[]>();
  const cut = new Set(elements.filter(isCut));
  for (const element of cut) parts.set(`${element.type}/${element.id}`, stretchesOf(element));
  if (cut.size > 0)
    context.warn(
      `Shapes cut by the box of "out geom": ${cut.size}. They are lines, of the parts inside. For whole shapes, write "out geom;".`,
    );
  const whole = elements.filter((element) => !cut.has(element));
  for (const { id, geometry } of osm2geojson({ elements: whole }, options).features)
    parts.set(id, [...(parts.get(id) ?? []), ...partsOf(geometry)]);
  const features = elements.flatMap(({ type, id, tags, center }): Feature[] => {
    const own = joinParts(parts.get(`${type}/${id}`) ?? []);
    // With no tags and no feature of its own, it is only a vertex or a member of another.
    if (!own && !tags) return [];
    const geometry = own ?? (center ? toPoint([center.lon, center.lat]) : null);
    const properties = { osm_id: id, osm_type: type, ...tags };
    return [{ type: 'Feature', properties, geometry: geometry as Geometry }];
  });
  const shapeless = features.filter(({ geometry }) => !geometry).length;
  if (shapeless > 0)
    context.warn(
      `Rows with no shape: ${share(shapeless, features.length)}. End the query with "out geom;".`,
    );
  return features.length > 0 ? Table.from(features) : tableOf([], { osm_id: [], osm_type: [] });
}

export const OverpassOp = defineOperator({
  displayName: 'Overpass',
  description: 'Fetch features from OpenStreetMap. The query is sent to an Overpass service.',
  category: 'Source',
  keywords: ['osm', 'openstreetmap', 'poi', 'buildings', 'roads'],
  inputs: () => ({
    query: new LinesField(PARKS, { description: 'In Overpass QL. `{{bbox}}` stands for the box.' }),
    bbox: boxField(null, 'Where to look.'),
    pulse: amount(0, 'Change it to ask again.', { step: 1, primary: false }),
  }),
  outputs: () => ({
    data: geoOutput('A row for each feature: `osm_id`, `osm_type` and its tags.'),
  }),
  async execute({ query, bbox }, context) {
    if (query.trim() === '') throw new Error('Write a query in "query".');
    if (!bbox && query.includes('{{bbox}}'))
      throw new Error('Give a box in "bbox", such as [10.7, 59.9, 10.8, 59.95].');
    const [west, south, east, north] = bbox ?? [0, 0, 0, 0];
    const box = [south, west, north, east > 180 ? east - 360 : east].join();
    const body = new URLSearchParams({ data: askingForJson(query.replaceAll('{{bbox}}', box)) });
    const endpoint = context.setting('overpassEndpoint', PUBLIC_ENDPOINT);
    const url = endpointUrl(endpoint, OWNER);
    const intervalSeconds = endpoint === PUBLIC_ENDPOINT ? 2 : 0;
    context.progress(undefined, `Asking ${url.host}`);
    const response = await ask(
      url,
      {
        owner: OWNER,
        body,
        intervalSeconds,
        timeoutSeconds: TIMEOUT_SECONDS,
        restSeconds: REST_SECONDS,
        explained: [400],
      },
      context.signal,
    );
    const answer = new Response(response.body && ((await readStream(response.body)) as BodyInit));
    if (!response.ok)
      throw new Error(`${url.host} refused the query. ${complaintsIn(await answer.text())}`.trim());
    const reply = REPLY.safeParse(await answer.json().catch(() => undefined));
    if (!reply.success) throw misfit(url, 'Overpass', OWNER);
    const { elements, remark } = reply.data;
    // A query that runs out of time or memory still answers 200, with what it had so far.
    if (remark?.includes('error')) throw new Error(`${remark} Ask for less, or a smaller box.`);
    if (remark) context.warn(remark);
    context.note('Data © OpenStreetMap contributors, ODbL.');
    return { data: new FeatureTable(await toTable(elements, context)) };
  },
});
