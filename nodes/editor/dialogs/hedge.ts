import { COLORS } from '../colors';
import { blank } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const hedge: NodeDefinition<'rx-endorse-hedge'> = {
  type: 'rx-endorse-hedge',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections, and later their hedges'] },
  fields: { overdueAfterMs: blank, share: blank },
};
