import type { Watcher } from '../../../table/deferred';
import type { Step } from '../../../table/steps';
import type { Table } from '../../../table';
import type { View } from '../density';
import type { MapLayer, Props } from '../layer';
import { after, COUNT_ROWS, foretell } from './ask';
import { bins, density, heat } from './cells';
import { dotsOrDensity, type Dots } from './dots';
import { surveyOf, surveysOf, type Source, type Survey } from './survey';

export interface Asking extends Watcher {
  /** For a saved picture, which no gesture changes. */
  readonly isPicture?: boolean;
  /** What the map shows of the layer meanwhile. */
  readonly shown?: MapLayer;
}

/** The rows of a layer that stay in the kernel. A map asks for what it needs of them, view by view. */
export class RemoteRows {
  constructor(
    readonly source: Source,
    readonly survey: Survey,
    private readonly inputs: Props,
    /** For a Scatterplot. */
    private readonly dots?: Dots,
  ) {}

  /** `layer` is the one that has these rows. The result has none in the kernel. */
  look(layer: MapLayer, view: View, watcher: Asking): Promise<MapLayer> {
    const { source, survey, inputs, dots } = this;
    const { isPicture = false, shown } = watcher;
    const look = { layer, source, survey, inputs, view, isPicture, watcher };
    if (dots) return dotsOrDensity(look, dots, shown?.type === layer.type);
    if (layer.type === 'DensityLayer') return density(look);
    return layer.type === 'HeatmapLayer' ? heat(look) : bins(look);
  }

  /** The same rows, with a change to make to their dots whenever those are drawn. */
  withDots(change: (dots: MapLayer, watcher: Watcher) => MapLayer | Promise<MapLayer>): RemoteRows {
    const { source, survey, inputs, dots } = this;
    if (!dots) return this;
    const build: Dots['build'] = async (rows, watcher) =>
      change(await dots.build(rows, watcher), watcher);
    return new RemoteRows(source, survey, inputs, { ...dots, build });
  }

  /** The same rows in a projection's stand-in coordinates. */
  async projected(sheets: Source['sheets'], path: string, watcher: Watcher): Promise<RemoteRows> {
    const source = { ...this.source, sheets, unprojected: this.source };
    const survey = await surveyOf(source, path, watcher);
    foretell(source.table, path, surveysOf(source));
    return new RemoteRows(source, survey, this.inputs, this.dots);
  }

  /** The values of a column among the rows that a step keeps. Undefined if there are more than `most`. */
  async valuesAfter(
    step: Step,
    name: string,
    most: number,
    watcher: Watcher,
  ): Promise<Table | undefined> {
    const group = { kind: 'group', keys: [name], aggregates: [COUNT_ROWS] } as const;
    return (await after(this.source.table, [step, group])).collectIfSmall(most, watcher);
  }
}
