import { EnumField, type ExtractProps } from '../../engine';
import type { Spelling } from '../../table/text/infer';

/** The inputs that say how numbers and dates are written in text. */
export const spellingInputs = () => ({
  decimal: new EnumField('auto', {
    values: ['auto', 'point', 'comma'],
    description: 'The decimal mark: 1,234.5 or 1.234,5.',
    group: 'Spelling',
    primary: false,
  }),
  dateOrder: new EnumField('auto', {
    values: ['auto', 'day first', 'month first', 'serial number'],
    description:
      'How to read a date such as 01/02/2024. A "serial number" is a spreadsheet\'s count of days, such as 45352.',
    group: 'Spelling',
    primary: false,
  }),
});

export const spellingOf = ({
  decimal,
  dateOrder,
}: ExtractProps<ReturnType<typeof spellingInputs>>): Spelling => ({
  decimal: ({ auto: undefined, point: '.', comma: ',' } as const)[decimal],
  dateOrder: dateOrder === 'auto' || dateOrder === 'serial number' ? undefined : dateOrder,
  serialDates: dateOrder === 'serial number',
});
