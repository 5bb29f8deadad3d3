import { Operator, StringField, type ExtractProps, type RunContext } from '../../engine';
import { spanInput } from './out';

/** Words between outputs. */
export class Note {
  constructor(
    readonly heading: string,
    /** In Markdown. */
    readonly text: string,
  ) {}

  toString(): string {
    return [this.heading, this.text].filter(Boolean).join('\n\n');
  }
}

export class NoteOp extends Operator<NoteOp> {
  static displayName = 'Heading or Note';
  static description = 'Show a heading or some words among the outputs. It needs no Out node.';
  static category = 'Output';
  static keywords = ['markdown', 'text', 'title', 'caption', 'section', 'paragraph'];
  static sink = true;

  createInputs() {
    return {
      heading: new StringField('', { description: 'A line in large type.' }),
      text: new StringField('', {
        multiline: true,
        placeholder: 'A note, in Markdown',
        description: 'The note, in Markdown: emphasis, lists, links, code and tables.',
      }),
      ...spanInput(),
    };
  }

  createOutputs() {
    return {};
  }

  /** Whoever hosts the graph draws the inputs. */
  execute({ heading, text }: ExtractProps<typeof this.inputs>, context: RunContext): void {
    if (!heading && !text) context.note('Write a heading or a note.');
  }
}
