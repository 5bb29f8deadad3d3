import {
  AnyField,
  BooleanField,
  EnumField,
  NumberField,
  Operator,
  StringField,
  TableField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { Table } from '../../table';
import { embedInput } from '../saved';
import { ColumnsField } from '../table/fields';
import { runOnInput, type RunOn } from '../table/placing';
import { spellingInputs, spellingOf } from '../table/spelling';
import { FORMATS, type ReadOptions } from './formats/options';
import { FileLoader } from './loader';

const sourceInputs = () => ({
  url: new StringField('', {
    primary: true,
    placeholder: 'data.csv',
    description:
      "A path from the notebook's folder, or a URL. `@/name` is looked for in `data/`, then beside the notebook.",
  }),
  text: new StringField('', {
    multiline: true,
    primary: false,
    description: 'The content itself, used when `url` is empty.',
  }),
});

const layout = { group: 'Layout', primary: false };
const spelling = { group: 'Spelling', primary: false };

const readingInputs = () => ({
  delimiter: new StringField('', {
    ...layout,
    placeholder: 'detect',
    description: 'The character between cells, or "tab" or "space".',
  }),
  headerRow: new NumberField(0, {
    ...layout,
    min: 0,
    step: 1,
    description: 'The line on which the table starts, from 1. With 0, it is detected.',
  }),
  hasHeader: new BooleanField(true, {
    ...layout,
    description: 'Whether the first row names the columns.',
  }),
  skipBadRows: new BooleanField(false, {
    ...layout,
    description: 'Skip and count broken rows, instead of failing.',
  }),
  encoding: new StringField('', {
    ...spelling,
    placeholder: 'detect',
    description: 'Such as utf-8, windows-1252 or shift_jis.',
  }),
  ...spellingInputs(),
  autoType: new BooleanField(true, {
    ...spelling,
    description: 'Recognise numbers, dates and booleans. When off, every column is text.',
  }),
  textColumns: new ColumnsField({
    ...spelling,
    description: 'Columns to keep as text, exactly as written.',
  }),
  embed: embedInput(),
  pulse: new NumberField(0, {
    step: 1,
    primary: false,
    description:
      'Change it to fetch a URL again. A changed file is read again whenever the cell runs.',
  }),
});

type Inputs = ExtractProps<ReturnType<typeof sourceInputs> & ReturnType<typeof readingInputs>>;

async function read(
  loader: FileLoader,
  inputs: Inputs & Pick<ReadOptions, 'format' | 'part'> & { runOn?: RunOn },
  context: RunContext,
) {
  const { url, text, pulse, embed, decimal, dateOrder, runOn, ...rest } = inputs;
  const options = { ...rest, ...spellingOf({ decimal, dateOrder }) };
  const said = new Set<string>();
  const say = (kind: 'note' | 'warn', remark: string) =>
    said.has(remark) || (said.add(remark), context[kind](remark));
  if (url.trim() !== '') {
    const { value, remarks } = await loader.load(url.trim(), options, context, pulse, embed, runOn);
    for (const remark of remarks) say(...remark);
    return value;
  }
  if (text === '') return options.format === 'text' ? '' : new Table([]);
  const { readText } = await import('./formats');
  const known = options.format === 'auto' ? undefined : options.format;
  return readText(text.replace(/^\ufeff/, ''), known, options, {
    note: (remark) => say('note', remark),
    warn: (remark) => say('warn', remark),
  });
}

export class FileOp extends Operator<FileOp> {
  static displayName = 'File';
  static description =
    'Read CSV, JSON, GeoJSON, TopoJSON, Parquet, Arrow, a spreadsheet, KML, GPX, GML, a shapefile, a GeoPackage, text or bytes, also from a zip.';
  static category = 'Source';
  static keywords = [
    'load',
    'open',
    'import',
    'url',
    'xlsx',
    'parquet',
    'geojson',
    'geopackage',
    'gpx',
    'ods',
  ];
  static cacheable = false;

  readonly loader = new FileLoader();

  /** What `part` may be, as far as the last run found. */
  get parts(): string[] {
    return [...this.loader.parts];
  }

  createInputs() {
    return {
      ...sourceInputs(),
      format: new EnumField('auto', {
        values: FORMATS,
        primary: true,
        description:
          '"auto" goes by the content, then the name. "json" gives the plain value, never a table.',
      }),
      part: new StringField('', {
        primary: true,
        placeholder: 'sheet or layer',
        editor: 'part',
        description: 'Which sheet, layer, TopoJSON object, JSON key or file of a zip to read.',
      }),
      ...readingInputs(),
      ...runOnInput(
        'Where Parquet is read. `auto` leaves a folder, or a file of more than 500 MB, in the kernel.',
      ),
    };
  }

  createOutputs() {
    return {
      data: new AnyField<unknown>(null, {
        description: 'A table; or the JSON value, text or bytes.',
      }),
    };
  }

  async execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    return { data: await read(this.loader, inputs, context) };
  }

  dispose(): void {
    this.loader.dispose();
  }
}

export class CSVOp extends Operator<CSVOp> {
  static displayName = 'CSV';
  static description = 'Read delimited text as a table, whatever the file is called.';
  static category = 'Source';
  static keywords = ['tsv', 'load', 'import', 'paste'];
  static cacheable = false;

  readonly loader = new FileLoader();

  createInputs() {
    return { ...sourceInputs(), ...readingInputs() };
  }

  createOutputs() {
    return { data: new TableField({ description: 'The table.' }) };
  }

  async execute(inputs: ExtractProps<typeof this.inputs>, context: RunContext) {
    return { data: await read(this.loader, { ...inputs, format: 'csv' }, context) };
  }
}
