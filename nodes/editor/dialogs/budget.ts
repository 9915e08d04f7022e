import { COLORS } from '../colors';
import { blank } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const budget: NodeDefinition<'rx-endorse-budget'> = {
  type: 'rx-endorse-budget',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections'] },
  fields: { budget: blank, yieldToLoad: { value: true } },
};
