import {
  EnumField,
  FunctionField,
  Operator,
  PortField,
  type Fields,
  type OperatorClass,
  type RunContext,
} from '../../engine';
import { rampLegend, rampOf, type Legend } from '../../scales';
import type { Props } from '../layers';
import { withAssets } from '../layers/assets';
import { amount, AssetField, share, text } from '../layers/props';
import { SceneWidget, type Corner } from './scene';

const CORNERS = ['top-left', 'top-right', 'bottom-left', 'bottom-right'];
const placement = (corner: Corner, ...others: string[]) =>
  new EnumField<string>(corner, { values: [...CORNERS, ...others], description: 'Where it sits.' });
const control = (corner: Corner): Fields => ({
  placement: placement(corner),
  viewId: text('', 'The path of the view node that it belongs to, if there are several.'),
});

function defineWidget(
  type: string,
  description: string,
  fields: () => Fields,
  legendOf?: (inputs: Props) => Legend,
): OperatorClass {
  return class WidgetOp extends Operator<WidgetOp> {
    static displayName = `${type.replace(/(?<=[a-z])(?=[A-Z])/g, ' ')} Widget`;
    static description = description;
    static category = 'Map view';
    static cacheable = type !== 'BitmapOverlay';

    createInputs(): Fields {
      return fields();
    }

    createOutputs() {
      return {
        widget: new PortField<SceneWidget>('widget', { description: "For a Map's `widgets`." }),
      };
    }

    async execute(inputs: Props, context: RunContext) {
      const props = await withAssets(this.inputs, inputs, context);
      if (props.image === null) throw new Error('Give an image in "image".');
      return { widget: new SceneWidget(type, this.id, props, legendOf?.(inputs)) };
    }
  };
}

function ownLegend({ colorRamp, label, minValue, maxValue, steps }: Props): Legend {
  const ramp = (colorRamp as ((share: number) => string) | undefined) ?? rampOf('viridis');
  const last = (steps as number) - 1;
  const stepped = (part: number): string =>
    ramp(Math.min(last, Math.floor(part * (last + 1))) / last);
  return rampLegend(label as string, stepped, [minValue as number, maxValue as number]);
}

const scale = () => amount(1, 'Multiplies its size.', { min: 0.25, max: 4, step: 0.05 });

export const widgetOperators = {
  CompassWidgetOp: defineWidget('Compass', 'Show where north is. A click turns the map back.', () =>
    control('top-left'),
  ),
  FullscreenWidgetOp: defineWidget(
    'Fullscreen',
    'A button that fills the screen with the map.',
    () => control('top-left'),
  ),
  ScreenshotWidgetOp: defineWidget(
    'Screenshot',
    'A button that downloads a picture of the map.',
    () => control('top-left'),
  ),
  ZoomWidgetOp: defineWidget('Zoom', 'Buttons that zoom in and out.', () => ({
    ...control('top-left'),
    zoomStep: amount(1, 'How far one click zooms.'),
  })),
  ScaleWidgetOp: defineWidget('Scale', 'A bar that shows distance.', () => control('bottom-right')),
  FpsWidgetOp: defineWidget('Fps', 'Show how quickly the map draws.', () => control('top-left')),
  LegendWidgetOp: defineWidget(
    'Legend',
    'A legend of your own, in place of the automatic ones.',
    () => ({
      colorRamp: new FunctionField(undefined, { description: "A Color Ramp's `colorRamp`." }),
      label: text('', 'The title.'),
      minValue: amount(0, 'The value at the left end.', {}),
      maxValue: amount(1, 'The value at the right end.', {}),
      placement: placement('bottom-left'),
      steps: amount(12, 'The number of colours.', { min: 2, max: 32, step: 1 }),
      scale: scale(),
    }),
    ownLegend,
  ),
  BitmapOverlayWidgetOp: defineWidget(
    'BitmapOverlay',
    'An image fixed to the screen, such as a logo.',
    () => ({
      image: new AssetField('The image'),
      placement: placement('top-left', 'fill'),
      width: amount(200, 'The greatest width, in pixels.'),
      height: amount(200, 'The greatest height, in pixels.'),
      opacity: share(1, 'From clear to solid.'),
      scale: scale(),
      offsetX: amount(0, 'A shift to the right, in pixels.', {}),
      offsetY: amount(0, 'A shift downwards, in pixels.', {}),
    }),
  ),
};
