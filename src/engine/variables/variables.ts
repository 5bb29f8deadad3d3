import {
  distinctUntilChanged,
  EMPTY,
  filter,
  map,
  merge,
  pairwise,
  skip,
  startWith,
  type Observable,
  type Unsubscribable,
} from 'rxjs';
import { getParentPath, isWithinContainer, jsonEqual, ROOT } from '../../document';
import { dependentsOf, downstreamOf } from '../analysis';
import type { GraphNode } from '../node';
import type { Runtime } from '../runtime';
import { childrenOf, typeOf, type VariableType } from './types';

/** The first key of a published value, in the place of a node's path. */
export const GLOBAL = 'global';

/** A node's path and an output, or `GLOBAL` and a name; then any columns, keys or `ITEM`. */
export type KeyPath = readonly string[];

export interface Variable {
  readonly keyPath: KeyPath;
  /** `private` is seen only inside its container or loop. */
  readonly scope: 'node' | 'private' | 'global';
  /** Its value's type; until it has a value, its port's. */
  readonly type: VariableType;
}

/** A graph's outputs, and the notebook's published values, as typed variables. */
export class Variables {
  private readonly types = new WeakMap<object, VariableType>();

  constructor(private readonly runtime: Runtime) {}

  /** All of them; or, given a node's path, those that it may use without making a cycle. */
  list(user?: string): Variable[] {
    const { model, hosts } = this.runtime;
    const hidden = user === undefined ? new Set<string>() : dependentsOf(model, user).add(user);
    const isVisible = (node: GraphNode): boolean => {
      if (user === undefined) return true;
      if (
        hidden.has(node.path) ||
        isWithinContainer(user, node.path) ||
        !isWithinContainer(user, getParentPath(node.path))
      )
        return false;
      // What changes from pass to pass has no meaning once its loop has ended.
      return this.loopsAround(node).every(({ end }) =>
        user !== end.path ? !downstreamOf(model, end.path).has(user) : true,
      );
    };
    const outputs = [...model.nodes.values()]
      .filter(isVisible)
      .flatMap(({ path, outputs }) => Object.keys(outputs).map((name) => [path, name]));
    const published = (hosts.globals?.names ?? []).map((name) => [GLOBAL, name]);
    return [...outputs, ...published].flatMap((keyPath) => this.get(keyPath) ?? []);
  }

  get(keyPath: KeyPath): Variable | undefined {
    const [owner, name, ...keys] = keyPath;
    const node = this.runtime.node(owner);
    const field = node?.outputs[name];
    const published = owner === GLOBAL ? this.runtime.hosts.globals?.follow(name).value : undefined;
    if (!published && !(node && field)) return undefined;
    const value: unknown = published ? published.value : field?.value;
    const isDeclared =
      field &&
      (value === null ||
        value === undefined ||
        (field.kind !== 'table' && typeof value === 'object' && !this.typeOf(value).members));
    const type = keys.reduce<VariableType | undefined>(
      (outer, key) => outer && childrenOf(outer).get(key),
      isDeclared ? { kind: field.kind } : this.typeOf(value),
    );
    const isPrivate = node && (getParentPath(owner) !== ROOT || this.loopsAround(node).length > 0);
    return type && { keyPath, type, scope: published ? 'global' : isPrivate ? 'private' : 'node' };
  }

  /** Calls back now, and whenever this variable appears, changes its type, or vanishes. */
  track(keyPath: KeyPath, callback: (variable: Variable | undefined) => void): Unsubscribable {
    return this.samples(() => this.get(keyPath)).subscribe(callback);
  }

  /** Calls back when variables appear or vanish, but not when one only changes its type. */
  onListChange(callback: (variables: Variable[]) => void): Unsubscribable {
    return this.samples(() => this.list().map(({ keyPath }) => keyPath))
      .pipe(skip(1))
      .subscribe(() => callback(this.list()));
  }

  /** Calls back with each variable that is still there, but has another type. */
  onTypeChange(callback: (variable: Variable) => void): Unsubscribable {
    return this.samples(() => this.list())
      .pipe(pairwise())
      .subscribe(([before, after]) => {
        const earlier = new Map(before.map(({ keyPath, type }) => [keyPath.join('\n'), type]));
        for (const variable of after) {
          if (!jsonEqual(earlier.get(variable.keyPath.join('\n')) ?? variable.type, variable.type))
            callback(variable);
        }
      });
  }

  private samples<T>(take: () => T): Observable<T> {
    const { changed, busy, hosts } = this.runtime;
    const settles = busy.pipe(
      skip(1),
      filter((isBusy) => !isBusy),
    );
    return merge<[void, boolean, void]>(changed, settles, hosts.globals?.changed ?? EMPTY).pipe(
      startWith(undefined),
      map(take),
      distinctUntilChanged<T>(jsonEqual),
    );
  }

  private loopsAround({ path }: GraphNode) {
    return this.runtime.loops.all.filter(({ members }) => members.has(path));
  }

  private typeOf(value: unknown): VariableType {
    if (typeof value !== 'object' || value === null) return typeOf(value);
    if (!this.types.has(value)) this.types.set(value, typeOf(value));
    return this.types.get(value) as VariableType;
  }
}
