import { COLORS } from '../colors';

import type { NodeDefinition } from '../form/registerNode';

export const select: NodeDefinition<'rx-endorse-select'> = {
  type: 'rx-endorse-select',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections'] },
  fields: { order: { value: 'eligible-delay' }, choose: { value: 'all-then-half' }, count: { value: '2' } },
};
