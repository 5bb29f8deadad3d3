import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { edge, expect, node, test } from './support/index.js';
import { inScratchFolder, runExampleBothWays } from './support/programs.js';

const shown = (from) => [node('/out', 'OutOp'), edge(from, '/out.par.vis')];

test('a slider sets the number of clusters, and a page keeps the last result', async ({
  notebook,
  page,
  browser,
}) => {
  await page.setViewportSize({ width: 1280, height: 1700 });
  await notebook.openExample('clusters');
  const source = await notebook.source(2);
  await runExampleBothWays(notebook, 'clusters');
  expect(await notebook.source(2)).toBe(source);
  await expect(notebook.node('/cluster')).toContainText('inertia');
  await page.getByRole('slider', { name: 'Clusters' }).fill('9');
  await expect(page.locator('.gc-MapLegend')).toHaveAccessibleName(/H, I/);
  await notebook.python('nine = cluster(airports, k=9)');
  await expect.poll(() => notebook.evaluate('clustered.equals(nine)')).toBe(true);

  await notebook.start('graphcell:export-html');
  const [download] = await Promise.all([
    page.waitForEvent('download', { timeout: 120_000 }),
    page.locator('.jp-Dialog').getByRole('button', { name: 'Export' }).click(),
  ]);
  await inScratchFolder(async (folder) => {
    await download.saveAs(join(folder, 'page.html'));
    const reader = await browser.newPage({ offline: true });
    await reader.goto(pathToFileURL(join(folder, 'page.html')).href);
    await expect(reader.locator('[data-live]')).toHaveCount(1, { timeout: 90_000 });
    await expect(reader.locator('.gc-MapLegend')).toHaveAccessibleName(/H, I/);
    await expect(reader.locator('.gc-Warning')).toContainText('the last result of cluster()');
    await reader.close();
  });
});

test('a function is picked, followed, overtaken and cancelled', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1200 });
  const defined = (base) => `def work(k: int = 1, wait: float = 0, how: Literal["a", "b"] = "a"):
    print("waits", wait)
    time.sleep(wait)
    return ${base} + 12 // k`;
  await notebook.open([
    `import time\nfrom typing import Literal\nbase = globals().get("base", 0) + 100\n${defined('base')}`,
    [
      node('/f', 'PythonFunctionOp'),
      node('/back', 'ToPythonOp', { name: 'got' }),
      edge('/f.out.data', '/back.par.data'),
    ],
    defined(5000),
  ]);
  const work = notebook.node('/f');
  const box = (name) => work.locator(`[data-input="${name}"] input`);
  const set = async (name, text) => {
    await box(name).fill(text);
    await box(name).press('Enter');
  };
  const got = () => notebook.evaluate('got');
  await notebook.runCell(0);

  await test.step('picking it makes the inputs, before the graph has run', async () => {
    await box('name').hover();
    await expect(work.locator('datalist option')).toHaveAttribute('value', 'work');
    await set('name', 'work');
    await expect(work.locator('[data-input="how"] option')).toHaveText(['a', 'b']);
    await notebook.runCell(1);
    expect(await got()).toBe(112);
  });

  await test.step('a cell above is followed, and one below waits for Refresh', async () => {
    await notebook.runCell(0);
    await expect.poll(got).toBe(212);
    await notebook.runCell(2);
    await expect(work).toHaveAttribute('data-stale', 'true');
    await set('k', '2');
    await expect.poll(got).toBe(206);
    await work.getByText('Refresh').click();
    await expect.poll(got).toBe(5006);
  });

  await test.step('a newer call, and Cancel, interrupt it', async () => {
    const cancel = work.getByRole('button', { name: 'Cancel' });
    await set('wait', '900');
    await expect(cancel).toBeVisible();
    await set('wait', '0.01');
    await expect(work).toContainText('waits 0.01');
    await set('wait', '900');
    await cancel.click();
    await expect(work).toContainText('Cancelled');
    expect(await got()).toBe(5006);
    await set('wait', '0');
  });

  await test.step('its traceback shows', async () => {
    await set('k', '0');
    await expect(work).toContainText(
      /ZeroDivisionError.*In\[\d+\], line 4, in work\s+return 5000/s,
    );
    await expect(work).toContainText('waits 0');
  });
});

test('a folder of Parquet is found from the notebook, wherever the kernel has gone', async ({
  notebook,
}) => {
  await notebook.open([
    `import os, pandas as pd
pd.DataFrame({"n": range(300_000), "part": [1, 2, 3] * 100_000}).to_parquet("parts", partition_cols="part")
os.chdir("parts")`,
    [
      node('/file', 'FileOp', { url: 'parts' }),
      node('/sql', 'DuckDbOp', { query: 'SELECT max(n) FROM data WHERE part = 2' }),
      edge('/file.out.data', '/sql.par.data'),
      ...shown('/sql.out.data'),
    ],
  ]);
  await notebook.runAll();
  await expect(notebook.node('/file').locator('.gc-NodePlace')).toHaveText('kernel');
  await expect.poll(() => notebook.outputText(1)).toContain('299998');
});
