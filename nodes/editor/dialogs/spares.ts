import { COLORS } from '../colors';
import type { NodeDefinition } from '../form/registerNode';

export const spares: NodeDefinition<'rx-endorse-spares'> = {
  type: 'rx-endorse-spares',
  appearance: { color: COLORS.operator, input: 'selections', outputs: ['selections'] },
  fields: { mayDropChosen: { value: true } },
};
