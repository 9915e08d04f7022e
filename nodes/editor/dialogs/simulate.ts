import { COLORS } from '../colors';
import { scenarioField } from '../fields/scenarioField';
import type { NodeDefinition } from '../form/registerNode';

export const simulate: NodeDefinition<'rx-endorse-simulate'> = {
  type: 'rx-endorse-simulate',
  appearance: { color: COLORS.experiment, input: 'run or cancel', outputs: ['results'] },
  fields: { scenario: scenarioField, scenarioType: { value: 'text' } },
};
