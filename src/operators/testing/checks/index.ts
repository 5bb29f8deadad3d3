import { liveGraph } from '../graph';
import { runNode } from '../run-node';
import { geometryChecks } from './geometry';
import { mapChecks } from './maps';
import { outsideChecks } from './outside';
import { tableChecks } from './tables';
import { valueChecks } from './values';

export const CHECKS = {
  ...geometryChecks,
  ...mapChecks,
  ...outsideChecks,
  ...tableChecks,
  ...valueChecks,
};

/** Runs the check of one type, with `operators` in place of the built-in ones of their names. */
export const check = (type, operators = {}) =>
  CHECKS[type](
    (inputs, hosts) => runNode(type, inputs, { operators, hosts }),
    (records, hosts) => liveGraph(records, { operators, hosts }),
  );
