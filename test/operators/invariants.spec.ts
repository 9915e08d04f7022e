import { expect } from 'chai';
import fc from 'fast-check';
import { map, mergeMap, NEVER, of, take, throwError, timer } from 'rxjs';
import { endorse, minimalSubset, PeerError, satisfies, seededRandom, strategyNamed, strategyNames } from '../../lib';
import { VirtualScheduler } from '../../lib/sim';
import { peers } from '../support/marbles';
import { runNode } from '../support/runNode';

const PEERS = peers('a a2 b b2 c c2 d');
const REQUESTS = 15;

const principal = fc.constantFrom('A', 'B', 'C', 'D').map((mspId) => ({ kind: 'principal', mspId, role: 'peer' }));
const gateOf = (rule) =>
  fc
    .array(rule, { minLength: 1, maxLength: 3 })
    .chain((rules) => fc.integer({ min: 1, max: rules.length }).map((n) => ({ kind: 'gate', n, rules })));
const policies = gateOf(fc.oneof(principal, gateOf(fc.oneof(principal, gateOf(principal)))));

const behaviour = fc.record({
  kind: fc.constantFrom('good', 'good', 'good', 'good', 'odd', 'silent', 'fault', 'overloaded'),
  // At 0 a peer answers synchronously.
  delayMs: fc.nat(40),
});

const cases = fc.record({
  policy: policies,
  behaviours: fc.array(behaviour, { minLength: PEERS.length, maxLength: PEERS.length }),
  gapMs: fc.integer({ min: 1, max: 150 }),
  seed: fc.nat(),
});

function run(name, { policy, behaviours, gapMs, seed }) {
  const scheduler = new VirtualScheduler();
  const calls = [];
  const outcomes = [];
  let completed = false;
  const transport = (peer, { payload }) => {
    const { kind, delayMs } = behaviours[PEERS.indexOf(peer)];
    calls.push(`${payload} ${peer.id}`);
    const answer$ = { good: of({ digest: 'good' }), odd: of({ digest: 'odd' }), silent: NEVER }[kind];
    const result$ = answer$ ?? throwError(() => new PeerError(kind, kind));
    return delayMs === 0 ? result$ : timer(delayMs, scheduler).pipe(mergeMap(() => result$));
  };
  const strategy = strategyNamed(name, { load: 0.9, mspId: 'B' });
  timer(0, gapMs, scheduler)
    .pipe(
      take(REQUESTS),
      map((payload) => ({ payload })),
      endorse({ peers: PEERS, policy, strategy, transport, scheduler, random: seededRandom(seed), timeoutMs: 100 }),
    )
    .subscribe({ next: (outcome) => outcomes.push(outcome), complete: () => (completed = true) });
  for (let ms = 0; !completed && ms < 1e5; ms += 10) scheduler.flush(ms);
  return { outcomes, calls, completed, timersLeft: scheduler.size };
}

/**
 * V8 optimises on another thread, and until such a job is over it holds the closure that set it off, with that closure's
 * request. With no optimiser and no background work, what survives a collection is what the program itself holds.
 */
async function retained(...args) {
  const flags = ['--expose-gc', '--no-opt', '--no-maglev', '--single-threaded'];
  const { stdout, stderr } = await runNode([...flags, '-r', 'tsx/cjs', 'test/support/retained.ts', ...args]);
  return JSON.parse(stdout || stderr);
}

describe('endorse, for any policy and any peers', () => {
  for (const name of [...strategyNames, 'rnd-1', 'adaptive-1']) {
    it(`holds its promises with ${name}`, () => {
      const property = fc.property(cases, (given) => {
        const { policy, behaviours } = given;
        const { outcomes, calls, completed, timersLeft } = run(name, given);
        const camp = (kind) => PEERS.filter((_, at) => behaviours[at].kind === kind);
        const possible = ['good', 'odd'].some((kind) => minimalSubset(policy, camp(kind)));

        expect({ completed, timersLeft }).to.deep.equal({ completed: true, timersLeft: 0 });
        expect(outcomes.map(({ id }) => id)).to.have.members([...Array(REQUESTS).keys()]);
        expect(new Set(calls).size, 'no peer is asked twice').to.equal(calls.length);
        for (const outcome of outcomes) {
          expect(outcome.ok, 'it succeeds whenever the peers that answer can').to.equal(possible);
          if (outcome.ok) {
            const endorsers = outcome.endorsements.map(({ peer }) => peer);
            expect(satisfies(policy, endorsers)).to.equal(true);
            expect(new Set(outcome.endorsements.map(({ reply }) => reply.digest)).size).to.equal(1);
          }
        }
      });
      fc.assert(property, { seed: 7, numRuns: 150 });
    });
  }

  for (const name of ['open', 'adaptive']) {
    it(`keeps nothing of finished requests with ${name}, though a peer never answers`, async () => {
      // Requests are 10 ms apart and calls time out after 1 s, so only the last hundred may still be held.
      expect(await retained(name)).to.deep.equal({ succeeded: 5000, heldOfOlder: 0 });
    });
  }

  it('would be found out if it kept a single request', async () => {
    expect(await retained('adaptive', '4898')).to.deep.equal({ succeeded: 5000, heldOfOlder: 1 });
  });
});
