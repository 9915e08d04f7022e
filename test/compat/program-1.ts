// A program written against the types of 43700b5. It must go on compiling, so it is never edited.
import {
  adaptive,
  adaptiveBudget,
  adaptiveHedging,
  addSpares,
  type Answer,
  budget,
  byDelay,
  type CallEvent,
  type Candidate,
  choose,
  type CompareCandidates,
  delayHistory,
  endorse,
  EndorsementError,
  type EndorsementRequest,
  type EndorseOptions,
  explore,
  forecast,
  half,
  hedge,
  type HedgeOptions,
  open,
  type Outcome,
  type OwnPeerOptions,
  type Peer,
  type PeerCount,
  type PeerStory,
  prepare,
  probe,
  quorum,
  rank,
  replicate,
  type Selection,
  shuffle,
  type Strategy,
  type StrategyContext,
  StrategyStream,
  trackPending,
  type Transport,
  withFeedback,
} from 'rx-endorse';
import { expectMarbles, type StrategyMarbles } from 'rx-endorse/testing';
import { map, type MonoTypeOperatorFunction, type Observable, of, pipe, Subject } from 'rxjs';

declare const context: StrategyContext, peers: Peer[], servers: { id: string; url: string }[];
declare const requests$: Observable<EndorsementRequest<string>>, transport: Transport<string, number>;

const byPending: CompareCandidates = (a: Candidate, b: Candidate) => a.pending - b.pending;
const two: PeerCount = ({ candidates }: Selection) => Math.min(2, candidates.length);
const patience: HedgeOptions = { overdueAfterMs: ({ peer }, { id }) => peer.mspId.length + id };
const own = ({ replies$ }: StrategyContext): MonoTypeOperatorFunction<Selection> =>
  withFeedback((listen) => {
    listen(replies$, (answer: Answer) => answer.peer.mspId);
    return map((selection) => ({ ...selection, chosen: peers }));
  });
const typed: Strategy = (context) =>
  pipe(trackPending(context), own(context), rank(byPending, context.random), choose(two), hedge(context, patience));
const inferred = (context: StrategyContext) =>
  pipe(
    forecast(context),
    rank(byDelay, context.random),
    choose(half),
    budget(context, adaptiveBudget(context)),
    addSpares(context),
    explore(context),
    hedge(context, adaptiveHedging(context)),
  );
const wrapped: Strategy = (context) => pipe(open(context), delayHistory(context), probe(context.random));
const operator: MonoTypeOperatorFunction<Selection> = adaptive()(context);
const strategies: Strategy[] = [typed, inferred, wrapped, own, () => operator];

const options: EndorseOptions<string, number> = { peers, transport, strategy: strategies[0] };
const ownOptions: OwnPeerOptions<string, string, (typeof servers)[0]> = {
  peers: servers,
  transport: ({ url }) => of({ value: url }),
  strategy: inferred,
  observer: new Subject<CallEvent<string, string>>(),
};
const outcomes$: Observable<Outcome<string, number>> = requests$.pipe(endorse(options));
const stream: StrategyStream<string, Outcome<string, string>> = new StrategyStream(endorse(ownOptions));
requests$.pipe(endorse(ownOptions)).subscribe(new Subject<Outcome<string, string>>());
requests$.pipe(endorse({ peers, transport, strategy: ({ random }) => pipe(shuffle(random), choose(1)) })).subscribe();
requests$
  .pipe(endorse({ ...ownOptions, strategy: (context) => pipe(own(context), choose(1), hedge(context, patience)) }))
  .subscribe((outcome) => {
    const stories: readonly PeerStory<string>[] = outcome.ok ? outcome.endorsements : outcome.error.stories;
    const error: EndorsementError<string> = outcome.ok ? new EndorsementError('busy', '', { stories }) : outcome.error;
    console.log(outcome.ok && outcome.endorsements[0].peer.mspId.length, error, outcomes$, stream);
  });
requests$
  .pipe(prepare({ peers, onRefused: console.log }), choose<string>(1), replicate({ transport }), quorum())
  .subscribe((outcome: Outcome<string, number>) => outcome.request.payload.length);

const marbles: StrategyMarbles = { peers: { a: 'r' }, requests: 's|', outcomes: 'a|' };
strategies.forEach((strategy) => expectMarbles(strategy, marbles));
expectMarbles(({ random }) => pipe(shuffle(random), choose(1)), marbles);
