import { afterAll, describe, expect, test } from '@jest/globals';
import { python } from '../../../table/testing/python';
import { unwatched } from '../../../table/deferred';
import { startKernel } from '../../python/testing/kernel';
import { runNode } from '../../testing/run-node';
import { inDegrees } from './degrees';

const kernel = startKernel();
afterAll(() => kernel.stop());
const inKernel = (job, bytes) => kernel.host.convert(job, bytes, unwatched());

/** Common systems, and some of each projection in EPSG. With CRS_PER_METHOD=9999, all of them. */
const SYSTEMS = python(
  `import pyproj, random, warnings
from pyproj.database import query_crs_info
warnings.simplefilter("ignore")
common = {2048, 2056, 2100, 2154, 2193, 2263, 3005, 3031, 3035, 3067, 3413, 3577, 3857, 3994, 4087, 4258,
    4267, 4269, 4807, 5070, 5514, 6933, 9311, 25832, 26910, 27572, 27700, 28992, 31370, 31467, 32633}
infos = query_crs_info("EPSG", ["PROJECTED_CRS", "GEOGRAPHIC_2D_CRS"])
random.Random(1).shuffle(infos)
counts, result = {}, []
for info in infos:
    count = counts[info.projection_method_name] = counts.get(info.projection_method_name, 0) + 1
    if count > given and int(info.code) not in common:
        continue
    west, south, east, north = info.area_of_use.bounds
    crs = pyproj.CRS.from_epsg(info.code)
    try:
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        places = [((west + (east - west) % 360.001 * a + 180) % 360 - 180, south + (north - south) * b) for a, b in ((0.5, 0.5), (0.2, 0.8))]
        points = [transformer.transform(*place, direction="INVERSE", errcheck=True) for place in places]
        prj = crs.to_wkt("WKT1_ESRI")
        # A .prj may say less than the code does, so what pyproj makes of it is the measure.
        of_prj = pyproj.Transformer.from_crs(prj, 4326, always_xy=True)
        forms = {"prj": (prj, of_prj), "PROJJSON": (crs.to_json_dict(), transformer), "code": (f"EPSG:{info.code}", transformer)}
        forms = {form: (text, [by.transform(*point, errcheck=True) for point in points]) for form, (text, by) in forms.items()}
    except pyproj.exceptions.ProjError:
        continue
    result.append({"code": int(info.code), "points": points, "forms": forms})`,
  Number(process.env.CRS_PER_METHOD ?? 11),
);

const metresBetween = ([x, y], [lon, lat]) =>
  111_320 * Math.hypot((((x - lon + 540) % 360) - 180) * Math.cos((lat * Math.PI) / 180), y - lat);

/** What the user is told, and how far the worst point is from where pyproj puts it. */
async function outcomes(systems, form, ask) {
  const all = [];
  for (const { code, points, forms } of systems) {
    const [crs, places] = forms[form];
    const shapes = points.map((point) => ({ type: 'Point', coordinates: [...point] }));
    let said = 'sure';
    try {
      const reading = { note() {}, warn: () => (said = 'warned'), kernel: ask };
      const moved = (await inDegrees('g', shapes, crs, reading)).values();
      const error = Math.max(
        ...moved.map((shape, i) => metresBetween(shape.coordinates, places[i])),
      );
      all.push({ code, said, error });
    } catch ({ message }) {
      all.push({ code, said: 'refused', message });
    }
  }
  return (said) => all.filter((outcome) => outcome.said === said);
}

describe.each(['prj', 'PROJJSON', 'code'])('reference systems as %s', (form) => {
  test('the browser is within 10 m of pyproj, or says that it may not be', async () => {
    const that = await outcomes(SYSTEMS, form);
    expect(SYSTEMS.length).toBeGreaterThan(200);
    expect(that('sure').filter(({ error }) => !(error < 10))).toEqual([]);
    expect(that('warned').filter(({ error }) => !(error < 2500))).toEqual([]);
    expect(
      that('refused').filter(({ message }) => !message.includes('pip install pyproj')),
    ).toEqual([]);
    const sure =
      form === 'code'
        ? [3857, 4258, 4269, 25832, 26910, 32633]
        : [2154, 2193, 2263, 3031, 3035, 3857, 5070, 25832];
    expect(that('sure').map(({ code }) => code)).toEqual(expect.arrayContaining(sure));
  });

  if (form === 'code') return;
  test('with a kernel, each is where pyproj puts it', async () => {
    // pyproj takes its time over each, and here it is only compared with itself.
    const that = await outcomes(
      SYSTEMS.filter((_, n) => n % 5 === 0),
      form,
      inKernel,
    );
    expect(that('refused')).toEqual([]);
    expect([...that('sure'), ...that('warned')].filter(({ error }) => !(error < 0.01))).toEqual([]);
  });
});

test.each([
  ['Germany', [10, 50], []],
  ['Australia', [135, -25], [expect.stringContaining('knows no shift from DHDN')]],
])(
  "the kernel knows whether the German datum's shift holds in %s",
  async (_, coordinates, expected) => {
    const warnings = [];
    const reading = { note() {}, warn: (text) => warnings.push(text), kernel: inKernel };
    await inDegrees('g', [{ type: 'Point', coordinates }], 'EPSG:4314', reading);
    expect(warnings).toEqual(expected);
  },
);

test('Reproject warns of well-known text that the browser may misread', async () => {
  const warningsFrom = async (code) => {
    const { points, forms } = SYSTEMS.find((system) => system.code === code);
    const geojson = { type: 'Point', coordinates: points[0] };
    return (await runNode('ReprojectOp', { geojson, from: forms.prj[0], to: 'EPSG:4326' }))
      .warnings;
  };
  expect(await warningsFrom(3413)).toEqual([expect.stringContaining('many kilometres')]);
  expect(await warningsFrom(2154)).toEqual([]);
});
