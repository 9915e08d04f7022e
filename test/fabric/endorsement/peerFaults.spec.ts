import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { map, pipe, tap } from 'rxjs';
import { choose, forecast, type Strategy } from '../../../lib';
import { distinct, eventually, failureOf, gate, times, useLab } from '../support/lab';
import type { TestPeer } from '../support/testPeer';

const FAULTS: Record<string, (peer: TestPeer) => unknown> = {
  'is frozen': (peer) => peer.freeze(),
  'is killed': (peer) => peer.kill(),
  'loses its chaincode': (peer) => (peer.behaviour = { broken: true }),
};
/** Without a time limit to fall back on, a call that waited for a frozen peer would never end. */
const WATCHFUL = { failoverMs: 150, timeoutMs: 600_000 };

describe('the Fabric client, when peers fail', () => {
  const lab = useLab({ tls: false });

  it('returns a rejection without waiting for the other peers, or carrying it round them all', async () => {
    const { endorse } = await lab.ready({ strategy: 'all' });
    lab.network.behave({ until: gate().until }, 'peer1.org2', 'peer0.org3', 'peer1.org3');
    const { code, details } = await failureOf(endorse('majority fail broke 402'));
    expect([code, distinct(details.map(({ message }) => message))]).to.eql([
      status.ABORTED,
      ['chaincode response 402, broke'],
    ]);

    await lab.network.heal();
    const proposal = (await lab.ready({ strategy: 'rnd-1' })).propose('majority fail');
    await failureOf(proposal.endorse());
    expect(lab.network.carrying(proposal.getTransactionId()).length).to.be.within(2, 4);
  });

  for (const [fault, inflict] of Object.entries(FAULTS)) {
    it(`replaces the seed peer when it ${fault}, and takes it back unaided`, async () => {
      const { commit, endorse, evaluate } = await lab.ready({ strategy: 'rnd-1', ...WATCHFUL });
      inflict(lab.network.peer('peer0.org1'));
      await times(3, async (n) => {
        expect((await commit('all incr key')).endorsers).to.include('peer1.org1');
        expect(await evaluate('all get key')).to.equal(String(n + 1));
      });
      await lab.network.heal();
      await eventually(async () => expect((await endorse('all noop')).endorsers).to.include('peer0.org1'));
    });
  }

  it('replaces a peer that freezes with the proposal in hand', async () => {
    const { endorse, events } = await lab.ready({ strategy: 'rnd-1', ...WATCHFUL, heightIntervalMs: 600_000 });
    lab.network.peer('peer0.org2').freeze();
    const failures = () => events.filter((event) => event.type === 'failed');
    while (failures().length === 0) await endorse('all noop');
    expect(failures()[0]).to.include({ kind: 'timeout', message: 'it has stopped answering' });
  });

  it('does not take a slow chaincode for a frozen peer', async () => {
    const { endorse, events } = await lab.ready({ strategy: 'rnd-1', failoverMs: 900 });
    lab.network.behave({ delayMs: 1200 });
    await endorse('majority noop');
    expect(events.map(({ type }) => type)).to.eql(['selected', 'replied', 'replied', 'completed']);
    expect(lab.network.calls.filter(({ method }) => method === 'Check')).to.not.be.empty;
  });

  it('waits for a silent peer that it cannot do without', async () => {
    const { commit, peerState } = await lab.ready(WATCHFUL);
    lab.network.peer('peer1.org1').freeze();
    const committed = commit('overlap put key 1');
    await eventually(() => expect(peerState('peer1.org1').state).to.equal('unreachable'));
    await lab.network.heal();
    await committed;
  });

  it('gives up on a peer after timeoutMs', async () => {
    const { endorse } = await lab.ready({ timeoutMs: 100 });
    lab.network.behave({ until: gate().until });
    const { code, details } = await failureOf(endorse('overlap noop'));
    expect(code).to.equal(status.ABORTED);
    expect(details[0].message).to.match(/No reply within 100 ms/);
  });

  it('times each call once, however many other organisations reject', async () => {
    const forecasts: number[] = [];
    const strategy: Strategy = (context) =>
      pipe(
        forecast(context),
        tap(({ candidates }) =>
          forecasts.push(...candidates.flatMap(({ delayMs }) => (delayMs! < Infinity ? delayMs! : []))),
        ),
        choose(Infinity),
      );
    const { endorse } = await lab.ready({ strategy });
    lab.network.behave({ delayMs: 105 });
    lab.network.behave({ fail: 'not here' }, 'peer0.org3', 'peer1.org3');
    await times(20, async () => (await endorse('majority noop'), lab.clock.sleep(1)));
    expect(distinct(forecasts)).to.eql([105]);
  });

  it('serves a strategy that hands back copies of its peers', async () => {
    const strategy: Strategy = () =>
      map((each) => ({ ...each, chosen: each.candidates.map(({ peer: { id, mspId } }) => ({ id, mspId })) }));
    expect((await (await lab.ready({ strategy })).commit('all noop')).organizations).to.have.length(3);
  });

  it('never takes a fast failure for speed', async () => {
    const { endorse, peerState } = await lab.ready({ strategy: 'open' });
    lab.network.behave({ broken: true }, 'peer1.org2');
    await times(20, () => endorse('majority noop'));
    const { latencyMs, share, asked, failed } = peerState('peer1.org2');
    expect([latencyMs, share, failed > 0]).to.eql([undefined, 0, true]);
    expect(asked).to.be.at.most(10);
  });

  it("sheds spares, and no transaction, at a peer's concurrency limit", async () => {
    const { endorse, events } = await lab.ready({ strategy: 'all' });
    lab.network.behave({ delayMs: 30 });
    lab.network.behave({ concurrencyLimit: 0 }, 'peer1.org2');
    await times(6, () => endorse('majority noop'));
    const failures = events.flatMap((event) => (event.type === 'failed' ? event.kind : []));
    expect(distinct(failures)).to.eql(['overloaded']);
    expect(failures.length).to.be.below(6);
    expect(distinct(events.flatMap((event) => (event.type === 'selected' ? event.round : [])))).to.eql(['first']);
  });

  it('never overlaps one transaction id on one peer, when the caller tries again', async () => {
    const { propose, events, endorse } = await lab.ready({ strategy: 'all' });
    await endorse('majority noop');
    const { until, open } = gate();
    lab.network.behave({ until });
    const proposal = propose('majority noop');
    expect((await failureOf(proposal.endorse({ deadline: Date.now() + 100 }))).code).to.equal(status.DEADLINE_EXCEEDED);
    const retries = Promise.all([proposal.endorse(), proposal.endorse()]);
    await endorse('qscc GetChainInfo lab', { endorsingOrganizations: ['Org1MSP', 'Org2MSP', 'Org3MSP'] });
    open();
    await retries;
    expect(events.filter(({ type }) => type === 'failed')).to.eql([]);
  });

  it('refuses a burst beyond maxInFlight at once, and recovers', async () => {
    const { endorse } = await lab.ready({ maxInFlight: 5 });
    const { until, open } = gate();
    lab.network.behave({ until });
    const calls = Array.from({ length: 50 }, () => endorse('majority noop'));
    const refusals = await Promise.all(calls.slice(5).map(failureOf));
    expect(distinct(refusals.map(({ code }) => code))).to.eql([status.RESOURCE_EXHAUSTED]);
    open();
    await Promise.all(calls.slice(0, 5));
    await endorse('majority noop');
    expect(distinct(lab.network.executions.map(({ transactionId }) => transactionId))).to.have.length(6);
  });

  it('bounds what it leaves running on a peer when callers give up', async () => {
    const { propose, client } = await lab.ready({ strategy: 'all', maxInFlight: 2 });
    lab.network.behave({ until: gate().until });
    await times(20, () => failureOf(propose('majority noop').endorse({ deadline: Date.now() + 1000 })));
    expect(Math.max(...client.snapshot().map(({ pending }) => pending))).to.equal(4);
  });
});
