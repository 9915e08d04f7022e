import { adaptiveHedging, hedge } from '../../lib/index';
import type { HedgeSettings } from '../contract/settings';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';
import { DELAY, readNumber } from '../runtime/values';

export const hedgeNode: Start<HedgeSettings> = (host) => {
  const overdueAfterMs = readNumber('The wait', host.settings.overdueAfterMs, DELAY);
  const share = readNumber('The share of hedges', host.settings.share, { min: 0 });
  return step(host, (context) => {
    const options = overdueAfterMs === undefined ? adaptiveHedging(context) : { overdueAfterMs };
    return hedge(context, share === undefined ? options : { ...options, budget: share });
  });
};
