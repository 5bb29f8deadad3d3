import {
  useEffect,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactElement,
} from 'react';
import { createPortal } from 'react-dom';
import type { Menu, MenuItem } from '../editor';
import { search } from '../search/match';
import { useEditor } from './hooks';

const MAX_SHOWN = 100;

/** A list to choose from, with a search box if it is long. It floats over the page, since a cell clips. */
export function MenuView({ menu, anchor }: { menu: Menu; anchor: HTMLElement }): ReactElement {
  const editor = useEditor();
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const opener = useRef(document.activeElement);
  const [query, setQuery] = useState('');
  const [pointed, setPointed] = useState<MenuItem>();
  const [arrived, setArrived] = useState<(MenuItem[] | undefined)[]>([]);
  const items = useMemo(
    () =>
      search([...arrived.flatMap((list) => list ?? []), ...menu.items], query).slice(0, MAX_SHOWN),
    [menu, arrived, query],
  );
  const active = Math.max(0, items.indexOf(pointed as MenuItem));
  const isComplete = menu.later?.every((_, index) => arrived[index]) ?? true;

  useEffect(() => {
    const lists: (MenuItem[] | undefined)[] = [];
    menu.later?.forEach(async (promise, index) => {
      lists[index] = await promise;
      if (editor.menu.value === menu) setArrived([...lists]);
    });
  }, [editor, menu]);

  useLayoutEffect(() => {
    const node = box.current;
    if (!node) return;
    const { left, top, width } = anchor.getBoundingClientRect();
    const { x, y } = menu.at ?? {
      x: left + (width - node.offsetWidth) / 2,
      y: Math.max(0, top) + 40,
    };
    node.style.left = `${Math.max(4, Math.min(x, innerWidth - node.offsetWidth - 4))}px`;
    node.style.top = `${Math.max(4, Math.min(y, innerHeight - node.offsetHeight - 4))}px`;
    node.querySelector<HTMLElement>('[aria-activedescendant]')?.focus({ preventScroll: true });
  }, [menu, anchor]);
  useEffect(
    () =>
      void box.current
        ?.querySelector('[aria-selected="true"]')
        ?.scrollIntoView({ block: 'nearest' }),
    [active],
  );

  const close = (): void => {
    editor.menu.next(undefined);
    if (opener.current instanceof HTMLElement && opener.current.closest('.gc-Editor'))
      opener.current.focus({ preventScroll: true });
    else editor.camera?.focus();
  };
  const choose = (item: MenuItem | undefined): void => {
    if (!item) return;
    close();
    editor.attempt(item.run);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) setPointed(items.at((active + step) % items.length));
    else if (event.key === 'Enter') choose(items[active]);
    else if (event.key === 'Escape' || event.key === 'Tab') close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const focusable = {
    'aria-activedescendant': items[active] ? `${id}-${active}` : '',
    'data-lm-suppress-shortcuts': true,
  };

  return createPortal(
    <div
      ref={box}
      className={`gc-Menu jp-ThemedContainer${menu.searchable ? ' gc-mod-searchable' : ''}`}
      role="dialog"
      aria-label={menu.title}
      onKeyDown={onKeyDown}
      onContextMenu={(event) => (event.preventDefault(), event.stopPropagation())}
      onBlur={({ relatedTarget }) =>
        !box.current?.contains(relatedTarget) &&
        editor.menu.value === menu &&
        editor.menu.next(undefined)
      }
    >
      {menu.searchable && (
        <input
          {...focusable}
          role="combobox"
          aria-expanded
          aria-controls={id}
          aria-label={menu.title}
          placeholder={menu.title}
          value={query}
          onChange={({ target }) => (setQuery(target.value), setPointed(undefined))}
        />
      )}
      <div
        id={id}
        role="listbox"
        aria-label={menu.title}
        tabIndex={0}
        {...(!menu.searchable && focusable)}
      >
        {items.map((item, index) => (
          <div
            key={index}
            id={`${id}-${index}`}
            role="option"
            aria-selected={index === active}
            onPointerMove={() => setPointed(item)}
            onClick={() => choose(item)}
          >
            <span>{item.label}</span>
            <small>{item.hint}</small>
            {item.detail && <p>{item.detail}</p>}
          </div>
        ))}
      </div>
      {items.length === 0 && (
        <p className="gc-Hint">
          {editor.t(
            isComplete ? 'Nothing matches.' : 'Nothing matches yet. Looking for your data…',
          )}
        </p>
      )}
    </div>,
    document.body,
  );
}
