import { isObservable, merge, of, Subject, tap } from 'rxjs';
import {
  type Answer,
  delayHistory,
  type Failure,
  monotonicScheduler,
  prepare,
  type Selection,
  type StrategyStream,
  trackPending,
} from '../../lib/index';
import type { CallData, Endorsement, Problem } from '../contract/messages';
import type { PendingSettings } from '../contract/settings';
import { isCall, toAnswer } from '../drawn/calls';
import { Loop } from '../drawn/loop';
import { oneAtATime } from '../drawn/oneAtATime';
import type { Endorsers } from '../network/network';
import { networkOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import { toEndorsement, unasked } from '../runtime/endorsement';
import type { Message, Send } from '../runtime/inbox';
import { isProblem, NodeError } from '../runtime/nodeError';
import { conclude } from '../runtime/outputs';
import { randomSource } from '../runtime/random';
import { maxInFlightOf, requestReader } from '../runtime/requests';
import { compactCount, showReadiness, throttledStatus, unusable } from '../runtime/status';
import { sendThrough, streamIn } from '../runtime/streams';

/** The start of a drawn strategy: `prepare`, `trackPending` and `delayHistory`, which learn from calls wired back. */
export const pendingNode: Start<PendingSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network, activity } = networkOf(host);
  const readRequest = requestReader(host);
  const limit = maxInFlightOf(settings);
  const newRandom = randomSource(settings.seed);
  const labels = { source: node.name || 'drawn', strategy: 'drawn' };
  const feedback = { asked$: new Subject<Selection>(), replies$: new Subject<Answer>() };
  let running: { readonly loop: Loop; readonly stream: StrategyStream<unknown, Selection | Failure> } | undefined;
  let entering = 0;
  const openRequests = (): number => entering + (running?.loop.size ?? 0);
  let obstacle: Problem | undefined;
  const changed = throttledStatus(host, () =>
    obstacle
      ? unusable(obstacle.reason)
      : { fill: 'green', shape: 'dot', text: `${compactCount(openRequests())} pending` },
  );

  function start(endorsers: Endorsers): NonNullable<typeof running> {
    const loop = new Loop({ endorsers, activity, labels, random: newRandom(), feedback }, scope);
    const peers$ = isObservable(endorsers.peers) ? endorsers.peers : of(endorsers.peers);
    const refused$ = new Subject<Failure>();
    const options = {
      ...endorsers,
      peers: peers$.pipe(tap((peers) => (loop.peers = peers))),
      scheduler: monotonicScheduler,
      onRefused: (failure: Failure) => refused$.next(failure),
    };
    const stream = streamIn<Selection | Failure>(scope, (requests$) =>
      merge(
        refused$,
        requests$.pipe(prepare(options), oneAtATime(feedback.asked$), trackPending(feedback), delayHistory(feedback)),
      ),
    );
    return { loop, stream };
  }

  function learn(call: CallData, { selection }: Message): void {
    if (call.loop !== running?.loop.token) {
      return;
    }
    if (call.type !== 'asked') {
      feedback.replies$.next(toAnswer(call));
      return;
    }
    const ticket = running.loop.ticket(call.id);
    if (ticket) {
      feedback.asked$.next(ticket.toSelection(selection));
    }
  }

  /** Resolves to the request's failure, if it cannot even start. */
  async function enter(msg: Message): Promise<Endorsement | undefined> {
    const endorsers = await network.endorsers();
    obstacle = isProblem(endorsers) ? endorsers : undefined;
    if (isProblem(endorsers)) {
      return unasked(endorsers, labels);
    }
    const request = await readRequest(msg, endorsers);
    if (!running || running.stream.closed) {
      running = start(endorsers);
    }
    const { loop, stream } = running;
    const result = await sendThrough(stream, request);
    if ('error' in result) {
      return toEndorsement(result, labels, endorsers);
    }
    const ticket = loop.open(result);
    ticket.closed$.subscribe(changed);
    msg.selection = ticket.toData(result);
    return undefined;
  }

  async function request(msg: Message, send: Send): Promise<void> {
    // Not the inbox's limit, which would turn replies away too.
    if (openRequests() >= limit) {
      throw new NodeError('busy', `Too many messages in flight: the limit is ${limit}`);
    }
    entering++;
    changed();
    const failure = await enter(msg).finally(() => entering--);
    if (failure) {
      msg.endorsement = failure;
    }
    conclude(node, msg, send, failure?.error);
  }

  showReadiness(host, network.endorsers());
  return { input: (msg, send) => (isCall(msg.call) ? learn(msg.call, msg) : request(msg, send)) };
};
