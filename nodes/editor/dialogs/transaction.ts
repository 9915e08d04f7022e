import { COLORS } from '../colors';
import { blank, network, NONE_TYPE, output, PROPERTY_TYPES, textTypes } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const transaction: NodeDefinition<'rx-endorse-transaction'> = {
  type: 'rx-endorse-transaction',
  appearance: { color: COLORS.fabric, input: 'arguments', outputs: ['succeeded', 'failed'] },
  fields: {
    network,
    action: { value: 'submit' },
    channel: { value: '', types: textTypes },
    channelType: { value: 'str' },
    contract: { value: '', types: textTypes },
    contractType: { value: 'str' },
    function: { value: '', types: textTypes },
    functionType: { value: 'str' },
    arguments: { value: 'payload', types: () => [...PROPERTY_TYPES, 'json', NONE_TYPE] },
    argumentsType: { value: 'msg' },
    transient: { value: '', types: () => [NONE_TYPE, 'msg', 'flow', 'global', 'env'] },
    transientType: { value: 'none' },
    organizations: { value: '', types: textTypes },
    organizationsType: { value: 'str' },
    output,
    attempts: blank,
    timeoutMs: blank,
    maxInFlight: blank,
  },
  label: ({ action = 'submit', function: name, functionType = 'str' }) =>
    name && functionType === 'str' ? `${action} ${name}` : undefined,
};
