import { COLORS } from '../colors';
import { numberIn } from '../fields/checks';
import { network, output } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const events: NodeDefinition<'rx-endorse-events'> = {
  type: 'rx-endorse-events',
  appearance: { color: COLORS.fabric, outputs: ['chaincode events'] },
  fields: {
    network,
    channel: { value: '' },
    contract: { value: '' },
    eventName: { value: '' },
    startBlock: { value: '', label: 'From block', check: numberIn({ min: 0, whole: true }) },
    checkpoint: { value: true },
    output,
  },
  label: ({ eventName }) => eventName && `${eventName} events`,
};
