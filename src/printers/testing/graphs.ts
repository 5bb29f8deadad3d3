import { edge, node } from '../../operators/testing/graph';

/**
 * The records of a chain, and the path of its last node. A chain starts with a variable's name or
 * with a step. A step is a type and its inputs, and for a join the chain on its right.
 */
export function chainOf(chain, records = []) {
  let last;
  for (const step of chain) {
    const [type, inputs, right] =
      typeof step === 'string' ? ['FromPythonOp', { name: step }] : step;
    const other = right && chainOf(right, records)[1];
    const stem = `/${type === 'FromPythonOp' ? inputs.name : type.slice(0, -2).toLowerCase()}`;
    const count = records.filter(({ id }) => id?.split('-')[0] === stem).length;
    const id = count > 0 ? `${stem}-${count + 1}` : stem;
    records.push(node(id, type, inputs));
    if (last) records.push(edge(`${last}.data`, `${id}.${right ? 'left' : 'data'}`));
    if (other) records.push(edge(`${other}.data`, `${id}.right`));
    last = id;
  }
  return [records, last];
}

export const where = (columnName, condition, value) => [
  'FilterOp',
  { columnName, condition, value },
];
