// Everyday tasks on a laptop's screen, by mouse and short typed values alone.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Canvas, expect, test as base } from './support/index.js';

const DATA = resolve('node_modules/vega-datasets/data');
const READ = `import pandas as pd\nfolder = ${JSON.stringify(DATA)}\n`;

/** A user who counts gestures. With GRAPHCELL_STEPS, a folder, it leaves a picture after each. */
const test = base.extend({
  viewport: { width: 1366, height: 768 },
  user: async ({ notebook, page }, use, { title }) => {
    const { GRAPHCELL_STEPS: folder, GRAPHCELL_THEME: theme } = process.env;
    const gesture = async (make) => {
      await make();
      user.gestures++;
      if (!folder) return;
      await page.waitForTimeout(4000);
      await page.screenshot({ path: `${folder}/${title.split(':')[0]}-${user.gestures}.png` });
    };
    const user = {
      gestures: 0,
      click: (locator) => gesture(() => locator.click()),
      choose: (locator, value) => gesture(() => locator.selectOption(value)),
      type: (locator, text) => gesture(() => locator.fill(text).then(() => locator.press('Enter'))),
      drag: (locator, from, to) =>
        gesture(async () => {
          await locator.scrollIntoViewIfNeeded();
          const { x, y, width, height } = await locator.boundingBox();
          await page.mouse.move(x + width * from[0], y + height * from[1]);
          await page.mouse.down();
          await page.mouse.move(x + width * to[0], y + height * to[1], { steps: 4 });
          await page.mouse.up();
        }),
      scrollColumns: (pixels) =>
        gesture(async () => {
          await page.locator('.gc-Drawer').getByRole('cell').first().hover();
          await page.mouse.wheel(pixels, 0);
        }),
      pick: (name) => user.click(page.locator('.gc-Menu').getByRole('option', { name }).first()),
      next: (name) =>
        user.click(page.locator('.gc-Start').getByRole('button', { name, exact: true })),
      heading: (name) =>
        user.click(page.locator('.gc-Drawer').getByRole('button', { name, exact: true })),
      /** Runs the cell that makes the frames, then inserts a graph and picks its data. */
      async start(code, source) {
        await notebook.open([READ + code]);
        if (theme) await notebook.setTheme(theme);
        await notebook.runCell(0);
        await user.click(page.getByRole('button', { name: 'Insert a graph cell below' }));
        await user.click(page.locator('.gc-Start').getByRole('button', { name: source }));
      },
    };
    await use(user);
  },
});

const inputsOf = async (notebook, type) =>
  (await new Canvas(notebook, 1).records()).find((record) => record.type === type)?.inputs;

test('earthquakes: a map and a histogram filter each other, with the selection in Python', async ({
  user,
  notebook,
  page,
}) => {
  await user.start(
    `features = pd.read_json(f"{folder}/earthquakes.json", typ="series")["features"]
quakes = pd.DataFrame([{"mag": f["properties"]["mag"], "type": f["properties"]["type"], "net": f["properties"]["net"], "time": pd.Timestamp(f["properties"]["time"], unit="ms"), **dict(zip(["longitude", "latitude", "depth"], f["geometry"]["coordinates"]))} for f in features])`,
    'quakes',
  );
  await user.next('Explore');
  const [map, chart] = ['Map', 'Chart'].map((kind) =>
    page.locator(`.gc-Output .gc-${kind}`).first(),
  );
  await expect(map).toHaveAttribute('aria-label', /1,707 rows/);
  await user.drag(chart, [0.6, 0.5], [0.9, 0.5]);
  expect(user.gestures).toBe(4);

  const chip = page.locator('.gc-Chip');
  await expect(chip).toHaveText(/^mag from/);
  const [{ min, max }] = (await inputsOf(notebook, 'ChartOp')).selection;
  const wanted = `quakes[quakes.mag.between(${min}, ${max})]`;
  const count = await notebook.evaluate(`len(${wanted})`);
  await expect(map).toHaveAttribute('aria-label', new RegExp(`of ${count} rows`));
  await expect.poll(() => notebook.evaluate(`selected.equals(${wanted})`)).toBe(true);
  await expect.poll(() => notebook.outputText(1)).toContain(`${count} of 1,707`);

  await chip.click();
  await expect(map).toHaveAttribute('aria-label', /1,707 rows/);
  await map.hover();
  await notebook.cell(1).getByRole('button', { name: /box/i }).click();
  await user.drag(map, [0.3, 0.2], [0.6, 0.6]);
  await expect(chip).toHaveText(/^inside an area/);
  await expect.poll(() => notebook.evaluate('0 < len(selected) < len(quakes)')).toBe(true);
  const inside = (await notebook.evaluate('len(selected)')).toLocaleString('en-US');
  await expect.poll(() => notebook.outputText(1)).toContain(`mag, from ${inside} rows`);

  await notebook.command('graphcell:unlink-views');
  await expect(page.locator('.gc-Chips')).toBeHidden();
  const unlinked = await new Canvas(notebook, 1).ids();
  await notebook.command('graphcell:link-views');
  expect(await new Canvas(notebook, 1).ids()).toEqual([...unlinked, '/link']);
  await expect(chip).toHaveText(/^inside an area/);
});

