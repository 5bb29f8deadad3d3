import { expect } from '@jupyterlab/galata';
import { readFileSync } from 'node:fs';
import { notebookJson } from './cells.js';
import { examplePath } from './examples.js';

/** Drives the notebook in front. One page load serves any number of notebooks. */
export class Notebook {
  #loaded = false;
  #count = 0;

  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
  }

  /**
   * Writes a notebook (see `notebookJson`) and opens it in place of the previous one.
   * `kernel: null` starts none, which is quicker.
   */
  async open(cells, { kernel = 'python3', name = `notebook-${++this.#count}.ipynb` } = {}) {
    await this.writeFile(name, JSON.stringify(notebookJson(cells, kernel)));
    await this.openFile(name, { kernel });
  }

  /** Opens one of `examples`. */
  async openExample(name) {
    await this.writeFile(`${name}.ipynb`, readFileSync(examplePath(name)));
    await this.openFile(`${name}.ipynb`);
  }

  /** Opens a notebook that is already in the test's folder. */
  async openFile(name, { kernel = 'python3' } = {}) {
    if (!this.#loaded) await this.page.goto();
    this.#loaded = true;
    await this.close();
    this.name = name;
    this.kernel = kernel;
    await this.page.evaluate(
      async ([path, kernel]) => {
        const { commands, shell } = window.jupyterapp;
        shell.collapseLeft();
        const panel = await commands.execute('docmanager:open', {
          path,
          factory: 'Notebook',
          kernelPreference: kernel ? { name: kernel } : { shouldStart: false },
        });
        await panel.context.ready;
        await panel.revealed;
        shell.activateById(panel.id);
        window.panel = panel;
      },
      [`${this.folder}/${name}`, kernel],
    );
    if (kernel) await this.#waitForKernel();
    await this.page.waitForFunction(() => window.jupyterapp.shell.currentWidget === window.panel);
  }

  /** Loads a notebook by its address, as Notebook 7 needs, on a page that is not Galata's. */
  async visit(route, json, name = `notebook-${Date.now()}.ipynb`) {
    this.name = name;
    if (json) await this.writeFile(name, JSON.stringify(json));
    await this.page.goto(`${route}/${this.folder}/${name}`);
    await this.page.waitForFunction(
      () => (window.panel = window.jupyterapp?.shell.currentWidget)?.context?.isReady,
      undefined,
      { timeout: 90_000 },
    );
    await this.page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
    await this.#waitForKernel();
  }

  #waitForKernel() {
    return this.page.evaluate(async () => {
      const { panel } = window;
      await panel.sessionContext.ready;
      // On a busy machine JupyterLab's first request to a new kernel is sometimes never answered.
      const connection = panel.sessionContext.session.kernel;
      const nudge = setInterval(() => connection.reconnect().catch(() => {}), 20_000);
      await connection.info;
      clearInterval(nudge);
    });
  }

  /** Closes the notebook without saving, and stops its kernel. */
  async close() {
    await this.page.evaluate(async () => {
      if (!window.panel || window.panel.isDisposed) return;
      await window.panel.sessionContext.shutdown();
      window.panel.dispose();
    });
  }

  /** Closes the notebook and opens what was last saved, with a new kernel. */
  reopen() {
    return this.openFile(this.name, { kernel: this.kernel });
  }

  /** Saves, and gives the file as the server wrote it, parsed. */
  async save() {
    await this.page.evaluate(() => window.panel.context.save());
    return JSON.parse(await this.readFile(this.name));
  }

  /** Writes text or bytes beside the notebook. */
  async writeFile(name, content) {
    const response = await this.page.request.put(`api/contents/${this.folder}/${name}`, {
      data: { type: 'file', format: 'base64', content: Buffer.from(content).toString('base64') },
    });
    expect(response.ok(), await response.text()).toBe(true);
  }

  /** Reads a file beside the notebook into a Buffer. */
  async readFile(name) {
    const response = await this.page.request.get(`files/${this.folder}/${name}`);
    expect(response.ok(), `${name} can be read`).toBe(true);
    return response.body();
  }

  /** Runs a JupyterLab command to its end. */
  command(id, args = {}) {
    return this.page.evaluate(
      async ([id, args]) => void (await window.jupyterapp.commands.execute(id, args)),
      [id, args],
    );
  }

  /** Starts a JupyterLab command without waiting for it. */
  start(id, args = {}) {
    return this.page.evaluate(
      ([id, args]) => void window.jupyterapp.commands.execute(id, args),
      [id, args],
    );
  }

  /** Resolves when the run has ended, well or not. */
  runAll() {
    return this.command('notebook:run-all-cells');
  }

  async runCell(index) {
    await this.select(index);
    await this.command('notebook:run-cell');
  }

  /** Runs cells one after the other as Ctrl+Enter does, waiting for none. */
  queue(...indices) {
    return this.page.evaluate((indices) => {
      for (const index of indices) {
        window.panel.content.activeCellIndex = index;
        void window.jupyterapp.commands.execute('notebook:run-cell');
      }
    }, indices);
  }

  /** Resolves when no cell runs or waits to. */
  settled() {
    return this.page.waitForFunction(() =>
      [...window.panel.model.cells].every((cell) => cell.executionState !== 'running'),
    );
  }

  restart() {
    return this.page.evaluate(async () => void (await window.panel.sessionContext.restartKernel()));
  }

  /** Loses what the kernel sends from now on, and drops the websocket once that includes `until`. */
  dropConnection(until) {
    return this.page.evaluate((until) => {
      const socket = window.panel.sessionContext.session.kernel._ws;
      if (socket?.readyState !== WebSocket.OPEN) return;
      socket.onmessage = ({ data }) =>
        new TextDecoder().decode(data).includes(until) && socket.close(4000);
      if (!until) socket.close(4000);
    }, until);
  }

  /** Makes a cell the active one, and scrolls to it. */
  select(index) {
    return this.page.evaluate(async (index) => {
      const { content } = window.panel;
      content.deselectAll();
      content.activeCellIndex = index;
      await content.scrollToItem(index);
    }, index);
  }

  cell(index) {
    return this.page.locator(`.jp-Notebook .jp-Cell[data-windowed-list-index="${index}"]`);
  }

  /** A node on a canvas; name the cell if several graphs have that path. */
  node(path, cell) {
    const scope = cell === undefined ? this.page : this.cell(cell);
    return scope.locator(`.gc-Node[data-path=${JSON.stringify(path)}]`);
  }

  waitForState(path, state = 'ok', cell = undefined) {
    return expect(this.node(path, cell)).toHaveAttribute('data-state', state);
  }

  /** A cell as nbformat JSON, saved or not. */
  cellJson(index) {
    return this.page.evaluate((index) => window.panel.model.cells.get(index).toJSON(), index);
  }

  async source(index) {
    return (await this.cellJson(index)).source;
  }

  setSource(index, source) {
    return this.page.evaluate(
      ([index, source]) => window.panel.model.cells.get(index).sharedModel.setSource(source),
      [index, source],
    );
  }

  /** A cell's outputs as plain text, with errors as `Name: message`. */
  async outputText(index) {
    const { outputs } = await this.cellJson(index);
    const text = ({ text, data, ename, evalue }) =>
      ename ? `${ename}: ${evalue}` : [text ?? data['text/plain'] ?? ''].flat().join('');
    return outputs.map(text).join('\n').trim();
  }

  /** Runs code in the kernel as a console would, and gives what it printed. Errors are thrown. */
  python(code) {
    return this.page.evaluate(async (code) => {
      const future = window.panel.sessionContext.session.kernel.requestExecute({
        code,
        store_history: false,
        stop_on_error: false,
      });
      let printed = '';
      future.onIOPub = ({ content }) => {
        if (content.name === 'stdout') printed += content.text;
      };
      const { content } = await future.done;
      if (content.status !== 'ok') throw new Error(`${content.ename}: ${content.evalue}`);
      return printed.trim();
    }, code);
  }

  /** The value of a Python expression in the kernel, through JSON. */
  async evaluate(expression) {
    return JSON.parse(await this.python(`print(__import__('json').dumps(${expression}))`));
  }

  /** `'Light'` or `'Dark'`. */
  async setTheme(name) {
    const theme = `JupyterLab ${name}`;
    await this.command('apputils:change-theme', { theme });
    await expect(this.page.locator('body')).toHaveAttribute('data-jp-theme-name', theme);
    await this.page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
  }

  /** Changes one setting: `setSetting('graphcell:python', 'transferLimit', 1)`. */
  setSetting(plugin, key, value) {
    return this.page.evaluate(
      async ([plugin, key, value]) => {
        const registry = await window.galata.getPlugin('@jupyterlab/apputils-extension:settings');
        await registry.set(plugin, key, value);
      },
      [plugin, key, value],
    );
  }
}
