import { countOf } from '../../scales';
import type { Look } from './fields';
import type { Mark } from './mark';

/** A chart made of marks, ready for a view to draw at any width and in either theme. */
export class MarkChart {
  constructor(
    /** The node that saves the selection. */
    readonly path: string,
    readonly marks: readonly Mark[],
    readonly options: Look,
  ) {
    const [first] = marks;
    for (const name of ['x', 'y'] as const) {
      const other = marks.find((mark) => mark[name].type !== first[name].type);
      if (!other) continue;
      const holds = { band: 'categories', linear: 'numbers', utc: 'times' };
      throw new Error(
        `The marks cannot share the ${name} axis: ${first[name].label} has ${holds[first[name].type]}, ` +
          `and ${other[name].label} has ${holds[other[name].type]}. Put them in separate charts.`,
      );
    }
  }

  get description(): string {
    const rows = countOf(this.marks[0].rowCount, 'row');
    const what = this.marks.map(({ description }) => description).join('; ');
    return `${this.options.title ? `${this.options.title}. ` : ''}${what}, from ${rows}.`;
  }

  get notes(): string[] {
    return [...new Set(this.marks.flatMap(({ notes }) => notes))];
  }
}
