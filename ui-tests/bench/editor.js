// Script time for a frame of panning and of dragging, with 1,000 nodes, beside a bare React Flow canvas.
import { edge, graphSource, node } from '../support/cells.js';
import { bounded, compared, milliseconds } from './data.js';
import { bundled, median, sideBySide } from './lab.js';

const [COUNT, COLUMNS, FRAMES, PAGES] = [1000, 40, 10, 3];
const SIZE = { width: 1098, height: 700 };
const VIEWS = {
  'at full size': { x: 60, y: 60, zoom: 1 },
  'all in view': { x: 60, y: 60, zoom: 0.105 },
};
const places = Array.from({ length: COUNT }, (_, n) => ({
  x: (n % COLUMNS) * 228,
  y: Math.floor(n / COLUMNS) * 150,
}));
const links = places.flatMap((_, n) => (n % COLUMNS ? [[n - 1, n]] : []));

/** The main thread's script time for one mouse move and its frame. `grip` is from the canvas's corner. */
async function gesture(lab, rounds, grip) {
  const where = () =>
    JSON.stringify(
      document
        .querySelector('.react-flow__node:is([data-id="41"], [data-id="/n41"])')
        ?.getBoundingClientRect(),
    );
  const corner = await lab.evaluate(() =>
    document.querySelector('.react-flow').getBoundingClientRect().toJSON(),
  );
  const mouse = (type, across, down = 9) =>
    lab.send('Input.dispatchMouseEvent', {
      type,
      x: corner.x + grip[0] + across,
      y: corner.y + grip[1] + down,
      button: 'left',
      buttons: 1,
      clickCount: 1,
    });
  const scriptTime = async () =>
    (await lab.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ScriptDuration')
      .value * 1000;
  const before = await lab.evaluate(where);
  await mouse('mousePressed', 0, 0);
  const { time } = await sideBySide(rounds, {
    async time(round) {
      const start = await scriptTime();
      for (let frame = 1; frame <= FRAMES; frame++) {
        await mouse('mouseMoved', 4 * (round % 2 ? FRAMES - frame : frame));
        await lab.evaluate('new Promise(requestAnimationFrame)');
      }
      return ((await scriptTime()) - start) / FRAMES;
    },
  });
  await mouse('mouseMoved', 30);
  await lab.evaluate('new Promise(requestAnimationFrame)');
  if ((await lab.evaluate(where)) === before)
    throw new Error(`The gesture at ${grip} moved nothing.`);
  await mouse('mouseReleased', 30);
  return time;
}

async function gestures(lab, rounds, { x, y, zoom }) {
  await lab.evaluate(async () => {
    while (!document.querySelector('.react-flow__edge')) await window.bench.rest(100);
    await window.bench.rest(2000);
  });
  await lab.send('Performance.enable', { timeDomain: 'threadTicks' });
  const Dragging = await gesture(lab, rounds, [x + (228 + 100) * zoom, y + (150 + 12) * zoom]);
  return { Dragging, Panning: await gesture(lab, rounds, [45, 45]) };
}

export async function editor(lab, rounds) {
  const source = graphSource([
    ...places.map((_, n) => node(`/n${n}`, 'MathOp', { b: 1 })),
    ...links.map(([from, to]) => edge(`/n${from}.out.result`, `/n${to}.par.a`)),
  ]);
  const nodes = Object.fromEntries(places.map((place, n) => [`/n${n}`, place]));
  const rows = [];
  for (const [view, viewport] of Object.entries(VIEWS)) {
    const pages = { ours: [], bare: [] };
    for (let page = 0; page < PAGES; page++) {
      await lab.open();
      await lab.evaluate((...cell) => window.bench.add(...cell), source, {
        graphcell: { nodes, viewport, height: SIZE.height },
      });
      pages.ours.push(await gestures(lab, rounds, viewport));

      await lab.visit('data:text/html,<body>');
      await lab.evaluate(`${bundled('bare-canvas.js')}; 0`);
      const props = {
        nodes: places.map((position, n) => ({
          id: `${n}`,
          position,
          width: 184,
          height: 122,
          data: { label: `n${n}` },
        })),
        edges: links.map(([from, to]) => ({
          id: `${from}-${to}`,
          source: `${from}`,
          target: `${to}`,
        })),
        defaultViewport: viewport,
      };
      await lab.evaluate((...args) => window.mount(...args), props, SIZE);
      pages.bare.push(await gestures(lab, rounds, viewport));
    }
    const [ours, bare] = [pages.ours, pages.bare].map((all) => ({
      Panning: median(all.map(({ Panning }) => Panning)),
      Dragging: median(all.map(({ Dragging }) => Dragging)),
    }));
    for (const name of ['Panning', 'Dragging'])
      rows.push(
        compared(
          `${name} among 1,000 nodes, ${view}`,
          ours[name],
          'bare React Flow',
          bare[name],
          1.5,
        ),
      );
    rows.push(
      bounded(
        `The slower of those two frames`,
        Math.max(ours.Panning, ours.Dragging),
        16,
        milliseconds,
      ),
    );
  }
  return rows;
}
