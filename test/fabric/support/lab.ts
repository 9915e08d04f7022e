import { setTimeout as sleep } from 'node:timers/promises';
import {
  connect,
  type Contract,
  type Gateway,
  type GatewayError,
  type ProposalOptions,
  StatusCode,
} from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { seededRandom } from '../../../lib';
import {
  type ClientEvent,
  type ClientOptions,
  createClient,
  type FabricClient,
  type SubmissionEvent,
} from '../../../lib/fabric';
import { LabClock } from './labClock';
import { TestNetwork, type TestNetworkOptions } from './testNetwork';

export interface SessionOptions extends Partial<ClientOptions> {
  /** The names of the seed peers. The caller is a user of the first one's organisation. */
  readonly seeds?: readonly string[];
}

export type Session = ReturnType<typeof openSession>;

/** The clock of the test that is running, if it has a lab. */
let clock: LabClock | undefined;

/** Options that put a client on the lab's clock. */
export const onClock = (labClock: LabClock) => ({
  scheduler: labClock,
  grpcOptions: labClock.grpcOptions,
});

/** Lets time pass while any call of the client is unanswered. */
function timed(client: FabricClient, labClock: LabClock): FabricClient {
  const [request, endorsers] = [client.makeUnaryRequest.bind(client), client.endorsers.bind(client)];
  client.endorsers = (...args) => labClock.until(endorsers(...args));
  client.makeUnaryRequest = (...args) => {
    const [callback, { until, open }] = [args.pop(), gate()];
    void labClock.until(until);
    return request(...args, (...result) => (open(), callback(...result)));
  };
  return client;
}

function openSession(network: TestNetwork, { seeds = ['peer0.org1'], ...options }: SessionOptions) {
  const user = network.user(network.peer(seeds[0]).mspId);
  const [identity, signer] = [options.identity ?? user.identity, user.signer];
  const peers = seeds.map((name) => network.seed(name));
  const client = timed(
    createClient({ identity, signer, peers, random: seededRandom(1), ...onClock(network.clock!), ...options }),
    network.clock!,
  );
  const gateway = connect({ client, identity, signer });
  const events: ClientEvent[] = [];
  client.events$.subscribe((event) => events.push(event));
  const submissions: SubmissionEvent[] = [];
  client.submissions$.subscribe((event) => submissions.push(event));

  const peerState = (name: string) => client.snapshot().find(({ address }) => address === network.peer(name).address)!;
  return { client, events, submissions, peerState, ...callsThrough(gateway, client, network) };
}

/** Short ways to make calls with a `gateway` that leads to this `client`. */
export function callsThrough(gateway: Gateway, client: FabricClient, network: TestNetwork) {
  const contract = (name = 'majority', channel = network.channel): Contract =>
    gateway.getNetwork(channel).getContract(name);
  /** A call is a chaincode, a function and its arguments, with blanks between them. */
  const propose = (call: string, more?: ProposalOptions) => {
    const [chaincode, name, ...args] = call.split(' ');
    return contract(chaincode).newProposal(name, { arguments: args, ...more });
  };
  const endorse = async (call: string, more?: ProposalOptions) => {
    const transaction = await propose(call, more).endorse();
    const id = transaction.getTransactionId();
    const used = client.endorsersOf(id) ?? [];
    const organizations = used.map(({ mspId }) => mspId).sort();
    const endorsers = used.map(({ address }) => network.peers.find((peer) => peer.address === address)!.name).sort();
    return { transaction, id, result: Buffer.from(transaction.getResult()).toString(), organizations, endorsers };
  };
  /** Fails unless the transaction is valid. */
  const commit = async (call: string, more?: ProposalOptions) => {
    const endorsed = await endorse(call, more);
    const { code } = await (await endorsed.transaction.submit()).getStatus();
    expect(verdictOf(code), `${call}, endorsed by ${endorsed.endorsers.join()}`).to.equal('VALID');
    return endorsed;
  };
  const evaluate = async (call: string, more?: ProposalOptions) =>
    Buffer.from(await propose(call, more).evaluate()).toString();
  return { gateway, contract, propose, endorse, commit, evaluate };
}

/** Gives each test of a suite a network of its own, and closes what the test opened. */
export function useLab(options?: TestNetworkOptions) {
  const opened: { close(): void }[] = [];
  const lab = {
    network: undefined as unknown as TestNetwork,
    clock: undefined as unknown as LabClock,

    /** A client that has not made a call yet. */
    open(sessionOptions: SessionOptions = {}): Session {
      const session = openSession(lab.network, sessionOptions);
      opened.push(session.client);
      return session;
    },

    /** A client that is connected to every peer. */
    async ready(sessionOptions: SessionOptions = {}): Promise<Session> {
      const session = lab.open(sessionOptions);
      await session.client.endorsers(lab.network.channel, lab.network.chaincodes[0]);
      await eventually(() => expect(distinct(session.client.snapshot().map(({ state }) => state))).to.eql(['ready']));
      return session;
    },

    /** Delays every peer but the named ones, so that those answer first. */
    fastest(...names: string[]): void {
      lab.network.behave({ delayMs: 60 });
      lab.network.behave({}, ...names);
    },

    /** The organisations that were sent this text. */
    recipientsOf: (text: string): string[] => distinct(lab.network.carrying(text).map(({ mspId }) => mspId)),
  };
  beforeEach(async () => {
    clock = lab.clock = new LabClock();
    opened.push((lab.network = await TestNetwork.start({ ...options, clock })));
  });
  afterEach(() => (clock = undefined));
  afterEach(() =>
    opened
      .splice(0)
      .reverse()
      .forEach((each) => each.close()),
  );
  return lab;
}

export const verdictOf = (code: number) => Object.keys(StatusCode).find((name) => StatusCode[name] === code);
export const distinct = <T>(values: readonly T[]): T[] => [...new Set(values)].sort();

export function failureOf(call: Promise<unknown>): Promise<GatewayError> {
  return call.then(
    () => expect.fail('the call succeeded'),
    (error: GatewayError) => error,
  );
}

export async function times<T>(count: number, action: (index: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let index = 0; index < count; index++) results.push(await action(index));
  return results;
}

/** Tries again every 10 ms of the lab's time. Real time passes too, in which gRPC reconnects; its limit only ends a hang. */
export async function eventually<T>(attempt: () => T | Promise<T>): Promise<T> {
  for (const deadline = Date.now() + 50_000; ; await Promise.all([sleep(clock ? 1 : 10), clock?.sleep(10)])) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** For `Behaviour.until`. */
export function gate(): { until: Promise<void>; open: () => void } {
  let open!: () => void;
  return { until: new Promise((resolve) => (open = resolve)), open };
}
