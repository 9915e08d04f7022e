import { COLORS } from '../colors';
import { blank } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

export const load: NodeDefinition<'rx-endorse-load'> = {
  type: 'rx-endorse-load',
  appearance: { color: COLORS.experiment, input: 'start or stop', outputs: ['requests'] },
  fields: {
    shape: { value: 'poisson' },
    rate: blank,
    periodMs: blank,
    duty: blank,
    count: blank,
    autostart: { value: false },
    seed: blank,
  },
  label: ({ rate }) => (rate ? `load ${rate}/s` : undefined),
};
