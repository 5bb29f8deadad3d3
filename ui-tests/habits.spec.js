// What people do to notebooks every day, with a graph among the cells.
import { edge, expect, graphSource, node, test } from './support/index.js';
import { slide, sliderGraph } from './support/slider.js';

const frame = (rows) => `import pandas as pd; df = pd.DataFrame({"x": range(${rows})})`;
const COUNT = 'print(len(got))';
/** A cell that runs until the test writes a file. */
const until = (name, wait = 'time.sleep') =>
  `import asyncio, os, time\nwhile not os.path.exists("${name}"): ${wait}(0.05)`;
const onKernel = (page, action) =>
  page.evaluate(`(${action})(window.panel.sessionContext.session.kernel)`);

test.use({ viewport: { width: 1280, height: 1400 } });

test('a cell finds what the graph shows', async ({ notebook, page }) => {
  await notebook.open([frame(100), sliderGraph(0, 'kernel'), until('slept'), COUNT]);
  const count = async (...first) => {
    await notebook.queue(...first, 3);
    await notebook.settled();
    return notebook.outputText(3);
  };
  expect(await count(0, 1)).toBe('100');

  await test.step('right after a drag, and behind a cell that is still running', async () => {
    await slide(page, 5, 10);
    expect(await count()).toBe('90');
    await notebook.queue(2);
    await slide(page, 20);
    await notebook.queue(3);
    await notebook.writeFile('slept', '');
    await notebook.settled();
    expect(await notebook.outputText(3)).toBe('80');
  });

  await test.step('behind a cell above, even one that awaits', async () => {
    await notebook.setSource(0, `import asyncio; await asyncio.sleep(0.5); ${frame(70)}`);
    expect(await count(0)).toBe('50');
    await notebook.python(`import asyncio; await asyncio.sleep(0.5); ${frame(71)}`);
    await expect(notebook.node('/df')).toContainText('stale');
  });

  await test.step('after a restart, once the input is back', async () => {
    await notebook.restart();
    await expect(notebook.node('/back')).toContainText('stale');
    expect(await count()).toContain('NameError');
    await notebook.runCell(0);
    await expect.poll(() => notebook.evaluate('len(globals().get("got", []))')).toBe(50);
    await expect(page.locator('.gc-Node[data-stale]')).toHaveCount(0);
    await slide(page, 30);
    expect(await count()).toBe('40');
  });

  await test.step('after a restart that this page was not told of', async () => {
    const id = await onKernel(page, (kernel) => kernel.id);
    await page.request.post(`api/kernels/${id}/restart`);
    await onKernel(page, (kernel) => kernel.reconnect());
    expect(await count(0)).toBe('40');
  });

  await test.step('a result that Python changes is stale', async () => {
    await notebook.python('got.drop(index=got.index[0], inplace=True)');
    await notebook.node('/back').getByRole('button', { name: 'Refresh' }).click();
    expect(await count()).toBe('40');
  });

  await test.step('an answer that is lost with the websocket is asked again', async () => {
    await notebook.dropConnection('comm_msg');
    await slide(page, 40);
    expect(await count()).toBe('30');
    await expect(notebook.cell(1).locator('.gc-Output').last()).toHaveText('40 to 69');
  });

  await test.step("a cell's lost reply holds nothing up", async () => {
    await notebook.dropConnection('execute_reply');
    await notebook.queue(2);
    await notebook.settled();
    expect(await count(0, 1)).toBe('30');
    // As when an interrupt lands in the kernel's own code.
    const skipReply =
      'k = get_ipython().kernel; k.finish_metadata = lambda *_: (k.__dict__.pop("finish_metadata"), 1 / 0)';
    await notebook.setSource(2, skipReply);
    await notebook.queue(2);
    await notebook.settled();
    expect(await count(0, 1)).toBe('30');
  });

  await test.step("JupyterLab's subshell setting leaves the comm where it is", async () => {
    await onKernel(page, async (kernel) => {
      kernel.commsOverSubshells = 'perComm';
      for (let trip = 0; trip < 2; trip++) await kernel.requestCommInfo({});
      window.shells = new Set();
      kernel.anyMessage.connect((_, { msg, direction }) => {
        if (direction === 'send') window.shells.add(msg.header.subshell_id ?? null);
      });
    });
    await slide(page, 41);
    expect([await count(), await page.evaluate(() => [...window.shells])]).toEqual(['29', [null]]);
  });

  await test.step('an interrupt frees a cell that waits for an endless graph', async () => {
    const source = await notebook.source(1);
    const endless = [
      node('/never', 'CodeOp', { code: 'await new Promise(() => {})' }),
      edge('/never.out.data', '/back.par.data'),
    ];
    await notebook.setSource(1, [source, ...endless.map((one) => JSON.stringify(one))].join('\n'));
    await notebook.queue(3);
    await notebook.waitForState('/never', 'running');
    await notebook.command('notebook:interrupt-kernel');
    await notebook.settled();
    await expect(notebook.node('/never')).toContainText('Interrupted');
    await notebook.setSource(1, source);
  });

  await test.step('a second view keeps the graph live when the first is closed', async () => {
    await notebook.command('docmanager:clone');
    await page.waitForFunction(() => window.jupyterapp.shell.currentWidget !== window.panel);
    await page.evaluate(() => {
      const first = window.panel;
      window.panel = window.jupyterapp.shell.currentWidget;
      first.dispose();
    });
    await expect(page.locator('.gc-Toolbar')).toContainText('live');
    await slide(page, 45);
    await notebook.setSource(0, frame(50));
    expect(await count(0)).toBe('5');
    await notebook.cell(1).getByRole('button', { name: 'Run', exact: true }).click();
    await notebook.settled();
    await expect(notebook.cell(1).locator('.gc-Output').last()).toHaveText('45 to 49');
  });

  await test.step('a kernel that dies in a transfer is said to have died', async () => {
    await notebook.python(`import os
class Fatal:
    def __arrow_c_stream__(self, requested_schema=None): os._exit(1)
df = Fatal()`);
    await notebook.queue(1);
    await page.locator('.jp-Dialog').getByRole('button').last().click();
    await expect(notebook.node('/df')).toContainText('The kernel died');
    await expect.poll(() => notebook.outputText(1)).toContain('GraphError: The kernel died');
    expect(await count(0)).toBe('5');
  });
});

