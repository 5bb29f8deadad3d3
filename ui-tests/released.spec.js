// The notebooks in `released` were saved by release 0.1.0 in JupyterLab. Never save them again.
import { readFileSync } from 'node:fs';
import { Canvas, countPixels, expect, test } from './support/index.js';
import { isRed } from './support/maps.js';
import { textOf } from './support/programs.js';

const released = (name) => readFileSync(new URL(`released/${name}`, import.meta.url));

test('the commands and notebooks of the release still work', async ({ notebook, page }) => {
  /** Opens one with none of its files, runs it, and requires the same source and printed results. */
  const rerun = async (name) => {
    const before = JSON.parse(released(name));
    await notebook.writeFile(name, released(name));
    await notebook.openFile(name);
    await expect(page.locator('.gc-Output.gc-mod-saved')).toHaveCount(2);
    await notebook.command('notebook:clear-all-cell-outputs');
    await notebook.runAll();
    const after = await notebook.save();
    const sources = ({ cells }) => cells.map(({ source }) => textOf(source));
    expect(sources(after)).toEqual(sources(before));
    expect(after.cells.at(-1).outputs).toEqual(before.cells.at(-1).outputs);
    expect(after.metadata.graphcell_data).toEqual(before.metadata.graphcell_data);
    return after;
  };

  await test.step('saved data and selections', async () => {
    const [map, chart] = (await rerun('selections.ipynb')).cells[1].outputs;
    expect(await notebook.evaluate('picked.income.tolist()')).toEqual([20 * 2, 30 * 3]);
    expect(await countPixels(page, map.data['image/png'], isRed)).toBeGreaterThan(400);
    expect(textOf(chart.data['text/plain'])).toContain('sales from 15.1 to 44.5');
  });

  await test.step('tracks, controls and checkpoints', async () => {
    await rerun('tracks.ipynb');
    const table = page.locator('.gc-Output[data-kind=table]');
    await expect(table).toContainText('337.5');
    await new Canvas(notebook, 0).select('/years');
    await notebook.command('graphcell:go-to-end');
    await expect(table).toContainText('800');
    await notebook.command('graphcell:checkpoints');
    await page.getByRole('button', { name: 'Restore' }).click();
    await expect(table).toContainText('3 rows');
  });

  expect(await page.evaluate(() => window.jupyterapp.commands.listCommands())).toEqual(
    expect.arrayContaining(JSON.parse(released('commands.json'))),
  );
});
