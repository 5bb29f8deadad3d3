// The same steps in the browser and in each engine must give the same rows, in the same order.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { checkCubes } from '../cubes/testing/gestures';
import { checkMaps } from '../layers/kernel/testing/maps';
import { ENGINES, TABLES } from './testing/engines';
import { startKernel } from './testing/kernel';
import { EVERY_STEP, pipeline } from './testing/pipelines';
import { resultOf } from './testing/results';
import { checkWindows } from './testing/window-judge';

/** Further checks of each engine, as `async (kernel, engine, runs)`. They share its one start of Spark. */
const CHECKS = [checkWindows, checkMaps, checkCubes];

/** These take so long over a query that they get fewer. */
const SLOWNESS = { Ibis: 2, Spark: 8 };

/** A table that would take hours to read, and how to tell that its engine is at work. */
const ENDLESS = {
  'lazy Polars': [
    'polars.LazyFrame({"a": range(30_000)}).pipe(lambda t: t.join(t, how="cross").join(t.rename({"a": "b"}), how="cross"))',
    '(lambda t: time.sleep(0.2) or time.process_time() - t > 0.005)(time.process_time())',
  ],
  Spark: [
    'spark.range(10**14).selectExpr("hash(id) AS a")',
    'spark.sparkContext.statusTracker().getActiveJobsIds()',
  ],
};
const interrupted = (table, isBusy) => `
import os, signal, threading, time
from graphcell._pushdown.engines import engine_of
from graphcell._pushdown.results import Run
from graphcell._pushdown.source import Source
# As ipykernel does for each message, in place of the engine's own handler.
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt():
    while not ${isBusy}: time.sleep(0.1)
    os.kill(os.getpid(), signal.SIGINT)
endless = ${table}
plan = {"source": "it", "columns": ["a"], "steps": [{"step": "filter", "test": {"test": ">", "column": "a", "value": "5"}}]}
# An engine that does not stop must fail the test, not hang it.
signal.alarm(240)
try:
    threading.Thread(target=interrupt).start()
    Run({"it": Source(endless, engine_of(endless))}, plan).count()
except KeyboardInterrupt:
    result = "stopped" if any(time.sleep(0.1) or not ${isBusy} for _ in range(100)) else "busy"
signal.alarm(0)`;

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(TABLES);
});
afterAll(() => kernel.stop());

test.each(Object.keys(ENGINES))(
  '%s gives the rows that the browser does',
  async (engine) => {
    await kernel.run(`${ENGINES[engine]}\nbig, small = convert(table), convert(lookup)`);
    const runs = Number(process.env.GRAPHCELL_PROPERTY_RUNS ?? 40) / (SLOWNESS[engine] ?? 1);
    const pushed = new Set();
    await fc.assert(
      fc.asyncProperty(pipeline, async (steps) => {
        const [here, there] = [
          await resultOf(kernel, steps, 'browser'),
          await resultOf(kernel, steps, 'kernel'),
        ];
        steps.forEach(([type], at) => there.places[at] === 'kernel' && pushed.add(type));
        expect(there.places).not.toContain('browser');
        expect(there.rows).toEqual(here.rows);
      }),
      { seed: 11, numRuns: runs, examples: EVERY_STEP.map((steps) => [steps]), endOnFailure: true },
    );
    expect(pushed.size).toBe(8);
    for (const check of CHECKS) await check(kernel, engine, runs);
    if (engine === 'Spark') await kernel.run('spark.sparkContext.setJobGroup("mine", "")');
    // Polars 1 does not stream by default, and would try to hold the endless table in memory.
    const isEager =
      engine === 'lazy Polars' && (await kernel.run('result = polars.__version__ < "2"'));
    if (ENDLESS[engine] && !isEager)
      expect(await kernel.run(interrupted(...ENDLESS[engine]))).toBe('stopped');
    if (engine !== 'Spark') return;
    // An interrupt that reaches Py4J costs its connections: always the group, at times the Cancel.
    const group = `context = spark.sparkContext
result = [context.getLocalProperty("spark.jobGroup.id"), len(context.statusTracker().getJobIdsForGroup("mine"))]`;
    expect(await kernel.run(group)).toEqual(['mine', 1]);
    const executors =
      'result = len(spark.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) - 1';
    expect(await kernel.run(`${executors}\nspark.stop()`)).toBe(2);
  },
  900_000,
);
