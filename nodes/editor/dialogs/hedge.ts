import { COLORS } from '../colors';
import { delay, nonNegative } from '../fields/checks';
import type { NodeDefinition } from '../form/registerNode';

export const hedge: NodeDefinition<'rx-endorse-hedge'> = {
  type: 'rx-endorse-hedge',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections, and later their hedges'] },
  fields: {
    overdueAfterMs: { value: '', label: 'Overdue after', check: delay },
    share: { value: '', label: 'Share', check: nonNegative },
  },
};
