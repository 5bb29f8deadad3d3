import AxeBuilder from '@axe-core/playwright';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { edge, expect, node, notebookJson, test } from './support/index.js';
import { inScratchFolder, runProgram, textOf } from './support/programs.js';

const MARKUP = '<img src=x>$a$';
const STRAY = `There is no input "${MARKUP}".`;
const NO_RETURN = 'The code has no `return`, so it gives nothing.';
const out = (id, from) => [node(id, 'OutOp', { span: 'half' }), edge(from, `${id}.par.vis`)];

const CELLS = [
  [
    node('/rows', 'JSONOp', { text: '[{"a":"x","b":1},{"a":"y","b":2}]', [MARKUP]: 1, zzz: 2 }),
    node('/bars', 'ChartOp', { chartType: 'bar', xField: 'a', yField: 'b', height: 160 }),
    edge('/rows.out.data', '/bars.par.data'),
    ...out('/warned', '/bars.out.chart'),
    node('/n', 'NumberOp', { val: 7 }),
    ...out('/clean', '/n.out.val'),
  ],
  [
    node('/lost', 'CodeOp', { code: 'const a = 1; a + 1;' }),
    node('/back', 'ToPythonOp', { name: 'lost' }),
    edge('/lost.out.data', '/back.par.data'),
  ],
];

async function expectWarnings(page, tile) {
  await expect(page.locator('.gc-Warning')).toContainText([
    `rows: ${STRAY}`,
    'rows: There is no input "zzz".',
    `lost: ${NO_RETURN}`,
  ]);
  await expect(page.locator('.gc-Warning:visible')).toHaveCount(3);
  await expect(page.locator(tile).first().locator('.gc-Warning')).toHaveCount(2);
}

test('warnings show beneath outputs, are saved, and go when mended', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1400 });
  await notebook.open(CELLS);
  await notebook.runAll();
  await expectWarnings(page, '.gc-OutputRenderer');
  await expect(notebook.node('/rows').getByRole('img', { name: 'Warnings: 2' })).toBeVisible();
  const { cells } = await notebook.save();
  // Viewers without the extension show the last output's text.
  expect(cells.map(({ outputs }) => textOf(outputs.at(-1).data['text/plain']))).toEqual([
    expect.stringContaining(`Warning from /rows: ${STRAY}`),
    `Warning from /lost: ${NO_RETURN}`,
  ]);

  await notebook.reopen();
  await expectWarnings(page, '.gc-OutputRenderer');
  await notebook.setTheme('Dark');
  expect((await new AxeBuilder({ page }).include('.gc-Warning').analyze()).violations).toEqual([]);

  await notebook.runAll();
  await notebook.setSource(0, (await notebook.source(0)).replace(`,"${MARKUP}":1,"zzz":2`, ''));
  await notebook.setSource(1, (await notebook.source(1)).replace('a + 1', 'return a + 1'));
  await expect(page.locator('.gc-Warning, .gc-WarningCount')).toHaveCount(0);
  const mended = await notebook.save();
  expect(mended.cells.map(({ outputs }) => outputs.length)).toEqual([2, 0]);
  expect(JSON.stringify(mended)).not.toMatch(/warning/i);
});

test('the command line prints warnings, --strict fails on them, and a page keeps them', ({
  context,
}) =>
  inScratchFolder(async (folder) => {
    const page = await context.newPage();
    const path = (name) => join(folder, name);
    const run = (command) => runProgram(command.split(' '), folder);
    writeFileSync(path('in.ipynb'), JSON.stringify(notebookJson(CELLS)));
    const strict = await run('graphcell run in.ipynb -o out.ipynb --strict --allow-errors');
    const lines = [
      `graphcell: warning: Cell 1, /rows: ${STRAY}`,
      'graphcell: warning: Cell 1, /rows: There is no input "zzz".',
      `graphcell: warning: Cell 2, /lost: ${NO_RETURN}`,
    ].join('\n');
    expect(strict).toEqual({
      code: 1,
      printed: `${lines}\ngraphcell: --strict allows no warnings. Mend those above, or leave it out.\n`,
    });
    expect(readFileSync(path('out.ipynb'), 'utf8')).toContain('Warning from /lost');

    expect(await run('graphcell export in.ipynb -o page.html')).toEqual({
      code: 0,
      printed: expect.stringContaining(lines),
    });
    const html = readFileSync(path('page.html'), 'utf8');
    await page.setContent(html.replaceAll('<script', '<script type="text/plain"'));
    await expectWarnings(page, '.gc-Tile');
    await page.goto(pathToFileURL(path('page.html')).href);
    await expect(page.locator('[data-live]')).toHaveCount(2);
    await expectWarnings(page, '.gc-Tile');
  }));
