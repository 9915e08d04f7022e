import { addSpares } from '../../lib/index';
import type { SparesSettings } from '../contract/settings';
import { needsForecast } from '../drawn/mistakes';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';
import { readFlag } from '../runtime/values';

export const sparesNode: Start<SparesSettings> = (host) => {
  const mayDropChosen = readFlag('Dropping a chosen peer', host.settings.mayDropChosen) ?? true;
  needsForecast.add(host.node);
  return step(host, (context) => addSpares(context, { mayDropChosen }));
};