test('results pass from graph to graph, and need no input to come back', async ({ notebook }) => {
  const passed = (from, to, value) => [
    from,
    node('/back', 'ToPythonOp', { name: to }),
    edge(`${from.id}.out.${value}`, '/back.par.data'),
  ];
  const first = (val) => graphSource(passed(node('/n', 'NumberOp', { val }), 'a', 'val'));
  await notebook.open([
    first(1),
    passed(node('/a', 'FromPythonOp', { name: 'a' }), 'b', 'data'),
    'print(a, b)',
  ]);
  await notebook.runAll();
  await notebook.setSource(0, first(2));
  await notebook.runCell(2);
  expect(await notebook.outputText(2)).toBe('2 2');
  await notebook.restart();
  await notebook.runCell(2);
  expect(await notebook.outputText(2)).toBe('2 2');
});

const number = (val) => node('/n', 'NumberOp', { val });
const SETS_N = [node('/back', 'ToPythonOp', { name: 'n' }), edge('/n.out.val', '/back.par.data')];

test('a source that other tools have been at', async ({ notebook, page }) => {
  const conflict = ['<<<<<<< HEAD', number(1), '=======', number(2), '>>>>>>> theirs'];
  await notebook.open([[...SETS_N, ...conflict], 'data = n * 10\nprint(data)']);
  const button = (name) => notebook.cell(0).getByRole('button', { name });

  await test.step('a conflict fails the run, until a side is kept', async () => {
    await notebook.runAll();
    expect([await notebook.outputText(0), await notebook.evaluate('"n" in dir()')]).toEqual([
      expect.stringContaining('GraphError: Line 4 marks a merge conflict'),
      false,
    ]);
    await expect(page.locator('.gc-Repairs pre')).toContainText(['"val":1', '"val":2']);
    await button('Keep HEAD').click();
    await notebook.runAll();
    expect(await notebook.outputText(1)).toBe('10');
  });

  const cells = async () => [await notebook.source(0), await notebook.source(1)];
  const before = await cells();
  expect(before[0]).toBe(graphSource([...SETS_N, number(1)]));

  await test.step('a merged cell fails the run, until it is split off', async () => {
    await notebook.select(0);
    await notebook.command('notebook:merge-cell-below');
    await notebook.runAll();
    expect(await notebook.outputText(0)).toContain('Line 6 cannot be read: data = n * 10');
    await button('Split into a cell below').click();
    expect(await cells()).toEqual(before);
  });

  await test.step('Replace All changes only the text that is shown', async () => {
    await notebook.command('documentsearch:startWithReplace');
    const replaceAll = async (from, to, matches) => {
      await page.getByPlaceholder('Find').fill(from);
      await page.getByPlaceholder('Replace').fill(to);
      await expect(page.locator('.jp-DocumentSearch-index-counter')).toHaveText(
        new RegExp(`/${matches}$`),
      );
      await page.getByRole('button', { name: 'Replace All' }).click();
    };
    await replaceAll('data', 'rows', 2);
    await expect.poll(cells).toEqual([before[0], 'rows = n * 10\nprint(rows)']);
    await button('Show the Source').click();
    await replaceAll('/back', '/sent', 2);
    await expect.poll(() => notebook.source(0)).toBe(before[0].replaceAll('/back', '/sent'));
  });
});

