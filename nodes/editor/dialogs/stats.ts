import { COLORS } from '../colors';
import { blank } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const stats: NodeDefinition<'rx-endorse-stats'> = {
  type: 'rx-endorse-stats',
  appearance: {
    color: COLORS.experiment,
    input: 'outcomes',
    outputs: ['summary', 'line chart', 'bar chart of shares'],
  },
  fields: {
    windowMs: blank,
    intervalMs: blank,
    groupBy: { value: 'source' },
    metric: { value: 'meanMs' },
    bars: { value: 'auto' },
  },
};
