// Breaks long lines of Python where Black would: inside brackets, at commas, then at operators.
const WIDTH = 88;
const INDENT = '    ';
const TOKEN = /r"[^"]*"|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^]/g;

/** The text with all that is in quotes or brackets blanked out. */
function outline(text: string): string {
  let depth = 0;
  return text.replace(TOKEN, (token) => {
    if (')]}'.includes(token)) depth--;
    const shown = depth === 0 && token.length === 1 ? token : '_'.repeat(token.length);
    if ('([{'.includes(token)) depth++;
    return shown;
  });
}

function cut(text: string, before: RegExp): string[] {
  const starts = [0, ...Array.from(outline(text).matchAll(before), ({ index }) => index)];
  return starts.map((start, at) => text.slice(start, starts[at + 1]).trim()).filter(Boolean);
}

/** `text` stands within brackets, so it may be broken anywhere. */
export function laidOut(text: string, indent = INDENT): string {
  if (indent.length + text.length <= WIDTH || text.includes('\n')) return indent + text;
  const each = (parts: string[]): string => parts.map((part) => laidOut(part, indent)).join('\n');
  const [, head, body, comma] = /^((?:\w+=|"\w*": )?lambda \w+: )(.*?)(,?)$/.exec(text) ?? [];
  const breaks = [/ [|&] /g, / [-+] /g, /(?<=\))\.\w+\(/g];
  const parts = breaks.map((at) => cut(body ?? text, at)).find(({ length }) => length > 1);
  if (parts && head)
    return `${indent}${head}(\n${laidOut(body, indent + INDENT)}\n${indent})${comma}`;
  return parts ? each(parts) : opened(text, indent);
}

/** Opens the longest of its brackets. */
export function opened(text: string, indent = ''): string {
  const [longest] = [...outline(text).matchAll(/[([{]_+[)\]}]/g)].sort(
    (a, b) => b[0].length - a[0].length,
  );
  if (!longest || text.includes('\n') || indent.length + text.length <= WIDTH) return indent + text;
  const [start, end] = [longest.index + 1, longest.index + longest[0].length - 1];
  const [inner, deeper] = [text.slice(start, end), indent + INDENT];
  const items = cut(`${inner},`, /(?<=,) /g);
  const filled = (): string[] =>
    items.reduce<string[]>((lines, item) => {
      const isRoom = lines.length > 0 && `${deeper}${lines.at(-1)} ${item}`.length <= WIDTH;
      return isRoom ? lines.with(-1, `${lines.at(-1)} ${item}`) : [...lines, item];
    }, []);
  const isValues = text[start - 1] === '[' && items.every(({ length }) => length < 30);
  const lines =
    items.length === 1 || deeper.length + inner.length <= WIDTH
      ? [inner]
      : isValues
        ? filled()
        : items;
  return [
    indent + text.slice(0, start),
    ...lines.map((line) => laidOut(line, deeper)),
    indent + text.slice(end),
  ].join('\n');
}

/** `name = head.call().call()`, with a line for each call unless it is short. */
export function assignment(name: string, head: string, calls: readonly string[]): string {
  const line = `${name} = ${head}${calls.join('')}`;
  const count = calls.length + Number(head.endsWith(')'));
  if (count < 2 || (line.length <= WIDTH && count < 3)) return opened(line);
  return `${name} = (\n${[head, ...calls].map((part) => opened(part, INDENT)).join('\n')}\n)`;
}
