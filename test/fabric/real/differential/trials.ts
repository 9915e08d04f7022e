import { status, type Client } from '@grpc/grpc-js';
import type { Contract, GatewayError, Transaction } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { FIXTURES, type Step } from '../../../network/chaincode/script';
import { peersOf } from '../../../network/channels';
import { credentialsOf, stockClient } from '../../../network/credentials';
import { eventually } from '../../../network/eventually';
import { odd } from '../../../network/hooks';
import type { FabricNode } from '../../../network/layout';
import { levelled, queryPeer, runProposal } from '../../../network/ledger';
import { useSessions, type OurSession, type Session } from '../support/sessions';
import { distinct, newKey, text, verdictOn } from '../support/transactions';
import { isWrite, SECRET, stepsOf, type Call, type Caller, type Guard } from './call';
import { holdersOf, implicit, KEY_POLICIES, shapeNamed, shapes, type Shape } from './shapes';

/** One making of a call by one client. */
export interface Trial {
  readonly call: Call;
  readonly client: 'stock' | 'ours';
}

/** All that an application, and the members of the channel, can tell of a trial. */
export interface Observation {
  readonly result?: string;
  readonly error?: { readonly code: string; readonly sentence: string; readonly details: readonly Detail[] };
  /** The validation code. */
  readonly verdict?: string;
  /** What each organisation can read afterwards of the keys written, as `Org1MSP chaincode/collection/key=value`. */
  readonly readable: readonly string[];
  /** The organisations in which the chaincode was given the transient data. */
  readonly sawTransient: readonly string[];
  /** Why our client left the call to the Gateway. */
  readonly handedOver?: string;
}

export interface Detail {
  readonly peer: string;
  readonly message: string;
}

/** A trial in progress. Each writes keys of its own, which start with `prefix`. */
interface Running extends Trial {
  readonly prefix: string;
  id?: string;
  transaction?: Transaction;
  seen: Partial<Observation>;
}

const SLOW_MS = 60;
const AT_ONCE = 10;

let fixtures: Promise<unknown> | undefined;

/** Gives a suite on the odd network its way of running trials. Clients last for one test, and learn throughout it. */
export function useTrials(): (trials: readonly Trial[]) => Promise<Observation[]> {
  const { ours, stock } = useSessions(() => odd);
  const sessions = new Map<string, Session>();
  const connections = new Map<FabricNode, Client>();
  afterEach(() => {
    connections.forEach((connection) => connection.close());
    [sessions, connections].forEach((each) => each.clear());
  });

  function sessionOf(client: Trial['client'], { mspId, seed, gateway = seed, strategy }: Caller): Session {
    const name = JSON.stringify(client === 'ours' ? [mspId, seed, strategy] : [mspId, gateway]);
    if (!sessions.has(name)) {
      const user = credentialsOf(odd.organization(mspId));
      sessions.set(name, client === 'ours' ? ours({ ...user, seeds: [seed], strategy }) : stock(user, gateway));
    }
    return sessions.get(name)!;
  }

  function connectionTo(peer: FabricNode): Client {
    if (!connections.has(peer)) connections.set(peer, stockClient(peer));
    return connections.get(peer)!;
  }

  async function holdings(peer: FabricNode, shape: Shape, prefix: string): Promise<[string, string, string][]> {
    const args = ['holdings', prefix, implicit(peer.mspId), ...(shape.collections ?? []).map(({ name }) => name)];
    return JSON.parse(text(await queryPeer(peer, shape.name, args, shape.channel, connectionTo(peer))));
  }

  /** Commits groundwork. Every peer runs it, so that those of one organisation hold the same private data. */
  function prepare(shape: Shape, collection: string | undefined, steps: readonly Step[]): Promise<unknown> {
    const [{ mspId, name, organization }] = holdersOf(shape, collection);
    const contract = sessionOf('stock', { mspId, seed: name }).contract(shape.name, shape.channel);
    const { signer } = credentialsOf(organization);
    // The Gateway does not always meet an overlapping policy.
    return eventually(`groundwork in ${shape.name}`, async () => {
      const proposal = contract.newProposal('script', { arguments: ['', encode(steps)] });
      if (collection) await Promise.all(shape.peers.map((peer) => runProposal(connectionTo(peer), proposal, signer)));
      expect(await verdictOn(await proposal.endorse())).to.equal('VALID');
    });
  }

  /** Gives reads something to find. */
  async function writeFixtures(): Promise<void> {
    // A gateway that has yet to reach the orderer dials it once for each transaction of a burst, and may fail some.
    await Promise.all(
      odd.peers.map(({ mspId, name }) =>
        sessionOf('stock', { mspId, seed: name }).contract('any').submitTransaction('noop'),
      ),
    );
    const places = shapes().flatMap((shape) =>
      [undefined, ...(shape.collections ?? []).map(({ name }) => name), ...shape.members.map(implicit)]
        .filter((collection) => holdersOf(shape, collection).length > 0)
        .map((collection) => ({ shape, collection })),
    );
    await inParallel(places, 4 * AT_ONCE, ({ shape, collection }) =>
      prepare(
        shape,
        collection,
        [1, 2].map((index) => ({ do: 'put', collection, key: `${FIXTURES}${index}` })),
      ),
    );
  }

  async function writeGuards(running: readonly Running[]): Promise<void> {
    const guards = running.flatMap(({ call, prefix }) =>
      (call.guards ?? []).map((guard): Guard => ({ ...guard, key: prefix + guard.key })),
    );
    await Promise.all(
      groupsOf(guards, ({ chaincode, collection }) => `${chaincode}/${collection}`).map((group) => {
        const steps = group.map(({ collection, key, policy }): Step => ({ do: 'guard', collection, key, policy }));
        return prepare(shapeNamed(group[0]!.chaincode), group[0]!.collection, steps);
      }),
    );
  }

  async function readBack(running: readonly Running[], batch: string): Promise<{ key: string; line: string }[]> {
    const written = distinct(
      running.flatMap(({ call }) =>
        call.operation === 'submit'
          ? stepsOf(call)
              .filter(isWrite)
              .map((step) => step.in)
          : [],
      ),
    );
    const queries = written.map(shapeNamed).flatMap((shape) => shape.peers.map((peer) => ({ shape, peer })));
    const found = await inParallel(queries, AT_ONCE, async ({ shape, peer }) =>
      (await holdings(peer, shape, batch))
        .filter(([collection]) => holdersOf(shape, collection).includes(peer))
        .map(([collection, key, value]) => ({
          key,
          line: `${peer.mspId} ${shape.name}/${collection}/${key.split('/').at(-1)}=${value}`,
        })),
    );
    return found.flat();
  }

  /** Nothing commits while proposals run, so no peer is behind and the order of the trials makes no difference. */
  return async (trials) => {
    const batch = `${newKey()}/`;
    const running = trials.map((trial, index): Running => ({ ...trial, prefix: `${batch}${index}/`, seen: {} }));
    await (fixtures ??= writeFixtures());
    await writeGuards(running);
    await allLevel();

    // The Gateway's choices do not depend on speed, so its trials need not wait for slow peers.
    const slowFor = ({ client, call }: Trial): readonly string[] => (client === 'ours' && call.slow) || [];
    for (const spell of groupsOf(running, (trial) => slowFor(trial).join())) {
      for (const name of slowFor(spell[0]!)) odd.behave({ delayMs: SLOW_MS }, name);
      await inParallel(spell, AT_ONCE, (each) => {
        const { caller, chaincode, channel } = each.call;
        return propose(sessionOf(each.client, caller).contract(chaincode, channel), each);
      });
      odd.behave({});
    }
    await inParallel(running, 25 * AT_ONCE, async (each) => {
      if (each.transaction) each.seen = { ...each.seen, verdict: await verdictOn(each.transaction) };
    });
    await allLevel();

    const readable = await readBack(running, batch);
    const withTransient = odd.executions().filter(({ transient }) => transient);
    return running.map(({ client, call, prefix, id, seen }) => ({
      ...seen,
      readable: distinct(readable.filter(({ key }) => key.startsWith(prefix)).map(({ line }) => line)),
      sawTransient: distinct(
        withTransient.filter(({ transactionId }) => transactionId === id).map(({ mspId }) => mspId),
      ),
      handedOver: client === 'ours' ? reasonToHandOver(sessionOf(client, call.caller) as OurSession, id!) : undefined,
    }));
  };
}

