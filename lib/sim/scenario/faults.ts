import type { Peer } from '../../core/peer';
import type { Fault } from '../setup';
import { peerFinder } from './peerFinder';
import type { Settings } from './scenario';
import { refuse } from './settingError';

export function faultsOf({ faults }: Settings, peers: readonly Peer[]): Fault[] {
  const peersCalled = peerFinder(peers);
  return faults.flatMap((fault, index) => {
    const path = ['faults', index];
    if (fault.toMs !== undefined && fault.toMs <= fault.fromMs) refuse([...path, 'toMs'], 'must be after fromMs');
    if (fault.kind !== 'slow' && (fault.factor ?? fault.addMs) !== undefined) {
      refuse(path, `factor and addMs belong to the kind slow, not ${fault.kind}`);
    }
    return peersCalled(fault.peer, [...path, 'peer']).map(({ id }) => ({ ...fault, peer: id }));
  });
}
