// From a dataframe to the draw call, beside lonboard, pydeck and the floor.
import { edge, graphSource, node } from '../support/cells.js';
import { bounded, compared, dots, milliseconds, out, pointMap, SETUP, timeToDraw } from './data.js';
import { bundled, median, sideBySide } from './lab.js';
import { LONBOARD_IMPORTS, LONBOARD_POINTS, LONBOARD_POLYGONS } from './peers.js';

const CLOSE = `await bench.python('for layer in shown.layers: layer.close()\\nshown.close(); Out.clear(); gc.collect()')`;
const PYDECK = `seconds(lambda: pydeck.Deck(pydeck.Layer("ScatterplotLayer", df, get_position=["lng", "lat"], get_fill_color="[mag * 255, 0, 0]", get_radius="size")).to_json())`;

/** Times a cell to its draw call, and notes the longest task on the way. */
function withLongestTask(lab, source) {
  const tasks = [];
  const measure = async () => {
    const time = await timeToDraw(lab, source)();
    tasks.push(await lab.evaluate('bench.longestTask'));
    return time;
  };
  return { measure, longest: () => median(tasks.slice(1)) };
}

export async function points(lab, rounds) {
  const rows = [];
  for (const millions of [1, 3]) {
    await lab.open(
      `${SETUP}${LONBOARD_IMPORTS}\ndf, wide = points(${millions}_000_000), points(${millions}_000_000, 50)`,
    );
    await lab.evaluate(`${bundled('floor.js')}; bench.expected = ${millions}e6`);
    const { measure, longest } = withLongestTask(lab, pointMap('df'));
    const times = await sideBySide(rounds * 2, {
      ours: measure,
      wide: timeToDraw(lab, pointMap('wide')),
      floor: timeToDraw(lab, 'send(df)', 'floor.clear()'),
      lonboard: timeToDraw(lab, LONBOARD_POINTS, CLOSE),
    });
    const pydeck = await lab.evaluate((code) => window.bench.python(code), PYDECK);
    const work = `${millions}M points`;
    rows.push(
      compared(work, times.ours, 'lonboard', times.lonboard, 0.5),
      compared(work, times.ours, "pydeck's JSON alone", pydeck * 1000, 1 / 15),
      compared(work, times.ours, 'the floor', times.floor, 1.5),
      compared(`${work}, 50 unused columns`, times.wide, 'without them', times.ours, 1.2),
      bounded(`${work}, longest task`, longest(), 100, milliseconds),
    );
  }
  return rows;
}

export async function polygons(lab, rounds) {
  await lab.open(`${SETUP}${LONBOARD_IMPORTS}
df = points(100_000)
df = geopandas.GeoDataFrame(df[["mag"]], geometry=shapely.buffer(shapely.points(df.lng, df.lat), 0.2, quad_segs=4), crs=4326)`);
  // 14 triangles and 16 sides each.
  await lab.evaluate('bench.expected = 100_000 * (14 * 3 + 16)');
  const ours = graphSource([
    node('/in', 'FromPythonOp', { name: 'df' }),
    node('/areas', 'GeoJsonLayerOp', { getFillColor: { column: 'mag' } }),
    edge('/in.out.data', '/areas.par.data'),
    ...out('/map', '/areas.out.layer'),
  ]);
  const { measure, longest } = withLongestTask(lab, ours);
  const times = await sideBySide(rounds, {
    ours: measure,
    lonboard: timeToDraw(lab, LONBOARD_POLYGONS, CLOSE),
  });
  return [
    compared('100,000 polygons', times.ours, 'lonboard', times.lonboard, 0.7),
    bounded('100,000 polygons, longest task', longest(), 100, milliseconds),
  ];
}

export async function files(lab, rounds) {
  await lab.open(`${SETUP}
df = points(1_000_000)
df["kind"] = rng.choice(["bus", "tram", "train"], len(df))
df.to_csv("points.csv", index=False)
df.to_parquet("points.parquet")`);
  const rows = [];
  for (const format of ['CSV', 'Parquet']) {
    const { measure, longest } = withLongestTask(
      lab,
      graphSource([
        node('/in', 'FileOp', { url: `points.${format.toLowerCase()}` }),
        ...dots('/in.out.data', 'kind'),
      ]),
    );
    await sideBySide(rounds, { measure });
    rows.push(bounded(`1M points from ${format}, longest task`, longest(), 100, milliseconds));
  }
  return rows;
}
