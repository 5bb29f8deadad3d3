// Graphs of many small nodes, in the page.
import { Runtime as Observable } from '@observablehq/runtime';
import { Graph, MemoryStore } from '../../src/document';
import { Registry, Runtime } from '../../src/engine';
import { numberOperators } from '../../src/operators/number';
import { edge, graphSource, node } from '../support/cells.js';

/** `count` chains, each of `length` additions. Gives a function that times an edit of the first. */
async function chains(count, length) {
  const id = (chain, link) => `/n${chain}-${link}`;
  const records = Array.from({ length: count * length }, (_, at) => {
    const [chain, link] = [Math.floor(at / length), at % length];
    const before =
      link > 0 ? [edge(`${id(chain, link - 1)}.out.result`, `${id(chain, link)}.par.a`)] : [];
    return [node(id(chain, link), 'MathOp', { b: 1 }), ...before];
  });
  const store = new MemoryStore(Graph.parse(graphSource(records.flat())));
  const runtime = new Runtime({ store, registry: new Registry(numberOperators) });
  for (let chain = 0; chain < count; chain++) runtime.observe(id(chain, length - 1));
  await runtime.run();
  const { result } = runtime.node(id(0, length - 1)).outputs;
  let value = 0;
  return async (how, repeats) => {
    const start = performance.now();
    for (let repeat = 0; repeat < repeats; repeat++) {
      runtime[how](id(0, 0), 'a', ++value);
      await runtime.settled();
      if (result.value !== value + length) throw new Error('The chain gave a wrong result.');
    }
    return (performance.now() - start) / repeats;
  };
}

/** It waits for an animation frame before it computes, and that wait is not counted. */
async function observableChain(length) {
  const main = new Observable().module();
  let start, finish;
  main.define('input', 0);
  for (let link = 0; link < length; link++)
    main.define(`n${link}`, [link > 0 ? `n${link - 1}` : 'input'], (value) => value + 1);
  main
    .variable({ fulfilled: () => finish?.(performance.now()) })
    .define([`n${length - 1}`], (value) => value);
  await main.value(`n${length - 1}`);
  const { _runtime: runtime } = main;
  const compute = runtime._computeNow;
  runtime._computeNow = () => ((start = performance.now()), compute.call(runtime));
  return async (repeats) => {
    let total = 0;
    for (let repeat = 1; repeat <= repeats; repeat++) {
      const ended = new Promise((resolve) => (finish = resolve));
      main.redefine('input', repeat);
      total += (await ended) - start;
    }
    return total / repeats;
  };
}

window.engine = Promise.all([
  chains(1, 1000),
  observableChain(1000),
  chains(10, 10),
  chains(1000, 10),
]);
