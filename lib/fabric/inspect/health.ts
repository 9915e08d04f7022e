import { status } from '@grpc/grpc-js';
import { catchError, firstValueFrom, map, merge, of, timer } from 'rxjs';
import type { ChannelPeer } from '../channel/channelPeer';
import { Queries } from '../channel/queries';
import type { Health } from '../channelReport';
import { calendarTime } from '../clock';
import type { PeerConnection } from '../connection/peerConnection';
import { Cooldown } from '../cooldown';
import { validityOf } from '../credentials';
import { handoverGateways } from '../gateway/askGateway';
import { callGateway, connectionsOf } from '../gateway/callGateway';
import { reasonForAll, undiscovered } from '../gateway/reasons';
import type { Settings } from '../settings';
import type { ChannelState } from '../state/channelState';
import type { ClientState } from '../state/clientState';
import { EVALUATE, evaluateRequest } from '../wire/gatewayRequest';
import { statusTextOf } from '../wire/statusError';
import { judgePolicy } from './judgePolicy';
import { troubleOf } from './peerChanges';

/** Probes that come this close together share their questions. It is also how long one question may take. */
const FRESH_MS = 1000;
const TIMEOUT_MS = 3000;
/** A certificate is running out in its last 30 days, or in its last third if that is shorter. */
const RUNNING_OUT = { ms: 30 * 86_400_000, share: 1 / 3 };
const NO_GATEWAY = 'no gateway peer answers';

interface Finding {
  readonly problem?: string | undefined;
  readonly warning?: string | undefined;
}

/** Finds out whether a transaction could be served now, by pinging the peers. It runs no chaincode of the user's. */
export class HealthCheck {
  readonly #pings: Cooldown<PeerConnection, Promise<unknown>>;
  readonly #findings: Cooldown<string, Promise<Finding>>;

  constructor(private readonly client: ClientState) {
    this.#pings = new Cooldown(client.settings.clock, FRESH_MS);
    this.#findings = new Cooldown(client.settings.clock, FRESH_MS);
  }

  async of(channel: string, chaincode: string): Promise<Health> {
    const { client } = this;
    const late$ = timer(TIMEOUT_MS, client.settings.clock.scheduler).pipe(
      map((): Finding => ({ problem: `the peers have not told of ${channel} within ${TIMEOUT_MS} ms` })),
    );
    const find = (): Promise<Finding> =>
      this.#findings.once(`${channel} ${chaincode}`, () =>
        firstValueFrom(merge(this.#find(channel, chaincode), late$)),
      );
    const { problem, warning }: Finding = client.expiry ? { problem: client.expiry } : await find();
    const state = client.channels.get(channel);
    const troubles = (state?.peers ?? []).map((peer) => {
      const trouble = state && troubleOf(client, state, peer);
      return trouble && `peer ${peer.label.name}: ${trouble}`;
    });
    const problems = problem === undefined ? [] : [problem];
    const warnings = [...certificateWarnings(client.settings), warning, ...troubles].filter(
      (each) => each !== undefined,
    );
    return { ready: problems.length === 0, problems, warnings };
  }

  /** Whether a call could be passed to a gateway peer, of whatever channel. */
  async ofGateways(): Promise<Health> {
    await this.#ping(connectionsOf(this.client.gateways('submit')));
    const problems = this.#hasGateway() ? [] : [NO_GATEWAY];
    return { ready: problems.length === 0, problems, warnings: certificateWarnings(this.client.settings) };
  }

  #hasGateway(channel?: string): boolean {
    return this.client.gateways('submit', channel).some(({ link, lacksGateway }) => link === 'ready' && !lacksGateway);
  }

