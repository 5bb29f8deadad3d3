import type { Deck, DeckProps, Layer, LayerManager, View } from '@deck.gl/core';
import { nextTurn } from '../../engine';
import type { Origin } from './layers/draft';

export type Showing = Omit<DeckProps<View[]>, 'layers'> & { layers: Layer[] };

/** Short, since one batch and its garbage can take 70 ms. */
const TURN_MILLISECONDS = 10;

const originOf = (layer?: Layer): Origin => (layer?.props ?? {}) as Origin;

/**
 * Hands deck.gl a long layer's batches one at a time, since it would cut all their shapes into
 * triangles in one long task. Meanwhile the canvas keeps its last frame.
 */
export class Intake {
  /** While this is so, nothing more may be given. */
  isBusy = false;
  private given = new Map<string, Layer>();
  private readonly controller = new AbortController();

  constructor(
    private readonly deck: Deck<View[]>,
    private readonly ready: Promise<void>,
    /** Called when it is no longer busy. */
    private readonly onDone: () => void,
  ) {}

  /** Those that deck.gl has not had in this form. */
  newBatches(layers: readonly Layer[]): Layer[] {
    return layers.filter((layer) => {
      const { isBatch, source } = originOf(layer);
      return isBatch && source !== originOf(this.given.get(layer.id)).source;
    });
  }

  give(props: Showing): void {
    const due = new Set(this.newBatches(props.layers));
    this.deck.setProps({ ...props, layers: this.allBut(due, props.layers) });
    if (due.size === 0) return;
    this.isBusy = true;
    this.work(due, props.layers).then(this.onDone, (error: unknown) => {
      if (!this.controller.signal.aborted) this.deck.props.onError?.(error as Error);
    });
  }

  dispose(): void {
    this.controller.abort();
  }

  /** A batch that is still due has its last self here, so that deck.gl keeps what it can of that. */
  private allBut(due: ReadonlySet<Layer>, layers: readonly Layer[]): Layer[] {
    const now = layers.flatMap((layer) =>
      due.has(layer) ? (this.given.get(layer.id) ?? []) : layer,
    );
    this.given = new Map(now.map((layer) => [layer.id, layer]));
    return now;
  }

  private async work(due: Set<Layer>, layers: readonly Layer[]): Promise<void> {
    const { deck } = this;
    const { signal } = this.controller;
    deck.setProps({ _customRender: () => undefined });
    try {
      await this.ready;
      const { layerManager } = deck as unknown as { layerManager: LayerManager };
      let turnEnd = 0;
      for (const batch of due) {
        if (performance.now() > turnEnd) {
          await nextTurn(signal);
          turnEnd = performance.now() + TURN_MILLISECONDS;
        }
        due.delete(batch);
        deck.setProps({ layers: this.allBut(due, layers) });
        layerManager.updateLayers();
      }
      layerManager.setNeedsRedraw('batches');
    } finally {
      this.isBusy = false;
      if (!signal.aborted) deck.setProps({ _customRender: null });
    }
  }
}
