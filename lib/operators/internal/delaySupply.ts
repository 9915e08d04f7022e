import type { Selection } from '../../core/selection';
import { warnOnce } from '../../core/warnOnce';

/** By this selection, counted from 0, an operator of the user's own has had time to learn a delay. */
const CHECKED_AT = 9;

/** Early requests that passed `delayHistory`, which knows no delay until the first reply. */
const supplied = new WeakSet<object>();

export function noteSupply({ request }: Selection, index: number): void {
  if (index <= CHECKED_AT) {
    supplied.add(request);
  }
}

/** Warns if no earlier operator gives the candidates their `delayMs`, without which `user` chooses blindly. */
export function checkSupply(user: string, { request, candidates, independence }: Selection, index: number): void {
  if (index !== CHECKED_AT || independence !== undefined || supplied.has(request)) {
    return;
  }
  if (candidates.every(({ delayMs }) => delayMs === undefined)) {
    warnOnce(`${user} finds no delayMs on any candidate: put forecast(context) or delayHistory(context) before it`);
  }
}
