import { Canvas, expect, graphSource, test } from './support/index.js';
import { mapOf } from './support/maps.js';

test('the inspector edits the scale of a colour and of a size', async ({ notebook, page }) => {
  const rows = [1, 20, 300, 4000].map((people, at) => ({ lng: at, lat: 50 + at, people }));
  const source = graphSource(mapOf('map', [['ScatterplotLayer', { rows }]]));
  await notebook.open([{ source, metadata: { graphcell: { height: 520 } } }], { kernel: null });
  await notebook.cell(0).getByRole('button', { name: 'Run', exact: true }).click();
  await notebook.waitForState('/map-0');
  const canvas = new Canvas(notebook, 0);
  await canvas.title('/map-0').dblclick();

  const control = (name) => page.locator('.gc-Panel').getByLabel(name, { exact: true });
  const type = async (name, text) => {
    await control(name).fill(text);
    await control(name).press('Enter');
  };
  const saved = async (input) =>
    (await canvas.records()).find(({ id }) => id === '/map-0').inputs[input];

  await control('Fill color, column').selectOption('people');
  await control('Fill color, scheme').selectOption('plasma');
  await control('Fill color, reversed').check();
  await type('Fill color, domain to', '500');
  const color = { column: 'people', scheme: 'plasma', reverse: true };
  expect(await saved('getFillColor')).toEqual({ ...color, domain: [1, 500] });
  await type('Fill color, breaks', '100, 10');
  await expect(page.locator('.gc-Scale').getByRole('alert')).toContainText('above the one before');
  await expect(control('Fill color, breaks')).toHaveValue('100, 10');
  await type('Fill color, breaks', '10, 100');
  expect(await saved('getFillColor')).toEqual({ ...color, breaks: [10, 100] });
  await expect(control('Fill color, domain to')).toBeHidden();

  await control('Radius, column').selectOption('people');
  await type('Radius, range, pixels from', '3');
  expect(await saved('getRadius')).toEqual({ column: 'people', scale: 'sqrt' });
  await type('Radius, range, pixels to', '18');
  expect(await saved('getRadius')).toEqual({ column: 'people', scale: 'sqrt', range: [3, 18] });
  await expect(notebook.cell(0).locator('.gc-Output').getByRole('group')).toHaveAttribute(
    'aria-label',
    /100 to 4,000.*Size shows people/,
  );
});
