import {
  AnyField,
  ColorField,
  EnumField,
  FunctionField,
  isAccessor,
  NumberField,
  Operator,
  perRow,
  type ExtractProps,
} from '../../engine';
import { MISSING_COLOR, JOBY } from '../../scales';

const FIXED = {
  tableau10: 'schemeTableau10',
  accent: 'schemeAccent',
  category10: 'schemeCategory10',
  dark: 'schemeDark2',
  paired: 'schemePaired',
  set1: 'schemeSet1',
  set2: 'schemeSet2',
  set3: 'schemeSet3',
} as const;

/** These have a variant for each number of colours. */
const STEPPED = {
  greyscale: 'schemeGreys',
  BrownGreen: 'schemeBrBG',
  PurpleGreen: 'schemePRGn',
  PurpleBlue: 'schemePuBu',
  PinkYellowGreen: 'schemePiYG',
  RedBlue: 'schemeRdBu',
  RedGrey: 'schemeRdGy',
  RedYellowBlue: 'schemeRdYlBu',
  RedYellowGreen: 'schemeRdYlGn',
  YellowGreen: 'schemeYlGn',
  spectral: 'schemeSpectral',
} as const;

type Scheme = keyof typeof FIXED | keyof typeof STEPPED | 'joby';
const MAX_LEGEND_ENTRIES = 24;

async function loadPalette(scheme: Scheme, steps: number): Promise<readonly string[]> {
  const d3 = await import('d3');
  if (scheme === 'joby') return JOBY.slice(0, steps);
  if (scheme in FIXED) return d3[FIXED[scheme as keyof typeof FIXED]].slice(0, steps);
  const variants = d3[STEPPED[scheme as keyof typeof STEPPED]];
  return variants[Math.min(steps, variants.length - 1)];
}

export class CategoricalColorRampOp extends Operator<CategoricalColorRampOp> {
  static displayName = 'Categorical Colors';
  static description = 'Give each category a colour, in the order that they first appear.';
  static category = 'Color';
  static keywords = ['colour', 'palette', 'ordinal', 'ramp'];

  createInputs() {
    const values = [...Object.keys(FIXED), 'joby', ...Object.keys(STEPPED)] as Scheme[];
    return {
      value: new AnyField<unknown>('', {
        accessor: true,
        description: 'A category, or an accessor of one. A missing one is grey.',
      }),
      colorScheme: new EnumField('tableau10', { values, description: 'The colours.' }),
      steps: new NumberField(10, {
        min: 3,
        max: 11,
        step: 1,
        description: 'How many colours to use before they repeat.',
      }),
    };
  }

  createOutputs() {
    return {
      color: new ColorField('#000000', { accessor: true, description: "The category's colour." }),
      colorRamp: new FunctionField<(category: unknown) => string>(undefined, {
        description: 'A function from a category to its hex colour.',
      }),
    };
  }

  async execute({ value, colorScheme, steps }: ExtractProps<typeof this.inputs>) {
    const palette = await loadPalette(colorScheme, Math.round(steps));
    const assigned = new Map<string, string>();
    const colorRamp = (category: unknown): string => {
      if (category === null || category === undefined) return MISSING_COLOR;
      const label = category instanceof Date ? category.toJSON() : String(category);
      let color = assigned.get(label);
      if (!color) assigned.set(label, (color = palette[assigned.size % palette.length]));
      return color;
    };
    const color = perRow([value], colorRamp);
    if (isAccessor(color) && isAccessor(value)) {
      color.legend = {
        kind: 'swatches',
        title: value.label ?? '',
        // The categories are known only once the rows have been read.
        get entries() {
          return [...assigned]
            .slice(0, MAX_LEGEND_ENTRIES)
            .map(([label, hex]) => ({ label, color: hex }));
        },
        get footnote() {
          const more = assigned.size - MAX_LEGEND_ENTRIES;
          return more > 0 ? `and ${more} more` : undefined;
        },
      };
    }
    return { color, colorRamp };
  }
}
