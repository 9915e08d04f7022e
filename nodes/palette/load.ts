import { filter, Subscription, take } from 'rxjs';
import { monotonicScheduler } from '../../lib/index';
import { poissonArrivals } from '../../lib/sim/index';
import type { LoadSettings } from '../contract/settings';
import type { Start } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { messageOf } from '../messageOf';
import { RATE } from '../numbers';
import { randomSource } from '../runtime/random';
import { decoded, readChoice, readFlag, readNumber } from '../runtime/values';

const STOP_WORDS = ['stop', 'off', 'false', '0'];
/** A runtime that cannot keep up finds more arrivals due each time it looks. Shedding them stops the spiral. */
const MAX_BURST = 1000;

export const loadNode: Start<LoadSettings> = ({ RED, node, settings, scope }) => {
  const { rate: defaultRate = 20, count = Infinity, periodMs = 1200, duty = 0.5 } = settings;
  const newRandom = randomSource(settings.seed);
  const squareWave =
    readChoice('The shape', settings.shape, ['poisson', 'square']) === 'square' ? { periodMs, duty } : undefined;
  let sending = Subscription.EMPTY;
  let burst = 0;

  function fitsInBurst(): boolean {
    if (burst === 0) {
      queueMicrotask(() => (burst = 0));
    } else if (burst === MAX_BURST) {
      node.status({ fill: 'yellow', shape: 'ring', text: 'cannot keep up' });
    }
    return burst++ < MAX_BURST;
  }

  function stop(): void {
    sending.unsubscribe();
    node.status({ fill: 'grey', shape: 'ring', text: 'stopped' });
  }

  function start(template: Message, rate: number): void {
    sending.unsubscribe();
    node.status({ fill: 'green', shape: 'dot', text: `${Number(rate.toPrecision(4))} per second` });
    let sent = 0;
    sending = poissonArrivals({ perMs: rate / 1000, squareWave }, monotonicScheduler, newRandom())
      .pipe(filter(fitsInBurst), take(count))
      .subscribe({
        next: () => node.send({ ...RED.util.cloneMessage(template), _msgid: RED.util.generateId(), payload: sent++ }),
        error: (cause: unknown) => node.error(messageOf(cause)),
        complete: stop,
      });
    scope.add(sending);
  }

  if (readFlag('Autostart', settings.autostart)) {
    start({}, defaultRate);
  } else {
    stop();
  }

  return {
    input({ payload, ...template }) {
      const isWord = ['string', 'number', 'boolean'].includes(typeof decoded(payload));
      const word = isWord ? String(payload).trim().toLowerCase() : '';
      if (STOP_WORDS.includes(word) || (word === 'toggle' && !sending.closed)) {
        stop();
      } else {
        start(RED.util.cloneMessage(template), readNumber('msg.rate', template.rate, RATE) ?? defaultRate);
      }
    },
  };
};
