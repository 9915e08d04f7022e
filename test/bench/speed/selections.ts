import { prepare, seededRandom, strategyNamed } from 'rx-endorse';
import { VirtualScheduler } from 'rx-endorse/sim';
import { Subject } from 'rxjs';

/**
 * A strategy alone, with no transport or quorum: it selects, hears an exponential delay from every peer it chose, and
 * selects again. The time includes what it spends on learning and on hedge timers.
 */
export function selections({ strategy, organizations, peersPerOrganization, policy, count }) {
  const peers = Array.from({ length: organizations * peersPerOrganization }, (_, at) => ({
    id: `peer${at}`,
    mspId: `Org${at % organizations}`,
  }));
  const [requests$, asked$, replies$, outcomes$] = [new Subject(), new Subject(), new Subject(), new Subject()];
  const scheduler = new VirtualScheduler();
  const random = seededRandom(1);
  const reply = { value: undefined };
  let asked = 0;

  function onRefused({ error }) {
    throw error;
  }

  requests$
    .pipe(
      prepare({ peers, policy, scheduler, onRefused }),
      strategyNamed(strategy)({ asked$, replies$, outcomes$, scheduler, random }),
    )
    .subscribe((selection) => {
      const { id, chosen } = selection;
      asked += chosen.length;
      asked$.next(selection);
      outcomes$.next({ id });
      for (const peer of chosen) {
        replies$.next({ type: 'replied', id, peer, delayMs: 2 - 10 * Math.log(1 - random()), reply });
      }
    });

  function select(times) {
    for (let payload = 0; payload < times; payload++) {
      scheduler.flush(scheduler.now() + 100);
      requests$.next({ payload });
    }
  }

  select(count / 5);
  asked = 0;
  return () => {
    select(count);
    return { asked: asked / count };
  };
}
