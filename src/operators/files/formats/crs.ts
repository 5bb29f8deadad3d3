// The reference systems that the browser can convert without pyproj. `crs.test.ts` compares the two.
import type { Position } from 'geojson';
import proj4 from 'proj4';

/** proj4 takes other projections too, but misreads some of their forms by thousands of kilometres. */
const AGREEING = [
  /^(longlat|utm|merc|transversemercator|gausskruger)$/,
  /^(lambertconicconformal[12]sp|lambertconformalconic([12]sp)?|albers((conic)?equalarea)?)$/,
  /^(mercator(varianta|1sp|auxiliarysphere)|(oblique|double)stereographic)$/,
  /^(polarstereographic(variant[ab])?|stereographicsouthpole|krovaknorthorientated)$/,
  /^(hotineobliquemercator(variantb|azimuthcenter)|(american)?polyconic)$/,
];
/** These agree on today's ellipsoid. On older ones EPSG also has spherical forms by the same name. */
const AGREEING_TODAY = /^(lambertazimuthalequalarea|equalearth|azimuthalequidistant|stere)$/;

/** Datums within a few metres of WGS 84. Sharing its ellipsoid is not enough: the Greek one is 325 m off. */
const TODAYS_DATUMS =
  /^(wgs(19)?84|etrs(19)?89|nad(19)?83|northamerican1983|gda|nzgd2000|jgd20|sirgas|magna|rgf(19)?93|sweref99|rdn2008|irenet95|euref|hartebeesthoek|(mexico)?itrf|turef|korea2000|kgd2002|chinageodetic|twd(19)?97|svy21)/;

/** Codes of UTM zones that proj4 lacks, as the first and last code, the first zone, and the datum. */
const ZONES = [
  [25828, 25837, 28, 'ETRS89'],
  [26901, 26923, 1, 'NAD83'],
] as const;

const INSTEAD =
  'Run the graph with a Python kernel that has pyproj (`%pip install pyproj`), or save the file in EPSG:4326.';

const plain = (name = '') => name.toLowerCase().replace(/^gcs_|[^a-z\d]/g, '');

interface ProjJson {
  name?: string;
  base_crs?: ProjJson;
  source_crs?: ProjJson;
  components?: ProjJson[];
}

const baseOf = (crs: ProjJson): ProjJson => {
  const inner = crs.base_crs ?? crs.source_crs ?? crs.components?.[0];
  return inner ? baseOf(inner) : crs;
};

/** What proj4 should be given, what the system is called, and what its datum is. */
function described(crs: string): { source: string | ProjJson; name: string; datum?: string } {
  if (crs.startsWith('{')) {
    const source = JSON.parse(crs) as ProjJson;
    return { source, name: source.name ?? 'an unnamed system', datum: baseOf(source).name };
  }
  const name = /"([^"]+)"/.exec(crs)?.[1];
  if (name) return { source: crs, name, datum: /GEO[GD]CR?S\s*\[\s*"([^"]+)/i.exec(crs)?.[1] };
  const code = Number(/^EPSG:(\d+)$/i.exec(crs)?.[1]);
  const [first, , zone = 0, datum] = ZONES.find(([from, to]) => code >= from && code <= to) ?? [];
  if (first)
    return { source: `+proj=utm +zone=${zone + code - first} +ellps=GRS80`, name: crs, datum };
  // The codes that proj4 has are all on WGS 84 or NAD83. ETRS89 is as near to WGS 84.
  return {
    source: code === 4258 ? 'EPSG:4326' : crs,
    name: crs,
    datum: code ? 'WGS 84' : undefined,
  };
}

function assess(crs: string) {
  const { source, name, datum } = described(crs);
  let projection;
  try {
    projection = proj4.Proj(source as string);
  } catch {
    return { name };
  }
  const {
    projName,
    axis,
    units = 'degree',
    a,
    from_greenwich: meridian,
  } = projection as unknown as {
    projName: string;
    axis: string;
    units?: string | null;
    a: number;
    from_greenwich?: number;
  };
  const isOfToday = TODAYS_DATUMS.test(plain(datum)) && a === 6378137 && !meridian;
  const method = plain(projName);
  const agrees =
    (AGREEING.some((known) => known.test(method)) || (isOfToday && AGREEING_TODAY.test(method))) &&
    // The axes of a polar system point along meridians, which is no matter.
    (!/[ws]/.test(axis) || method.startsWith('polar') || /^(ss|nn)/.test(axis)) &&
    (method !== 'longlat' || /^degree/i.test(units ?? 'degree'));
  const doubt = isOfToday
    ? undefined
    : `The coordinates were converted from ${name} without a sure shift of its datum, so they may be off by several hundred metres.`;
  return agrees ? { name, projection, doubt } : { name };
}

/** Converts to longitude and latitude, with a `doubt` if it cannot be vouched for. Throws if it may be far off. */
export function converterFrom(crs: string) {
  const { name, projection, doubt } = assess(crs);
  if (!projection)
    throw new Error(
      `The coordinates are in ${name}, which the browser cannot convert reliably. ${INSTEAD}`,
    );
  const { forward } = proj4(projection, 'EPSG:4326');
  return {
    name,
    doubt: doubt && `${doubt} ${INSTEAD}`,
    forward: ([x, y]: Position): Position => (Number.isFinite(x + y) ? forward([x, y]) : []),
  };
}

/** A warning for well-known text that proj4 accepts, but may read differently from pyproj. */
export function doubtAbout(crs: string): string | undefined {
  if (!crs.includes('[')) return undefined;
  const { name, projection, doubt } = assess(crs);
  if (projection && !doubt) return undefined;
  return `The browser's conversion of ${name} may be off by ${projection ? 'several hundred metres' : 'many kilometres'}. GeoPandas' to_crs is exact.`;
}