async function propose(contract: Contract, running: Running): Promise<void> {
  const { call, prefix } = running;
  const proposal = contract.newProposal('script', {
    arguments: [prefix, encode(call.steps)],
    transientData: call.transient ? { value: SECRET } : undefined,
    endorsingOrganizations: call.organizations,
  });
  const id = (running.id = proposal.getTransactionId());
  // Far beyond any call here: it only turns a stall into a difference.
  const options = { deadline: Date.now() + 60_000 };
  try {
    if (call.operation === 'submit') running.transaction = await proposal.endorse(options);
    running.seen = { result: text(running.transaction?.getResult() ?? (await proposal.evaluate(options))) };
  } catch (thrown) {
    const { code, cause, details } = thrown as GatewayError;
    if (!details) throw thrown;
    const common = (words: string): string =>
      words.replaceAll(id, 'ID').replaceAll(id.slice(0, 8), 'ID').replaceAll(prefix, '');
    const peerAt = (address: string, mspId: string): string =>
      odd.peers.find((peer) => peer.address === address && peer.mspId === mspId)?.name ?? `${address} of ${mspId}`;
    running.seen = {
      error: {
        code: status[code],
        sentence: common(cause.details),
        details: details
          .toSorted((a, b) => a.address.localeCompare(b.address))
          .map(({ address, mspId, message }) => ({
            peer: peerAt(address, mspId),
            message: common(message),
          })),
      },
    };
  }
}

function reasonToHandOver({ events }: OurSession, id: string): string | undefined {
  const completed = events.findLast((event) => event.type === 'completed' && event.transactionId === id);
  return completed?.type === 'completed' ? completed.handedOver?.reason : undefined;
}

function encode(steps: readonly Step[]): string {
  return JSON.stringify(steps, (name, value) =>
    name === 'policy' ? Buffer.from(KEY_POLICIES[value]!().serializeBinary()).toString('base64') : value,
  );
}

function allLevel(): Promise<unknown> {
  const channels = distinct(shapes().map(({ channel }) => channel));
  return Promise.all(channels.map((name) => levelled(peersOf(odd, odd.channel(name)), name)));
}

function groupsOf<T>(items: readonly T[], nameOf: (item: T) => string): T[][] {
  return [...new Set(items.map(nameOf))].map((name) => items.filter((item) => nameOf(item) === name));
}

async function inParallel<T, R>(items: readonly T[], atOnce: number, action: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await action(item);
  };
  await Promise.all(Array.from({ length: atOnce }, work));
  return results;
}
