import { firstValueFrom, isObservable, merge, of, Subject, Subscription, tap } from 'rxjs';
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
import type { CallData, Endorsement } from '../contract/messages';
import type { PendingSettings } from '../contract/settings';
import { isCall, toAnswer } from '../drawn/calls';
import { drawingOf, watchDrawing } from '../drawn/drawings';
import { changed, Loop } from '../drawn/loop';
import { oneAtATime } from '../drawn/oneAtATime';
import type { Endorsers } from '../network/network';
import { networkOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import { betweenDeploys } from '../runtime/deploys';
import { toEndorsement, unasked } from '../runtime/endorsement';
import { DEFAULT_MAX_IN_FLIGHT, type Ending, type Message, type Send } from '../runtime/inbox';
import { isProblem, NodeError } from '../runtime/nodeError';
import { Outcomes } from '../runtime/outcomes';
import { randomSource } from '../runtime/random';
import { requestReader } from '../runtime/requests';
import { sendThrough, streamIn } from '../runtime/streams';

interface Running {
  readonly loop: Loop;
  readonly stream: StrategyStream<unknown, Selection | Failure>;
  readonly scope: Subscription;
}

/**
 * The start of a drawn strategy: `prepare`, `trackPending` and `delayHistory`, which learn from calls wired back. It owns
 * each request until its outcome, and hands to Catch one that the drawing loses.
 */
export const pendingNode: Start<PendingSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network, activity } = networkOf(host);
  const readRequest = requestReader(host);
  const limit = settings.maxInFlight ?? DEFAULT_MAX_IN_FLIGHT;
  const newRandom = randomSource(settings.seed);
  const outcomes = new Outcomes(host, activity, 'drawn', () => network.readiness());
  const labels = { source: outcomes.sourceFor(), strategy: 'drawn' };
  const feedback = { asked$: new Subject<Selection>(), replies$: new Subject<Answer>() };
  let running: Running | undefined;
  let open = 0;
  // Messages on their way are lost with a node that restarts, so the counts of calls start afresh too.
  watchDrawing(host, () => running?.scope.unsubscribe());

  function start(endorsers: Endorsers): Running {
    const own = new Subscription();
    scope.add(own);
    const loop = new Loop({ endorsers, outcomes, labels, random: newRandom(), feedback }, own);
    const peers$ = isObservable(endorsers.peers) ? endorsers.peers : of(endorsers.peers);
    const refused$ = new Subject<Failure>();
    const options = {
      ...endorsers,
      peers: peers$.pipe(tap((peers) => (loop.peers = peers))),
      scheduler: monotonicScheduler,
      onRefused: (failure: Failure) => refused$.next(failure),
    };
    const stream = streamIn<Selection | Failure>(own, (requests$) =>
      merge(
        refused$,
        requests$.pipe(prepare(options), oneAtATime(feedback.asked$), trackPending(feedback), delayHistory(feedback)),
      ),
    );
    return { loop, stream, scope: own };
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

  /** Resolves when the request has ended. */
  async function follow(msg: Message, send: Send): Promise<Endorsement | undefined> {
    const endorsers = await network.endorsers();
    if (isProblem(endorsers)) {
      return unasked(endorsers, labels);
    }
    const request = await readRequest(msg, endorsers);
    await new Promise<void>(betweenDeploys);
    if (!running || running.stream.closed) {
      running?.scope.unsubscribe();
      running = start(endorsers);
    }
    const { loop, stream, scope: own } = running;
    const result = await sendThrough(stream, request).catch((cause: unknown) =>
      Promise.reject(own.closed ? changed() : (cause as Error)),
    );
    if (own.closed) {
      throw changed();
    }
    if ('error' in result) {
      return toEndorsement(result, labels, endorsers);
    }
    const drawing = drawingOf(node);
    const ticket = loop.open(result, drawing?.isWhole === false ? drawing.mistakes[0] : undefined);
    // A copy, so that Catch can be given the request while this is still on a wire.
    send([{ ...msg, selection: ticket.toData(result) }]);
    await firstValueFrom(ticket.closed$);
    if (ticket.error) {
      throw ticket.error;
    }
    return ticket.outcome && toEndorsement(ticket.outcome, labels, endorsers);
  }

  async function request(msg: Message, send: Send, keep: () => void): Promise<Ending | undefined> {
    // Not the inbox's limit, which would turn replies away too.
    if (open >= limit) {
      throw new NodeError('busy', `Too many messages in flight: the limit is ${limit}`);
    }
    let isSent = false as boolean;
    const pass: Send = (outputs) => {
      isSent = true;
      // From here on the ticket says how the request ends, also if this node is stopped.
      keep();
      send(outputs);
    };
    open++;
    const endorsement = await outcomes.track(follow(msg, pass)).finally(() => open--);
    if (isSent) {
      return undefined;
    }
    msg.endorsement = endorsement;
    return { problem: endorsement?.error };
  }

  return { input: (msg, send, keep) => (isCall(msg.call) ? learn(msg.call, msg) : request(msg, send, keep)) };
};
