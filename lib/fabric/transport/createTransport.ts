import { defer, map } from 'rxjs';
import { quoted } from '../../input/inputError';
import type { Peer } from '../../core/peer';
import type { Transport } from '../../core/transport';
import { Clock } from '../clock';
import { certificates, toClientCertificate } from '../connection/endpoint';
import { DEFAULT_FAILOVER_MS, type PeerConnection } from '../connection/peerConnection';
import { ConnectionPool } from '../connection/connectionPool';
import { toEndorsers, toSeed } from '../connection/seed';
import type { ConnectionOptions, PeerEndpoint, Pem } from '../options';
import type { Organization } from '../wire/organization';
import { decodeProposal, type SignedProposal } from '../wire/proposal';
import { sha256 } from '../wire/signProposal';
import type { Endorsement } from '../wire/transaction';
import { ReplyChecker } from './checkReply';
import { processProposal } from './processProposal';
import { ProposalError } from './proposalError';
import { Verifier } from './verifier';

/** What `createTransport` takes. */
export interface TransportOptions extends ConnectionOptions {
  /** Each needs its `mspId`. A profile's peers fit. */
  readonly peers: readonly PeerEndpoint[];
  /**
   * By MSP id, the authorities that issue each organisation's identities. Without them, an endorsement's signature is
   * checked but the certificate behind it is not.
   */
  readonly authorities?: Readonly<Record<string, Pem>> | undefined;
}

/** Real peers, in the form that `endorse` takes. */
export interface FabricTransport {
  /** A peer's `id` is its name, or else its address. */
  readonly peers: readonly Peer[];
  readonly transport: Transport<SignedProposal, Endorsement>;
  /** Fails the calls in flight and frees the connections. */
  close(): void;
}

interface ListedPeer {
  readonly connection: PeerConnection;
  readonly verifier: Verifier;
  readonly organization: Organization | undefined;
}

/**
 * Connects to peers in the background, and gives a transport to their `ProcessProposal`. A reply counts only if it
 * belongs to the proposal and is signed by the peer's organisation, and its digest covers its whole payload.
 * Policies, private data and ledger heights are left to you; `createClient` sees to them.
 *
 * @throws if an address or a certificate is malformed, or a peer lacks its `mspId`.
 */
export function createTransport(options: TransportOptions): FabricTransport {
  const peers = toEndorsers(options.peers.map(toSeed)).map((peer) => ({
    ...peer,
    organization: organizationOf(peer.mspId, options),
  }));
  const pool = new ConnectionPool({
    clientCertificate: toClientCertificate(options),
    channelOptions: options.grpcOptions,
    failoverMs: DEFAULT_FAILOVER_MS,
    clock: new Clock(),
  });
  const targets = new Map<string, ListedPeer>(
    peers.map(({ id, mspId, endpoint, organization }) => [
      id,
      { connection: pool.get(endpoint), verifier: new Verifier(mspId), organization },
    ]),
  );
  const checkers = new WeakMap<SignedProposal, ReplyChecker>();

  const transport: FabricTransport['transport'] = ({ id }, { payload }) =>
    defer(() => {
      const target = targets.get(id);
      if (!target) {
        throw new ProposalError('fault', `this transport has no peer ${quoted(id)}`);
      }
      const checker = checkers.get(payload) ?? new ReplyChecker(decodeProposal(payload));
      checkers.set(payload, checker);
      return processProposal(target.connection, checker.proposal).pipe(
        map((response) => checker.check(response, (signed) => target.verifier.verify(signed, target.organization))),
        map(({ endorsement }) => ({ value: endorsement, digest: sha256(endorsement.payload).toString('base64') })),
      );
    });
  return { peers: peers.map(({ id, mspId }) => ({ id, mspId })), transport, close: () => pool.close() };
}

function organizationOf(mspId: string, { authorities = {} }: TransportOptions): Organization | undefined {
  const pem = Object.hasOwn(authorities, mspId) ? authorities[mspId] : undefined;
  return pem === undefined
    ? undefined
    : { authorities: certificates(pem, `authorities of ${mspId}`), tlsAuthorities: '' };
}