test('a reader who lacks the data keeps the saved pictures', async ({ notebook, page }) => {
  const shown = (id, from) => [node(id, 'OutOp', { span: 'half' }), edge(from, `${id}.par.vis`)];
  await notebook.open([
    frame(4),
    [
      node('/df', 'FromPythonOp', { name: 'df' }),
      node('/plot', 'PlotOp', { code: 'return Plot.barY(data, {x: "x", y: "x"}).plot()' }),
      edge('/df.out.data', '/plot.par.data'),
      ...shown('/chart', '/plot.out.chart'),
      ...shown('/table', '/df.out.data'),
    ],
  ]);
  const saved = async (type) =>
    (await notebook.save()).cells[1].outputs.flatMap(({ data }) => data?.[type] ?? []).join('');
  await notebook.runAll();
  const picture = await saved('image/png');
  expect(picture).not.toBe('');
  const expectKept = async (error) => {
    await notebook.runCell(1);
    await expect(notebook.cell(1).locator('.gc-Warning')).toContainText(
      Array(2).fill('saved result'),
    );
    await expect(notebook.cell(1).locator('.jp-OutputArea')).toContainText(error);
    expect([await saved('image/png'), await saved('text/html')]).toEqual([
      picture,
      expect.stringContaining('<td'),
    ]);
  };

  await notebook.python('del df');
  await expectKept('There is no variable "df"');
  await notebook.reopen();
  await expectKept('There is no variable "df"');
  await expect(page.locator('.gc-Earlier img')).toBeVisible();

  await notebook.reopen();
  const source = await notebook.source(1);
  await notebook.setSource(1, `${source}\n{"id":`);
  await expectKept('Line 9 cannot be read');

  await notebook.setSource(1, source);
  await notebook.runAll();
  await expect(page.locator('.gc-Earlier, .gc-Warning')).toHaveCount(0);
  expect(await saved('text/plain')).not.toContain('saved result');
});
