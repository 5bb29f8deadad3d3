import { getBaseName } from '../document';
import { element } from './view';

export function toolButton(label: string, title: string, action: () => void): HTMLButtonElement {
  const button = Object.assign(element('button', 'gc-OutputButton', label), {
    title,
    type: 'button',
    onclick: action,
  });
  button.setAttribute('aria-label', title);
  button.dataset.lmSuppressShortcuts = 'true';
  return button;
}

/** A button that saves a file named after the node. `address` gives its content as a data URL. */
export function downloadButton(
  path: string,
  extension: string,
  address: () => Promise<string>,
  scale = 1,
): HTMLButtonElement {
  const kind = extension.toUpperCase();
  const save = async (): Promise<void> =>
    Object.assign(element('a'), {
      href: await address(),
      download: `${getBaseName(path)}${scale === 1 ? '' : `@${scale}x`}.${extension}`,
    }).click();
  const [label, title] =
    scale === 1
      ? [kind, `Download as ${kind}`]
      : [`${kind} ${scale}×`, `Download a ${kind} at ${scale} times the size`];
  return toolButton(label, title, () => void save());
}

/** Browsers read a download's address some time after the click. */
const DOWNLOAD_MILLISECONDS = 60_000;

export function offerDownload(file: File): void {
  const href = URL.createObjectURL(file);
  Object.assign(element('a'), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}
