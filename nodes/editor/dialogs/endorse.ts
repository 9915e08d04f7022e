import { COLORS } from '../colors';
import { positive } from '../fields/checks';
import { menuType } from '../fields/choices';
import { PROPERTY_TYPES, requestFields, timeoutMs } from '../fields/common';
import { budget, mayRun, strategyChoices } from '../fields/strategies';
import type { NodeDefinition } from '../form/registerNode';

export const endorse: NodeDefinition<'rx-endorse-endorse'> = {
  type: 'rx-endorse-endorse',
  appearance: { color: COLORS.selection, input: 'requests', outputs: ['endorsed', 'failed'] },
  fields: {
    ...requestFields,
    strategy: {
      value: '',
      label: 'Strategy',
      types: (literal) => [menuType('strategy', strategyChoices('msg.strategy, or the '), literal), ...PROPERTY_TYPES],
    },
    strategyType: { value: 'str' },
    budget: { ...budget, when: ({ strategy, strategyType }) => mayRun('adaptive', strategy, strategyType) },
    load: {
      value: '',
      label: 'Load',
      check: positive,
      when: ({ strategy, strategyType }) => mayRun('rnd-load', strategy, strategyType),
    },
    timeoutMs,
  },
  label: ({ strategy, strategyType = 'str' }) =>
    strategy && strategyType === 'str' ? `endorse: ${strategy}` : undefined,
};
