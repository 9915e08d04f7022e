import { COLORS } from '../colors';
import type { NodeDefinition } from '../form/registerNode';

export const explore: NodeDefinition<'rx-endorse-explore'> = {
  type: 'rx-endorse-explore',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections'] },
  fields: {},
};
