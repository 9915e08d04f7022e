import { COLORS } from '../colors';
import type { NodeDefinition } from '../form/registerNode';

export const forecast: NodeDefinition<'rx-endorse-forecast'> = {
  type: 'rx-endorse-forecast',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections'] },
  fields: {},
};
