// What a column means, and how it is shown: plain data and functions, for maps, charts, starters and the grid.
export * from './bins';
export * from './calendar';
export * from './categories';
export * from './cells';
export * from './columns';
export * from './dimension';
export * from './legend';
export * from './number-colors';
export * from './palette';
export * from './places';
export * from './schemes';
export * from './sizes';
export * from './spread';
export * from './ticks';
export * from './weights';
