import { utils, write } from '@e965/xlsx';
import { test as plainTest } from '@playwright/test';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CASES, CASES_FOLDER, PLAIN_ROWS } from '../src/operators/files/testing/cases.js';
import { edge, expect, node, notebookJson, test } from './support/index.js';
import { inScratchFolder, runProgram, textOf } from './support/programs.js';

const book = utils.book_new(utils.aoa_to_sheet([['city'], ['Oslo']]), 'First');
utils.book_append_sheet(book, utils.aoa_to_sheet([['city'], ['Москва']]), 'Second');
const XLS = write(book, { bookType: 'xls', type: 'buffer' });

const NAMES = Object.keys(CASES);
/** Sets `rows` to a list of each file's rows, as JSON. */
const READ_ALL = [
  ...NAMES.flatMap((url, n) => [
    node(`/file${n}`, 'FileOp', { url }),
    node(`/plain${n}`, 'CodeOp', { code: PLAIN_ROWS }),
    edge(`/file${n}.out.data`, `/plain${n}.par.data`),
    edge(`/plain${n}.out.data`, '/all.par.data'),
  ]),
  node('/all', 'CodeOp', { code: 'return `[${data}]`' }),
  node('/back', 'ToPythonOp', { name: 'rows' }),
  edge('/all.out.data', '/back.par.data'),
];
const byName = (json) => Object.fromEntries(JSON.parse(json).map((rows, n) => [NAMES[n], rows]));

const shown = (id, url) => [
  node(id, 'FileOp', { url }),
  node(`${id}-out`, 'OutOp'),
  edge(`${id}.out.data`, `${id}-out.par.vis`),
];

test('the file cases are read rightly in JupyterLab, and a sheet is chosen from a drop-down', async ({
  notebook,
}) => {
  for (const name of NAMES) await notebook.writeFile(name, readFileSync(join(CASES_FOLDER, name)));
  await notebook.writeFile('book.xls', XLS);
  await notebook.open([shown('/book', 'book.xls'), READ_ALL]);
  await notebook.runAll();
  expect(byName(await notebook.evaluate('rows'))).toEqual(CASES);

  await notebook.select(0);
  const part = notebook.node('/book').getByRole('combobox', { name: 'part' });
  await expect(part.locator('option')).toHaveText(['automatic', 'First', 'Second']);
  await part.selectOption('Second');
  await expect(notebook.cell(0).locator('.gc-Output')).toContainText('Москва');
  expect(await notebook.source(0)).toContain('"part":"Second"');
});

plainTest(
  "the same in a headless run, and an exported page carries the kernel's work",
  ({ page }) =>
    inScratchFolder(async (folder) => {
      cpSync(CASES_FOLDER, folder, { recursive: true });
      writeFileSync(join(folder, 'book.xls'), XLS);
      const run = (command, cells) => {
        writeFileSync(join(folder, 'in.ipynb'), JSON.stringify(notebookJson(cells)));
        return runProgram(command.split(' '), folder);
      };
      const { code, printed } = await run('graphcell run in.ipynb -o out.ipynb', [
        READ_ALL,
        'print(rows)',
      ]);
      expect(code, printed).toBe(0);
      const { cells } = JSON.parse(readFileSync(join(folder, 'out.ipynb'), 'utf8'));
      expect(byName(textOf(cells[1].outputs[0].text))).toEqual(CASES);

      const graph = [
        ...shown('/places', 'places.gpkg'),
        ...shown('/south', 'crs-south-2048.zip'),
        ...shown('/book', 'book.xls'),
      ];
      const exported = await run('graphcell export in.ipynb -o page.html', [graph]);
      expect(exported.code, exported.printed).toBe(0);
      await page.goto(pathToFileURL(join(folder, 'page.html')).href);
      await expect(page.locator('[data-live]')).toContainText(
        /123456789012345679.*19\.0955.*Oslo/s,
      );
    }),
);
