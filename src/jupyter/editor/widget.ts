import { Clipboard } from '@jupyterlab/apputils';
import type { CodeCell } from '@jupyterlab/cells';
import { PathExt } from '@jupyterlab/coreutils';
import type { Drag } from '@lumino/dragdrop';
import { Widget } from '@lumino/widgets';
import { mountEditor } from '../../editor';
import type { ActionId } from '../../editor/action-list';
import { runAction } from '../../editor/actions';
import { Editor } from '../../editor/editor';
import type { EditorHost } from '../../editor/host';
import { mountSettings } from '../../editor/settings';
import { addFile } from '../../editor/start/sources';
import type { GraphNode, Runtime } from '../../engine';
import type { SettingsRequest } from '../../output/view';
import { graphIcon } from '../icon';
import { CONTENTS_MIME_TYPE, isJsonName } from '../noodles/drops';
import type { GraphSession, LabServices } from '../services';
import { createCodeEditor } from './code-editor';
import { TAB_CLASS } from './commands';
import { openFocusView } from './focus-view';
import { folderOf } from './folder';
import { shortcutOf, takeKeys } from './keys';

const open = new Set<EditorWidget>();

/** The editor of one graph, in its cell or in a tab of its own. */
export class EditorWidget extends Widget {
  private readonly editor: Editor;
  private readonly unmount: () => void;
  private closeFocusView?: () => void;

  static async runOnCurrent(services: LabServices, action: ActionId): Promise<void> {
    const { currentWidget } = services.app.shell;
    const session = await services.sessionOf(services.notebooks.activeCell);
    const widget =
      currentWidget instanceof EditorWidget
        ? currentWidget
        : [...open].find((other) => other.session === session && !other.isTab);
    if (widget) await runAction(widget.editor, action);
  }

  /** Draws an output's settings with the editor of its graph, until the result is called. */
  static showSettings(
    runtime: Runtime,
    out: GraphNode,
    element: HTMLElement,
    request: SettingsRequest,
  ): () => void {
    const widget = [...open].find(({ editor }) => editor.runtime === runtime);
    widget?.takeEvents(element);
    return widget ? mountSettings(element, widget.editor, out, request) : () => undefined;
  }

  constructor(
    private readonly session: GraphSession,
    private readonly services: LabServices,
    private readonly isTab = false,
  ) {
    super();
    this.editor = new Editor(session.runtime, this.createHost());
    open.add(this);
    this.takeEvents(this.node);
    this.acceptFileBrowserDrops();
    this.unmount = mountEditor(this.node, this.editor);
    session.disposed.connect(this.dispose, this);
    this.editor.isFocusView.subscribe((isWanted) => this.showFocusView(isWanted));
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.leaveFocusView();
    open.delete(this);
    this.unmount();
    this.editor.dispose();
    super.dispose();
  }

  protected onActivateRequest(): void {
    if (this.editor.camera) this.editor.camera.focus();
    else this.node.querySelector<HTMLElement>('button:enabled')?.focus();
  }

  /** Lumino expects to find the element where it put it. */
  protected onBeforeDetach(): void {
    this.leaveFocusView();
  }

  protected onCloseRequest(): void {
    this.dispose();
  }

  private takeEvents(node: HTMLElement): void {
    takeKeys(node, this.services.app.commands, (action) => void runAction(this.editor, action));
    // The notebook would move the focus to the cell, start dragging it, or show its own menu.
    for (const type of ['mousedown', 'dblclick', 'contextmenu'])
      node.addEventListener(type, (event) => event.stopPropagation());
  }

  private leaveFocusView(): void {
    if (this.editor.isFocusView.value) this.editor.isFocusView.next(false);
  }

