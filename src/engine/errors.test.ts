import { expect, test } from '@jest/globals';
import { AnyField, Operator } from '.';
import { runNode } from '../operators/testing/run-node';

class FaultyOp extends Operator {
  createInputs() {
    return { data: new AnyField(null) };
  }
  createOutputs() {
    return {};
  }
  execute({ data }) {
    return data.rows;
  }
}

test("an operator's own fault names the node and the step, and one in a user's code is left as it is", async () => {
  await expect(runNode('FaultyOp', {}, { operators: { FaultyOp } })).rejects.toThrow(
    /^\/it met something that it did not expect while computing/,
  );
  await expect(runNode('CodeOp', { code: 'return d.rows' })).rejects.not.toThrow('did not expect');
});
