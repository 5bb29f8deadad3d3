import { edge, expect, graphSource, node, test } from './support/index.js';
import { runExampleBothWays } from './support/programs.js';

const shown = (source) => [node('/out', 'OutOp'), edge(`${source}.out.data`, '/out.par.vis')];

test('the flights example joins with SQL, as pandas does', async ({ notebook, page }) => {
  await notebook.openExample('flights');
  await runExampleBothWays(notebook, 'flights');
  const counts = `flights.merge(pd.read_csv("../node_modules/vega-datasets/data/airports.csv"), left_on="origin", right_on="iata").iata.value_counts()`;
  const expected = await notebook.evaluate(`${counts}.loc[lambda n: n >= 50].to_dict()`);
  expect(await notebook.evaluate('delays.set_index("iata").flights.to_dict()')).toEqual(expected);
  await notebook.select(2);
  await expect(page.locator('.gc-TableFooter')).toContainText(
    `${Object.keys(expected).length} rows`,
  );

  await test.step('each reader that loads on first use works in the browser', async () => {
    await notebook.python(`
import geopandas as gpd, shapely
frame = pd.DataFrame({"name": ["Съешь же ещё этих мягких французских булок, да выпей чаю"]})
frame.to_csv("t.csv.gz", index=False, encoding="cp1251")
frame.to_excel("t.xlsx", index=False)
frame.to_feather("t.feather")
places = gpd.GeoDataFrame(frame, geometry=[shapely.Point(8.5, 47.4)], crs=4326)
places.to_file("t.kml", driver="KML")
places.to_crs(32632).to_file("t.shp")
places.to_crs(32632).to_parquet("t.parquet", compression="zstd")`);
    const formats = ['csv.gz', 'xlsx', 'feather', 'kml', 'shp', 'parquet'];
    await notebook.setSource(
      2,
      graphSource([
        ...formats.flatMap((format, n) => [
          node(`/f${n}`, 'FileOp', { url: `t.${format}` }),
          edge(`/f${n}.out.data`, '/all.par.values'),
        ]),
        node('/all', 'ConcatOp'),
        node('/back', 'ToPythonOp', { name: 'everything' }),
        edge('/all.out.data', '/back.par.data'),
      ]),
    );
    await notebook.runCell(2);
    expect(await notebook.evaluate('list(everything["name"] == frame["name"][0])')).toEqual(
      formats.map(() => true),
    );
    expect(await notebook.evaluate('list(everything.geometry[3:].x.round(6))')).toEqual([
      8.5, 8.5, 8.5,
    ]);
  });

  await test.step('a large file is read in a worker, with its siblings, notes and errors', async () => {
    await notebook.python(`
many = gpd.GeoDataFrame({"n": range(20_000)}, geometry=shapely.points(8.5, [47 + n / 1e5 for n in range(20_000)]), crs=4326)
many.to_crs(32632).to_file("many.shp")
open("bad.csv", "w").write("a,b\\n" + "1,2\\n" * 150_000 + "1,2,3")`);
    await page.evaluate(() => {
      window.replies = [];
      window.Worker = class extends Worker {
        constructor(...args) {
          super(...args);
          this.addEventListener('message', ({ data }) =>
            window.replies.push(data.failure ?? data.remarks?.join()),
          );
        }
      };
    });
    const reading = (url) =>
      graphSource([
        node('/file', 'FileOp', { url }),
        node('/back', 'ToPythonOp', { name: 'again' }),
        edge('/file.out.data', '/back.par.data'),
      ]);
    await notebook.setSource(2, reading('many.shp'));
    await notebook.runCell(2);
    const isSame = 'again.geom_equals_exact(many, 1e-7).all() and list(again.n) == list(many.n)';
    expect(await notebook.evaluate(`bool(${isSame})`)).toBe(true);
    await notebook.setSource(2, reading('bad.csv'));
    await notebook.runCell(2);
    expect(JSON.stringify(await notebook.cellJson(2))).toContain('Line 150002 has 3 cells');
    expect((await page.evaluate('replies')).join()).toMatch(/Reprojected.*Line 150002/);
  });
});

