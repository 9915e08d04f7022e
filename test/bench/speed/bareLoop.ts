import FlatQueue from 'flatqueue';
import { seededRandom } from 'rx-endorse';

const PEERS = 8;
const ASKED = PEERS / 2;
const MEAN_MS = 10;
const UNKNOWN = -1;

/** What OPEN keeps for one client: the delay vectors of its latest request and of the one before. */
class Client {
  requests = 0;
  slowestMs = UNKNOWN;
  asked = new Array(PEERS).fill(false);
  latestMs = new Array(PEERS).fill(UNKNOWN);
  earlierMs = new Array(PEERS).fill(UNKNOWN);
}

/**
 * The baseline: OPEN in S2 as a plain event loop, with no RxJS and none of the library's generality (one policy, no
 * failures, no timeouts). It handles the same events and keeps the same latencies, and its mean must agree.
 */
export function bareLoop({ transactions, clients: clientCount, load, seed }) {
  const random = seededRandom(seed);
  const clients = Array.from({ length: clientCount }, () => new Client());
  const events = new FlatQueue<{ transaction; peer: number; served: boolean }>();
  const freeAt = new Array(PEERS).fill(0);
  const latencies = new Float64Array(transactions);
  let nextArrival = exponential(random, MEAN_MS / load);

  for (let index = 0; index < transactions || events.length > 0;) {
    if (index < transactions && nextArrival <= (events.peekValue() ?? Infinity)) {
      const client = clients[Math.floor(random() * clientCount)];
      const workMs = [];
      for (let peer = 0; peer < PEERS; peer++) workMs.push(exponential(random, MEAN_MS));
      const transaction = { index: index++, client, request: client.requests, sentAt: nextArrival, workMs, met: false };
      for (const peer of select(client, random)) {
        events.push({ transaction, peer, served: false }, nextArrival + oneWayMs(peer));
      }
      nextArrival += exponential(random, MEAN_MS / load);
      continue;
    }
    const now = events.peekValue();
    const call = events.pop();
    const { transaction, peer } = call;
    if (!call.served) {
      call.served = true;
      freeAt[peer] = Math.max(now, freeAt[peer]) + transaction.workMs[peer];
      events.push(call, freeAt[peer] + oneWayMs(peer));
      continue;
    }
    const delayMs = now - transaction.sentAt;
    learn(transaction.client, transaction.request, peer, delayMs);
    if (!transaction.met) {
      transaction.met = true;
      latencies[transaction.index] = delayMs;
    }
  }

  const measured = latencies.slice(transactions / 20).sort();
  const meanMs = measured.reduce((sum, each) => sum + each, 0) / measured.length;
  return { meanMs, p99Ms: measured[Math.floor(0.99 * measured.length)] };
}

function exponential(random, mean) {
  return -mean * Math.log(1 - random());
}

function oneWayMs(peer) {
  return peer + 1.5;
}

function learn(client, request, peer, delayMs) {
  if (request === client.requests - 1) {
    client.latestMs[peer] = delayMs;
    client.slowestMs = Math.max(client.slowestMs, delayMs);
  } else if (request === client.requests - 2) {
    client.earlierMs[peer] = delayMs;
  }
}

function select(client, random) {
  const { asked, latestMs, earlierMs, slowestMs } = client;
  const ranked = [];
  for (let peer = 0; peer < PEERS; peer++) {
    const awaited = asked[peer] && latestMs[peer] === UNKNOWN;
    if (latestMs[peer] !== UNKNOWN) earlierMs[peer] = latestMs[peer];
    else if (awaited && slowestMs !== UNKNOWN) earlierMs[peer] = slowestMs + 1e-6;
    // Awaited peers rank last, and ties fall at random.
    const entry = { peer, key: earlierMs[peer] + (awaited ? 1e6 : 0) + 1e-8 * random() };
    let slot = peer;
    for (; slot > 0 && ranked[slot - 1].key > entry.key; slot--) ranked[slot] = ranked[slot - 1];
    ranked[slot] = entry;
  }
  const chosen = [];
  const idle = [];
  for (let place = 0; place < PEERS; place++) {
    const { peer } = ranked[place];
    if (place < ASKED || client.requests === 0) chosen.push(peer);
    else if (!asked[peer]) idle.push(peer);
    asked[peer] = false;
    latestMs[peer] = UNKNOWN;
  }
  if (idle.length > 0) chosen[ASKED - 1] = idle[Math.floor(random() * idle.length)];
  for (const peer of chosen) asked[peer] = true;
  client.slowestMs = UNKNOWN;
  client.requests++;
  return chosen;
}
