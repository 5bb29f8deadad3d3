import { ListField, Operator, TableField, type RunContext } from '../../engine';
import { schemaOf, type AnyTable } from '../../table/deferred';
import { columnsOf } from '../../table/relational/select';
import { anyTableInput, anyTableOutput, runOnInput, runStep, type RunOn } from '../table/placing';
import { SelectionField, type Selection } from './selection';

/** Each linked view has the ports `table`, `selection` and `view` of one of these numbers. */
export const LINK_SLOTS = [1, 2, 3, 4, 5, 6, 7, 8];

type Inputs = { data: AnyTable; selection: Selection[]; runOn: RunOn } & {
  [name: `table${number}`]: AnyTable;
  [name: `selection${number}`]: Selection;
};

const wholes = new WeakMap<AnyTable, AnyTable>();

/** For a table from Link Views, the one before filtering. It keeps a chart's axes still. */
export const unfilteredOf = (table: AnyTable): AnyTable | undefined => wholes.get(table);

const forEachSlot = <T>(prefix: string, make: (slot: number) => T): Record<string, T> =>
  Object.fromEntries(LINK_SLOTS.map((slot) => [`${prefix}${slot}`, make(slot)]));

interface Filtered {
  readonly table: AnyTable;
  readonly key: string;
  readonly result: AnyTable;
}

export class LinkViewsOp extends Operator<LinkViewsOp> {
  static displayName = 'Link Views';
  static description =
    'Make maps and charts filter one another. Each view gets the rows that all the others select.';
  static category = 'Table';
  static keywords = ['crossfilter', 'linked', 'brush', 'dashboard'];

  /** A view that is being brushed must get the very table that it had, or it would be drawn again. */
  private latest: Filtered[] = [];

  createInputs() {
    const ofViews = { group: 'Views', primary: false };
    return {
      data: anyTableInput('The table that the views share.'),
      selection: new ListField(new SelectionField(), {
        primary: false,
        description: 'Selections that filter every view, such as those of Range and Choice.',
      }),
      ...runOnInput(),
      ...forEachSlot(
        'selection',
        (slot) => new SelectionField({ ...ofViews, description: `The selection of view ${slot}.` }),
      ),
      ...forEachSlot(
        'table',
        (slot) =>
          new TableField<AnyTable>({
            ...ofViews,
            deferred: true,
            description: `The table of view ${slot}, if it is not \`data\`.`,
          }),
      ),
    };
  }

  createOutputs() {
    return {
      ...anyTableOutput('The rows of `data` that are in every selection.'),
      ...forEachSlot(
        'view',
        (slot) =>
          new TableField<AnyTable>({
            primary: false,
            description: `The rows for view ${slot}, filtered by every selection but its own.`,
          }),
      ),
    };
  }

  async execute(inputs: Inputs, context: RunContext) {
    const selections = [
      ...inputs.selection.map((clauses, at) => ({
        clauses,
        slot: undefined,
        path: context.sourcesOf('selection')[at],
      })),
      ...LINK_SLOTS.map((slot) => ({
        clauses: inputs[`selection${slot}`],
        slot,
        path: context.sourcesOf(`selection${slot}`)[0] ?? `view ${slot}`,
      })),
    ];
    const done: Filtered[] = [];
    const rowsFor = async (table: AnyTable, own?: number): Promise<AnyTable> => {
      const clauses = selections.flatMap(({ clauses, slot, path }) => {
        if (slot !== undefined && slot === own) return [];
        const lacking = clauses.flatMap(columnsOf).find((name) => !schemaOf(table).find(name));
        if (lacking === undefined) return clauses;
        context.warn(
          `The selection in ${path} does not filter the views whose table has no column "${lacking}". Make that column before Link Views, or select on another.`,
        );
        return [];
      });
      // Even unfiltered, so that a chart can tell what it will ask once a brush moves.
      wholes.set(table, wholes.get(table) ?? table);
      if (clauses.length === 0) return table;
      const [step, key] = [
        { kind: 'select', clauses } as const,
        JSON.stringify([clauses, inputs.runOn]),
      ];
      const known = [...done, ...this.latest].find((one) => one.table === table && one.key === key);
      const result = known?.result ?? (await runStep([table], step, inputs, context));
      if (known && !done.includes(known)) context.recordStep(step, [table], result);
      done.push(known ?? { table, key, result });
      wholes.set(result, table);
      return result;
    };
    const outputs: Record<string, AnyTable> = { data: await rowsFor(inputs.data) };
    for (const slot of LINK_SLOTS) {
      const hasOwn = context.sourcesOf(`table${slot}`).length > 0;
      outputs[`view${slot}`] = await rowsFor(hasOwn ? inputs[`table${slot}`] : inputs.data, slot);
    }
    this.latest = done;
    return outputs;
  }
}
