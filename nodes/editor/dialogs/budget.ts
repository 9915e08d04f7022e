import { COLORS } from '../colors';
import { budget as perRequest } from '../fields/strategies';
import type { NodeDefinition } from '../form/registerNode';

export const budget: NodeDefinition<'rx-endorse-budget'> = {
  type: 'rx-endorse-budget',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections'] },
  fields: { budget: perRequest, yieldToLoad: { value: true } },
};
