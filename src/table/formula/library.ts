// What `loadFormulas` gives.
export { compile } from './bind';
export { FormulaError } from './errors';
export { computeColumn } from './evaluate';
export { datePart, recoded, textChanged } from './forms';
export { HELP, nameIn } from './functions';
export { KEYWORDS } from './parser';
