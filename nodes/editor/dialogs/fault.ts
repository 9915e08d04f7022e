import type { FaultAction, FaultSettings } from '../../contract/settings';
import { COLORS } from '../colors';
import { menuType } from '../fields/choices';
import { blank, network, PROPERTY_TYPES, textTypes } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

const ACTIONS: readonly { value: FaultAction | ''; label: string }[] = [
  { value: '', label: 'as msg.payload says' },
  { value: 'slow', label: 'slow: answer late' },
  { value: 'hang', label: 'hang: do not answer' },
  { value: 'crash', label: 'crash: refuse every call' },
  { value: 'lag', label: 'lag: fall behind the ledger' },
  { value: 'restore', label: 'restore: end its faults' },
];

/** The action, unless each message decides it. */
function fixedAction({ action = '', actionType = 'str' }: FaultSettings): string {
  return actionType === 'str' && !action.startsWith('$') ? action : '';
}

export const fault: NodeDefinition<'rx-endorse-fault'> = {
  type: 'rx-endorse-fault',
  appearance: { color: COLORS.experiment, input: 'trigger', outputs: ['applied'] },
  fields: {
    network,
    peer: { value: '', types: textTypes },
    peerType: { value: 'str' },
    action: { value: '', types: (literal) => [menuType('action', ACTIONS, literal), ...PROPERTY_TYPES] },
    actionType: { value: 'str' },
    factor: blank,
    addMs: blank,
    durationMs: blank,
  },
  label(settings) {
    const { peer = '', peerType = 'str' } = settings;
    const action = fixedAction(settings);
    return action && peerType === 'str' ? `${action} ${/^\d+$/.test(peer) ? 'peer ' : ''}${peer}`.trim() : action;
  },
};