test('files, SQL and table editing work with no kernel and no network', async ({
  notebook,
  page,
  baseURL,
}) => {
  const outside = [];
  await page.context().route(
    (url) => url.origin !== baseURL,
    (route) => (outside.push(route.request().url()), route.abort()),
  );
  const run = (index) =>
    notebook
      .cell(index)
      .locator('.gc-Editor')
      .getByRole('button', { name: /^Run/ })
      .first()
      .click();
  const cell = (text) => page.locator('.gc-Output .gc-TableCell').getByText(text, { exact: true });

  await test.step('an untidy file is read, saved as Parquet, and queried', async () => {
    await notebook.writeFile(
      encodeURIComponent('a b#.csv'),
      Buffer.from('Prices\r\n\r\ncity;price\r\nKöln;1.234,5\r\n<b>;2,5\r\n', 'latin1'),
    );
    await notebook.open(
      [
        [
          node('/file', 'FileOp', { url: 'a b#.csv' }),
          node('/save', 'SaveFileOp', { path: 'p.parquet' }),
          edge('/file.out.data', '/save.par.data'),
        ],
        [
          node('/sql', 'DuckDbOp', { query: "SELECT city, price * 2 AS twice FROM 'p.parquet'" }),
          ...shown('/sql'),
        ],
      ],
      { kernel: null },
    );
    await run(0);
    await notebook.waitForState('/save');
    await run(1);
    for (const text of ['Köln', '2469', '<b>']) await expect(cell(text)).toBeVisible();
  });

  const query = (text) =>
    notebook.setSource(
      1,
      graphSource([node('/sql', 'DuckDbOp', { query: text }), ...shown('/sql')]),
    );

  await test.step('a missing extension is explained, and a runaway query gives way to an edit', async () => {
    await notebook.setSetting(
      'graphcell:data',
      'duckdbExtensionRepository',
      `${baseURL}/no-extensions`,
    );
    await query('SELECT to_json(1)');
    await expect(notebook.node('/sql')).toContainText('json extension, which could not be loaded');
    await query('SELECT sum(hash(range)) FROM range(1000000000000)');
    await notebook.waitForState('/sql', 'running');
    await query("SELECT 'row ' || range AS label FROM range(1000000)");
    await expect(cell('row 0')).toBeVisible();
  });

  await test.step('the grid scrolls to the last of a million rows', async () => {
    await page
      .locator('.gc-Output .gc-Table')
      .evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
    await page.locator('.gc-Output .gc-TableFooter').scrollIntoViewIfNeeded();
    await expect(cell('row 999999')).toBeInViewport();
    expect(await page.locator('.gc-TableRow').count()).toBeLessThan(50);
  });

  await test.step('a file dropped from the desktop becomes a node', async () => {
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['n\n1\n'], 'dropped.csv'));
      return transfer;
    });
    await notebook.cell(1).locator('.gc-Stage').dispatchEvent('drop', { dataTransfer });
    await expect(notebook.node('/dropped')).toBeAttached();
    expect(String(await notebook.readFile('dropped.csv'))).toBe('n\n1\n');
  });

  await test.step('so does one dragged from the file browser', async () => {
    await notebook.command('filebrowser:go-to-path', { path: `${notebook.folder}/p.parquet` });
    await notebook.select(0);
    await page.locator('.jp-DirListing-item', { hasText: 'p.parquet' }).hover();
    await page.mouse.down();
    const { x, y } = await notebook.cell(0).locator('.gc-Stage').boundingBox();
    await page.mouse.move(x + 60, y + 60, { steps: 8 });
    await page.mouse.up();
    await expect.poll(() => notebook.source(0)).toContain('"url":"p.parquet"');
  });

  await test.step('cells pasted into the Table Editor are filtered by a typed value', async () => {
    await notebook.open(
      [
        [
          node('/typed', 'TableEditorOp'),
          node('/some', 'FilterOp', { columnName: 'zip' }),
          edge('/typed.out.data', '/some.par.data'),
          ...shown('/some'),
        ],
      ],
      { kernel: null },
    );
    await run(0);
    await notebook.node('/typed').getByRole('button', { name: 'Type a table' }).click();
    await page.getByLabel('Name of column 1').evaluate((input) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', 'zip\tsize\r\n007\t1.50\r\n010\t2\r\n');
      input.dispatchEvent(
        new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }),
      );
    });
    await page.getByLabel('size, row 2').fill('3');
    await page.keyboard.press('Enter');
    await expect
      .poll(() => notebook.source(0))
      .toContain('[{"zip":"007","size":1.5},{"zip":"010","size":3}]');
    await notebook.node('/some').getByLabel('Value', { exact: true }).fill('010');
    await page.keyboard.press('Enter');
    await expect(page.locator('.gc-Output .gc-TableFooter')).toContainText('1 row ');
  });
  expect(outside).toEqual([]);
});
