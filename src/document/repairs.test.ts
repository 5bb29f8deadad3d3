import { expect, test } from '@jest/globals';
import { firstConflict, Graph, HEADER, splitMerged } from '.';

const source = (...lines) => [HEADER, ...lines].join('\n');
const parse = (...lines) => Graph.parse(source(...lines));
const [A, A2, B] = [
  ['a', 1],
  ['a', 2],
  ['b', 3],
].map(([id, val]) => JSON.stringify({ id: `/${id}`, type: 'NumberOp', inputs: { val } }));

test.each([
  [[A, '{"id":"/b",'], /^Line 3 cannot be read: .*\nIt is not valid JSON/],
  [['{"form":"/a.out.val","to":"/b.par.val"}'], /^Line 2 cannot be read.*\nIt is neither/],
  [['{"id":"b","type":"NumberOp"}'], /"id" must be a path/],
  [[A, '', 'print(1)'], /^Line 4 cannot be read: print\(1\)\n.*merged cell/],
  [[A, '>>>>>>> theirs\r'], /^Line 3 marks a merge conflict/],
  [['<<<<<<< local', 'junk', '=======', '>>>>>>> remote'], /^Line 2 marks a merge conflict/],
])('%j fails a run', (lines, message) => expect(parse(...lines).obstacle).toMatch(message));

test('what a later version may write does not fail a run', () => {
  const graph = parse('{"id":"/a","type":"FutureOp","later":1}', '{"note":"hi"}', ' ');
  expect([graph.obstacle, graph.problems.length]).toEqual([undefined, 2]);
});

test('conflicts are settled one at a time, and both sides are offered only if they can agree', () => {
  const second = ['<<<<<<< HEAD', '=======', B, '>>>>>>> b'];
  const first = firstConflict(
    parse('<<<<<<< HEAD', A, '||||||| base', B, '=======', A2, '>>>>>>> b', ...second),
  );
  expect(first).toEqual({
    sides: [
      { label: 'HEAD', lines: [A], source: source(A, ...second) },
      { label: 'b', lines: [A2], source: source(A2, ...second) },
    ],
  });
  expect(firstConflict(Graph.parse(first.sides[0].source)).both).toBe(source(A, B));
  expect(firstConflict(parse('<<<<<<< HEAD', A, '>>>>>>> b'))).toBeUndefined();
});

test('merged cells are split off whole, and records added since stay', () => {
  const code = ['if x:', '', '    {"a": 1}', '======='];
  expect(splitMerged(parse(A, '', ...code, B, '', HEADER, A2))).toEqual({
    source: source(A, B),
    cells: [code.join('\n'), source(A2)],
  });
  expect(splitMerged(parse(A, '{"id":'))).toBeUndefined();
});
