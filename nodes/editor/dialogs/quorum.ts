import { COLORS } from '../colors';
import type { NodeDefinition } from '../form/registerNode';

export const quorum: NodeDefinition<'rx-endorse-quorum'> = {
  type: 'rx-endorse-quorum',
  appearance: { color: COLORS.operator, input: 'calls', outputs: ['endorsed', 'failed', 'top-ups: back to replicate'] },
  fields: {},
};