  private showFocusView(isWanted: boolean): void {
    const { editor, session } = this;
    const { shell } = this.services.app;
    if (isWanted === (this.closeFocusView !== undefined)) return;
    this.closeFocusView?.();
    this.closeFocusView = undefined;
    // The palette can still open another document, which must not stay hidden.
    shell.currentChanged?.[isWanted ? 'connect' : 'disconnect'](this.leaveFocusView, this);
    if (isWanted) {
      const cell = session.panel.content.widgets.find(({ model }) => model.id === session.cellId);
      session.sourceShown.next(false);
      editor.panel.next(editor.panel.value ?? 'inspect');
      this.closeFocusView = openFocusView({
        editor: this.node,
        cell: cell as CodeCell,
        shell: shell.node,
        labels: {
          view: editor.t('Focus view'),
          outputs: editor.t('Outputs'),
          empty: editor.t('What an Out node shows appears here.'),
        },
        run: () => void session.run(),
        leave: () => this.leaveFocusView(),
      });
    } else if (editor.selected.length === 0) editor.panel.next(undefined);
    // Once React has drawn or folded the canvas.
    requestAnimationFrame(() => !this.isDisposed && this.activate());
  }

  private acceptFileBrowserDrops(): void {
    const { editor, session } = this;
    const listen = (type: string, handle?: (event: Drag.Event) => void): void =>
      this.node.addEventListener(type, (event) => {
        const drag = event as Drag.Event;
        if (!drag.mimeData.hasData(CONTENTS_MIME_TYPE) || editor.readOnly) return;
        drag.preventDefault();
        drag.stopPropagation();
        drag.dropAction = drag.proposedAction;
        handle?.(drag);
      });
    listen('lm-dragenter');
    listen('lm-dragover');
    listen('lm-drop', ({ mimeData, clientX, clientY }) => {
      const at = editor.camera?.toCanvas({ x: clientX, y: clientY });
      const folder = PathExt.dirname(session.panel.context.path);
      for (const path of mimeData.getData(CONTENTS_MIME_TYPE) as string[])
        editor.attempt(() => addFile(editor, PathExt.relative(folder, path), at));
    });
  }

  private openInTab(): void {
    const { session, services } = this;
    let tab = [...open].find((other) => other.session === session && other.isTab);
    if (!tab) {
      tab = new EditorWidget(session, services, true);
      tab.id = `graphcell-${session.panel.id}-${session.cellId}`;
      tab.addClass(TAB_CLASS);
      Object.assign(tab.title, {
        label: session.panel.title.label,
        icon: graphIcon,
        closable: true,
      });
      services.app.shell.add(tab, 'main', { ref: session.panel.id, mode: 'split-bottom' });
    }
    services.app.shell.activateById(tab.id);
  }

  private createHost(): EditorHost {
    const { session, services } = this;
    const { app, extensions } = services;
    const trans = services.translator.load('graphcell');
    const index = (): number =>
      session.panel.content.widgets.findIndex(({ model }) => model.id === session.cellId);
    return {
      ...folderOf(session.panel, services),
      translate: (text, ...values) => (text ? trans.__(text, ...values) : ''),
      setting: (name) => services.setting(name),
      shortcutOf: (action) => shortcutOf(app.commands, action),
      fieldEditors: extensions.fieldEditors.all,
      layouts: extensions.layouts.all,
      createCodeEditor: (element, options) =>
        createCodeEditor(services.editors, element, options, () => this.editor.camera?.focus()),
      run: () => void session.run(),
      showSource: () => (this.leaveFocusView(), session.sourceShown.next(true)),
      openInTab: this.isTab ? undefined : () => this.openInTab(),
      leave: () => session.panel.content.widgets[index()]?.node.focus(),
      importProject: async (file) =>
        isJsonName(typeof file === 'string' ? file : file.name) &&
        (await import('../noodles/import')).importIfProject(services, session, file),
      // A page that is not served securely has no `navigator.clipboard`.
      copyText: async (text) =>
        navigator.clipboard?.writeText(text) ?? Clipboard.copyToSystem(text),
      insertCell: (source, layout) =>
        void session.panel.model?.sharedModel.insertCell(index() + 1, {
          cell_type: 'code',
          source,
          metadata: layout === undefined ? {} : { graphcell: layout },
        }),
    };
  }
}
