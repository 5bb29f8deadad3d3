import { BehaviorSubject, Subject, Subscription, type Unsubscribable } from 'rxjs';
import {
  getParentPath,
  jsonEqual,
  ROOT,
  type DocumentState,
  type Json,
  type Layout,
} from '../document';
import { messageOf, Variables, type Runtime } from '../engine';
import type { Language } from '../printers/languages';
import type { CodeEditor, EditorHost } from './host';
import { arrange, placeNew } from './layout/arrange';
import { gridLayout, layeredLayout } from './layout/layouters';
import { DEFAULT_LAYOUT_OPTIONS, type LayoutOptions, type Point } from './layout/types';
import { TimelineState } from './timeline/state';

export type PanelTab = 'inspect' | 'variables' | 'profile' | 'checkpoints';

export interface MenuItem {
  readonly label: string;
  readonly detail?: string;
  /** Shown at the right: a shortcut, or a category. */
  readonly hint?: string;
  /** Further words that find it. */
  readonly keywords?: readonly string[];
  /** Phrases that put it first. */
  readonly aliases?: readonly string[];
  /** It is listed only while the query, in small letters and without spaces, matches this. */
  readonly onlyFor?: RegExp;
  run(): void;
}

export interface Menu {
  readonly title: string;
  readonly items: readonly MenuItem[];
  /** Items that are still being fetched. They go before the others. */
  readonly later?: readonly Promise<MenuItem[]>[];
  /** In page coordinates; the middle of the canvas if missing. */
  readonly at?: Point;
  readonly searchable?: boolean;
}

/** The canvas's camera, once it is mounted. */
export interface Camera {
  /** Shows these nodes, or all. With `ifHidden`, only when they are not in view already. */
  fit(paths?: readonly string[], options?: { ifHidden?: boolean; atOnce?: boolean }): void;
  zoom(factor: number): void;
  /** A page position on the canvas; the middle of the view if none is given. */
  toCanvas(point?: Point): Point;
  focus(): void;
  /** Lets nodes glide, not jump, to the places that they are about to get. */
  glide(): void;
}

/** Positions worked out for nodes that have none saved. Opening a notebook must not change it, so they wait here for the first edit. */
const unsavedPlaces = new WeakMap<Runtime, BehaviorSubject<Layout['nodes']>>();

/** One view of a graph: what is selected and shown, and the one way that gestures become edits. */
export class Editor {
  readonly container = new BehaviorSubject(ROOT);
  readonly selection = new BehaviorSubject<ReadonlySet<string>>(new Set());
  /** By `edgeKey`. */
  readonly selectedEdges = new BehaviorSubject<ReadonlySet<string>>(new Set());
  readonly panel = new BehaviorSubject<PanelTab | undefined>(undefined);
  /** The data drawer, while it is open, with the output that was asked for. */
  readonly drawer = new BehaviorSubject<{ output?: string } | undefined>(undefined);
  readonly menu = new BehaviorSubject<Menu | undefined>(undefined);
  /** The inspector's Code section, which stays as it is from node to node. */
  readonly code = new BehaviorSubject({ isOpen: false, language: 'pandas' as Language });
  readonly renaming = new BehaviorSubject<string | undefined>(undefined);
  readonly showsMinimap = new BehaviorSubject(false);
  /** Whether only the toolbar shows. */
  readonly isFolded: BehaviorSubject<boolean>;
  readonly isFocusView = new BehaviorSubject(false);
  /** Emits when the view is asked to show the whole graph. */
  readonly fitted = new Subject<void>();
  /** Read out by screen readers; a problem is shown too. */
  readonly message = new BehaviorSubject<{ text: string; isProblem?: boolean }>({ text: '' });
  /** Asks the inspector to put the focus in an input. */
  readonly focusRequests = new BehaviorSubject<{ input?: string } | undefined>(undefined);
  /** Emits when the graph or its layout has changed. */
  readonly changed = new Subject<void>();
  readonly variables: Variables;
  readonly timeline: TimelineState;
  camera?: Camera;
  /** The code editor that last had the focus, into which a variable is inserted. */
  codeTarget?: { path: string; input: string; editor: CodeEditor };

