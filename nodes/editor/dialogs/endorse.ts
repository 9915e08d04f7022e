import { COLORS } from '../colors';
import { menuType } from '../fields/choices';
import { blank, PROPERTY_TYPES, requestFields } from '../fields/common';
import { strategyChoices } from '../fields/strategies';
import type { NodeDefinition } from '../form/registerNode';

export const endorse: NodeDefinition<'rx-endorse-endorse'> = {
  type: 'rx-endorse-endorse',
  appearance: { color: COLORS.selection, input: 'requests', outputs: ['endorsed', 'failed'] },
  fields: {
    ...requestFields,
    strategy: {
      value: '',
      types: (literal) => [menuType('strategy', strategyChoices('msg.strategy, or the '), literal), ...PROPERTY_TYPES],
    },
    strategyType: { value: 'str' },
    budget: blank,
    load: blank,
    timeoutMs: blank,
  },
  label: ({ strategy, strategyType = 'str' }) =>
    strategy && strategyType === 'str' ? `endorse: ${strategy}` : undefined,
};
