import type { MouseEvent, ReactElement } from 'react';

const PATHS = {
  run: 'M5 3l8 5-8 5z',
  add: 'M8 3v10M3 8h10',
  tidy: 'M2 6h4v4H2zM10 2h4v4h-4zM10 10h4v4h-4zM6 8h2M10 4H8v8h2',
  fit: 'M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4',
  focus: 'M9.5 2.5h4v4M13.5 2.5l-4 4M6.5 13.5h-4v-4M2.5 13.5l4-4',
  source: 'M5.5 4L2 8l3.5 4M10.5 4L14 8l-3.5 4',
  panel: 'M2 3h12v10H2zM10 3v10',
  link: 'M6.5 9.5l3-3M7 4.5l1-1a3 3 0 014.5 4.5l-1 1M9 11.5l-1 1A3 3 0 013.5 8l1-1',
  table: 'M2 3h12v10H2zM2 6.5h12M2 9.8h12M6 3v10',
  more: 'M3 8h.6M7.7 8h.6M12.4 8h.6',
  close: 'M4 4l8 8M12 4l-8 8',
  down: 'M4 6l4 4 4-4',
  up: 'M4 10l4-4 4 4',
  right: 'M6 4l4 4-4 4',
  left: 'M10 4L6 8l4 4',
  less: 'M3 8h10',
  delete: 'M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9',
  timeline: 'M8 4a5 5 0 100 10A5 5 0 008 4M8 6.5V9l1.5 1M6.5 1.8h3',
  keyframe: 'M8 3l5 5-5 5-5-5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  start: 'M4 3.5v9M12 3.5L6.5 8l5.5 4.5z',
  loop: 'M3 8V7a2.5 2.5 0 012.5-2.5H13l-2-2M13 8v1a2.5 2.5 0 01-2.5 2.5H3l2 2',
  marker: 'M4 14V2.5h8l-2 3 2 3H4',
  camera: 'M2 4.5h8v7H2zM10 7l4-2v6l-4-2',
  export: 'M8 2.5v8M5 7.5l3 3 3-3M3 13.5h10',
  idle: 'M8 3.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9',
  running: 'M8 3a5 5 0 015 5M8 13a5 5 0 01-5-5',
  ok: 'M3 8.5l3.5 3.5L13 4.5',
  error: 'M8 2l6.5 11.5h-13zM8 6.5v3M8 11.5v.1',
  unfilled: 'M3 13l.8-3.2L11 2.6 13.4 5l-7.2 7.2z',
  blocked: 'M8 3a5 5 0 100 10A5 5 0 008 3M4.5 11.5l7-7',
  bypass: 'M2 11h3c0-7 6-7 6 0h3',
  frozen: 'M8 2v12M3 5l10 6M3 11l10-6',
  pinned: 'M8 10v4M4 10h8L10 7V2H6v5z',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name, label }: { name: IconName; label?: string }): ReactElement {
  return (
    <svg
      className="gc-Icon"
      data-icon={name}
      viewBox="0 0 16 16"
      role={label ? 'img' : undefined}
      aria-label={label}
      aria-hidden={!label}
    >
      {label && <title>{label}</title>}
      <path d={PATHS[name]} />
    </svg>
  );
}

interface ButtonProps {
  icon?: IconName;
  /** The accessible name and the tooltip. */
  label: string;
  text?: string;
  pressed?: boolean;
  disabled?: boolean;
  onClick(event: MouseEvent<HTMLButtonElement>): void;
}

export function Button({
  icon,
  label,
  text,
  pressed,
  disabled,
  onClick,
}: ButtonProps): ReactElement {
  return (
    <button
      type="button"
      className="gc-Button nodrag"
      title={label}
      aria-label={text ? undefined : label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      {icon && <Icon name={icon} />}
      {text}
    </button>
  );
}

/** Where a menu that a button opens goes. */
export function beneath({ currentTarget }: MouseEvent): { x: number; y: number } {
  const { left, bottom } = currentTarget.getBoundingClientRect();
  return { x: left, y: bottom };
}
