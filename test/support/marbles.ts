import { expect } from 'chai';
import { map, NEVER } from 'rxjs';
import { type RunHelpers, TestScheduler } from 'rxjs/testing';
import { parsePolicy, PeerError, resolvePolicy, seededRandom } from '../../lib';

/** A mocha test body that runs in marble time. */
export function marbles(body: (helpers: RunHelpers & { scheduler: TestScheduler }) => void) {
  return () => {
    const scheduler = new TestScheduler((actual, expected) => expect(actual).to.deep.equal(expected));
    scheduler.run((helpers) => body({ ...helpers, scheduler }));
  };
}

/** Peer `a` and peer `a2` belong to organisation `A`. */
const known = new Map();
export function peer(id) {
  if (!known.has(id)) {
    known.set(id, { id, mspId: id[0].toUpperCase() });
  }
  return known.get(id);
}

export const peers = (ids) => ids.split(' ').filter(Boolean).map(peer);

/** Short policies: `AND(A, OR(B, C))`, or `ANY`, `ALL` or `MAJORITY` of the given peers' organisations. */
export function policy(text, ids = '') {
  const full = text.includes('(') ? text.replace(/\b([A-Z])\b/g, "'$1.peer'") : `${text} Endorsement`;
  return resolvePolicy(parsePolicy(full), [...new Set<string>(peers(ids).map(({ mspId }) => mspId))]);
}

export function selection(
  id,
  { among = 'a b c d', chosen = '', rule = 'ANY', facts = {}, request = {}, ...rest } = {},
) {
  return {
    id,
    request: { payload: id, ...request },
    policy: policy(rule, among),
    startedAt: 0,
    candidates: peers(among).map((each) => ({
      peer: each,
      pending: 0,
      previous: 'unasked',
      delayMs: undefined,
      ...facts[each.id],
    })),
    chosen: peers(chosen),
    round: 'first',
    ...rest,
  };
}

export const asked = (id, options) => ({ type: 'asked', id, selection: selection(id, options) });

export const replied = (id, peerId, delayMs = 1, reply = {}) => ({
  type: 'replied',
  id,
  peer: peer(peerId),
  delayMs,
  reply: { value: peerId, ...reply },
});

export const failed = (id, peerId, kind = 'fault', delayMs = 1) => ({
  type: 'failed',
  id,
  peer: peer(peerId),
  delayMs,
  error: new PeerError(kind, kind),
});

export const context = (overrides = {}) => ({
  asked$: NEVER,
  replies$: NEVER,
  outcomes$: NEVER,
  random: seededRandom(1),
  ...overrides,
});

export const ids = (list) => list.map((item) => (item.peer ?? item).id).join(' ');

export const chosenIds = () => map(({ chosen }) => ids(chosen));

/** An outcome in a line: `0: a b`, or `0: unavailable`. */
export const brief = () =>
  map((outcome) => `${outcome.id}: ${outcome.ok ? ids(outcome.endorsements) : outcome.error.reason}`);
