/** A step cannot be written in this language. The message is a clause that says why: "it runs JavaScript". */
export class NoForm extends Error {}

export function noForm(reason: string): never {
  throw new NoForm(reason);
}
