import { DeferredTable } from '../table/deferred/deferred-table';
import { tokenOf } from './cache';
import { messageOf } from './errors';
import type { SomeField } from './field';
import { ListField } from './fields';
import type { Vertex } from './model';
import { valueOf, type Binding, type Link, type Plan } from './plan';

/** Which edges of each lazy input are needed. */
export type Selection = Readonly<Record<string, readonly number[]>>;

/** An input that has links, and the field that parses the value of each. */
interface Linked extends Binding {
  readonly field: SomeField;
  readonly isList: boolean;
}

const NOT_SELECTED = Symbol('not selected');

const isSelected = ({ name, lazy }: Binding, index: number, selection: Selection): boolean =>
  !lazy || selection[name]?.includes(index) === true;

/** Gathers an evaluation's inputs by one plan. What does not change between runs is worked out once. */
export class InputReader {
  /** Equal for plans that give the same inputs from the same values. */
  readonly wiring: string;
  private readonly constants: Record<string, unknown> = {};
  private readonly linked: Linked[] = [];

  constructor(
    private readonly vertex: Vertex,
    readonly plan: Plan,
  ) {
    const { node, input } = vertex;
    for (const name of input === undefined ? Object.keys(node.inputs) : [input])
      this.constants[name] = node.inputs[name].defaultValue;
    const wiring: unknown[] = [];
    for (const { name, constant, links, computed, lazy } of plan.bindings) {
      if (constant) this.constants[name] = constant.value;
      wiring.push(name, constant?.token ?? links.length);
      for (const { origin } of links) wiring.push(origin?.path, origin?.name);
      if (links.length === 0) continue;
      const port = node.inputs[name];
      const isList = port instanceof ListField;
      this.linked.push({ name, links, computed, lazy, isList, field: isList ? port.item : port });
    }
    for (const [handle, link] of plan.references)
      wiring.push(handle, typeof link === 'string' && link);
    this.wiring = wiring.map(tokenOf).join();
  }

  selectedLinks(selection: Selection): Link[] {
    return this.linked.flatMap((binding) =>
      binding.links.filter((_, index) => isSelected(binding, index, selection)),
    );
  }

  /** The values of the links, unparsed. With `wiring`, they decide a result. */
  given(selection: Selection): unknown[] {
    const { hasLazyInputs, needed, references } = this.plan;
    if (!hasLazyInputs) return needed.map(valueOf);
    return [
      ...this.linked.flatMap((binding) =>
        binding.links.map((link, index) =>
          isSelected(binding, index, selection) ? valueOf(link) : NOT_SELECTED,
        ),
      ),
      ...Array.from(references.values(), (link) => typeof link !== 'string' && valueOf(link)),
    ];
  }

  /** The inputs as `execute` takes them. */
  read(selection: Selection): Record<string, unknown> {
    const inputs = { ...this.constants };
    for (const binding of this.linked) {
      const { name, links, computed, isList } = binding;
      if (computed) inputs[name] = valueOf(links[0]);
      else if (isList) inputs[name] = this.parseAll(binding, selection);
      else inputs[name] = this.parse(binding, 0, selection);
    }
    return inputs;
  }

  /** The deferred tables that it cannot take as they are. */
  tablesToCollect(selection: Selection): DeferredTable[] {
    const tables: DeferredTable[] = [];
    for (const binding of this.linked) {
      binding.links.forEach((link, index) => {
        const value = valueOf(link);
        const isRead = value instanceof DeferredTable && isSelected(binding, index, selection);
        if (isRead && this.needsRows(binding.name, value)) tables.push(value);
      });
    }
    for (const link of this.plan.references.values()) {
      const value = typeof link !== 'string' && !this.vertex.node.passive && valueOf(link);
      if (value instanceof DeferredTable) tables.push(value);
    }
    return tables;
  }

  private parseAll(binding: Linked, selection: Selection): unknown[] {
    return binding.links.map((_, index) => this.parse(binding, index, selection));
  }

  private parse(binding: Linked, index: number, selection: Selection): unknown {
    if (!isSelected(binding, index, selection)) return undefined;
    const { name } = binding;
    const link = binding.links[index];
    let value = valueOf(link);
    if (value instanceof DeferredTable) {
      if (!this.needsRows(name, value)) return value;
      value = value.collected;
    }
    try {
      return binding.field.parse(value);
    } catch (cause) {
      throw new Error(`"${name}" ${messageOf(cause)} It comes from ${link.edge?.from.path}.`, {
        cause,
      });
    }
  }

  /** An input that is evaluated alone only passes its value on. */
  private needsRows(name: string, table: DeferredTable): boolean {
    const { node, input } = this.vertex;
    const { deferred } = node.inputs[name].options;
    return input === undefined && !(typeof deferred === 'function' ? deferred(table) : deferred);
  }
}
