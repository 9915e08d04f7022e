import { expectedRunMs } from '../../sim/scenario/traffic';
import type { Fault, Setup } from '../../sim/setup';
import { counted, duration, exact, listed } from '../format';

const MOST_DESCRIBED = 2;
const MOST_NAMED = 4;

/** What befalls the peers while transactions are measured, as a clause. It is empty if nothing does. */
export function faultsText(setup: Setup): string {
  const endMs = expectedRunMs(setup);
  const startMs = endMs * setup.warmUp;
  const metMs = ({ fromMs, toMs = Infinity }: Fault): number => Math.min(toMs, endMs) - Math.max(fromMs, startMs);
  const faults = setup.faults.filter((fault) => metMs(fault) > 0);
  if (faults.length > MOST_DESCRIBED) {
    const peers = [...new Set(faults.map(({ peer }) => peer))];
    const named = peers.length > MOST_NAMED ? counted(peers.length, 'peer') : listed(peers);
    return `${counted(faults.length, 'fault')} strike ${named}`;
  }
  const role = (peer: string): string =>
    setup.gateways?.every((each) => each === peer) ? 'the gateway peer' : 'the peer';
  const span = (fault: Fault): string => {
    const part = `${duration(metMs(fault))} of the ${duration(endMs - startMs)} measured`;
    if ((fault.toMs ?? Infinity) <= endMs) return `for ${part}`;
    return fault.fromMs <= startMs ? 'throughout' : `for the last ${part}, and beyond`;
  };
  return listed(faults.map((fault) => `${role(fault.peer)} ${fault.peer} ${verbOf(fault)} ${span(fault)}`));
}

function verbOf({ kind, factor, addMs }: Fault): string {
  const slow = [factor && `${exact(factor)} times as slowly`, addMs && `${exact(addMs)} ms late`].filter(Boolean);
  return {
    hang: 'freezes',
    crash: 'is down',
    lag: 'lags behind the ledger',
    slow: slow.length > 0 ? `answers ${slow.join(' and ')}` : 'is slow',
  }[kind];
}
