import { expect } from 'chai';
import { FIXTURES, type Step } from '../../../network/chaincode/script';
import { credentialsOf } from '../../../network/credentials';
import { eventually } from '../../../network/eventually';
import { odd } from '../../../network/hooks';
import type { FabricNode } from '../../../network/layout';
import { levelled, queryPeer, runProposal } from '../../../network/ledger';
import type { OurSession } from '../support/sessions';
import { distinct, newKey, text, verdictOn } from '../support/transactions';
import { Attempt } from './attempt';
import { copiesBetween, type Copy } from './blocks';
import { Bystander } from './bystander';
import { implicitIn, isWrite, stepsOf, type Call, type Guard } from './call';
import { useClients, type Way } from './clients';
import { CALLERS, encode, holdersOf, implicit, shapeNamed, shapes, type Shape } from './shapes';
import { runSpell } from './spell';

/** One making of a call by one client. */
export interface Trial {
  readonly call: Call;
  readonly client: 'stock' | 'ours';
  /** The peers that can run no proposal meanwhile. */
  readonly without?: readonly string[];
}

/** The gRPC calls of a trial: Endorse or Evaluate, Submit, and that for the commit status. */
export type Stage = 'proposal' | 'submit' | 'status';

/** All that an application, and the members of the channel, can tell of a trial. */
export interface Observation {
  readonly result?: string;
  readonly error?: {
    readonly stage: Stage;
    readonly code: string;
    readonly sentence: string;
    readonly details: readonly Detail[];
  };
  /** The validation code as the caller was told it, or else as its block has it. */
  readonly verdict?: string;
  /** Whether the transaction is in the blocks again, and then whether it has only plain public writes. */
  readonly secondCopy?: 'plain' | 'not plain';
  /** What it was waiting for when its fault began, unless it had ended by then. */
  readonly struck?: Stage | 'idle';
  /** What each organisation can read afterwards of the keys written, as `Org1MSP chaincode/collection/key=value`. */
  readonly readable: readonly string[];
  /** The organisations in which the chaincode was given the transient data. */
  readonly sawTransient: readonly string[];
  /** Why our client left the call to the Gateway. */
  readonly handedOver?: string;
  /** Whether our client took its seed to be lagging when it submitted, or asked for the status. */
  readonly doubtedSeed?: true;
  /** Whether its Submit or its commit took long enough to be overdue, by the test's own clock. */
  readonly wasOverdue?: true;
  /** Whether our client may have seen a chaincode of this call use an implicit collection, in this call or another. */
  readonly knowsImplicit?: true;
}

export interface Detail {
  readonly peer: string;
  readonly message: string;
}

const SLOW_MS = 60;
const AT_ONCE = 10;

let fixtures: Promise<unknown> | undefined;

