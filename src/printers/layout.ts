// Breaks long lines much as Black would: inside brackets, at commas, and then at operators.
export const WIDTH = 88;
export const INDENT = '    ';

interface Syntax {
  /** A text in quotes, or else one character. */
  readonly token: RegExp;
  /** Where a line may be broken, the best places first. */
  readonly breaks: readonly RegExp[];
  /** What starts an argument whose value gets brackets of its own when it is broken. */
  readonly head?: RegExp;
  readonly lastComma: string;
}

function layoutOf({ token, breaks, head: start, lastComma }: Syntax) {
  /** The text with all that is in quotes or brackets blanked out. */
  function outline(text: string): string {
    let depth = 0;
    return text.replace(token, (part) => {
      if (')]}'.includes(part)) depth--;
      const shown = depth === 0 && part.length === 1 ? part : '_'.repeat(part.length);
      if ('([{'.includes(part)) depth++;
      return shown;
    });
  }

  function cut(text: string, before: RegExp): string[] {
    const starts = [0, ...Array.from(outline(text).matchAll(before), ({ index }) => index)];
    return starts.map((from, at) => text.slice(from, starts[at + 1]).trim()).filter(Boolean);
  }

  /** For a text that may be broken anywhere. */
  function broken(text: string, indent: string): string {
    if (indent.length + text.length <= WIDTH || text.includes('\n')) return indent + text;
    const [head = ''] = start?.exec(text) ?? [];
    const body = head ? text.slice(head.length).replace(/,$/, '') : text;
    const parts = breaks.map((at) => cut(body, at)).find(({ length }) => length > 1);
    if (!parts) return opened(text, indent);
    if (!head) return parts.map((part) => broken(part, indent)).join('\n');
    const rest = text.slice(head.length + body.length);
    return `${indent}${head}(\n${broken(body, indent + INDENT)}\n${indent})${rest}`;
  }

  /** Breaks a text only within the longest of its brackets. */
  function opened(text: string, indent = ''): string {
    const brackets = [...outline(text).matchAll(/[([{]_+[)\]}]/g)];
    const [longest] = brackets.sort((a, b) => b[0].length - a[0].length);
    if (!longest || text.includes('\n') || indent.length + text.length <= WIDTH)
      return indent + text;
    const [from, to] = [longest.index + 1, longest.index + longest[0].length - 1];
    const [inner, deeper] = [text.slice(from, to), indent + INDENT];
    const fits = (line: string): boolean => deeper.length + line.length <= WIDTH;
    const items = cut(inner + lastComma, /(?<=,) /g);
    const isOne = items.length === 1 || fits(inner) || / for /i.test(outline(inner));
    const isValues =
      items.length > 5 && items.every((item) => item.length < 30 && !/[=:]/.test(outline(item)));
    const lines: string[] = [];
    for (const item of isOne ? [inner] : items) {
      const isJoined = isValues && lines.length > 0 && fits(`${lines.at(-1)} ${item}`);
      lines.push(isJoined ? `${lines.pop()} ${item}` : item);
    }
    const inside = lines.map((line) => broken(line, deeper));
    return [indent + text.slice(0, from), ...inside, indent + text.slice(to)].join('\n');
  }

  return { broken, opened };
}

export const pythonLayout = layoutOf({
  token: /r"[^"]*"|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^]/g,
  breaks: [/ for /g, / \| /g, / & /g, / [<>=!]=? /g, / [-+] /g, / [*/%]+ /g, /(?<=\))\.\w+[.(]/g],
  head: /^(\w+=|"[^"\\]*": )?lambda \w+: |^\w+=/,
  lastComma: ',',
});

export const sqlLayout = layoutOf({
  token: /"[^"]*"|'[^']*'|[^]/g,
  breaks: [/ OR /g, /(?<!BETWEEN (\w+ )?\S+) AND /g],
  lastComma: '',
});
