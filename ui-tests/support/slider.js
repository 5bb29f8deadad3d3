import { edge, node } from './cells.js';

/** `df` through a filter with a slider, to `got` and to an output that reads "least to greatest". */
export const sliderGraph = (least = 0, runOn = undefined) => [
  node('/df', 'FromPythonOp', { name: 'df', runOn }),
  {
    ...node('/least', 'NumberOp', { val: least }),
    controls: [{ input: 'val', min: 0, max: 50, step: 1 }],
  },
  node('/some', 'FilterOp', { columnName: 'x', condition: 'greater than or equal to' }),
  edge('/df.out.data', '/some.par.data'),
  edge('/least.out.val', '/some.par.value'),
  node('/ends', 'CodeOp', { code: 'return d3.extent(d, (row) => row.x).join(" to ")' }),
  edge('/some.out.data', '/ends.par.data'),
  node('/out', 'OutOp'),
  edge('/ends.out.data', '/out.par.vis'),
  node('/back', 'ToPythonOp', { name: 'got' }),
  edge('/some.out.data', '/back.par.data'),
];

/** Drags the slider through some values, and lets go at the last. */
export const slide = (page, ...values) =>
  page.locator('.gc-Control input[type=range]').evaluate((slider, values) => {
    const { set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value');
    for (const value of values) {
      set.call(slider, value);
      slider.dispatchEvent(new Event('input', { bubbles: true }));
    }
    slider.dispatchEvent(new Event('change', { bubbles: true }));
  }, values);
