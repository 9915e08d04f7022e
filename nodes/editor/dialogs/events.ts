import { COLORS } from '../colors';
import { blank, network, output } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const events: NodeDefinition<'rx-endorse-events'> = {
  type: 'rx-endorse-events',
  appearance: { color: COLORS.fabric, outputs: ['chaincode events'] },
  fields: {
    network,
    channel: blank,
    contract: blank,
    eventName: blank,
    startBlock: blank,
    checkpoint: { value: true },
    output,
  },
  label: ({ eventName }) => eventName && `${eventName} events`,
};
