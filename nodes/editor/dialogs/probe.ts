import { COLORS } from '../colors';
import type { NodeDefinition } from '../form/registerNode';

export const probe: NodeDefinition<'rx-endorse-probe'> = {
  type: 'rx-endorse-probe',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections'] },
  fields: {},
};
