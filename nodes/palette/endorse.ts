import { LRUCache } from '../../lib/bundled/lru';
import { defaultStrategyName, endorse, monotonicScheduler, type Outcome, type StrategyStream } from '../../lib/index';
import type { Endorsement } from '../contract/messages';
import type { EndorseSettings } from '../contract/settings';
import type { Endorsers } from '../network/network';
import { networkOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import { toEndorsement, unasked } from '../runtime/endorsement';
import { DEFAULT_MAX_IN_FLIGHT, type Message } from '../runtime/inbox';
import { isProblem } from '../runtime/nodeError';
import { Outcomes } from '../runtime/outcomes';
import { randomSource } from '../runtime/random';
import { requestReader } from '../runtime/requests';
import { sendThrough, streamIn } from '../runtime/streams';
import { findStrategy, tuningOf, usualName } from '../runtime/strategies';
import { literalOf, typedInput } from '../runtime/typedInput';
import { readText } from '../runtime/values';

/** Each strategy that messages name learns in a stream of its own. Past this many, the longest unused is forgotten. */
const MAX_STRATEGIES = 32;

export const endorseNode: Start<EndorseSettings> = (host) => {
  const { settings, scope } = host;
  const { network, activity } = networkOf(host);
  const readRequest = requestReader(host);
  const strategyField = typedInput(host, 'strategy');
  const tuning = tuningOf(settings);
  const newRandom = randomSource(settings.seed);
  const streams = new LRUCache<string, StrategyStream<unknown, Outcome>>({
    max: MAX_STRATEGIES,
    dispose: (stream) => stream.retire(),
  });
  const usual = literalOf(host, 'strategy') ?? defaultStrategyName;
  findStrategy(usual, tuning);
  const outcomes = new Outcomes(host, activity, usualName(usual), () => network.readiness());

  function streamFor(name: string, endorsers: Endorsers): StrategyStream<unknown, Outcome> {
    const known = streams.get(name);
    if (known && !known.closed) {
      return known;
    }
    const strategy = findStrategy(name, { ...tuning, mspId: endorsers.mspId });
    const timeoutMs = settings.timeoutMs ?? endorsers.timeoutMs;
    const options = { ...endorsers, strategy, timeoutMs, random: newRandom(), scheduler: monotonicScheduler };
    const stream = streamIn(scope, endorse(options));
    streams.set(name, stream);
    return stream;
  }

  async function run(msg: Message): Promise<Endorsement> {
    const named = readText('The strategy', (await strategyField(msg)) ?? msg.strategy);
    const strategy = usualName(named ?? defaultStrategyName);
    const labels = { source: outcomes.sourceFor(strategy), strategy };
    const endorsers = await network.endorsers();
    if (isProblem(endorsers)) {
      return unasked(endorsers, labels);
    }
    const request = await readRequest(msg, endorsers);
    return toEndorsement(await sendThrough(streamFor(strategy, endorsers), request), labels, endorsers);
  }

  return {
    maxInFlight: settings.maxInFlight ?? DEFAULT_MAX_IN_FLIGHT,
    async input(msg) {
      const endorsement = await outcomes.track(run(msg));
      msg.endorsement = endorsement;
      return { problem: endorsement.error };
    },
  };
};
