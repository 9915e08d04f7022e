import { COLORS } from '../colors';
import { duration } from '../fields/checks';
import type { NodeDefinition } from '../form/registerNode';

export const stats: NodeDefinition<'rx-endorse-stats'> = {
  type: 'rx-endorse-stats',
  appearance: {
    color: COLORS.experiment,
    input: 'outcomes',
    outputs: ['summary', 'line chart', 'bar chart of shares'],
  },
  fields: {
    windowMs: { value: '', label: 'Window', check: duration },
    intervalMs: { value: '', label: 'Report every', check: duration },
    groupBy: { value: 'source' },
    metric: { value: 'meanMs' },
    bars: { value: 'auto' },
  },
};
