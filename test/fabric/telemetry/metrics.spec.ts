import { metrics } from '@opentelemetry/api';
import { PrometheusExporter, PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { MeterProvider } from '@opentelemetry/sdk-metrics';
import { expect } from 'chai';
import { pipe } from 'rxjs';
import { choose, hedge } from '../../../lib';
import type { ClientState } from '../../../lib/fabric/state/clientState';
import { BoundedNames } from '../../../lib/fabric/telemetry/boundedNames';
import { ClientTelemetry } from '../../../lib/fabric/telemetry/clientTelemetry';
import { eventually, failureOf, gate, times, useLab } from '../support/lab';
import { asking, samplesIn, sumBy } from './support';

describe("the Fabric client's metrics", () => {
  const lab = useLab({ tls: false });
  let exporter: PrometheusExporter;

  function register(): void {
    metrics.disable();
    exporter = new PrometheusExporter({ preventServerStart: true });
    metrics.setGlobalMeterProvider(new MeterProvider({ readers: [exporter] }));
  }
  beforeEach(register);
  afterEach(() => metrics.disable());

  async function scrape(): Promise<string> {
    const { resourceMetrics, errors } = await exporter.collect();
    expect(errors).to.eql([]);
    return new PrometheusSerializer().serialize(resourceMetrics);
  }
  const sum = async (name: string, label: string) => sumBy(samplesIn(await scrape()), name, label);
  const at = (name: string) => lab.network.peer(name).advertised;
  const ofPeer = async (metric: string, name: string) => (await sum(metric, 'peer_name'))[at(name)];

  it('give the duration of calls and of peers in seconds, and how each ended', async () => {
    const { endorse, evaluate } = await lab.ready({ strategy: asking(lab.network, ['peer0.org1', 'peer0.org2']) });
    lab.network.behave({ delayMs: 200 }, 'peer0.org2');
    await times(3, () => endorse('majority noop'));
    await failureOf(evaluate('majority fail'));
    expect(await sum('call_duration_count', 'operation')).to.eql({ endorse: 3, evaluate: 1 });
    expect(await sum('call_duration_count', 'error_type')).to.eql({ none: 3, UNKNOWN: 1 });
    expect((await sum('call_duration_sum', 'operation')).endorse).to.be.closeTo(0.6, 1e-9);
    expect(await sum('call_duration_bucket', 'le')).to.include({ '0.15': 1, '0.25': 4 });
    expect(await sum('call_executions_sum', 'operation')).to.eql({ endorse: 6, evaluate: 1 });
    expect(await ofPeer('peer_duration_sum', 'peer0.org2')).to.be.closeTo(0.6, 1e-9);
    expect(await sum('peer_duration_count', 'error_type')).to.eql({ none: 6, rejected: 1 });
  });

  it('show Submit and the commit status, with their peer, failovers and verdict', async () => {
    const { endorse } = await lab.ready();
    const rivals = await times(2, () => endorse('majority incr key'));
    lab.network.behave({ ordering: () => ({ answerMs: Infinity }) }, 'peer0.org1');
    for (const { transaction } of rivals) await (await transaction.submit()).getStatus();
    expect(await sum('call_duration_count', 'operation')).to.eql({ endorse: 2, submit: 2, 'commit-status': 2 });
    expect(await sum('call_duration_count', 'validation_code')).to.eql({ none: 4, VALID: 1, MVCC_READ_CONFLICT: 1 });
    expect(await sum('call_duration_count', 'error_type')).to.eql({ none: 5, MVCC_READ_CONFLICT: 1 });
    expect(await sum('call_duration_count', 'chaincode')).to.eql({ majority: 6 });
    expect(await ofPeer('call_duration_sum', 'peer1.org1')).to.be.closeTo(0.8, 0.01);
    for (const name of ['failovers_total', 'resends_total']) {
      expect(await sum(name, 'operation')).to.eql({ submit: 1, 'commit-status': 0 });
    }
  });

  it('count the hedges that a budget held back', async () => {
    const strategy = (context) => pipe(choose(1), hedge(context, { overdueAfterMs: 10, budget: 0 }));
    const { endorse, events } = await lab.ready({ strategy });
    lab.network.behave({ delayMs: 100 });
    await times(7, () => endorse('majority noop'));
    const held = events.reduce((total, event) => total + (event.hedgesHeld ?? 0), 0);
    expect(held).to.equal(3);
    expect(await sum('hedges_held_total', 'operation')).to.eql({ endorse: held });
  });

  it('count a spare as won only when its reply is used', async () => {
    const strategy = asking(lab.network, ['peer0.org1', 'peer0.org2', 'peer0.org3']);
    const { endorse } = await lab.ready({ strategy });
    lab.fastest('peer0.org1', 'peer0.org2');
    await times(2, () => endorse('majority noop'));
    expect(await sum('executions_won_total', 'execution_reason')).to.eql({ needed: 4, spare: 0 });
    lab.fastest('peer0.org1', 'peer0.org3');
    await endorse('majority noop');
    expect(await sum('executions_sent_total', 'execution_reason')).to.eql({ needed: 6, spare: 3 });
    expect(await sum('executions_won_total', 'execution_reason')).to.eql({ needed: 5, spare: 1 });
  });

  it('count hedges and top-ups, sent and won', async () => {
    const { endorse } = await lab.ready({ strategy: asking(lab.network, ['peer0.org1', 'peer0.org2'], 50) });
    for (const delayMs of [60, 500]) {
      lab.network.behave({ delayMs: 30 });
      lab.network.behave({ delayMs }, 'peer0.org2');
      await endorse('majority noop');
    }
    lab.network.behave({ broken: true }, 'peer0.org2');
    await endorse('majority noop');
    expect(await sum('executions_sent_total', 'execution_reason')).to.eql({ needed: 6, hedge: 2, 'top-up': 1 });
    expect(await sum('executions_won_total', 'execution_reason')).to.eql({ needed: 4, hedge: 1, 'top-up': 1 });
  });

  it('count calls handed to the Gateway, whose executions are not known', async () => {
    lab.network.hasGateway = true;
    lab.network.refused.add('Discover');
    const { endorse } = lab.open();
    await times(2, () => endorse('majority noop'));
    expect(await sum('handovers_total', 'handover_reason')).to.eql({ discovery: 2 });
    expect(await sum('call_duration_count', 'chaincode')).to.eql({ majority: 2 });
    expect(await sum('call_executions_count', 'chaincode')).to.eql({});
  });

  it('add up the pending proposals of all clients, and drop those of a closed one', async () => {
    const options = { strategy: asking(lab.network, ['peer0.org1', 'peer0.org2', 'peer0.org3']) };
    const [first, second] = [await lab.ready(options), await lab.ready(options)];
    lab.network.behave({ until: gate().until }, 'peer0.org3');
    await times(2, () => first.endorse('majority noop'));
    await second.endorse('majority noop');
    expect(await sum('peer_pending', 'peer_msp_id')).to.eql({ Org1MSP: 0, Org2MSP: 0, Org3MSP: 3 });
    first.client.close();
    expect(await ofPeer('peer_pending', 'peer0.org3')).to.equal(1);
    second.client.close();
    expect(await sum('peer_pending', 'channel')).to.eql({ lab: 0 });
    expect(await sum('peer_status', 'channel')).to.eql({ lab: 0 });
  });

  it('show how far a peer lags, and none for peers whose height is merely not asked for', async () => {
    const { commit } = await lab.ready({ heightIntervalMs: 50 });
    const lagging = async () => Object.entries(await sum('peer_lag', 'peer_name')).filter(([, blocks]) => blocks > 0);
    await times(3, (n) => commit(`majority put key${n} 1`));
    expect(await lagging()).to.eql([]);
    lab.network.peer('peer1.org3').lag();
    await times(2, (n) => commit(`majority put other${n} 1`));
    await eventually(async () => expect(await lagging()).to.eql([[at('peer1.org3'), 2]]));
    expect(await sum('peer_status', 'peer_state')).to.eql({ ready: 5, lagging: 1, connecting: 0, unreachable: 0 });
    await lab.network.heal();
    await eventually(async () => expect(await lagging()).to.eql([]));
  });

  for (const options of [{}, { discovery: false, seeds: ['peer0.org1', 'peer0.org2'], policy: 'ANY Endorsement' }]) {
    it(`hold no mistyped name, argument or transient data, ${options.seeds ? 'without' : 'with'} discovery`, async () => {
      const { contract, endorse } = lab.open(options);
      await endorse('majority put private-key private-value');
      await failureOf(endorse('majority fail private-reason', { transientData: { 'private-name': 'private-data' } }));
      await times(3, async (n) => {
        await failureOf(endorse(`majority typo${n}`));
        await failureOf(endorse(`typo${n} noop`));
        await failureOf(contract('majority', `typo${n}`).evaluateTransaction('noop'));
      });
      expect(await scrape()).to.not.match(/typo|private/);
      expect(await sum('call_duration_count', 'channel')).to.eql({ lab: 8, _OTHER: 3 });
      expect(await sum('call_duration_count', 'chaincode')).to.eql({ majority: 8, _OTHER: 3 });
    });
  }

  it('keep at most 100 names in a label', () => {
    const names = new BoundedNames();
    const labels = Array.from({ length: 102 }, (_, n) => names.labelFor(`name${n}`, true));
    expect(labels.slice(99)).to.eql(['name99', '_OTHER', '_OTHER']);
    expect(names.labelFor('name0', false)).to.equal('name0');
  });

  it('go to an SDK that is registered after the client has made calls', async () => {
    metrics.disable();
    const { endorse } = await lab.ready();
    await endorse('majority noop');
    register();
    await endorse('majority noop');
    expect(await sum('call_duration_count', 'channel')).to.eql({ lab: 1 });
    expect(await sum('peer_status', 'channel')).to.eql({ lab: 6 });
  });

  it('leave a call with nothing to keep when there is no SDK', () => {
    const telemetry = new ClientTelemetry({ channels: new Map() } as ClientState);
    const label = { operation: 'endorse', channel: 'lab', chaincode: 'majority', transactionId: '1' } as const;
    expect(telemetry.start(label)).to.not.equal(undefined);
    metrics.disable();
    expect(telemetry.start(label)).to.equal(undefined);
  });
});
