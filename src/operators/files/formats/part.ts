import { didYouMean } from '../../../document';
import type { Reading } from './options';

/**
 * The sheet, layer or member that was asked for; else the first, with a word on the others.
 * `others` may be asked for, but are no reason to doubt the choice.
 */
export function choosePart(
  noun: string,
  names: readonly string[],
  wanted: string | undefined,
  { offer, warn, within = '' }: Reading,
  others: readonly string[] = [],
): string {
  const all = [...names, ...others];
  const choices = all.map((name) => within + name);
  offer?.(choices);
  const listed = choices.slice(0, 12).join(', ');
  if (wanted && all.includes(wanted)) return wanted;
  if (all.length === 0) throw new Error(`The file has no ${noun} that can be read.`);
  if (wanted) {
    throw new Error(
      `There is no ${noun} "${wanted}".${didYouMean(wanted, all) || ` The file has: ${listed}.`}`,
    );
  }
  if (names.length === 0) throw new Error(`Set "part" to the ${noun} to read: ${listed}.`);
  if (names.length > 1) warn(`Read the ${noun} "${names[0]}". Set "part" for another: ${listed}.`);
  return names[0];
}
