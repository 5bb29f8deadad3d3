import type { NotebookPanel } from '@jupyterlab/notebook';
import { GlobalScope, type Hosts } from '../../engine';
import { pictureOf } from '../../output';
import { createBrowserSqlHost } from '../../sql';
import { createFileHost } from '../files/host';
import { readAside } from '../files/read-aside';
import type { LabServices } from '../services';

/** One for each notebook. */
const scopes = new WeakMap<object, GlobalScope>();

/** What one graph's operators may reach. `dispose` releases whatever was made for it. */
export function createHosts(
  panel: NotebookPanel,
  { kernel, saved }: Pick<Hosts, 'kernel' | 'saved'>,
  services: LabServices,
): { hosts: Hosts; dispose(): void } {
  const globals = scopes.get(panel.context) ?? new GlobalScope();
  scopes.set(panel.context, globals);
  const sql = createBrowserSqlHost();
  const files = createFileHost(panel, services.app.serviceManager.contents);
  const setting = (name: string): unknown => services.setting(name);
  return {
    hosts: {
      setting,
      globals,
      kernel,
      saved,
      sql,
      files,
      readAside,
      pictureOf: (value) => pictureOf(value, setting),
    },
    dispose: () => sql.dispose(),
  };
}
