import { adaptiveHedging, hedge } from '../../lib/index';
import type { HedgeSettings } from '../contract/settings';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';
import { compactCount, throttledStatus } from '../runtime/status';

/** How long the status goes on saying that the budget has held a hedge back. */
const SHOWN_MS = 5000;

export const hedgeNode: Start<HedgeSettings> = (host) => {
  const { overdueAfterMs, share } = host.settings;
  let held = { count: 0, at: 0 };
  const changed = throttledStatus(host, () => {
    if (performance.now() - held.at > SHOWN_MS) {
      held = { count: 0, at: 0 };
      return {};
    }
    queueMicrotask(changed);
    return { fill: 'yellow', shape: 'ring', text: `${compactCount(held.count)} over budget` };
  });
  const onHedgeHeld = (): void => {
    held = { count: held.count + 1, at: performance.now() };
    changed();
  };
  return step(host, (context) => {
    const options = overdueAfterMs === undefined ? adaptiveHedging(context) : { overdueAfterMs };
    return hedge({ ...context, onHedgeHeld }, share === undefined ? options : { ...options, budget: share });
  });
};
