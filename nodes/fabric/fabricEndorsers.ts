import type { NetworkSettings } from '../contract/settings';
import type { Endorsers } from '../network/network';
import type { Session } from './session';

export function fabricEndorsers(session: Session, { channel }: NetworkSettings): Promise<Endorsers> {
  return Promise.reject(
    new Error(`The client of ${session.options.identity.mspId} lends no peers of ${channel ?? ''}`),
  );
}