  async #find(name: string, chaincode: string): Promise<Finding> {
    const { client } = this;
    await this.#ping([
      ...client.seeds,
      ...(client.channels.get(name)?.peers ?? []).map(({ connection }) => connection),
    ]);
    if (!this.#hasGateway(name)) {
      return { problem: NO_GATEWAY };
    }
    let channel: ChannelState;
    try {
      channel = await client.use(name, { chaincode });
    } catch (cause) {
      return this.#byGateway(name, undiscovered(client, name, cause, status.UNAVAILABLE).error.details);
    }
    await this.#ping(channel.peers.map(({ connection }) => connection));
    const handover = reasonForAll(client, channel, client.settings.mspId);
    return handover ? this.#byGateway(name, handover.message) : this.#byPeers(channel, chaincode);
  }

  async #byPeers(channel: ChannelState, chaincode: string): Promise<Finding> {
    const { home: rule, mspId } = this.client.settings;
    const offering = await channel.find((peer) => peer.has(chaincode));
    const isAble = (peer: ChannelPeer): boolean => peer.connection.state === 'ready' && !peer.isStalled;
    const able = offering.filter(isAble);
    const home = channel.membership.homeOf(mspId);
    if (rule === 'required' && offering.length > 0 && !able.some((peer) => peer.mspId === home)) {
      return { problem: `no peer of ${home} with chaincode ${chaincode} answers` };
    }
    const { policy, handover } = await judgePolicy(channel, chaincode, able);
    if (policy.satisfiable) {
      return {};
    }
    if (handover?.reason === 'policy') {
      return this.#byGateway(channel.name, handover.message);
    }
    if (handover) {
      // The Gateway may reach organisations that cannot be reached from here.
      const cutOff = offering.filter(({ reachable }) => !reachable);
      const organizations = [...new Set(cutOff.map((peer) => peer.mspId))];
      const errors = await Promise.all(organizations.map((each) => this.#askGateway(channel.name, each)));
      const reached = cutOff.filter((peer) => errors[organizations.indexOf(peer.mspId)] === undefined);
      if ((await judgePolicy(channel, chaincode, [...able, ...reached])).policy.satisfiable) {
        return { warning: `the Gateway serves the calls, because ${handover.message}` };
      }
    }
    const missing = policy.missingOrganizations.join(', ') || 'an organisation that it needs twice';
    return { problem: policy.error ?? `the policy of ${chaincode} cannot be met: too few peers of ${missing} answer` };
  }

  /** Where the Gateway chooses the endorsers, all that can be told is whether it serves the channel. */
  async #byGateway(channel: string, reason: string): Promise<Finding> {
    const error = await this.#askGateway(channel);
    return error === undefined
      ? { warning: `the Gateway serves the calls, and the policy is not checked, because ${reason}` }
      : { problem: `${reason}; ${error}` };
  }

  /** Has the Gateway ask for the ledger's height. Gives the reason if no peer ran that; a refusal to tell will do. */
  async #askGateway(channel: string, mspId?: string): Promise<string | undefined> {
    const { client } = this;
    const [gateway] = handoverGateways(client, { channel, mspId: client.settings.mspId, hasTransientData: false });
    if (!gateway) {
      return 'no Gateway may be asked';
    }
    try {
      const proposal = await new Queries(channel, client.settings, () => []).propose('qscc', 'GetChainInfo', channel);
      const call = { method: EVALUATE, request: evaluateRequest(proposal, mspId), timeoutMs: FRESH_MS };
      await firstValueFrom(callGateway(client, gateway.connection, call));
      return undefined;
    } catch (error) {
      const text = statusTextOf(error);
      return text.includes('chaincode response') ? undefined : `the Gateway: ${text}`;
    }
  }

  /** After this, each connection's state is up to date. */
  #ping(connections: readonly PeerConnection[]): Promise<unknown> {
    const ping = ({ ping$, silence$ }: PeerConnection): Promise<unknown> =>
      firstValueFrom(
        merge(ping$, silence$, timer(FRESH_MS, this.client.settings.clock.scheduler)).pipe(catchError(() => of(false))),
      );
    return Promise.all(connections.map((each) => this.#pings.once(each, () => ping(each))));
  }
}

function certificateWarnings({ signing, clientCertificate }: Settings): string[] {
  const certificates = { certificate: signing?.identity.credentials, 'TLS certificate': clientCertificate?.cert };
  const now = calendarTime();
  return Object.entries(certificates).flatMap(([name, certificate]) => {
    const validity = validityOf(certificate);
    if (!validity) {
      return [];
    }
    const { from, to } = validity;
    const noticeMs = Math.min(RUNNING_OUT.ms, RUNNING_OUT.share * (Number(to) - Number(from)));
    return Number(to) - Number(now) < noticeMs
      ? `the client's ${name} ${to < now ? 'expired' : 'expires'} at ${to.toISOString()}`
      : [];
  });
}
