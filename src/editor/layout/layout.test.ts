import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { edge, liveGraph, node } from '../../operators/testing/graph';
import { arrange, layoutInputOf, makeRoom, placeNew } from './arrange';
import { dagreLayout } from './dagre';
import { contains, measureLayout } from './geometry';
import { forceLayout, gridLayout } from './layouters';
import { DEFAULT_LAYOUT_OPTIONS as OPTIONS } from './types';

/** A tree in which node n hangs from one before it. */
const treeOf = (parents) =>
  liveGraph([
    node('/n0', 'MathOp'),
    ...parents.flatMap((parent, at) => [
      node(`/n${at + 1}`, 'MathOp'),
      edge(`/n${parent % (at + 1)}.result`, `/n${at + 1}.a`),
    ]),
  ]).runtime.model;
const measure = (model, layout) => measureLayout(layoutInputOf(model, layout, '/'));

test.each([
  ['layered', dagreLayout],
  ['force', forceLayout],
  ['grid', gridLayout],
])('the %s layout leaves no overlap, and moves no pinned node', async (_name, layouter) => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(), { maxLength: 14 }), fc.nat(400), async (parents, x) => {
      const model = treeOf(parents);
      const pinned = { x, y: 30, pinned: true };
      const layout = await arrange(model, { nodes: { '/n0': pinned } }, '/', layouter, OPTIONS);
      expect([measure(model, layout).overlaps, layout.nodes['/n0']]).toEqual([0, pinned]);
    }),
    { seed: 1, numRuns: 15 },
  );
});

test.each([
  ['LR', 'x', 1],
  ['RL', 'x', -1],
  ['TB', 'y', 1],
  ['BT', 'y', -1],
])('direction %s draws a tree with no crossing', async (direction, axis, sign) => {
  const model = treeOf([0, 0, 1, 2, 1, 2, 0]);
  const layout = await arrange(model, { nodes: {} }, '/', dagreLayout, { ...OPTIONS, direction });
  expect([
    measure(model, layout).crossings,
    Math.sign(layout.nodes['/n1'][axis] - layout.nodes['/n0'][axis]),
  ]).toEqual([0, sign]);
});

test('the measures count what is there', () => {
  const nodes = [
    [0, 0],
    [300, 400],
    [0, 400],
    [300, 0],
    [5, 5],
  ].map(([x, y], id) => ({ id: `${id}`, x, y, width: 10, height: 10 }));
  expect(
    measureLayout({
      nodes,
      edges: [
        ['0', '1'],
        ['2', '3'],
      ],
    }),
  ).toEqual({ crossings: 1, overlaps: 1, edgeLength: 1000 });
});

test('a selection is arranged alone, a note follows its node, and a frame its contents', async () => {
  const { model } = liveGraph([
    node('/a', 'MathOp'),
    node('/b', 'MathOp'),
    node('/c', 'MathOp'),
    node('/note', 'CommentOp'),
    node('/frame', 'CommentOp'),
    edge('/a.result', '/b.a'),
  ]).runtime;
  const nodes = {
    '/a': { x: 2000, y: 2000 },
    '/b': { x: 0, y: 0 },
    '/c': { x: 5000, y: 0 },
    '/note': { x: 2000, y: 1900 },
    '/frame': { x: -50, y: -50, width: 400, height: 400 },
  };
  const layout = await arrange(model, { nodes }, '/', dagreLayout, OPTIONS, new Set(['/a', '/b']));
  const boxes = Object.fromEntries(
    layoutInputOf(model, layout, '/').nodes.map((box) => [box.id, box]),
  );
  expect([
    layout.nodes['/c'],
    boxes['/a'].y - boxes['/note'].y,
    contains(boxes['/frame'], boxes['/b']),
  ]).toEqual([nodes['/c'], 100, true]);
});

test('new nodes go beside their source, without overlap', () => {
  const model = treeOf([0, 0]);
  const nodes = { '/n0': { x: 100, y: 100 } };
  const added = placeNew(model, { nodes }, '/');
  expect([
    Object.keys(added),
    added['/n1'],
    measure(model, { nodes: { ...nodes, ...added } }).overlaps,
  ]).toEqual([['/n1', '/n2'], { x: 328, y: 100 }, 0]);
});

test('a node put into an edge pushes what follows aside, but only as far as it must', () => {
  const model = treeOf([0, 0, 1]);
  const lefts = (...xs) => {
    const nodes = Object.fromEntries(xs.map((x, at) => [`/n${at}`, { x, y: 0 }]));
    const [first] = model.graph.edges;
    return Object.values(makeRoom(model, { nodes }, '/n2', first).nodes).map(({ x }) => x);
  };
  expect(lefts(0, 228, 110, 456)).toEqual([0, 456, 228, 684]);
  expect(lefts(0, 600, 300, 828)).toEqual([0, 600, 300, 828]);
});
