import { adaptiveBudget, budget, half } from '../../lib/index';
import type { BudgetSettings } from '../contract/settings';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';
import { readFlag, readNumber } from '../runtime/values';

export const budgetNode: Start<BudgetSettings> = (host) => {
  const perRequest = readNumber('The budget', host.settings.budget, { min: 1 });
  const yields = readFlag('Yielding to load', host.settings.yieldToLoad) ?? true;
  return step(host, (context) => budget(context, yields ? adaptiveBudget(context, perRequest) : (perRequest ?? half)));
};
