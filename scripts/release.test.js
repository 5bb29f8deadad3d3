import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { root } from './environment.js';
import { brokenPromises, promisesOf, RELEASED } from './release.js';

const released = JSON.parse(readFileSync(RELEASED, 'utf8'));

test('no released operator, port, default, setting, export or flag has gone or changed', async () => {
  assert.deepEqual(brokenPromises(released, await promisesOf(root)), []);
});

test('additions pass, and removals and changes are named', () => {
  const now = structuredClone(released);
  const { GroupByOp, NumberOp, OutOp, ScatterplotLayerOp } = now.operators;
  now.operators.NewOp = OutOp;
  OutOp.inputs.title = { type: 'string', default: '' };
  OutOp.inputs.span.values.unshift('quarter');
  ScatterplotLayerOp.inputs.radiusScale.min = -1;
  now.python.commands.run.flags.push('--new');
  assert.deepEqual(brokenPromises(released, now), []);

  GroupByOp.inputs.aggregates.default[0].distinct = true;
  delete NumberOp.inputs.min;
  NumberOp.inputs.val.max = 9;
  OutOp.inputs.span.values.pop();
  OutOp.mainInput = 'title';
  now.schemas['plugin.json'].settings.codeTimeLimit.default = 6;
  delete now.exports.Flow;
  now.python.commands.export.flags = now.python.commands.export.flags.filter((one) => one !== '-o');
  assert.deepEqual(brokenPromises(released, now), [
    'operators.GroupByOp.inputs.aggregates.default was [{"op":"count","column":"","as":""}], and is [{"op":"count","column":"","as":"","distinct":true}].',
    'operators.NumberOp.inputs.val.max was not set, and is 9.',
    'operators.NumberOp.inputs.min has gone.',
    'operators.OutOp.mainInput was "vis", and is "title".',
    'operators.OutOp.inputs.span.values has lost "third".',
    'schemas.plugin.json.settings.codeTimeLimit.default was 5, and is 6.',
    'exports.Flow has gone.',
    'python.commands.export.flags has lost "-o".',
  ]);
});
