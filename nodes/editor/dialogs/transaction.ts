import { COLORS } from '../colors';
import {
  attempts,
  maxInFlight,
  network,
  NONE_TYPE,
  output,
  PROPERTY_TYPES,
  textTypes,
  timeoutMs,
} from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const transaction: NodeDefinition<'rx-endorse-transaction'> = {
  type: 'rx-endorse-transaction',
  appearance: { color: COLORS.fabric, input: 'arguments', outputs: ['succeeded', 'failed'] },
  fields: {
    network,
    action: { value: 'submit' },
    channel: { value: '', label: 'Channel', types: textTypes },
    channelType: { value: 'str' },
    contract: { value: '', label: 'Contract', types: textTypes },
    contractType: { value: 'str' },
    function: { value: '', label: 'Function', types: textTypes, required: () => true },
    functionType: { value: 'str' },
    arguments: { value: 'payload', label: 'Arguments', types: () => [...PROPERTY_TYPES, 'json', NONE_TYPE] },
    argumentsType: { value: 'msg' },
    transient: { value: '', label: 'Transient', types: () => [NONE_TYPE, 'msg', 'flow', 'global', 'env'] },
    transientType: { value: 'none' },
    organizations: { value: '', label: 'Endorsers', types: textTypes },
    organizationsType: { value: 'str' },
    output,
    attempts,
    timeoutMs,
    maxInFlight,
  },
  label: ({ action = 'submit', function: name, functionType = 'str' }) =>
    name && functionType === 'str' ? `${action} ${name}` : undefined,
};
