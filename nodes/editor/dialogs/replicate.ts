import { COLORS } from '../colors';
import { blank } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const replicate: NodeDefinition<'rx-endorse-replicate'> = {
  type: 'rx-endorse-replicate',
  appearance: {
    color: COLORS.operator,
    input: 'selections and top-ups',
    outputs: ['calls: to quorum, and back to pending'],
  },
  fields: { timeoutMs: blank },
};