test('flights: airports sized by flights and coloured by mean delay', async ({
  user,
  notebook,
  page,
}) => {
  await user.start(
    'flights = pd.read_json(f"{folder}/flights-20k.json")\nairports = pd.read_csv(f"{folder}/airports.csv")',
    'flights',
  );
  await user.heading('delay');
  await user.pick('Mean for each');
  await user.pick('origin');
  await user.next('Join');
  await user.pick('airports');
  await notebook.waitForState('/join');
  await user.next('Map');
  expect(user.gestures).toBe(8);

  const count = await notebook.evaluate('flights.origin.nunique()');
  await expect(page.locator('.gc-Output .gc-Map')).toHaveAttribute(
    'aria-label',
    new RegExp(`${count} rows`),
  );
  expect(await inputsOf(notebook, 'ScatterplotLayerOp')).toMatchObject({
    getFillColor: { column: 'mean_delay' },
    getRadius: { column: 'count' },
  });
});

test('stocks: a 12-month rolling mean for each symbol, as lines', async ({
  user,
  notebook,
  page,
}) => {
  await user.start('stocks = pd.read_csv(f"{folder}/stocks.csv")', 'stocks');
  await user.heading('price');
  await user.pick('Rolling mean');
  await user.next('Chart');
  expect(user.gestures).toBe(5);

  await expect(page.locator('.gc-Output .gc-Chart svg').last()).toBeVisible();
  const { yField, ...chart } = await inputsOf(notebook, 'ChartOp');
  expect(chart).toEqual({ chartType: 'line', xField: 'date', colorField: 'symbol' });
  const path = '/rolling-price';
  const code = await page.evaluate(
    (path) => window.jupyterapp.commands.execute('graphcell:to-code', { path, language: 'pandas' }),
    path,
  );
  await notebook.python(code);
  const expected =
    'stocks.groupby("symbol").price.transform(lambda s: s.rolling(12, min_periods=1).mean())';
  expect(
    await notebook.evaluate(
      `__import__("numpy").allclose(result["${yField}"], ${expected}, equal_nan=True)`,
    ),
  ).toBe(true);
});

test('counties: a choropleth from a CSV of codes and rates, with a title, saved as PNG', async ({
  user,
  notebook,
  page,
}) => {
  const rows = readFileSync(`${DATA}/unemployment.tsv`, 'utf8').replace('id', 'fips');
  await notebook.writeFile('rates.csv', rows.replaceAll('\t', ','));
  await user.start('', 'rates.csv');
  await user.next('Map');
  const output = notebook.cell(1).locator('.gc-OutputRenderer').first();
  await output.locator('.gc-Map').hover();
  await user.click(output.getByRole('button', { name: /settings/ }));
  await user.type(output.getByLabel('Title', { exact: true }), 'Unemployment');
  await expect(output.locator('.gc-Map')).toHaveAttribute('aria-label', /Unemployment.*rate/);
  const saved = page.waitForEvent('download');
  await output.locator('.gc-Map').hover();
  await user.click(output.getByRole('button', { name: /PNG/ }).first());
  expect(user.gestures).toBe(6);

  const png = readFileSync(await (await saved).path());
  expect(png.subarray(1, 4).toString()).toBe('PNG');
  expect(await inputsOf(notebook, 'ChoroplethLayerOp')).toMatchObject({
    geography: 'us-counties',
    valueColumn: 'rate',
  });
});

test('films: the ten best genres by mean rating, as sorted bars', async ({
  user,
  notebook,
  page,
}) => {
  await user.start('films = pd.read_json(f"{folder}/movies.json")', 'films');
  await user.scrollColumns(1000);
  await user.heading('IMDB Rating');
  await user.pick('Mean for each');
  await user.pick('Major Genre');
  await user.heading('mean_IMDB Rating');
  await user.pick('Top 10');
  await user.next('Chart');
  expect(user.gestures).toBe(9);

  const best = await notebook.evaluate(
    'list(films.groupby("Major Genre", dropna=False)["IMDB Rating"].mean().nlargest(10).index.fillna("(missing)"))',
  );
  const ticks = page.locator('.gc-Output .gc-Chart [aria-label$="-axis tick label"] text');
  await expect
    .poll(async () => (await ticks.allTextContents()).filter((text) => !/^\d/.test(text)))
    // Films with no genre are one of the ten, and a chart keeps their bar for last.
    .toEqual([...best.filter((genre) => genre !== '(missing)'), '(missing)']);
});
