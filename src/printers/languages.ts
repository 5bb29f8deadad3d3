// Apart from the printers, so that menus can name these before those are loaded.
export const LANGUAGES = { pandas: 'pandas', polars: 'Polars', sql: 'SQL' } as const;

export type Language = keyof typeof LANGUAGES;

export const NOT_LIVE =
  'Run the graph first. Its code depends on the columns and values that reach each node.';
