// What the editor does with a node's code. The printers load on first use.
import type { GraphNode } from '../engine';
import type { Code } from '../printers';
import { LANGUAGES, NOT_LIVE, type Language } from '../printers/languages';
import { isTable } from './drawer/tables';
import type { Editor } from './editor';

export const loadPrinters = () => import('../printers');

/** Before a node has run, only its ports can tell. */
export function mayGiveTable({ status, outputs }: GraphNode): boolean {
  return Object.entries(outputs).some(([name, { kind, value }]) =>
    status.value.state === 'ok' ? isTable(value) : kind === 'table' || name === 'data',
  );
}

function tell(editor: Editor, done: string, { gaps }: Code): void {
  const text = gaps.length > 0 ? editor.t('%1 It stops with an error: %2', done, gaps[0]) : done;
  editor.message.next({ text, isProblem: gaps.length > 0 });
}

export async function copyCode(editor: Editor, code: Code, language: Language): Promise<void> {
  await editor.host.copyText(code.text);
  tell(editor, editor.t('Copied as %1.', LANGUAGES[language]), code);
}

export async function insertCode(editor: Editor, code: Code, language: Language): Promise<void> {
  editor.host.insertCell((await loadPrinters()).asCell(code.text, language));
  tell(editor, editor.t('Inserted as the next cell.'), code);
}

/** Asks for a language, and then uses the selected node's code in it. */
export function offerLanguages(editor: Editor, title: string, use: typeof copyCode): void {
  const { runtime, selected } = editor;
  if (!runtime.live.value) throw new Error(editor.t(NOT_LIVE));
  const items = (Object.keys(LANGUAGES) as Language[]).map((language) => ({
    label: LANGUAGES[language],
    run: () =>
      void editor.attempt(async () => {
        const { toCode } = await loadPrinters();
        await use(editor, await toCode(runtime, selected[0], language), language);
      }),
  }));
  editor.menu.next({ title: editor.t(title), items });
}
