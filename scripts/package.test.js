// Uses the built npm package as its users do: by name, in plain Node, and from strict TypeScript.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import * as graphcell from 'graphcell';
import { root } from './environment.js';

test('a graph runs with no DOM', async () => {
  const flow = new graphcell.Flow();
  flow.add('CodeOp', { code: 'return d3.range(4).map((n) => ({ n }))' });
  flow.add('DuckDbOp', { query: 'SELECT sum(n) AS total FROM code' }, { name: 'sql' });
  flow.connect('/code.out.data', '/sql.par.data');
  try {
    assert.deepEqual((await flow.get('/sql.out.data')).rows(), [{ total: 6 }]);
  } finally {
    flow.dispose();
  }
});

test('the manual names every export', () => {
  const manual = readFileSync(join(root, 'docs', 'api.md'), 'utf8');
  const unnamed = Object.keys(graphcell).filter(
    (name) => !new RegExp(`\\b${name}\\b`).test(manual),
  );
  assert.deepEqual(unnamed, []);
});

test("an operator's inputs have their types", () => {
  const file = join(root, 'build', 'typed-operator.ts');
  mkdirSync(join(root, 'build'), { recursive: true });
  writeFileSync(
    file,
    `import { DataField, NumberField, Operator, runOperator, type ExtractProps } from 'graphcell';
    class HeadOp extends Operator<HeadOp> {
      static displayName = 'Head';
      createInputs() { return { rows: new DataField(), count: new NumberField(5, { min: 0, optional: true }) }; }
      createOutputs() { return { rows: new DataField() }; }
      execute({ rows, count }: ExtractProps<typeof this.inputs>): ExtractProps<typeof this.outputs> {
        // @ts-expect-error A number has no length.
        void count.length;
        return { rows: rows.filter((row) => row.kept).slice(0, count) };
      }
    }
    new HeadOp().fields.count.setValue(2);
    // @ts-expect-error It is internal.
    void new HeadOp().owner;
    void runOperator(HeadOp);`,
  );
  const options = [
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--types',
    'node',
  ];
  execFileSync(
    process.execPath,
    [join(root, 'node_modules/typescript/bin/tsc'), ...options, file],
    { stdio: 'inherit' },
  );
});
