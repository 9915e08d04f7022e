import type { FaultSettings, LoadSettings, NodeType, SettingsByType } from '../contract/settings';
import { COUNT, DELAY, DURATION, RATE, WHOLE } from '../numbers';
import { jsonArguments } from './checks';
import { budget, is, maxInFlight, mayRun, policy, type Rules, seed, timeoutMs } from './common';
import { networkRules } from './networkRules';

const isSquare = ({ shape }: LoadSettings): boolean => is(shape, 'square');
const maySlow = ({ action, actionType }: FaultSettings): boolean => mayRun('slow', action, actionType);

/** The one validation of each node's settings, for its dialog and for the runtime. */
export const RULES: { readonly [Type in NodeType]?: Rules<SettingsByType[Type]> } = {
  'rx-endorse-network': networkRules,
  'rx-endorse-endorse': {
    policy,
    seed,
    maxInFlight,
    timeoutMs,
    strategy: { label: 'Strategy' },
    budget: { ...budget, when: ({ strategy, strategyType }) => mayRun('adaptive', strategy, strategyType) },
    load: {
      label: 'Load',
      range: { above: 0 },
      when: ({ strategy, strategyType }) => mayRun('rnd-load', strategy, strategyType),
    },
  },
  'rx-endorse-pending': { policy, seed, maxInFlight },
  'rx-endorse-select': {
    count: { label: 'Number', range: COUNT, required: () => true, when: ({ choose }) => is(choose, 'number') },
  },
  'rx-endorse-budget': { budget },
  'rx-endorse-hedge': {
    overdueAfterMs: { label: 'Overdue after', range: DELAY },
    share: { label: 'Share', range: { min: 0 } },
  },
  'rx-endorse-replicate': { timeoutMs },
  'rx-endorse-transaction': {
    channel: { label: 'Channel' },
    contract: { label: 'Contract' },
    function: { label: 'Function', required: () => true },
    arguments: { label: 'Arguments', check: jsonArguments, defaultType: 'msg', isData: true },
    transient: { label: 'Transient' },
    organizations: { label: 'Endorsers' },
    attempts: { label: 'Attempts', range: COUNT, when: ({ action }) => !is(action, 'evaluate') },
    timeoutMs,
    maxInFlight,
  },
  'rx-endorse-events': {
    channel: { label: 'Channel' },
    contract: { label: 'Contract' },
    eventName: { label: 'Event' },
    startBlock: { label: 'From block', range: WHOLE },
  },
  'rx-endorse-load': {
    rate: { label: 'Rate', range: RATE },
    periodMs: { label: 'Period', range: DURATION, when: isSquare },
    duty: { label: 'Duty', range: { above: 0, max: 1 }, when: isSquare },
    count: { label: 'Stop after', range: COUNT },
    seed,
  },
  'rx-endorse-fault': {
    peer: { label: 'Peer' },
    action: { label: 'Action' },
    factor: { label: 'Factor', range: { above: 0, max: 1e6 }, when: maySlow },
    addMs: { label: 'Add', range: DELAY, when: maySlow },
    durationMs: {
      label: 'Duration',
      range: DURATION,
      when: ({ action, actionType }) => (actionType || 'str') !== 'str' || !is(action, 'restore'),
    },
  },
  'rx-endorse-simulate': { scenario: { label: 'Scenario', required: ({ scenarioType }) => scenarioType === 'file' } },
  'rx-endorse-stats': {
    windowMs: { label: 'Window', range: DURATION },
    intervalMs: { label: 'Report every', range: DURATION },
  },
};
