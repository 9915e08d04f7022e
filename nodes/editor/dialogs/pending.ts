import { COLORS } from '../colors';
import { requestFields } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const pending: NodeDefinition<'rx-endorse-pending'> = {
  type: 'rx-endorse-pending',
  appearance: {
    color: COLORS.operator,
    input: 'requests, and calls from replicate',
    outputs: ['selections', 'failed'],
  },
  fields: requestFields,
};
