import type { IRenderMime, IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { Panel, Widget } from '@lumino/widgets';
import type { Unsubscribable } from 'rxjs';
import {
  GRAPH_PICTURE_PATH,
  OUTPUT_MIME_TYPE,
  placeOf,
  savedWarnings,
  WARNINGS_PATH,
} from '../output/bundle';
import type { Loan } from '../output/dashboard';
import { warningsNode } from '../output/warnings';
import type { Sessions } from './sessions';

/** Shows an OutOp: live once its graph has run, and until then as it was saved. */
class OutputRenderer extends Panel implements IRenderMime.IRenderer {
  private live?: { path: string; view: Loan };
  private watch?: Unsubscribable;
  private renders = 0;

  constructor(
    private readonly sessions: Sessions,
    private readonly rendermime: IRenderMimeRegistry,
  ) {
    super();
    this.addClass('gc-OutputRenderer');
  }

  async renderModel(model: IRenderMime.IMimeModel): Promise<void> {
    const render = ++this.renders;
    const { path, span } = placeOf(model);
    this.toggleClass('gc-mod-graph', path === GRAPH_PICTURE_PATH);
    this.toggleClass('gc-mod-warnings', path === WARNINGS_PATH);
    if (span !== undefined) this.node.dataset.span = span;
    else delete this.node.dataset.span;
    if (this.live && this.live.path === path && !this.live.view.closed) return;
    // A cell that is being moved is in its notebook only after its outputs are made.
    await Promise.resolve();
    const session = await this.sessions.find(({ outputs }) =>
      Array.from({ length: outputs.length }, (_, index) => outputs.get(index)).some(
        (output) => output === model,
      ),
    );
    if (this.isDisposed || render !== this.renders) return;
    this.clear();
    const goLive = (): void => {
      if (path === undefined || !session || this.live?.view.closed === false) return;
      const view = session.outputs.showIn(this.node, path);
      if (!view) return;
      this.live = { path, view };
      for (const widget of [...this.widgets]) widget.dispose();
    };
    this.watch = session?.outputs.tilesChanged.subscribe(goLive);
    goLive();
    if (!this.live) await this.showSaved(model);
  }

  dispose(): void {
    this.clear();
    super.dispose();
  }

  private clear(): void {
    this.watch?.unsubscribe();
    this.live?.view.unsubscribe();
    this.live = undefined;
    for (const widget of [...this.widgets]) widget.dispose();
  }

  private async showSaved(model: IRenderMime.IMimeModel): Promise<void> {
    const { [OUTPUT_MIME_TYPE]: own, ...data } = model.data;
    const mimeType = this.rendermime.preferredMimeType(data, model.trusted ? 'any' : 'ensure');
    this.addWidget(new Widget({ node: warningsNode(savedWarnings(model)) }));
    // That output's text repeats the warnings of the others, for viewers that cannot show those.
    if (!mimeType || placeOf(model).path === WARNINGS_PATH) return;
    const saved = this.rendermime.createRenderer(mimeType);
    saved.addClass('gc-Output');
    saved.addClass('gc-mod-saved');
    this.insertWidget(0, saved);
    await saved.renderModel(model);
    saved.node.querySelector('img')?.setAttribute('alt', String(data['text/plain'] ?? ''));
  }
}

export function outputRendererFactory(
  sessions: Sessions,
  rendermime: IRenderMimeRegistry,
): IRenderMime.IRendererFactory {
  return {
    // It shows only what the user has run, or what JupyterLab's own renderers accept.
    safe: true,
    mimeTypes: [OUTPUT_MIME_TYPE],
    defaultRank: 0,
    createRenderer: () => new OutputRenderer(sessions, rendermime),
  };
}
