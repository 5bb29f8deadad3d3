import { describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { builtInOperators } from '.';
import { Operator } from '../engine';
import { check, CHECKS } from './testing/checks';

const UNCHECKED = {
  CommentOp: 'It has no result.',
  PlotOp: 'It needs a page, so ui-tests/charts.spec.js checks it.',
};
const REFERENCE = readFileSync('docs/operators.md', 'utf8').split(/^### /m);

/** An operator with the same ports that does nothing: its outputs keep their defaults. */
function idle(Real) {
  return class extends Operator {
    createInputs() {
      return new Real().inputs;
    }
    createOutputs() {
      return new Real().outputs;
    }
    execute() {
      const outputs = Object.entries(this.outputs);
      return Object.fromEntries(outputs.map(([name, field]) => [name, field.defaultValue]));
    }
  };
}

test('each operator has a check in testing/checks, and each check an operator', () => {
  const covered = [...Object.keys(CHECKS), ...Object.keys(UNCHECKED)];
  expect(covered.sort()).toEqual(Object.keys(builtInOperators).sort());
});

describe.each(Object.entries(builtInOperators))('%s', (type, Real) => {
  test('is described, and so is each of its ports, in the reference too', () => {
    expect(Real.description).toMatch(/^\p{Lu}.{10,}\.$/u);
    const entry = REFERENCE.find((section) => section.startsWith(`${type}\n`));
    expect(entry).toContain(Real.description);
    const { inputs, outputs } = new Real();
    for (const [name, { options }] of [inputs, outputs].flatMap(Object.entries)) {
      expect([name, options.description]).toEqual([name, expect.stringMatching(/\w/)]);
      expect(entry).toContain(`| \`${name}\` |`);
    }
  });

  if (type in CHECKS) {
    test('passes a check of its result, which an idle operator fails', async () => {
      await check(type, {});
      await expect(check(type, { [type]: idle(Real) })).rejects.toThrow();
    });
  }
});
