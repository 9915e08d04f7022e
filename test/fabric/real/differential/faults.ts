import { odd } from '../../../network/hooks';
import type { Links } from './links';

export const POINTS = ['before Endorse', 'during Endorse', 'before Submit', 'during Submit', 'during status'] as const;

/** Where in its transactions a spell's fault begins. An Evaluate goes with the Endorse. */
export type Point = (typeof POINTS)[number];

/** What befalls the calls of one spell, those of both clients at once. */
export interface Fault {
  /** Tells it from a like fault of another spell. */
  readonly spell: number;
  readonly kind: keyof typeof KINDS;
  readonly peers: readonly string[];
  readonly point: Point;
  /** How long it lasts, unless the calls end sooner. */
  readonly ms: number;
}

interface Kind {
  /** What it strikes, if not the fault's peers. */
  orderer?(): string;
  begin(peer: string, links: Links): unknown;
  end(peer: string, links: Links): unknown;
}

const nothing = (): void => {};
const stop = (prefix: string): Kind => ({
  begin: (peer) => odd.freeze(prefix + peer),
  end: (peer) => odd.thaw(prefix + peer),
});
const kill = (prefix: string): Kind => ({
  begin: (peer) => odd.kill(prefix + peer),
  end: (peer) => odd.restart(prefix + peer),
});

/** A pause and a freeze differ only in how long they last, and so do a restart and a kill. */
export const KINDS = {
  none: { begin: nothing, end: nothing },
  'stop peer': stop(''),
  'stop chaincode': stop('cc.'),
  'stop follower': { ...stop(''), orderer: () => odd.follower().name },
  'stop leader': { ...stop(''), orderer: () => odd.leader().name },
  'kill peer': kill(''),
  'kill chaincode': kill('cc.'),
  'hold blocks': { begin: (peer) => odd.lag(peer), end: (peer) => odd.lag(peer, 0) },
  'hold replies': {
    begin: (peer, links) => links.to(peer).delay(Infinity),
    end: (peer, links) => links.to(peer).delay(0),
  },
  /** The replies of its last moments are lost, although the peer has done what was asked. */
  'cut connections': {
    begin: (peer, links) => links.to(peer).delay(Infinity),
    end(peer, links) {
      links.to(peer).cut();
      links.to(peer).delay(0);
    },
  },
} satisfies Record<string, Kind>;

/** The names of the peers, or of the orderer, that it strikes. */
export function targetsOf({ kind, peers }: Fault): readonly string[] {
  const { orderer }: Kind = KINDS[kind];
  return orderer ? [orderer()] : peers;
}

/** The peers that a fault of one of these kinds strikes. */
export function struckBy(fault: Fault | undefined, ...kinds: Fault['kind'][]): readonly string[] {
  return fault && kinds.includes(fault.kind) ? fault.peers : [];
}

/** The peers that can run no proposal while it lasts. */
export const killedBy = (fault?: Fault) => struckBy(fault, 'kill peer', 'kill chaincode');

/** The peers from which a client hears nothing at all while it lasts. */
export const outOfReach = (fault?: Fault) =>
  struckBy(fault, 'stop peer', 'kill peer', 'hold replies', 'cut connections');
