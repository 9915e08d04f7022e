import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { type ReadableSpan, TracerProvider } from '@opentelemetry/sdk-trace';
import { expect } from 'chai';
import { failureOf, gate, useLab } from '../support/lab';
import { asking } from './support';

describe("the Fabric client's spans", () => {
  const lab = useLab({ tls: false });
  let started: ReadableSpan[];

  function register(): void {
    const done = () => Promise.resolve();
    const spans: ReadableSpan[] = (started = []);
    const processor = { onStart: (span) => spans.push(span), onEnd() {}, forceFlush: done, shutdown: done };
    trace.setGlobalTracerProvider(new TracerProvider({ spanProcessors: [processor] }));
  }
  beforeEach(() => {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    register();
  });
  afterEach(() => [trace, context].forEach((api) => api.disable()));

  const childrenOf = (parent: Pick<ReadableSpan, 'spanContext'>) =>
    started.filter(({ parentSpanContext }) => parentSpanContext?.spanId === parent.spanContext().spanId);
  const valuesOf = (spans: ReadableSpan[], key: string) => spans.map(({ attributes }) => attributes[key]);
  const withSpare = () => lab.ready({ strategy: asking(lab.network, ['peer0.org1', 'peer0.org2', 'peer0.org3']) });

  it('cover Submit and the commit status, and fail with an invalid transaction', async () => {
    const { propose } = await lab.ready();
    const span = await trace.getTracer('shop').startActiveSpan('order', async (order) => {
      const transaction = await propose('majority put key 1', { endorsingOrganizations: ['Org1MSP'] }).endorse();
      await (await transaction.submit()).getStatus();
      return order;
    });
    const [, submit, commit] = childrenOf(span);
    expect([submit, commit].map(({ name, ended, status }) => [name, ended, status.code])).to.eql([
      ['gateway.Gateway/Submit', true, SpanStatusCode.UNSET],
      ['gateway.Gateway/CommitStatus', true, SpanStatusCode.ERROR],
    ]);
    expect(commit.attributes).to.include({
      'rx_endorse.chaincode': 'majority',
      'rx_endorse.peer.name': lab.network.peer('peer0.org1').address,
      'rx_endorse.failovers': 0,
      'rx_endorse.validation.code': 'ENDORSEMENT_POLICY_FAILURE',
    });
  });

  it("lie under each caller's own span, with a child for each peer, hedges included", async () => {
    const { endorse, client } = await lab.ready({ strategy: asking(lab.network, ['peer0.org1', 'peer0.org2'], 50) });
    const slow = lab.network.peer('peer0.org2');
    slow.behaviour = { delayMs: 500 };
    const order = () =>
      trace.getTracer('shop').startActiveSpan('order', async (span) => ({ span, ...(await endorse('majority noop')) }));

    for (const { span, id } of await Promise.all([order(), order()])) {
      const [call, ...others] = childrenOf(span);
      expect(others).to.eql([]);
      expect(call).to.include({ name: 'gateway.Gateway/Endorse', kind: SpanKind.CLIENT, ended: true });
      expect(call.status.code).to.equal(SpanStatusCode.UNSET);
      expect(call.attributes).to.eql({
        'rx_endorse.operation': 'endorse',
        'rx_endorse.channel': 'lab',
        'rx_endorse.chaincode': 'majority',
        'rx_endorse.transaction.id': id,
        'rx_endorse.endorsers': client.endorsersOf(id)!.map(({ name }) => name),
      });
      const peers = childrenOf(call);
      expect(valuesOf(peers, 'rx_endorse.execution.reason')).to.eql(['needed', 'needed', 'hedge']);
      expect(peers[1].name).to.equal('protos.Endorser/ProcessProposal');
      expect(peers[1].attributes).to.include({
        'rx_endorse.peer.name': slow.advertised,
        'rx_endorse.peer.msp_id': 'Org2MSP',
        'server.address': '127.0.0.1',
        'server.port': Number(slow.address.split(':')[1]),
      });
    }
  });

  it("keep a spare's span open until it answers", async () => {
    const { endorse } = await withSpare();
    lab.fastest('peer0.org1', 'peer0.org2');
    await endorse('majority noop');
    expect(started.map(({ ended }) => ended)).to.eql([true, true, true, false]);
    await lab.clock.sleep(100);
    expect(started[3].ended).to.equal(true);
    expect(started[3].attributes)
      .to.include({ 'rx_endorse.execution.reason': 'spare' })
      .and.not.have.property('error.type');
  });

  it('all end when the client closes', async () => {
    const { endorse, client } = await withSpare();
    lab.network.behave({ until: gate().until }, 'peer0.org2', 'peer0.org3');
    const failed = failureOf(endorse('majority noop'));
    await lab.clock.sleep(10);
    client.close();
    await failed;
    expect(valuesOf(started, 'error.type')).to.eql(['CANCELLED', undefined, 'abandoned', 'abandoned']);
    expect(started.filter(({ ended }) => !ended)).to.eql([]);
  });

  it('tell the kind of a failure, and nothing that the caller or the chaincode wrote', async () => {
    const { evaluate } = await lab.ready();
    const error = await failureOf(evaluate('majority fail private-reason'));
    expect(error.message).to.contain('private-reason');
    await failureOf(evaluate('majority private-function', { transientData: { 'private-name': 'private-data' } }));
    expect(started[0].name).to.equal('gateway.Gateway/Evaluate');
    expect(valuesOf(started, 'error.type')).to.eql(['UNKNOWN', 'rejected', 'UNKNOWN', 'rejected']);
    started.forEach(({ status }) => expect(status).to.eql({ code: SpanStatusCode.ERROR }));
    expect(JSON.stringify(started.map(({ name, attributes, events }) => [name, attributes, events]))).to.not.contain(
      'private',
    );
  });

  it('say why the Gateway served a call, to an SDK that is registered late', async () => {
    trace.disable();
    lab.network.hasGateway = true;
    lab.network.refused.add('Discover');
    const { endorse } = lab.open();
    await endorse('majority noop');
    register();
    await endorse('majority noop');
    expect(valuesOf(started, 'rx_endorse.handover.reason')).to.eql(['discovery']);
  });
});
