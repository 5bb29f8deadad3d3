// The rule of docs/python.md: a cell finds the variables of the picture on screen, or To Python
// shows that it does not.
import fc from 'fast-check';
import { expect, graphSource, test } from './support/index.js';
import { slide, sliderGraph } from './support/slider.js';

const ROUNDS = Number(process.env.GRAPHCELL_SEQUENCES ?? 20);
const SEED = Number(process.env.GRAPHCELL_SEED ?? 1);

const [DEFINE, GRAPH, SLEEP, AWAIT, BELOW, PROBE] = [0, 1, 2, 3, 4, 5];
const table = (rows) => `df = __import__("pyarrow").table({"x": range(${rows})})`;
const PROBING = `xs = lambda name: globals()[name]["x"].to_pylist() if name in globals() else ["?"]
print(f"{xs('got')[0]} to {xs('got')[-1]}", xs("df")[-1], sep=";")`;

const roundTrip = () =>
  Promise.race([
    window.panel.sessionContext.session.kernel.requestCommInfo({}).then(() => {}),
    new Promise((_, reject) => setTimeout(reject, 3000)),
  ]);

const step = (name, value = fc.constant()) => fc.record({ name: fc.constant(name), value });
const [least, rows] = [fc.integer({ min: 0, max: 50 }), fc.integer({ min: 60, max: 99 })];
const often = (weight, arbitrary) => ({ weight, arbitrary });
const sequence = fc.record({
  before: fc.array(
    fc.oneof(
      often(4, step('edit', least)),
      often(4, step('drag', least)),
      often(4, step('define', rows)),
      often(2, step('defineLate', rows)),
      often(2, step('run', fc.constantFrom(SLEEP, AWAIT))),
      often(2, step('run', fc.constant(GRAPH))),
      often(2, step('pause', fc.integer({ min: 0, max: 400 }))),
      step('below', fc.constantFrom(table(55), 'got = got.slice(1) if "got" in dir() else df')),
      step('restart'),
      step('interrupt'),
      step('drop'),
    ),
    { minLength: 1, maxLength: 5 },
  ),
  after: fc.oneof(often(8, step('pause', fc.constant(0))), step('interrupt'), step('drop')),
});

test('whatever is done in whatever order, a cell agrees with the graph', async ({
  notebook,
  page,
}) => {
  test.setTimeout(240_000 + ROUNDS * 20_000);
  await page.setViewportSize({ width: 1280, height: 1400 });
  await notebook.open([
    table(60),
    sliderGraph(),
    'import time; time.sleep(0.6)',
    'import asyncio; await asyncio.sleep(0.6)',
    '',
    PROBING,
  ]);
  await notebook.runAll();
  let wanted = 0;
  const rewrite = (index, source) =>
    notebook.setSource(index, source).then(() => notebook.queue(index));
  // Jupyter's server can go deaf for good if a connection ends while it is being made.
  let isReconnecting = false;
  const reconnected = async () => {
    if (isReconnecting) await expect(() => page.evaluate(roundTrip)).toPass({ timeout: 60_000 });
    isReconnecting = true;
  };
  const steps = {
    edit: (value) => notebook.setSource(GRAPH, graphSource(sliderGraph((wanted = value)))),
    // Running the graph's cell takes its outputs away for a moment, and the slider with them.
    drag: (value) =>
      expect(async () => {
        await slide(page, 25, (wanted = value));
        expect(await notebook.source(GRAPH)).toMatch(
          value ? `"val":${value}}` : /"NumberOp",("c|.*"val":0)/,
        );
      }).toPass({ timeout: 30_000 }),
    define: (count) => rewrite(DEFINE, table(count)),
    defineLate: (count) =>
      rewrite(DEFINE, `import asyncio; await asyncio.sleep(0.3); ${table(count)}`),
    below: (source) => rewrite(BELOW, source),
    run: (index) => notebook.queue(index),
    pause: (milliseconds) => page.waitForTimeout(milliseconds),
    restart: () => reconnected().then(() => notebook.restart()),
    // An interrupt kills a kernel that is still starting.
    interrupt: async () => {
      await reconnected();
      isReconnecting = false;
      await notebook.command('notebook:interrupt-kernel');
    },
    drop: () => reconnected().then(() => notebook.dropConnection()),
  };
  const isFlagged = (path) =>
    notebook
      .node(path)
      .evaluate(({ dataset }) => 'stale' in dataset || /error|blocked/.test(dataset.state));

  let agreements = 0;
  for (const [round, { before, after }] of fc
    .sample(sequence, { seed: SEED, numRuns: ROUNDS })
    .entries()) {
    await test.step(`seed ${SEED}, round ${round}: ${JSON.stringify([...before, 'probe', after])}`, async () => {
      const isCalm = [...before, after].every(
        ({ name }) => !/restart|interrupt|drop|below/.test(name),
      );
      await page.evaluate((index) => window.panel.model.cells.get(index).outputs.clear(), PROBE);
      for (const { name, value } of before) await steps[name](value);
      await notebook.queue(PROBE);
      await steps[after.name](after.value);
      await notebook.settled();
      await reconnected();
      isReconnecting = false;
      const [, got, last] = /^(.+);(.+)$/.exec(await notebook.outputText(PROBE)) ?? [];
      let isWhole;
      await expect(async () => {
        await expect(page.locator('.gc-Node[data-state=running]')).toHaveCount(0);
        const [input, result] = [await isFlagged('/df'), await isFlagged('/back')];
        isWhole = !input && !result && got !== undefined;
        if (isCalm) expect({ isWhole, got }).toMatchObject({ isWhole: true });
        if (result || got === undefined) return;
        const shown = await notebook.cell(GRAPH).locator('.gc-Output').last().textContent();
        expect(got).toBe(shown);
        expect(shown).toMatch(new RegExp(`^${wanted} to ${input ? '' : `${last}$`}`));
      }).toPass({ timeout: 30_000 });
      if (isWhole) return void agreements++;
      // Running the cells always mends it.
      await rewrite(DEFINE, table(60));
      await notebook.queue(GRAPH, PROBE);
      await notebook.settled();
      expect(await notebook.outputText(PROBE)).toBe(`${wanted} to 59;59`);
    });
  }
  expect(agreements).toBeGreaterThan(ROUNDS / 3);
});
