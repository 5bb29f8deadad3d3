/** Runs in the page before anything else, and gives it `window.bench`. */
export function instrument() {
  /** Drawing more than this in software would take up to minutes, for every library alike. */
  const MAX_DRAWN = 1000;
  let inFrame = 0;
  const listeners = new Set();
  const { prototype } = WebGL2RenderingContext;
  const sizes = {
    drawArraysInstanced: (_mode, _first, count, instances) => Math.max(count, instances),
    drawElementsInstanced: (_mode, count, _type, _offset, instances) => Math.max(count, instances),
    drawArrays: (_mode, _first, count) => count,
    drawElements: (_mode, count) => count,
  };
  for (const [name, sizeOf] of Object.entries(sizes)) {
    const original = prototype[name];
    prototype[name] = function (...args) {
      const size = sizeOf(...args);
      if (size <= MAX_DRAWN) return original.apply(this, args);
      // A library may split its data among several calls.
      if (inFrame === 0) queueMicrotask(() => (inFrame = 0));
      inFrame += size;
      for (const listener of listeners) listener(size, inFrame);
    };
  }

  performance.setResourceTimingBufferSize(5000);
  const tasks = [];
  new PerformanceObserver((list) => tasks.push(...list.getEntries())).observe({ type: 'longtask' });

  const rest = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const within = (promise, what) =>
    Promise.race([
      promise,
      rest(bench.patience).then(() =>
        Promise.reject(
          new Error(
            `No ${what} came. ${document.querySelector('.jp-Notebook')?.innerText.slice(-600)}`,
          ),
        ),
      ),
    ]);
  async function longestTask(start, end) {
    await rest(100);
    const during = tasks.filter(({ startTime }) => startTime >= start && startTime <= end);
    return Math.max(0, ...during.map(({ duration }) => duration));
  }
  const notebook = () => window.panel.model.sharedModel;

  const bench = (window.bench = {
    rest,
    /** How many instances or vertices show that all the data has been drawn. */
    expected: 1e6,
    /** Milliseconds to wait for a draw or a change. */
    patience: 60_000,
    async begin() {
      window.panel = window.jupyterapp.shell.currentWidget;
      window.jupyterapp.shell.collapseLeft();
      await window.panel.sessionContext.session.kernel.info;
      await bench.run();
    },

    /** The time of the next large draw call that passes a test of its size, and of its frame's so far. */
    drawn: (test = (_size, total) => total >= bench.expected) =>
      within(
        new Promise((resolve) =>
          listeners.add(function listener(...sizes) {
            if (!test(...sizes)) return;
            listeners.delete(listener);
            resolve(performance.now());
          }),
        ),
        'draw call',
      ),

    /** The time at which the page next changes so that a test passes. */
    changed: (selector, test = () => true) =>
      within(
        new Promise((resolve) => {
          const observer = new MutationObserver(() => {
            if (!test()) return;
            observer.disconnect();
            resolve(performance.now());
          });
          observer.observe(document.querySelector(selector), { childList: true, subtree: true });
        }),
        `change of ${selector}`,
      ),

    /** Adds a cell after the first, and waits until it shows. */
    async add(source, metadata = {}) {
      notebook().insertCell(1, {
        cell_type: 'code',
        source,
        metadata: { trusted: true, ...metadata },
      });
      window.panel.content.activeCellIndex = 1;
      while (source.startsWith('%%graphcell') && !document.querySelector('.gc-Node'))
        await rest(50);
      await rest(700);
    },

    async run() {
      await window.jupyterapp.commands.execute('notebook:run-cell');
      const { outputs } = window.panel.content.activeCell.model.toJSON();
      const error = outputs.find(({ ename }) => ename);
      if (error) throw new Error(`${error.ename}: ${error.evalue}`);
    },

    /** Runs the active cell, and gives the milliseconds until its data is drawn. */
    async runToDraw() {
      const [start, drawn] = [performance.now(), bench.drawn()];
      const [end] = await Promise.all([drawn, bench.run()]);
      bench.longestTask = await longestTask(start, end);
      return end - start;
    },

    async runToEnd() {
      const start = performance.now();
      await bench.run();
      const end = performance.now();
      return { time: end - start, longestTask: await longestTask(start, end) };
    },

    async remove() {
      notebook().deleteCell(1);
      await rest(300);
    },

    /** Runs code as a console would, and gives what it printed as a number. */
    async python(code) {
      const future = window.panel.sessionContext.session.kernel.requestExecute({
        code,
        store_history: false,
      });
      let printed = '';
      future.onIOPub = ({ content }) =>
        void (printed += content.name === 'stdout' ? content.text : '');
      const { content } = await future.done;
      if (content.status !== 'ok') throw new Error(`${content.ename}: ${content.evalue}`);
      return Number(printed);
    },

    /** Sets a slider as a drag does. */
    slide(input, value) {
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, value);
      input.dispatchEvent(new Event('input', { bubbles: true }));
    },
  });
}
