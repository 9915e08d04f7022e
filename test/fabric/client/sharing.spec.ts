import { credentials, InterceptingCall, type Interceptor, Metadata, status } from '@grpc/grpc-js';
import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import { forgetWarnings } from '../../../lib/core/warnOnce';
import { chaincodeEvents } from '../../../lib/fabric';
import { distinct, eventually, failureOf, onClock, times, useLab } from '../support/lab';

const [FIRST, SECOND] = ['peer0.org1', 'peer1.org1'];

describe('the Fabric client, with what it shares', () => {
  const lab = useLab();
  const peer = (name: string) => lab.network.peer(name);

  for (const [where, listed] of [
    ['with a sibling', true],
    ['alone', false],
  ] as const) {
    it(`opens one event stream on a seed that pauses again and again, ${where}`, async () => {
      peer(SECOND).listed = listed;
      const { client } = await lab.ready();
      const heard: string[] = [];
      chaincodeEvents(client, 'lab', 'majority').subscribe(({ transactionId }) => heard.push(transactionId));
      await eventually(() => expect(peer(FIRST).eventStreams.size).to.equal(1));
      for (const name of [FIRST, SECOND, FIRST, SECOND, FIRST, FIRST]) {
        peer(name).freeze();
        await lab.clock.sleep(4000);
        await lab.network.heal();
        await lab.clock.sleep(4000);
      }
      lab.network.ledger.announce('majority', 'a');
      await eventually(() => expect(heard).to.eql(['a']));
      expect([peer(FIRST).streamsOpened, peer(SECOND).streamsOpened]).to.eql([1, Number(listed)]);
      await eventually(() => expect(peer(FIRST).eventStreams.size + peer(SECOND).eventStreams.size).to.equal(1));
    });
  }

  it('waits out a pause with its one event stream where nothing tells where that started', async () => {
    ['Discover', 'GetChainInfo'].forEach((name) => lab.network.refused.add(name));
    const [heard, statuses]: string[][] = [[], []];
    chaincodeEvents(lab.open().client, 'lab', 'majority', { onStatus: ({ type }) => statuses.push(type) }).subscribe(
      ({ transactionId }) => heard.push(transactionId),
    );
    await eventually(() => expect(statuses).to.include('listening'));
    peer(FIRST).freeze();
    await eventually(() => expect(statuses).to.include('waiting'));
    lab.network.ledger.announce('majority', 'a');
    await lab.network.heal();
    await eventually(() => expect(heard).to.eql(['a']));
  });

  it("waits for the status of every transaction of a burst beyond the Gateway's limit, and seldom asks in vain", async () => {
    const { endorse } = await lab.ready();
    lab.network.peers.forEach((each) => each.lag());
    const submitted = await times(30, async () => (await endorse('majority noop')).transaction.submit());
    lab.network.behave({ gatewayLimit: 5 });
    lab.clock.schedule(() => void lab.network.heal(), 2000);
    const statuses = await Promise.all(submitted.map((each) => each.getStatus()));
    expect(distinct(statuses.map(({ successful }) => successful))).to.eql([true]);
    const asked = lab.network.calls.filter(({ method }) => method === 'CommitStatus');
    expect(asked.filter((call) => call.peer === FIRST).length).to.be.at.most(30 + 25 + 20);
    // Nothing is answered for a while, so the budget's few hedges go to the sibling.
    expect(asked.filter((call) => call.peer !== FIRST).length).to.be.at.most(5);
  });

  it("gives a chaincode until the caller's deadline, unless timeoutMs says otherwise", async () => {
    const [usual, hasty] = [await lab.ready(), await lab.ready({ timeoutMs: 30_000 })];
    lab.network.behave({ delayMs: 32_000 });
    const options = () => ({ deadline: Date.now() + 600_000 });
    await usual.propose('majority noop').endorse(options());
    await usual.propose('majority noop').evaluate(options());
    for (const call of [hasty.propose('majority noop').endorse(options()), usual.endorse('majority noop')].map(
      failureOf,
    )) {
      expect((await call).details[0].message).to.equal('No reply within 30000 ms');
    }
  });

  const withKey = () => {
    const metadata = new Metadata();
    metadata.set('x-api-key', 'open');
    return metadata;
  };
  const addingKey: Interceptor = (options, next) =>
    new InterceptingCall(next(options), {
      start: (metadata, listener, go) => (metadata.merge(withKey()), go(metadata, listener)),
    });
  for (const [name, options] of Object.entries({
    credentials: { credentials: credentials.createFromMetadataGenerator((_call, done) => done(null, withKey())) },
    interceptors: { interceptors: [addingKey] },
  })) {
    it(`gives a caller's ${name} to that caller's calls, and to no other`, async () => {
      const { propose, endorse } = await lab.ready({ strategy: 'all' });
      const proposal = propose('majority noop');
      await (await (await proposal.endorse(options)).submit(options)).getStatus(options);
      await endorse('majority noop');
      const keyed = lab.network.calls.filter(({ apiKey }) => apiKey);
      expect(keyed).to.have.members(lab.network.carrying(proposal.getTransactionId()));
      expect(distinct(keyed.map(({ method }) => method))).to.eql(['CommitStatus', 'ProcessProposal', 'Submit']);
    });

    it(`takes ${name} for events behind an ingress that wants an API key`, async () => {
      lab.network.behave({ apiKey: 'open' });
      const [heard, statuses]: unknown[][] = [[], []];
      const onStatus = (each) => statuses.push(each.startBlock ?? each.type);
      chaincodeEvents(lab.open().client, 'lab', 'majority', { ...options, onStatus }).subscribe(({ transactionId }) =>
        heard.push(transactionId),
      );
      await eventually(() => expect(statuses).to.eql([BigInt(lab.network.ledger.blocks.length), 'listening']));
      lab.network.ledger.announce('majority', 'a');
      await eventually(() => expect(heard).to.eql(['a']));
    });
  }

  it("makes a caller's calls in that caller's trace, and its own in none", async () => {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    try {
      const traced: string[] = [];
      const interceptor: Interceptor = (options, next) =>
        new InterceptingCall(next(options), {
          sendMessage: (message, go) => (
            isTraced && traced.push(message.includes('noop') ? 'call' : 'own'),
            go(message)
          ),
          start: (metadata, listener, go) => (
            (isTraced = trace.getSpan(context.active()) !== undefined),
            go(metadata, listener)
          ),
        });
      let isTraced = false;
      const span = { traceId: '1'.repeat(32), spanId: '1'.repeat(16), traceFlags: 1 };
      await context.with(trace.setSpanContext(context.active(), span), async () => {
        const grpcOptions = { ...onClock(lab.clock).grpcOptions, interceptors: [interceptor] };
        await lab.open({ grpcOptions }).evaluate('majority noop');
        await lab.clock.sleep(12_000);
      });
      expect(traced).to.eql(['call']);
      expect(lab.network.carrying('GetChainInfo').length).to.be.above(12);
    } finally {
      context.disable();
    }
  });

  describe('sends an excluded seed', () => {
    const sentTo = (name: string) =>
      distinct(lab.network.calls.filter(({ peer }) => peer === name).map(({ method }) => method));

    it('nothing, if there is another seed', async () => {
      const { commit, evaluate, gateway } = await lab.ready({ seeds: [FIRST, SECOND], exclude: [peer(FIRST).address] });
      await gateway.getNetwork('lab').getChaincodeEvents('majority');
      await commit('majority noop');
      await evaluate('majority noop');
      peer(SECOND).kill();
      await failureOf(commit('majority noop'));
      expect([sentTo(FIRST), peer(FIRST).streamsOpened]).to.eql([[], 0]);
    });

    it('only the first questions about the channel, if it is the only one', async () => {
      const { commit } = await lab.ready({ exclude: [peer(FIRST).address] });
      const asked = lab.network.calls.filter((call) => call.peer === FIRST).length;
      await commit('majority noop');
      await lab.clock.sleep(12_000);
      expect(lab.network.calls.filter((call) => call.peer === FIRST)).to.have.length(asked);
    });

    it('no transaction, where only discovery tells that it is the one excluded', async () => {
      const { transaction, id } = await (await lab.ready()).endorse('majority noop');
      const peers = [{ ...lab.network.seed('peer0.org2'), mspId: undefined }];
      await lab
        .open({ peers, exclude: ['Org2MSP'] })
        .gateway.newTransaction(transaction.getBytes())
        .submit();
      expect(lab.network.carrying(id, 'Submit').map(({ mspId }) => mspId)).to.eql(['Org1MSP']);
    });

    it("no system chaincode's proposal by way of the Gateway", async () => {
      const { endorse } = await lab.ready({ exclude: ['Org3MSP'] });
      const error = await failureOf(endorse('_lifecycle CommitChaincodeDefinition'));
      expect([error.code, lab.network.carrying('CommitChaincode')]).to.eql([status.FAILED_PRECONDITION, []]);
    });
  });

  it('keeps no mistyped channel without discovery and a signer', async () => {
    const { contract, client, evaluate } = lab.open({
      discovery: false,
      policy: "OR('Org1MSP.peer')",
      signer: undefined,
    });
    await times(20, (n) => failureOf(contract('majority', `typo${n}`).evaluateTransaction('noop')));
    await evaluate('majority noop');
    expect(client.snapshot().map(({ channel }) => channel)).to.eql(['lab']);
  });

  it('says once that its certificate has expired, and leaves calls to the Gateway', async () => {
    lab.network.hasGateway = true;
    const { evaluate, events } = await lab.ready();
    const [warnings, { warn }] = [[] as string[], console];
    const calendar = install({ toFake: ['Date'], now: new Date('+010000-01-02') });
    console.warn = (text) => warnings.push(text);
    try {
      await times(2, () => evaluate('majority noop'));
    } finally {
      calendar.uninstall();
      console.warn = warn;
      forgetWarnings();
    }
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.match(/the client's certificate of Org1MSP expired at \d{4}-/);
    expect(events.at(-1))
      .to.have.nested.property('handedOver.message')
      .that.matches(/certificate of Org1MSP expired/);
  });

  it('runs a slow query whose reply is too large once, where there is no Gateway', async () => {
    const grpcOptions = { ...onClock(lab.clock).grpcOptions, 'grpc.max_receive_message_length': 150_000 };
    const { evaluate } = await lab.ready({ grpcOptions });
    lab.network.behave({ delayMs: 6000 });
    expect((await failureOf(evaluate('majority big 100000'))).code).to.equal(status.RESOURCE_EXHAUSTED);
    expect(lab.network.executions).to.have.length(1);
  });
});
