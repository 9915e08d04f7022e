import { addSpares } from '../../lib/index';
import type { SparesSettings } from '../contract/settings';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';
import { readFlag } from '../runtime/values';

export const sparesNode: Start<SparesSettings> = (host) => {
  const mayDropChosen = readFlag('Dropping a chosen peer', host.settings.mayDropChosen) ?? true;
  return step(host, (context) => addSpares(context, { mayDropChosen }));
};
