import type { Health, PeerChange } from '../../fabric';

/** Writes one line of JSON. Nothing that an application sent may go into it, but for the name of a channel that exists. */
export function log(level: 'info' | 'warn', event: string, facts: object = {}): void {
  console.log(JSON.stringify({ time: new Date().toISOString(), level, event, ...facts }));
}

export function logHealth({ ready, problems, warnings }: Health): void {
  log(ready && warnings.length === 0 ? 'info' : 'warn', 'health', { ready, problems, warnings });
}

export function logPeerChange({ channel, peer, ...change }: PeerChange): void {
  const { name, mspId, address } = peer;
  log(change.cause === 'recovered' ? 'info' : 'warn', 'peer', { channel, peer: name, mspId, address, ...change });
}
