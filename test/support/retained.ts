// Counts the old requests that a running stream still holds. Needs --expose-gc.
// Takes the name of a strategy and, to make that strategy leak one request, the request's id.
import { setImmediate } from 'node:timers/promises';
import { map, NEVER, pipe, tap, timer } from 'rxjs';
import { endorse, seededRandom, strategyNamed } from '../../lib';
import { VirtualScheduler } from '../../lib/sim';

async function main() {
  const scheduler = new VirtualScheduler();
  const random = seededRandom(1);
  const peers = ['a', 'b', 'c', 'silent'].map((id) => ({ id, mspId: id }));
  const transport = ({ id }) => (id === 'silent' ? NEVER : timer(random(), scheduler).pipe(map(() => ({ value: 1 }))));
  const [name, leakedId] = process.argv.slice(2);
  const leaked = [];
  const leak = tap((selection) => String(selection.id) === leakedId && leaked.push(selection));
  const strategy = (context) => pipe(strategyNamed(name)(context), leak);
  const sent = [];
  let succeeded = 0;
  const running = timer(0, 10, scheduler)
    .pipe(
      map((payload) => {
        const request = { payload };
        sent.push(new WeakRef(request));
        return request;
      }),
      endorse({ peers, policy: 'ANY Endorsement', strategy, transport, scheduler, random, timeoutMs: 1000 }),
    )
    .subscribe(({ ok }) => (succeeded += Number(ok)));
  scheduler.flush(49_999);

  await setImmediate();
  globalThis.gc();
  const heldOfOlder = sent.slice(0, -101).filter((request) => request.deref()).length;
  console.log(JSON.stringify({ succeeded, heldOfOlder }));
  running.unsubscribe();
}

void main();
