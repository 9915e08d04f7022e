import type { FaultAction, FaultSettings } from '../../contract/settings';
import { COLORS } from '../colors';
import { delay, duration, positive } from '../fields/checks';
import { menuType } from '../fields/choices';
import { network, PROPERTY_TYPES, textTypes } from '../fields/common';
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

const maySlow = (settings: FaultSettings): boolean => ['', 'slow'].includes(fixedAction(settings));

export const fault: NodeDefinition<'rx-endorse-fault'> = {
  type: 'rx-endorse-fault',
  appearance: { color: COLORS.experiment, input: 'trigger', outputs: ['applied'] },
  fields: {
    network,
    peer: { value: '', label: 'Peer', types: textTypes },
    peerType: { value: 'str' },
    action: {
      value: '',
      label: 'Action',
      types: (literal) => [menuType('action', ACTIONS, literal), ...PROPERTY_TYPES],
    },
    actionType: { value: 'str' },
    factor: { value: '', label: 'Factor', check: positive, when: maySlow },
    addMs: { value: '', label: 'Add', check: delay, when: maySlow },
    durationMs: {
      value: '',
      label: 'Duration',
      check: duration,
      when: (settings) => fixedAction(settings) !== 'restore',
    },
  },
  label(settings) {
    const { peer = '', peerType = 'str' } = settings;
    const action = fixedAction(settings);
    return action && peerType === 'str' ? `${action} ${/^\d+$/.test(peer) ? 'peer ' : ''}${peer}`.trim() : action;
  },
};
