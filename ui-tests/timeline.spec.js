import AxeBuilder from '@axe-core/playwright';
import { unzipSync } from 'fflate';
import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from 'mediabunny';
import { readFileSync } from 'node:fs';
import { Canvas, countPixels, edge, expect, node, test } from './support/index.js';
import { isRed, mapOf } from './support/maps.js';
import { runExampleBothWays } from './support/programs.js';

const dot = (inputs) => [
  'ScatterplotLayer',
  { rows: [{ lng: 0, lat: 0 }], getFillColor: '#ff0000', ...inputs },
];

test('the timeline', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1100 });
  await notebook.open([
    [
      node('/n', 'NumberOp'),
      node('/shown', 'OutOp'),
      node('/back', 'ToPythonOp', { name: 'n' }),
      edge('/n.out.val', '/shown.par.vis'),
      edge('/n.out.val', '/back.par.data'),
    ],
    { cell_type: 'raw', source: '\n'.repeat(200) },
  ]);
  await notebook.runCell(0);
  await notebook.select(0);
  const canvas = new Canvas(notebook, 0);
  const panel = page.locator('.gc-Timeline');
  const [ruler, keyframes] = [panel.locator('.gc-Ruler'), panel.locator('.gc-Keyframe')];
  const button = (name, scope = panel) => scope.getByRole('button', { name });
  const shown = async () => Number(await page.locator('.gc-Value').textContent());
  const time = async () => Number(await ruler.getAttribute('aria-valuenow'));
  const saved = async () => (await canvas.records()).find(({ track }) => track)?.keyframes;
  const type = async (box, text) => (await box.fill(text), box.press('Enter'));
  const goTo = (seconds) => type(panel.getByLabel('Time, in seconds', { exact: true }), seconds);
  const frames = (count) =>
    page.evaluate(async (count) => {
      while (count-- > 0) await new Promise(requestAnimationFrame);
    }, count);

  await test.step('an input is keyframed in the inspector, and follows the playhead', async () => {
    await canvas.title('/n').dblclick();
    await button('Keyframe val at the playhead', page.locator('.gc-Panel')).click();
    await goTo('4');
    await type(page.locator('.gc-Panel').getByLabel('Value', { exact: true }), '100');
    expect(await saved()).toEqual([
      { time: 0, value: 0 },
      { time: 4, value: 100 },
    ]);
    const { width } = await ruler.boundingBox();
    await ruler.click({ position: { x: width * 0.1, y: 10 } });
    await expect.poll(shown).toBe(25);
  });

  await test.step('a drag shows its effect at once, and is one undo step', async () => {
    await canvas.drag(keyframes.last(), ruler, async () => {
      await expect.poll(shown).toBe(20);
      expect((await saved())[1].time).toBe(4);
    });
    expect((await saved())[1].time).toBe(5);
    await page.keyboard.press('Control+z');
    expect((await saved())[1].time).toBe(4);
    await canvas.drag(keyframes.last(), ruler, () => page.keyboard.press('Escape'));
    expect((await saved())[1].time).toBe(4);
    await expect.poll(shown).toBe(25);
  });

  await test.step('the curve is set by name, by dragging and by keys', async () => {
    await keyframes.first().click();
    await goTo('2');
    await panel.getByLabel('Easing', { exact: true }).selectOption('Hold');
    await expect.poll(shown).toBe(0);
    await panel.getByLabel('Easing', { exact: true }).selectOption('Ease in and out');
    await expect.poll(shown).toBeCloseTo(50);
    const grip = panel.getByRole('slider', { name: 'Handle at the start' });
    await canvas.drag(grip, panel.locator('.gc-CurvePlot > rect'));
    await page.keyboard.press('Shift+ArrowUp');
    expect((await saved())[0].ease).toEqual([
      expect.closeTo(0.5, 1),
      expect.closeTo(0.6, 1),
      0.58,
      1,
    ]);
    await expect.poll(shown).toBeGreaterThan(60);
  });

  await test.step('the keyboard does the rest, and nothing is amiss for a screen reader', async () => {
    await panel.getByRole('listbox', { name: 'Keyframes of n · val' }).focus();
    for (const key of ['Enter', 'ArrowRight', 'Shift+ArrowRight', 'ArrowLeft', 'Delete', 'm'])
      await page.keyboard.press(key);
    expect((await saved()).map((keyframe) => keyframe.time)).toEqual([0, 4.033333]);
    await type(panel.getByLabel("The marker's label"), '<b>Half</b>');
    await expect(page.locator('.gc-PlayBar')).toContainText('2.0 s <b>Half</b>');
    await keyframes.first().click();
    const axe = new AxeBuilder({ page }).include('.gc-Timeline').include('.gc-PlayBar');
    expect((await axe.analyze()).violations).toEqual([]);
  });

  await test.step('playing changes nothing in the document or the kernel', async () => {
    await type(panel.getByLabel('Length, in seconds'), '1');
    await expect.poll(() => notebook.evaluate('n')).toBe(0);
    await notebook.save();
    await page.evaluate(() => {
      const { model, sessionContext } = window.panel;
      window.effects = [];
      model.sharedModel.ydoc.on('update', () => window.effects.push('edit'));
      sessionContext.session.kernel.anyMessage.connect(
        (_kernel, { msg, direction }) =>
          direction === 'send' && window.effects.push(msg.header.msg_type),
      );
    });
    await ruler.press('Space');
    await expect.poll(time, { intervals: [50] }).toBeGreaterThan(0.6);
    await expect.poll(time, { intervals: [50] }).toBeLessThan(0.5);
    await ruler.press('End');
    // Longer than a picture or a variable waits for a graph to rest.
    await page.waitForTimeout(900);
    expect(await shown()).toBeGreaterThan(20);
    expect(await page.evaluate(() => window.effects)).toEqual([]);
  });

  await test.step('the play bar plays with the canvas collapsed, and waits off screen', async () => {
    await button('Loop').click();
    await type(panel.getByLabel('Length, in seconds'), '600');
    await notebook.command('notebook:hide-cell-code');
    const slider = await page.locator('.gc-PlayBar input').elementHandle();
    const frame = async () => Number(await slider.evaluate(({ value }) => value));
    await button('Play', page.locator('.gc-PlayBar')).click();
    await expect.poll(frame).toBeGreaterThan(30);
    const scrollTo = (top) =>
      page
        .locator('.jp-WindowedPanel-outer')
        .evaluate((outer, top) => (outer.scrollTop = top), top);
    await scrollTo(2000);
    await frames(10);
    const left = await frame();
    await frames(20);
    expect(await frame()).toBe(left);
    await scrollTo(0);
    await expect.poll(frame).toBeGreaterThan(left);
  });

  await test.step('a ramp and a Bézier curve are drawn in the inspector', async () => {
    const curves = [node('/ramp', 'RampOp'), node('/curve', 'BezierCurveOp')];
    await notebook.open([curves], { kernel: null });
    const inputs = async (at) => (await canvas.records())[at].inputs;
    const inspector = page.locator('.gc-Panel');
    await button('Edit stops', page).click();
    await button('Add a stop', inspector).click();
    await type(inspector.getByLabel('Value 2'), '5');
    await type(inspector.getByLabel('Value 3'), 'five');
    await expect(page.locator('.gc-Toast')).toContainText('"five" is not a number');
    expect((await inputs(0)).stops.map(({ val }) => val)).toEqual([0, 5, 1]);

    await button('Edit curve', page).click();
    const plot = inspector.locator('.gc-CurvePlot');
    await plot.dblclick({ position: { x: 80, y: 30 } });
    await canvas.drag(plot.getByRole('slider', { name: /^Point 2/ }), plot.locator('rect'));
    const half = expect.closeTo(0.5, 1);
    expect((await inputs(1)).curve.points[1]).toEqual({ x: half, y: half });
    await page.keyboard.press('Delete');
    expect(await inputs(1)).toBeUndefined();
  });

  await notebook.open(
    [
      [
        ...mapOf('map', [dot()], { viewState: { longitude: 0, latitude: 0, zoom: 2 } }),
        { timeline: { length: 1, fps: 4 } },
        {
          track: '/map-0.par.getRadius',
          keyframes: [
            { time: 0, value: 10 },
            { time: 1, value: 50 },
          ],
        },
      ],
    ],
    { kernel: null },
  );
  await button('Run', page.locator('.gc-Toolbar')).first().click();
  const map = page.locator('.gc-Map');
  await map.locator('canvas').first().waitFor();

  await test.step('every exported frame is the one for its time', async () => {
    const radiusIn = async (png) => Math.sqrt((await countPixels(page, png, isRed)) / Math.PI);
    const expectRadii = async (pngs) => {
      const radii = await Promise.all(pngs.map(radiusIn));
      expect(radii.map((radius) => 5 * Math.round(radius / 5))).toEqual([10, 20, 30, 40]);
    };
    const exported = async (format) => {
      await panel.getByLabel('Format').selectOption(format);
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        button('Export 4 frames').click(),
      ]);
      return readFileSync(await download.path());
    };
    await button('Export…').click();
    await type(panel.getByLabel('Width'), '201');
    const files = unzipSync(await exported('PNG frames'));
    expect(Object.keys(files)).toEqual([0, 1, 2, 3].map((frame) => `frame-0000${frame}.png`));
    await expectRadii(Object.values(files).map((png) => Buffer.from(png)));

    for (const format of ['MP4', 'WebM']) {
      const video = await exported(`${format} video`);
      const input = new Input({ formats: ALL_FORMATS, source: new BufferSource(video) });
      expect((await input.getFormat()).name).toBe(format);
      const track = await input.getPrimaryVideoTrack();
      const packets = [];
      for await (const { type, timestamp, data } of new EncodedPacketSink(track).packets())
        packets.push({ type, timestamp: timestamp * 1e6, data });
      expect(packets.map(({ timestamp }) => timestamp / 1e6)).toEqual([0, 0.25, 0.5, 0.75]);
      const decoded = await page.evaluate(
        async ([config, packets]) => {
          const target = Object.assign(document.createElement('canvas'), {
            width: 200,
            height: 200,
          });
          const pngs = [];
          const output = (frame) => {
            target.getContext('2d').drawImage(frame, 0, 0);
            pngs.push(target.toDataURL().split(',')[1]);
            frame.close();
          };
          const decoder = new VideoDecoder({ output, error: console.error });
          decoder.configure(config);
          for (const packet of packets) decoder.decode(new EncodedVideoChunk(packet));
          await decoder.flush();
          return pngs;
        },
        [await track.getDecoderConfig(), packets],
      );
      await expectRadii(decoded);
    }
  });

  await test.step('an export can be cancelled, and one too long is refused', async () => {
    await type(panel.getByLabel('Length, in seconds'), '6000');
    await button('Export 24000 frames').click();
    await expect(page.locator('.gc-Toast')).toContainText('at most 20000');
    await type(panel.getByLabel('Length, in seconds'), '1000');
    await button('Export 4000 frames').click();
    await expect(panel.getByRole('progressbar')).not.toHaveAttribute('value', '0');
    await button('Cancel').click();
    await expect(button('Export 4000 frames')).toBeVisible();
    expect(await time()).toBe(0);
  });

  await test.step('"Keyframe this view" builds a flight, and only it saves a move of the map', async () => {
    const flight = async () =>
      (await canvas.records()).find(({ track }) => track === '/map.par.viewState').keyframes;
    await button('Keyframe this view').click();
    await goTo('2');
    const [x, y] = await canvas.pointOf(map);
    const source = await notebook.source(0);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x - 256, y, { steps: 4 });
    await page.mouse.up();
    await page.waitForTimeout(600);
    expect(await notebook.source(0)).toBe(source);
    await button('Keyframe this view').click();
    const [start, end] = await flight();
    expect([start, end]).toMatchObject([
      { time: 0, value: { longitude: 0, zoom: 2 } },
      { time: 2, value: { zoom: 2 } },
    ]);
    // At zoom 2 the world is 2048 pixels wide.
    const panned = (end.value.longitude / 360) * 2048;
    expect(panned).toBeGreaterThan(150);
    await goTo('1');
    const box = await map.boundingBox();
    const clip = { x: x - panned / 2 - 10, y: box.y + 90, width: 20, height: 20 };
    await expect
      .poll(async () => countPixels(page, await page.screenshot({ clip }), isRed))
      .toBe(400);
  });

  await test.step('the example of birds has each flock where its data says', async () => {
    const csv = readFileSync(
      new URL('../node_modules/vega-datasets/data/bird-migration.csv', import.meta.url),
      'utf8',
    );
    await notebook.openExample('birds');
    await runExampleBothWays(notebook, 'birds');
    const back = [
      node('/back', 'ToPythonOp', { name: 'flocks' }),
      edge('/flocks.out.data', '/back.par.data'),
    ];
    await notebook.setSource(
      2,
      [await notebook.source(2), ...back.map((line) => JSON.stringify(line))].join('\n'),
    );
    await notebook.select(2);
    // Half-way from day 1 to day 365.
    await goTo('9');
    await notebook.runAll();
    const rows = csv.split('\n').map((line) => line.split(','));
    expect(await notebook.evaluate('flocks[["0", "1"]].to_numpy().tolist()')).toEqual(
      rows.filter(([, day]) => day === '183').map((row) => row.slice(3).map(Number)),
    );
    await notebook.waitForState('/out');
  });
});
