const TOKENS = [
  ...[
    '"',
    "'",
    '\\',
    '\n',
    '\r',
    '\0',
    ' ',
    '\t',
    ',',
    ';',
    '#',
    '<',
    '>',
    '/>',
    '&#x110000;',
    '{',
    '}',
    '[',
    ']',
  ],
  ...[
    '(',
    ')',
    '$$',
    '/*',
    '--',
    '{{',
    '..',
    '-1',
    '0',
    '1e999',
    '4294967295',
    'null',
    '__proto__',
    '\ufeff',
    '😀',
  ],
].map((token) => Buffer.from(token));

const VALUES = [
  null,
  true,
  -1,
  1e308,
  '',
  '__proto__',
  '/',
  '../..',
  [],
  [[]],
  [null],
  {},
  { id: 1 },
];

/** Makes changes as `random` chooses. */
export function mutator(random) {
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];

  function once(bytes) {
    const start = below(bytes.length + 1);
    const span = bytes.subarray(start, start + 1 + below(pick([2, 8, 64])));
    const splice = (added, removed = 0) =>
      Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + removed)]);
    // A long run shows work that grows faster than the input.
    const run = (unit) =>
      Buffer.concat(Array(pick([2, 30, Math.ceil(30_000 / (unit.length + 1))])).fill(unit));
    return pick([
      () => splice(Buffer.of(below(256)), 1),
      () => splice(Buffer.alloc(4, pick([0, 0x7f, 0xff])), 4),
      () => splice(Buffer.of(), span.length),
      () => splice(pick(TOKENS)),
      () => splice(pick(TOKENS), span.length),
      () => splice(bytes.subarray(below(bytes.length)).subarray(0, 40)),
      () => splice(run(pick([span, pick(TOKENS)]))),
      () => bytes.subarray(0, start),
    ])();
  }

  const bytes = (given) =>
    new Uint8Array(Array.from({ length: 1 + below(3) }).reduce(once, Buffer.from(given)));

  /** Broken bytes seldom get past `JSON.parse`, so this replaces or drops one value. */
  function json(text) {
    let count = 0;
    JSON.parse(text, (_, value) => (count++, value));
    let left = below(count);
    const changed = JSON.parse(text, (_, value) =>
      left-- === 0 ? pick([...VALUES, undefined]) : value,
    );
    return JSON.stringify(changed ?? null);
  }

  const text = (given) => new TextDecoder().decode(bytes(given));
  return { pick, bytes, json, text };
}
