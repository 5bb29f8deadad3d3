// How a function's parameters become a node's inputs, and those its arguments.
import { didYouMean, type CustomInput } from '../../document';
import type { RunContext } from '../../engine';

/** As `graphcell/_functions/parameters.py` describes it. */
export interface Parameter {
  readonly name: string;
  /** The class that it takes, and the bases of that. */
  readonly classes: readonly string[];
  /** The values of a `Literal`, by what the drop-down shows. */
  readonly choices: Readonly<Record<string, unknown>>;
  readonly input: CustomInput;
  readonly isRequired: boolean;
  readonly isUnhinted: boolean;
  readonly byPlace: boolean;
  readonly byName: boolean;
}

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly takesAnyCount: boolean;
  readonly takesAnyName: boolean;
}

/** An argument, by its place or by its input's name. */
export type Argument = readonly [key: number | string, value: unknown];

/** The parameters that edges into `data` fill, and the others. */
function split({ parameters }: Signature, edgeCount: number): [Parameter[], Parameter[]] {
  const placed = parameters.filter(({ byPlace }) => byPlace).slice(0, edgeCount);
  return [placed, parameters.filter((parameter) => !placed.includes(parameter))];
}

/** Whether a parameter waits for an edge into `data`, and so gets no input of its own. */
const awaitsEdge = ({ parameters }: Signature, parameter: Parameter): boolean =>
  !parameter.byName ||
  (parameter.byPlace &&
    parameter.isRequired &&
    (parameter.input.type === 'table' || (parameter.isUnhinted && parameter === parameters[0])));

/**
 * The inputs that a node should have for a function. Those that the user declared stay as they
 * are, and so does one that still has a value or an edge.
 */
export function inputsFor(
  signature: Signature,
  present: readonly CustomInput[],
  edgeCount: number,
  isSet: (input: string) => boolean,
): CustomInput[] {
  const wanted = split(signature, edgeCount)[1]
    .filter((parameter) => !awaitsEdge(signature, parameter))
    .map(
      ({ input }) =>
        present.find(({ name, auto }) => name === input.name && !auto) ?? { ...input, auto: true },
    );
  const others = present.filter(({ name }) => !wanted.some((input) => input.name === name));
  return [...wanted, ...others.filter(({ name, auto }) => !auto || isSet(name))];
}

/** Throws if the node's inputs do not fit the function. An input that is not set leaves the default to Python. */
export function argumentsFor(
  name: string,
  signature: Signature,
  data: readonly unknown[],
  values: Readonly<Record<string, unknown>>,
  context: RunContext,
): Argument[] {
  const [placed, others] = split(signature, data.length);
  if (data.length > placed.length && !signature.takesAnyCount)
    throw new Error(
      `${name}() takes ${placed.length === 0 ? 'nothing' : `at most ${placed.length}`} by position, but "data" has ${data.length}. Disconnect the others.`,
    );
  const named: Argument[] = [];
  for (const { name: input, auto, type, default: own } of context.customInputs) {
    const parameter = others.find((one) => one.byName && one.input.name === input);
    const isSet = context.isSet(input) || (!auto && own !== undefined);
    const isEmpty = !isSet && (type === 'table' || (values[input] ?? null) === null);
    const isTaken = placed.some((one) => one.input.name === input);
    if (isTaken || (!parameter && !signature.takesAnyName)) {
      const names = others.map((one) => one.input.name);
      const problem = isTaken
        ? `An edge into "data" already gives "${input}".`
        : `${name}() has no parameter "${input}".${didYouMean(input, names)}`;
      if (!auto) throw new Error(`${problem} Remove this input.`);
      if (isSet) context.warn(`${problem} This input is not passed on.`);
    } else if (isSet || (parameter?.isRequired !== false && !isEmpty))
      named.push([input, values[input]]);
    else if (!auto && !isEmpty) context.note(`"${input}" is not set, so Python's default is used.`);
  }
  const missing = others.find(
    ({ isRequired, input }) => isRequired && !named.some(([key]) => key === input.name),
  );
  if (!missing) return [...data.entries(), ...named];
  const fix = awaitsEdge(signature, missing)
    ? 'Connect it to "data".'
    : missing.input.name in values
      ? 'Give that input a value or an edge.'
      : 'Add an input of that name.';
  throw new Error(`${name}() needs "${missing.input.name}". ${fix}`);
}
