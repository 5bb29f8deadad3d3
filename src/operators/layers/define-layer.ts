import { formatSpecifier } from 'd3-format';
import {
  ColumnField,
  ListField,
  Operator,
  PortField,
  type Fields,
  type OperatorClass,
  type RunContext,
} from '../../engine';
import type { Table } from '../../table';
import { DeferredTable, isInKernel } from '../../table/deferred';
import { RecordsField } from '../table/fields';
import { withAssets } from './assets';
import { bindInputs } from './bind';
import { columnsUsed } from './columns-used';
import { joinBounds } from './extent';
import { ItemsField } from './items';
import type { Build } from './kernel/open';
import { MapExtension, MapLayer, type LayerParts, type Props } from './layer';
import {
  ownPositions,
  ownShapes,
  placeColumns,
  placeRows,
  placeShapes,
  type ShapeDeclaration,
} from './placing';
import { AssetField, commonProps, group } from './props';
import { rowsDrawn } from './rows-drawn';

export interface About {
  displayName: string;
  description: string;
  keywords?: string[];
}

export interface LayerDeclaration extends About {
  /** The name of the deck.gl class. */
  type: string;
  /** By prop name. Each `get…` prop is a `RowField`. */
  fields(): Fields;
  /** False for a layer that draws tiles or a file, and takes no table. */
  rows?: false;
  /** True if the rows of a table in the kernel can stay there. */
  inKernel?: true;
  /** For a layer with a `rowShape` input. */
  shape?: ShapeDeclaration;
  /** Inputs that must be filled in, each with what to give. */
  needs?: Record<string, string>;
  /** Rewrites the inputs before they are read. */
  prepare?(inputs: Props, context: RunContext): Props | Promise<Props>;
  /** The fields of the props that `prepare` adds. */
  derived?(): Fields;
  finish?(layer: MapLayer, inputs: Props): MapLayer | Promise<MapLayer>;
}

export const layerOutput = () => ({
  layer: new PortField<MapLayer>('layer', {
    description: 'For a Map, or straight for an Out node.',
  }),
});

/** Finds each row's place. It fills in the inputs that were left to the table's own columns. */
async function place(
  data: Table,
  fields: Fields,
  inputs: Props,
  shape: ShapeDeclaration | undefined,
  context: RunContext,
): Promise<Partial<LayerParts>> {
  if (data.numRows === 0) return { table: data };
  const inDegrees = inputs.coordinateSystem === 'default';
  const names = Object.keys(fields).filter((name) => /^(position|shape)$/.test(fields[name].kind));
  if (shape) {
    const [name] = names;
    const source = (inputs[name] ??= ownShapes(data, name, shape));
    const shapes = await placeShapes(data, source, name, { ...shape, inDegrees }, context);
    const columns = placeColumns(source);
    const isGeometry = columns && data.column(columns[0]).kind === 'geometry';
    return {
      table: data,
      shapes,
      bounds: shapes.extent.bounds,
      place: isGeometry ? columns : undefined,
    };
  }
  let table = data;
  const sourceOf = (name: string): unknown => inputs[name] ?? ownPositions(table, name);
  const all = [];
  for (const name of names) {
    const placed = await placeRows(table, sourceOf(name), name, inDegrees, context);
    table = placed.table;
    all.push(placed.bounds);
  }
  for (const name of names) inputs[name] = sourceOf(name);
  const columns = placeColumns(inputs[names[0]]);
  const isTestable = columns?.every(
    (name) => !/^(text|category|binary)$/.test(table.column(name).kind),
  );
  return { table, bounds: joinBounds(all, inDegrees), place: isTestable ? columns : undefined };
}

function checkFormat({ column, format }: { column: string; format: string }): void {
  try {
    formatSpecifier(format);
  } catch {
    throw new Error(
      `The tooltip's format for "${column}" cannot be read. Use one of d3, such as ,.2f or .0%.`,
    );
  }
}

