import { LRUCache } from '../../lib/bundled/lru';
import { defaultStrategyName, endorse, monotonicScheduler, type Outcome, type StrategyStream } from '../../lib/index';
import type { Endorsement } from '../contract/messages';
import type { EndorseSettings } from '../contract/settings';
import type { Endorsers } from '../network/network';
import { networkOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import { toEndorsement, unasked } from '../runtime/endorsement';
import type { Message } from '../runtime/inbox';
import { isProblem } from '../runtime/nodeError';
import { conclude } from '../runtime/outputs';
import { randomSource } from '../runtime/random';
import { maxInFlightOf, requestReader } from '../runtime/requests';
import { LatencyStatus, showReadiness } from '../runtime/status';
import { sendThrough, streamIn } from '../runtime/streams';
import { findStrategy, tuningOf, usualName } from '../runtime/strategies';
import { literalOf, typedInput } from '../runtime/typedInput';
import { DURATION, readNumber, readText } from '../runtime/values';

/** Each strategy that messages name learns in a stream of its own. Past this many, the longest unused is forgotten. */
const MAX_STRATEGIES = 32;

export const endorseNode: Start<EndorseSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network, activity } = networkOf(host);
  const readRequest = requestReader(host);
  const strategyField = typedInput(host, 'strategy');
  const tuning = tuningOf(settings);
  const timeoutMs = readNumber('The timeout', settings.timeoutMs, DURATION);
  const newRandom = randomSource(settings.seed);
  const status = new LatencyStatus(host);
  const streams = new LRUCache<string, StrategyStream<unknown, Outcome>>({
    max: MAX_STRATEGIES,
    dispose: (stream) => stream.retire(),
  });
  findStrategy(literalOf(host, 'strategy') ?? defaultStrategyName, tuning);

  function streamFor(name: string, endorsers: Endorsers): StrategyStream<unknown, Outcome> {
    const known = streams.get(name);
    if (known && !known.closed) {
      return known;
    }
    const strategy = findStrategy(name, { ...tuning, mspId: endorsers.mspId });
    const options = { ...endorsers, strategy, timeoutMs, random: newRandom(), scheduler: monotonicScheduler };
    const stream = streamIn(scope, endorse(options));
    streams.set(name, stream);
    return stream;
  }

  async function run(msg: Message): Promise<Endorsement> {
    const named = readText('The strategy', (await strategyField(msg)) ?? msg.strategy);
    const strategy = usualName(named ?? defaultStrategyName);
    const labels = { source: node.name || strategy, strategy };
    const endorsers = await network.endorsers();
    if (isProblem(endorsers)) {
      return unasked(endorsers, labels);
    }
    const request = await readRequest(msg, endorsers);
    return toEndorsement(await sendThrough(streamFor(strategy, endorsers), request), labels, endorsers);
  }

  showReadiness(host, network.endorsers());
  return {
    maxInFlight: maxInFlightOf(settings),
    async input(msg, send) {
      const endorsement = await status.track(run(msg));
      activity.record(endorsement);
      msg.endorsement = endorsement;
      conclude(node, msg, send, endorsement.error);
    },
  };
};
