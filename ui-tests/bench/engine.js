import { compared } from './data.js';
import { bundled, sideBySide } from './lab.js';

export async function engine(lab, rounds) {
  await lab.open();
  await lab.evaluate(`${bundled('engine-page.js')}; 0`);
  const timed =
    (index, ...args) =>
    () =>
      lab.evaluate(async (index, args) => (await window.engine)[index](...args), index, args);
  const times = await sideBySide(rounds * 5, {
    chain: timed(0, 'preview', 20),
    observable: timed(1, 20),
    smallDrag: timed(2, 'preview', 300),
    largeDrag: timed(3, 'preview', 300),
    small: timed(2, 'setInput', 100),
    large: timed(3, 'setInput', 100),
  });
  return [
    compared(
      'A change through 1,000 nodes',
      times.chain,
      '`@observablehq/runtime`',
      times.observable,
    ),
    compared(
      'A drag that affects 10 of 10,000 nodes',
      times.largeDrag,
      '10 of 100',
      times.smallDrag,
      2,
    ),
    compared(
      'A saved edit that affects 10 of 10,000 nodes',
      times.large,
      '10 of 100',
      times.small,
      2,
    ),
  ];
}
