// A node's inputs as Noodles needs them: with our defaults written out where its own differ.
import {
  expressionOf,
  isJsonObject,
  jsonEqual,
  type Graph,
  type Json,
  type JsonObject,
  type NodeRecord,
} from '../document';
import type { Fields, SomeField } from '../engine';
import { formatOfName } from '../operators/files/formats/options';
import { fileNameOf } from '../operators/files/host';
import { isColumnBinding, isColumnsBinding, RowField } from '../operators/layers';
import { toBasemap } from '../operators/map/basemaps';
import type { Declaration, Input } from './catalogue';
import { namesFile } from './files';
import { quote, quoteAll, type Report } from './report';
import { ownInputName } from './upgrade';
import { decodeValue } from './values';

/** Inputs of ours that reach Noodles in another form, or change nothing that it draws. */
const SILENT = /^(DeckRendererOp (height|scale)|OutOp span|NumberOp (min|max|step)|\w+ selectBy)$/;
/** Noodles has no built-in basemap. This one is the most like it. */
const LIGHT = 'https://basemaps.cartocdn.com/gl/positron-nolabels-gl-style/style.json';
const OWN_PLACE =
  '(d) => d.geometry?.coordinates ?? [d.longitude ?? d.lng ?? d.lon ?? d.long, d.latitude ?? d.lat]';

/** A GeoJSON layer's rows are features in Noodles, and other rows may be. */
const readColumn = (name: string): string => `(d.properties ?? d)[${JSON.stringify(name)}]`;

function basemapOf(value: Json): Json | undefined {
  if (typeof value !== 'string') return value;
  const basemap = toBasemap(value);
  if (basemap?.kind === 'tiles') {
    const { url, tileSize, attribution } = basemap;
    const sources = { tiles: { type: 'raster', tiles: [url], tileSize, attribution } };
    const layers = [{ id: 'tiles', type: 'raster', source: 'tiles' }];
    return { mapStyle: { version: 8, sources, layers } };
  }
  if (basemap?.kind === 'style') return { mapStyle: basemap.style as Json };
  return basemap && (basemap.kind === 'none' ? null : { mapStyle: LIGHT });
}

function formatOf({ inputs: { url } }: NodeRecord, format: Json): Json | undefined {
  const known = format === 'auto' ? formatOfName(fileNameOf(String(url ?? ''))) : format;
  return known === 'geojson' ? 'json' : known;
}

/** Our value in Noodles' terms, before it is checked. `undefined` if there is none. */
function translate(
  node: NodeRecord,
  name: string,
  field: SomeField,
  value: Json,
): Json | undefined {
  if (field instanceof RowField) {
    if (isColumnsBinding(value))
      return { $expr: `(d) => [${value.columns.map(readColumn).join(', ')}]` };
    // Noodles has no scales, which colours always need.
    if (isColumnBinding(value))
      return field.kind === 'color' || (value.scale ?? value.range ?? 'raw') !== 'raw'
        ? undefined
        : { $expr: `(d) => ${readColumn(value.column)}` };
    if (value === null && name === 'getPosition') return { $expr: OWN_PLACE };
    if (value === null && /^get(Path|Polygon)$/.test(name))
      return { $expr: `(d) => d.geometry?.coordinates ?? d.${name.slice(3).toLowerCase()}` };
  }
  if (namesFile(node, name, value)) return String(value).replace(/^(@\/|data\/)?/, '@/');
  switch (`${node.type} ${name}`) {
    case 'DeckRendererOp basemap':
      return basemapOf(value);
    case 'ChoroplethJoinOp geoKey':
    case 'ChoroplethLayerOp geoKey':
      return value || 'auto';
    case 'FileOp format':
      return formatOf(node, value);
    case 'FilterOp value':
      return [value].flat().join(',');
    default:
      return value === 'one-minus-dst' ? 'one-minus-dst-color' : value;
  }
}

function encode(input: Input, value: Json): Json | undefined {
  if (expressionOf(value) !== undefined) return value;
  const decoded = decodeValue(input, value);
  return input.kind === 'code' && typeof decoded === 'string' ? decoded.split('\n') : decoded;
}

/** A field's default as JSON, if it is one. */
function savedDefault({ defaultValue }: SomeField): Json | undefined {
  if (defaultValue instanceof Date) return defaultValue.toISOString();
  const isInstance = isJsonObject(defaultValue) && defaultValue.constructor !== Object;
  return isInstance || typeof defaultValue === 'function' ? undefined : defaultValue;
}

export function exportInputs(
  graph: Graph,
  node: NodeRecord,
  { inputs: declared, implied }: Declaration,
  fields: Fields,
  report: Report,
): JsonObject {
  const { id, type } = node;
  const wired = new Set(graph.edgesInto(id).map(({ to }) => to.name));
  const left = new Map(Object.entries(node.inputs).filter(([name]) => !wired.has(name)));
  const written: [string, Json][] = [];
  for (const [theirs, input] of declared) {
    const name = ownInputName(type, theirs);
    if (!Object.hasOwn(fields, name)) continue;
    const [field, saved] = [fields[name], left.get(name)];
    left.delete(name);
    const own = saved === undefined ? savedDefault(field) : saved;
    if (wired.has(name) || own === undefined) continue;
    // Both sides have no value by default.
    if (saved === undefined && input.value === undefined && input.kind !== 'date') continue;
    const translated = expressionOf(own) === undefined ? translate(node, name, field, own) : own;
    const value = translated === undefined ? undefined : encode(input, translated);
    if (value === undefined && own !== null)
      report.problem(
        id,
        `Noodles.gl cannot take ${quote(own)} for "${name}", and uses its default.`,
      );
    if (value !== undefined && !jsonEqual(value, encode(input, input.value ?? null)))
      written.push([theirs, value]);
  }
  // Noodles ignores these, but an import would otherwise take deck.gl's defaults for them.
  for (const name of Object.keys(implied))
    if (!wired.has(name) && !left.has(name))
      written.push([name, fields[name].defaultValue as Json]);

  const custom = new Set(node.customInputs?.map(({ name }) => name));
  const ignored = [...left.keys()].filter(
    (name) => !custom.has(name) && !declared.has(name) && !SILENT.test(`${type} ${name}`),
  );
  if (ignored.length > 0) report.problem(id, `Noodles.gl ignores ${quoteAll(ignored)}.`);
  return Object.fromEntries([...written, ...left]);
}
