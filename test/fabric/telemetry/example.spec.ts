import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { expect } from 'chai';
import { ROOT } from '../../support/runNode';
import { useScratch } from '../profile/scratch';
import { TestNetwork } from '../support/testNetwork';
import { samplesIn, sumBy } from './support';

describe('the example that serves metrics', () => {
  const scratch = useScratch();
  const cleanUps: (() => unknown)[] = [];
  afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

  it('can be scraped', async () => {
    const network = await TestNetwork.start({ tls: false });
    cleanUps.push(() => network.close());
    const { cert, key } = network.user();
    scratch.write('msp/keystore/key.pem', key);
    const env = {
      ...process.env,
      PROFILE: scratch.write('profile.yaml', { peers: { seed: { url: `grpc://${network.seed().address}` } } }),
      USER_MSP: path.join(scratch.write('msp/signcerts/cert.pem', cert), '../..'),
      MSP_ID: 'Org1MSP',
      CHANNEL: 'lab',
      CHAINCODE: 'majority',
      METRICS_PORT: '0',
    };
    const args = ['-r', 'tsx/cjs', 'examples/apps/serveMetrics.ts', 'put', 'private-key', 'private-value'];
    const app = spawn(process.execPath, args, { cwd: ROOT, env, stdio: ['ignore', 'pipe', 'inherit'] });
    const exited = once(app, 'exit');
    cleanUps.push(() => (app.kill(), exited));

    const lines = createInterface(app.stdout)[Symbol.asyncIterator]();
    const first: string = (await lines.next()).value;
    expect(first).to.match(/^metrics at http:\/\/127\.0\.0\.1:\d+\/metrics$/);
    expect((await lines.next()).value).to.equal('endorsed');
    const text = await (await fetch(first.replace('metrics at ', ''))).text();

    const samples = samplesIn(text);
    const calls = sumBy(samples, 'call_duration_count', 'chaincode').majority;
    expect(calls).to.be.at.least(1);
    expect(sumBy(samples, 'call_executions_sum', 'channel').lab).to.be.at.least(2 * calls);
    expect(sumBy(samples, 'executions_won_total', 'operation')).to.eql({ endorse: 2 * calls });
    expect(sumBy(samples, 'peer_duration_count', 'peer_msp_id').Org1MSP).to.be.at.least(calls);
    expect(sumBy(samples, 'peer_pending', 'peer_name')).to.include.keys('seed');
    expect(sumBy(samples, 'peer_lag', 'channel')).to.eql({ lab: 0 });
    expect(sumBy(samples, 'peer_status', 'peer_msp_id')).to.eql({ Org1MSP: 2, Org2MSP: 2, Org3MSP: 2 });
    expect(text).to.not.contain('private');
  });
});