/** An operator for a deck.gl layer. */
export function defineLayer(declared: LayerDeclaration): OperatorClass {
  const { type, rows = true, needs = {} } = declared;
  const readsFiles = (): boolean =>
    Object.values(declared.fields()).some((field) => field instanceof AssetField);

  return class LayerOp extends Operator<LayerOp> {
    static displayName = declared.displayName;
    static description = declared.description;
    static category = 'Map';
    static keywords = declared.keywords ?? [];
    static cacheable = !readsFiles();

    createInputs(): Fields {
      const selectBy = new ColumnField('', {
        description:
          'The column that a selection names its rows by, so that it can filter other tables.',
      });
      const labelBy = new ColumnField('', {
        description:
          'A column to write beside each row. Labels that would collide are left out until you zoom in.',
      });
      const tooltip = new RecordsField(
        'column',
        [
          { key: 'column', label: 'Column', kind: 'column' },
          { key: 'format', label: 'Format', kind: 'text', placeholder: ',.2f  .0%  $,.0f' },
        ],
        {
          description:
            'The columns that a tooltip shows, in place of all. A `format` for numbers is one of d3, such as `,.2f`.',
        },
      );
      const extensions = new ListField(new PortField('extension'), {
        description: 'One edge from each layer extension.',
      });
      return {
        ...(rows && {
          data: new ItemsField({
            description: 'The rows to draw, or any list.',
            deferred: !declared.prepare,
          }),
        }),
        ...declared.fields(),
        ...(rows && group('Labels and tooltip', { labelBy, tooltip })),
        ...group('Layer', { ...(rows && { selectBy }), extensions }),
        ...commonProps(),
      };
    }

    createOutputs() {
      return layerOutput();
    }

    async execute(given: Props, context: RunContext) {
      if (declared.inKernel && isInKernel(given.data)) {
        const { layerInKernel } = await import('./kernel/open');
        const layer = await layerInKernel(type, this.inputs, given, this.build, context);
        if (layer) return { layer };
      }
      if (given.data instanceof DeferredTable) {
        const columns = columnsUsed(given.data.recipe.sample, given, declared.shape);
        given = { ...given, data: await given.data.fetch(columns, context) };
      }
      if (rows && given.data === this.inputs.data.defaultValue)
        throw new Error('Connect a table to "data".');
      for (const [name, what] of Object.entries(needs))
        if (!given[name]) throw new Error(`Give ${what} in "${name}".`);
      return { layer: await this.build(given, context) };
    }

    private readonly build: Build = async (given, context, stand) => {
      const {
        extensions: listed,
        additionalProps,
        selectBy,
        labelBy,
        tooltip,
        ...own
      } = (await declared.prepare?.(given, context)) ?? given;
      const extensions = (listed as unknown[]).flat().filter((one) => one instanceof MapExtension);
      const fields: Fields = Object.assign(
        { ...this.inputs, ...declared.derived?.() },
        ...extensions.map((one) => one.fields),
      );
      const merged: Props = Object.assign(own, ...extensions.map((one) => one.props));
      const inputs = await withAssets(fields, merged, context);
      const data = rows ? rowsDrawn(inputs.data as Table, fields, inputs, context) : undefined;
      if (data) delete inputs.data;
      const shown = (tooltip as LayerParts['tooltip'])?.filter(({ column }) => column);
      for (const name of [selectBy, labelBy, ...(shown ?? []).map(({ column }) => column)])
        if (name && data?.numRows) data.column(name as string);
      shown?.forEach(checkFormat);

      const placed = data ? await place(data, fields, inputs, declared.shape, context) : {};
      const bound = await bindInputs(placed, fields, inputs, context);
      const layer = new MapLayer(type, context.path, {
        ...placed,
        ...bound,
        extensions,
        selectBy: (selectBy as string) || undefined,
        labels: labelBy ? { column: labelBy as string, perRow: true } : bound.labels,
        tooltip: shown,
        ...stand?.parts,
      });
      const finished = (await declared.finish?.(layer, stand?.inputs ?? inputs)) ?? layer;
      return finished.withProps(additionalProps as Props);
    };
  };
}