/** Gives a suite on the odd network its way of running trials, and the bystander of those under faults. */
export function useTrials(way?: Way): {
  run(trials: readonly Trial[]): Promise<Observation[]>;
  bystander: Bystander;
} {
  const clients = useClients(way);
  const { connectionTo } = clients;
  const bystander = new Bystander(clients);
  const implicitUses = new WeakMap<OurSession, string[]>();

  function knowsImplicit(call: Call): true | undefined {
    const uses = implicitUses.get(clients.ours(call.caller));
    return stepsOf(call).some((step) => uses?.includes(step.in)) || undefined;
  }

  async function holdings(peer: FabricNode, shape: Shape, prefix: string): Promise<[string, string, string][]> {
    const args = ['holdings', prefix, implicit(peer.mspId), ...(shape.collections ?? []).map(({ name }) => name)];
    return JSON.parse(text(await queryPeer(peer, shape.name, args, shape.channel, connectionTo(peer))));
  }

  /** Commits groundwork. Every peer runs it, so that those of one organisation hold the same private data. */
  function prepare(shape: Shape, collection: string | undefined, steps: readonly Step[]): Promise<unknown> {
    const [holder] = holdersOf(shape, collection);
    const contract = clients.at(holder).contract(shape.name, shape.channel);
    const { signer } = credentialsOf(holder.organization);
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
    await Promise.all(odd.peers.map((peer) => clients.at(peer).contract('any').submitTransaction('noop')));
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

  async function writeGuards(attempts: readonly Attempt[]): Promise<void> {
    const guards = attempts.flatMap(({ trial: { call }, prefix }) =>
      (call.guards ?? []).map((guard): Guard => ({ ...guard, key: prefix + guard.key })),
    );
    await Promise.all(
      groupsOf(guards, ({ chaincode, collection }) => `${chaincode}/${collection}`).map((group) => {
        const steps = group.map(({ collection, key, policy }): Step => ({ do: 'guard', collection, key, policy }));
        return prepare(shapeNamed(group[0]!.chaincode), group[0]!.collection, steps);
      }),
    );
  }

  async function readBack(attempts: readonly Attempt[], batch: string): Promise<{ key: string; line: string }[]> {
    const written = distinct(
      attempts.flatMap(({ trial: { call } }) =>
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

  /** The height of each channel, once every peer has it. */
  function allLevel(): Promise<number[]> {
    return Promise.all(channels().map((name) => levelled(odd.peers, name, connectionTo)));
  }

  /** Nothing commits while proposals run, so no peer is behind and the order of the trials makes no difference. */
  async function runCalmly(attempts: readonly Attempt[]): Promise<void> {
    // The Gateway's choices do not depend on speed, so its trials need not wait for slow peers.
    const settingOf = ({ trial: { client, call, without = [] } }: Attempt) => ({
      slow: (client === 'ours' && call.slow) || [],
      without,
    });
    for (const group of groupsOf(attempts, (attempt) => JSON.stringify(settingOf(attempt)))) {
      const { slow, without } = settingOf(group[0]);
      for (const name of slow) odd.behave({ delayMs: SLOW_MS }, name);
      // The Gateway takes this for a dead chaincode.
      for (const name of without) odd.behave({ thrown: 'struck' }, name);
      await inParallel(group, AT_ONCE, (attempt) => attempt.propose());
      odd.behave({});
    }
    await inParallel(attempts, 25 * AT_ONCE, (attempt) => attempt.submit().then(() => attempt.awaitStatus()));
  }

  async function runUnderFaults(attempts: readonly Attempt[]): Promise<void> {
    for (const spell of groupsOf(attempts, ({ trial }) => String(trial.call.fault!.spell))) {
      await runSpell(spell, clients, bystander);
      await allLevel();
    }
  }

  /** A client with one seed knows of no other peer until it has used a channel. */
  function introduceOurs(): Promise<unknown> {
    return Promise.all(
      [shapeNamed('any'), shapeNamed('hosted')].flatMap(({ name, channel, members }) =>
        CALLERS.filter(({ mspId }) => members.includes(mspId)).map((caller) =>
          clients.ours(caller).contract(name, channel).evaluateTransaction('noop'),
        ),
      ),
    );
  }

  async function copiesSince(heights: readonly number[]): Promise<Copy[]> {
    const now = await allLevel();
    const { gateway } = clients.at(odd.peers[0]);
    const copies = channels().map((name, index) => copiesBetween(gateway.getNetwork(name), heights[index], now[index]));
    return (await Promise.all(copies)).flat();
  }

  async function run(trials: readonly Trial[]): Promise<Observation[]> {
    await clients.startProxies([
      ...CALLERS,
      ...trials.flatMap(({ client, call }) => (client === 'ours' ? call.caller : [])),
    ]);
    const batch = `${newKey()}/`;
    const attempts = trials.map((trial, index) => new Attempt(trial, `${batch}${index}/`, clients));
    const faulted = attempts.filter(({ trial }) => trial.call.fault);
    for (const { call } of trials.filter(({ client }) => client === 'ours')) {
      const session = clients.ours(call.caller);
      implicitUses.set(session, distinct([...(implicitUses.get(session) ?? []), ...implicitIn(call)]));
    }
    await (fixtures ??= writeFixtures());
    await writeGuards(attempts);
    const heights = await allLevel();

    if (faulted.length > 0) await introduceOurs();
    await runCalmly(attempts.filter(({ trial }) => !trial.call.fault));
    await runUnderFaults(faulted);

    const ordered = await copiesSince(heights);
    const readable = await readBack(attempts, batch);
    const withTransient = odd.executions().filter(({ transient }) => transient);
    return attempts.map(({ trial: { client, call }, prefix, id, seen }) => {
      const [first, second] = ordered.filter((copy) => copy.id === id);
      return {
        ...seen,
        verdict: seen.verdict ?? first?.verdict,
        secondCopy: second && (second.plain ? 'plain' : 'not plain'),
        readable: distinct(readable.filter(({ key }) => key.startsWith(prefix)).map(({ line }) => line)),
        sawTransient: distinct(
          withTransient.filter(({ transactionId }) => transactionId === id).map(({ mspId }) => mspId),
        ),
        handedOver: client === 'ours' ? reasonToHandOver(clients.ours(call.caller), id!) : undefined,
        knowsImplicit: client === 'ours' ? knowsImplicit(call) : undefined,
      };
    });
  }

  return { run, bystander };
}

function reasonToHandOver({ events }: OurSession, id: string): string | undefined {
  const completed = events.findLast((event) => event.type === 'completed' && event.transactionId === id);
  return completed?.type === 'completed' ? completed.handedOver?.reason : undefined;
}

const channels = (): string[] => distinct(shapes().map(({ channel }) => channel));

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
