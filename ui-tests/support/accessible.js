import AxeBuilder from '@axe-core/playwright';
import { expect } from '@jupyterlab/galata';

export async function expectAccessible(page, scope = '.gc-Editor') {
  const { violations } = await new AxeBuilder({ page })
    .include(scope)
    .include('.gc-Menu')
    .analyze();
  expect(
    violations.map(
      ({ id, nodes }) =>
        `${id}: ${nodes.map(({ html, failureSummary }) => `${html.slice(0, 100)} ${failureSummary}`).join('\n')}`,
    ),
  ).toEqual([]);
}
