/** The nodes' colours, by family. */
export const COLORS = {
  selection: '#8fd0c6',
  operator: '#c2e5df',
  fabric: '#a8c0ea',
  experiment: '#e9cfa0',
} as const;