  private readonly subscription = new Subscription();
  private readonly places: BehaviorSubject<Layout['nodes']>;
  private observed = new Map<string, Unsubscribable>();
  private merged?: { saved: Layout; places: Layout['nodes']; layout: Layout };
  private isPlacing = false;

  constructor(
    readonly runtime: Runtime,
    readonly host: EditorHost,
  ) {
    this.variables = new Variables(runtime);
    this.timeline = new TimelineState(runtime);
    this.isFolded = new BehaviorSubject(
      this.isInCell && runtime.store.state.value.layout.folded === true,
    );
    this.places = unsavedPlaces.get(runtime) ?? new BehaviorSubject({});
    unsavedPlaces.set(runtime, this.places);
    for (const source of [runtime.store.state, runtime.changed, this.places, this.container]) {
      this.subscription.add((source as Subject<unknown>).subscribe(() => this.onChange()));
    }
    this.subscription.add(this.selection.subscribe((paths) => this.observe(paths)));
  }

  readonly t = (text: string, ...values: unknown[]): string => this.host.translate(text, ...values);

  get readOnly(): boolean {
    return this.runtime.store.readOnly;
  }

  /** False in a tab and in the focus view, where the editor fills what it is given. */
  get isInCell(): boolean {
    return this.host.openInTab !== undefined && !this.isFocusView.value;
  }

  get layout(): Layout {
    const [saved, places] = [this.runtime.store.state.value.layout, this.places.value];
    if (this.merged?.saved !== saved || this.merged.places !== places) {
      this.merged = { saved, places, layout: { ...saved, nodes: { ...places, ...saved.nodes } } };
    }
    return this.merged.layout;
  }

  get state(): DocumentState {
    return { graph: this.runtime.graph, layout: this.layout };
  }

  get selected(): string[] {
    return [...this.selection.value];
  }

  /** The loops around the one selected node. */
  get loopsSelected(): Runtime['loops']['all'] {
    const [path, another] = this.selection.value;
    if (path === undefined || another !== undefined) return [];
    return this.runtime.loops.all.filter(({ members }) => members.has(path));
  }

  get layoutOptions(): LayoutOptions {
    const entries = Object.entries(DEFAULT_LAYOUT_OPTIONS).map(([key, usual]) => [
      key,
      this.host.setting(`layout${key[0].toUpperCase()}${key.slice(1)}`) ?? usual,
    ]);
    return Object.fromEntries(entries) as LayoutOptions;
  }

  /** Runs a gesture. If it throws, nothing has changed, and the user is told why. */
  attempt(gesture: () => unknown): boolean {
    const complain = (error: unknown): void =>
      this.message.next({ text: messageOf(error), isProblem: true });
    try {
      const result = gesture();
      if (result instanceof Promise) result.catch(complain);
      return true;
    } catch (error) {
      complain(error);
      return false;
    }
  }

  /** Makes one undo step. It saves the positions that were waiting, and drops those of nodes that are gone. */
  apply({ graph = this.runtime.graph, layout = this.layout }: Partial<DocumentState>): void {
    const nodes = Object.fromEntries(
      Object.entries(layout.nodes).filter(([path]) => graph.nodes.has(path)),
    );
    this.runtime.store.apply({ graph, layout: { ...layout, nodes } });
  }

  /** Changes how nodes look, as one undo step. `undefined` removes a key. */
  restyle(changes: Record<string, Record<string, Json | undefined>>): void {
    const nodes = { ...this.layout.nodes };
    for (const [path, change] of Object.entries(changes)) {
      const entries = Object.entries({ ...(nodes[path] ?? { x: 0, y: 0 }), ...change });
      nodes[path] = Object.fromEntries(
        entries.filter(([, value]) => value !== undefined),
      ) as Layout['nodes'][string];
    }
    this.apply({ layout: { ...this.layout, nodes } });
  }

