import type { LoadSettings } from '../../contract/settings';
import { COLORS } from '../colors';
import { counting, duration, numberIn } from '../fields/checks';
import { seed } from '../fields/common';
import type { NodeDefinition } from '../form/registerNode';

const isSquare = ({ shape }: LoadSettings): boolean => shape === 'square';

export const load: NodeDefinition<'rx-endorse-load'> = {
  type: 'rx-endorse-load',
  appearance: { color: COLORS.experiment, input: 'start or stop', outputs: ['requests'] },
  fields: {
    shape: { value: 'poisson' },
    rate: { value: '', label: 'Rate', check: numberIn({ above: 0, max: 10000 }) },
    periodMs: { value: '', label: 'Period', check: duration, when: isSquare },
    duty: { value: '', label: 'Duty', check: numberIn({ above: 0, max: 1 }), when: isSquare },
    count: { value: '', label: 'Stop after', check: counting },
    autostart: { value: false },
    seed,
  },
  label: ({ rate }) => (rate ? `load ${rate}/s` : undefined),
};
