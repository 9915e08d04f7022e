import { adaptiveBudget, budget, half } from '../../lib/index';
import type { BudgetSettings } from '../contract/settings';
import { yieldsToLoad } from '../drawn/mistakes';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';
import { readFlag } from '../runtime/values';

export const budgetNode: Start<BudgetSettings> = (host) => {
  const perRequest = host.settings.budget;
  const yields = readFlag('Yielding to load', host.settings.yieldToLoad) ?? true;
  if (yields) {
    yieldsToLoad.add(host.node);
  }
  return step(host, (context) => budget(context, yields ? adaptiveBudget(context, perRequest) : (perRequest ?? half)));
};