  /** Saves something about the view, such as its height, with no undo step. */
  remember(key: string, value: Json): void {
    const { store } = this.runtime;
    const { layout } = store.state.value;
    if (!jsonEqual(layout[key], value))
      store.apply({ layout: { ...layout, [key]: value } }, { undoable: false });
  }

  fold(isFolded: boolean): void {
    if (isFolded === this.isFolded.value || !this.isInCell) return;
    this.isFolded.next(isFolded);
    if (!this.readOnly) this.remember('folded', isFolded);
  }

  select(paths: Iterable<string>): void {
    const next = new Set(paths);
    const current = this.selection.value;
    if (next.size !== current.size || [...next].some((path) => !current.has(path)))
      this.selection.next(next);
    if (next.size > 0 && this.selectedEdges.value.size > 0) this.selectedEdges.next(new Set());
  }

  /** Goes to a node's container, selects it, and brings it into view. */
  reveal(path: string): void {
    if (!this.runtime.node(path)) return;
    this.fold(false);
    if (this.container.value !== getParentPath(path)) this.container.next(getParentPath(path));
    this.select([path]);
    this.camera?.fit([path], { ifHidden: true });
    this.say(path);
  }

  open(container: string): void {
    this.select([]);
    this.container.next(container);
    this.say(this.t('In %1', container));
  }

  inspect(path: string, input?: string): void {
    this.fold(false);
    this.select([path]);
    this.panel.next('inspect');
    this.focusRequests.next({ input });
  }

  say(text: string): void {
    this.message.next({ text });
  }

  dispose(): void {
    this.subscription.unsubscribe();
    this.observe(new Set());
  }

  /**
   * A selected node runs even when no output needs it, so that it has something to show. In a loop
   * the whole body does, so that all of it shows the chosen pass.
   */
  private observe(paths: ReadonlySet<string>): void {
    const bodyEnds = this.loopsSelected
      .flatMap(({ end, metas }) => [end, ...metas])
      .flatMap(({ path }) => this.runtime.graph.edgesInto(path).map(({ from }) => from.path));
    const wanted = paths.size === 1 ? [...new Set([...paths, ...bodyEnds])] : [];
    const before = this.observed;
    this.observed = new Map(
      wanted.map((path) => [path, before.get(path) ?? this.runtime.observe(path)]),
    );
    for (const [path, observation] of before)
      if (!this.observed.has(path)) observation.unsubscribe();
  }

  private onChange(): void {
    const { graph } = this.runtime;
    let container = this.container.value;
    while (container !== ROOT && !graph.nodes.has(container)) container = getParentPath(container);
    if (container !== this.container.value) return this.container.next(container);
    this.select(this.selected.filter((path) => graph.nodes.has(path)));
    const children = graph.childrenOf(container);
    const unplaced = children.filter(({ id }) => !(id in this.layout.nodes)).length;
    if (unplaced > 0)
      void this.place(container, unplaced > children.length / 2 && unplaced > 1 ? 'all' : 'new');
    this.changed.next();
  }

  private async place(container: string, which: 'all' | 'new'): Promise<void> {
    if (this.isPlacing) return;
    const { model } = this.runtime;
    if (which === 'new')
      return this.places.next({
        ...this.places.value,
        ...placeNew(model, this.layout, container),
      } as Layout['nodes']);
    this.isPlacing = true;
    const saved = this.runtime.store.state.value.layout;
    const chosen = new Set(
      model.graph
        .childrenOf(container)
        .map(({ id }) => id)
        .filter((id) => !(id in saved.nodes)),
    );
    const using = (layouter: typeof gridLayout) =>
      arrange(model, saved, container, layouter, this.layoutOptions, chosen);
    const { nodes } = await using(layeredLayout).catch(() => using(gridLayout));
    this.isPlacing = false;
    this.places.next({
      ...this.places.value,
      ...Object.fromEntries([...chosen].map((id) => [id, nodes[id] ?? { x: 0, y: 0 }])),
    });
    if (container === this.container.value && !this.layout.viewport)
      this.camera?.fit(undefined, { atOnce: true });
  }
}
