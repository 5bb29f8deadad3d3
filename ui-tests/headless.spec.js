import { expect, test } from '@playwright/test';
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { countPixels, edge, node, notebookJson } from './support/index.js';
import { isRed } from './support/maps.js';
import { inScratchFolder, runProgram, textOf } from './support/programs.js';
import { RATES, READ_BACK, shopGraph, SHOPS } from './support/shops.js';

const shown = (id, type, inputs) => [
  node(id, type, inputs),
  node('/out', 'OutOp'),
  edge(`${id}.out.data`, '/out.par.vis'),
];

/** Gives a test a folder, with ways to write notebooks and run programs in it. */
const withFolder = (body) =>
  inScratchFolder((folder) => {
    const path = (name) => join(folder, name);
    writeFileSync(path('rates.csv'), RATES);
    return body({
      path,
      write: (name, cells) => writeFileSync(path(name), JSON.stringify(notebookJson(cells))),
      read: (name) => JSON.parse(readFileSync(path(name), 'utf8')),
      run: (command, variables) => runProgram(command.split(' '), folder, variables),
    });
  });

test('graphcell run executes graphs, and a later run can use the data that it saved', ({ page }) =>
  withFolder(async ({ path, write, read, run }) => {
    write('in.ipynb', [SHOPS, shopGraph({ embed: true }), READ_BACK, '%%graphcell v1']);
    expect(await run('graphcell run in.ipynb -o out.ipynb')).toEqual({ code: 0, printed: '' });
    const out = read('out.ipynb');
    expect(out.cells.map((cell) => cell.execution_count)).toEqual([1, 2, 3, 4]);
    expect(textOf(out.cells[2].outputs[0].text)).toMatch(/^\[20, 30, 40\] 5/);
    expect(
      await countPixels(page, out.cells[1].outputs[1].data['image/png'], isRed),
    ).toBeGreaterThan(700);

    rmSync(path('rates.csv'));
    out.cells[0].source = 'open("gone.csv")';
    writeFileSync(path('out.ipynb'), JSON.stringify(out));
    const { code, printed } = await run('graphcell run out.ipynb -o out.ipynb --allow-errors');
    expect([code, printed]).toEqual([
      0,
      expect.stringContaining('Cell 1 failed. FileNotFoundError'),
    ]);
    expect(read('out.ipynb').cells[2].outputs).toEqual(out.cells[2].outputs);
  }));

test('nbconvert and papermill run graphs after %load_ext', () =>
  withFolder(async ({ write, read, run }) => {
    write('in.ipynb', [
      { source: 'n = 2', metadata: { tags: ['parameters'] } },
      '%load_ext graphcell',
      [
        node('/n', 'FromPythonOp', { name: 'n' }),
        node('/twice', 'MathOp', { operator: 'multiply', b: 2 }),
        edge('/n.out.data', '/twice.par.a'),
        node('/back', 'ToPythonOp', { name: 'twice' }),
        edge('/twice.out.result', '/back.par.data'),
      ],
      'print(twice)',
    ]);
    const results = await Promise.all([
      run('jupyter nbconvert --execute --to notebook in.ipynb --output a.ipynb'),
      run('papermill in.ipynb b.ipynb -p n 21 -l python'),
    ]);
    for (const { code, printed } of results) expect(code, printed).toBe(0);
    const last = (name) => textOf(read(name).cells.at(-1).outputs[0].text);
    expect([last('a.ipynb'), last('b.ipynb')]).toEqual(['4\n', '42\n']);
  }));

test('a failure, a time-out and a missing browser each say what to do', () =>
  withFolder(async ({ path, write, read, run }) => {
    write('bad.ipynb', [
      [
        ...shown('/outside', 'FileOp', { url: '../secret.csv' }),
        node('/slow', 'CodeOp', { code: 'await new Promise(() => {})' }),
        node('/back', 'ToPythonOp', { name: 'never' }),
        edge('/slow.out.data', '/back.par.data'),
      ],
      {
        source: 'print("after")',
        outputs: [{ output_type: 'stream', name: 'stdout', text: 'old' }],
      },
    ]);
    const { code, printed } = await run('graphcell run bad.ipynb -o out.ipynb --timeout 3');
    expect(code).toBe(1);
    expect(printed).toMatch(/Cell 1 failed.*\/outside: .*outside the folder.*--root/);
    expect(printed).toMatch(/\/slow: .*time-out of 3 s/);
    expect(read('out.ipynb').cells.map(({ outputs }) => outputs.at(-1)?.ename)).toEqual([
      'GraphError',
      undefined,
    ]);

    expect(
      await run('graphcell run bad.ipynb -o none.ipynb', { GRAPHCELL_CHROMIUM: 'no-such' }),
    ).toEqual({
      code: 1,
      printed: expect.stringContaining('set GRAPHCELL_CHROMIUM'),
    });
    expect((await run('graphcell export rates.csv -o none.html')).printed).toContain(
      'not a Jupyter notebook',
    );
    writeFileSync(path('typo.json'), '{"graphpicture": true}');
    const { printed: advice } = await run(
      'graphcell run bad.ipynb -o none.ipynb --settings typo.json',
    );
    expect(advice).toMatch(/"graphpicture" .* is not a setting.*graphPicture/);
    expect(existsSync(path('none.ipynb'))).toBe(false);
  }));

test('a line that cannot be read fails its cell, with the line and the cause', () =>
  withFolder(async ({ write, run }) => {
    const seven = shown('/n', 'CodeOp', { code: 'return 7' });
    write('in.ipynb', [
      [...seven, '<<<<<<< HEAD', '=======', '>>>>>>> theirs'],
      [...seven, '', 'print(1)'],
      [...seven, { id: '/odd', type: 'FutureOp', later: 1 }],
    ]);
    const { printed } = await run('graphcell run in.ipynb -o out.ipynb --allow-errors');
    expect(printed).toMatch(/Cell 1 failed.*Line 5 marks a merge conflict/);
    expect(printed).toMatch(/Cell 2 failed.*Line 6 cannot be read: print\(1\)/);
    expect(printed).not.toContain('Cell 3 failed');
  }));

test('graphcell export says what goes in, and leaves out unused libraries', ({ page }) =>
  withFolder(async ({ path, write, run }) => {
    const animated = [
      node('/frame', 'ExpressionOp', { expression: '`frame ${frame}`' }),
      node('/counter', 'OutOp'),
      edge('/frame.out.data', '/counter.par.vis'),
      { timeline: { length: 0.2, loop: false } },
    ];
    write('in.ipynb', [
      SHOPS,
      [...shown('/shops', 'FromPythonOp', { name: 'shops' }), ...animated],
    ]);
    const { code, printed } = await run('graphcell export in.ipynb -o page.html');
    expect([code, printed]).toEqual([0, expect.stringContaining('variable shops: 4 rows')]);
    // deck.gl or Plot would each take it past this.
    expect(statSync(path('page.html')).size).toBeLessThan(900_000);
    await page.goto(pathToFileURL(path('page.html')).href);
    await expect(page.locator('[data-live]')).toContainText('4 rows × 4 columns');
    await page.getByRole('button', { name: 'Play' }).click();
    await expect(page.locator('[data-live]')).toContainText('frame 6');
  }));
