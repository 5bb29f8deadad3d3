import { toolButton } from './download';
import { element, type SettingsRequest } from './view';

/** A view gives this class to what stands for a scale, such as a legend. */
export const OPENS_SCALE = 'gc-OpensScale';

/** The place beside a picture for its settings, and the button that opens it. */
export class SettingsPane {
  private readonly button = toolButton('', 'Show or hide the settings', () =>
    this.opened ? this.close() : this.open(false),
  );
  private opened?: { node: HTMLElement; unmount(): void };

  constructor(
    private readonly output: HTMLElement,
    private readonly show: (node: HTMLElement, request: SettingsRequest) => () => void,
  ) {
    this.button.ariaExpanded = 'false';
    // Drawn by the style sheet, so that it is no part of a value's text.
    this.button.dataset.text = 'Settings';
    output.classList.add('gc-mod-editable');
    output.addEventListener('click', ({ target }) => {
      if ((target as Element).closest(`.${OPENS_SCALE}`)) this.open(true);
    });
  }

  /** Puts the button among a view's tools, or beside a view that has none. */
  join(view: HTMLElement): void {
    this.output.querySelector(':scope > .gc-OutputTools')?.remove();
    let tools = view.querySelector('.gc-OutputTools');
    if (!tools) view.after((tools = element('div', 'gc-OutputTools')));
    tools.append(this.button);
  }

  close(): void {
    const { opened, button } = this;
    this.opened = undefined;
    button.ariaExpanded = 'false';
    opened?.node.remove();
    opened?.unmount();
  }

  private open(onlyScales: boolean): void {
    this.close();
    const node = this.output.appendChild(element('div', 'gc-Settings'));
    const close = (): void => (this.close(), this.button.focus({ preventScroll: true }));
    this.opened = { node, unmount: this.show(node, { onlyScales, close }) };
    this.button.ariaExpanded = 'true';
  }
}
