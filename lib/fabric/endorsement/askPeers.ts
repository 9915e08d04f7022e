import { status } from '@grpc/grpc-js';
import { minimalSubset } from '../../policy/search/minimalSubset';
import type { ChannelPeer } from '../channel/channelPeer';
import { canTakeCall } from '../channel/condition';
import { NoAnswer } from '../channel/queries';
import type { Handover } from '../clientEvents';
import type { Caller } from '../connection/peerConnection';
import { handoverGateways, type ProposalCall } from '../gateway/askGateway';
import { detour, outOfReach, reasonForGateway, undiscovered } from '../gateway/reasons';
import { forGateway, type Result } from '../gateway/result';
import type { ChannelState } from '../state/channelState';
import type { ClientState, GatewayPeer } from '../state/clientState';
import type { CallTelemetry } from '../telemetry/callTelemetry';
import type { ProposalRequest } from '../wire/gatewayRequest';
import { detailsIn } from '../wire/statusError';
import { endorseCall } from './endorseCall';
import { evaluateCall } from './evaluateCall';
import { ProposalState } from './proposalState';
import type { CallContext, Route } from './route';
import type { StrategyStreams } from './strategyStreams';

/** One Endorse or Evaluate call, and what is noted of it on its way. */
export interface Call extends ProposalRequest, ProposalCall {
  readonly signal: AbortSignal;
  readonly telemetry: CallTelemetry | undefined;
  asked: number;
  /** Told of each change in the number of peers that are running it. */
  readonly onRunning: (change: number) => void;
  hedgesHeld: number;
  /** Whether the Gateway may be counted on. */
  mayGiveWay: boolean;
  /** Whether the peers were given up sooner because of that. */
  hasGivenWay: boolean;
  handedOver: Handover | undefined;
}

/** Has the peers serve a call. The result says so if the Gateway should get it instead. */
export async function askPeers(client: ClientState, streams: StrategyStreams, call: Call): Promise<Result> {
  const { operation, proposal, organizations, signal, timeoutMs } = call;
  const giveWay = (test: (peer: GatewayPeer) => boolean = () => true): boolean => {
    const canGiveWay = call.mayGiveWay && handoverGateways(client, proposal).filter(canTakeCall).some(test);
    call.hasGivenWay ||= canGiveWay;
    return canGiveWay;
  };

  let channel: ChannelState;
  try {
    channel = await channelOf(client, call, giveWay);
  } catch (cause) {
    const refusalCode = operation === 'endorse' ? status.FAILED_PRECONDITION : status.UNAVAILABLE;
    return undiscovered(client, proposal.channel, cause, refusalCode);
  }
  const reason = reasonForGateway(client, channel, call);
  if (reason && giveWay()) {
    return forGateway(reason);
  }

  const state = new ProposalState(operation, proposal, channel, callerOf(call), call.telemetry);
  const onAsked = (count: number): void => {
    call.asked += count;
    call.onRunning(count);
  };
  const onAnswered = (count: number): void => call.onRunning(-count);
  const onHedgeHeld = (): number => call.hedgesHeld++;
  const send: CallContext['send'] = async (route) => {
    signal.throwIfAborted();
    const unreachable = neededButUnreachable(channel.peers.filter(route.permits), route);
    if (unreachable.length > 0 && giveWay()) {
      return { ...forGateway(outOfReach(unreachable)), keepTo: route.keepTo };
    }
    const outcome = await streams.send(state, route, { signal, timeoutMs, giveWay, onAsked, onAnswered, onHedgeHeld });
    return outcome.ok
      ? outcome.endorsements.map(({ reply }) => reply.value)
      : { ...route.explain(outcome.error), keepTo: route.keepTo };
  };
  const result = await (operation === 'endorse' ? endorseCall : evaluateCall)({ state, organizations, giveWay, send });

  if (result.ok) {
    streams.noteResult(state, result.response.length);
    channel.peers.forEach((peer) => peer.activity.requestEnded(result.used.includes(peer)));
  } else if (result.handover?.reason === 'policy' || result.handover?.reason === 'too-large') {
    detour(channel, call, result.handover);
  } else if (detailsIn(result.error).some(({ message }) => message === `channel '${channel.name}' not found`)) {
    // Without discovery, nothing else tells of a mistyped name.
    client.forget(channel);
    streams.forget(state.label);
  }
  return result;
}

/** Where no Gateway may take the call, a seed that pauses is waited for as it would be with the proposal in hand. */
async function channelOf(client: ClientState, call: Call, isImpatient: () => boolean): Promise<ChannelState> {
  const { proposal, organizations, signal, timeoutMs } = call;
  const { clock, mayHandOver } = client.settings;
  const chaincode = organizations.length === 0 ? proposal.chaincode : undefined;
  for (const giveUpAt = clock.now() + timeoutMs; ;) {
    try {
      return await client.use(proposal.channel, { chaincode, isImpatient });
    } catch (error) {
      if (mayHandOver || !(error instanceof NoAnswer) || signal.aborted || clock.now() >= giveUpAt) {
        throw error;
      }
    }
  }
}

/** Spares run on after the call has ended, so its deadline and its cancellation stay behind. */
function callerOf({ forwarded: { options = {}, metadata, context } }: Call): Caller {
  const { credentials, interceptors, interceptor_providers } = options;
  return { options: { credentials, interceptors, interceptor_providers }, metadata, context };
}

function neededButUnreachable(
  permitted: readonly ChannelPeer[],
  { policy, leastPolicy = policy, home }: Route,
): ChannelPeer[] {
  const unreachable = permitted.filter(({ reachable }) => !reachable);
  const suffice = (peers: readonly ChannelPeer[]): boolean =>
    minimalSubset(leastPolicy, peers) !== undefined &&
    (!home || home.excusedBy !== undefined || peers.some(({ mspId }) => mspId === home.mspId));
  return unreachable.length === 0 || suffice(permitted.filter((peer) => !unreachable.includes(peer)))
    ? []
    : unreachable;
}
