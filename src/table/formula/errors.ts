/** A fault in a formula, with the span of its text that is at fault. */
export class FormulaError extends Error {
  constructor(
    message: string,
    readonly from: number,
    readonly to: number,
  ) {
    super(message);
  }
}

const AGGREGATES =
  /^(sum|avg|average|mean|count|count_if|min|max|median|mode|std\w*|var(iance|_\w+)?|quantile\w*|first|last|any_value|arg_?(min|max)|corr|string_agg|list|product)$/;
const WINDOWS =
  /^(row_number|(dense_|percent_)?rank|ntile|lag|lead|(first|last|nth)_value|cume_dist|cumsum|shift|diff|rolling)$/;

/** What to say of a function that looks at other rows than its own. */
export function notForRows(given: string, isOver = false): string | undefined {
  const name = given.toLowerCase();
  if (isOver || WINDOWS.test(name))
    return 'A formula sees one row at a time. For ranks, lags, running sums and shares of a total, use a Window node.';
  if (!AGGREGATES.test(name)) return undefined;
  const across = { min: 'least', max: 'greatest' }[name];
  return (
    `${name}() needs many rows, and a formula sees one at a time. Use a Group By node, or a Window node to keep the rows.` +
    (across ? ` Across columns, use ${across}(a, b).` : '')
  );
}
