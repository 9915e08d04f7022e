import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { parseScenario, simulate } from '../../lib/sim/index';
import { network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';

const SHORT = 'transactions: 500\nstrategies: [open]';
const ENDLESS = 'transactions: 5000000\nstrategies: [open, dslm]';
const simulateNode = (settings: object) => node('simulate', 'simulate', settings, 'out');

describe('the simulate node', () => {
  useFlows('real');

  it('gives what the library gives, one message after another', async () => {
    await flow.deploy([simulateNode({ scenario: SHORT })]);
    flow.send('simulate', { topic: 'first', overrides: { load: 0.9 } });
    flow.send('simulate', { topic: 'second' });
    const [first, second] = await flow.take('out', 2);
    expect([first.topic, first.payload.results[0].load, second.topic]).to.deep.equal(['first', 0.9, 'second']);
    expect(second.payload).to.deep.equal(await simulate(await parseScenario(SHORT), { workers: 0 }));
    expect(flow.statuses('simulate').at(-1).text).to.equal('done');
  });

  it('reads a file in the working directory, in any encoding', async () => {
    fs.writeFileSync(path.join(flow.runtime.userDir, 'short.yaml'), `\ufeff${SHORT}\r\nSeed: 4`, 'utf16le');
    await flow.deploy([simulateNode({ scenario: 'short.yaml', scenarioType: 'file' })]);
    expect((await flow.ask('simulate', {}, 'out')).payload.seed).to.equal(4);
  });

  it('reads a Buffer in any encoding, and lets an override win over a sweep', async () => {
    await flow.deploy([simulateNode({ scenario: 'payload', scenarioType: 'msg' })]);
    const payload = Buffer.from(`\ufeff${SHORT}\r\nsweep: { load: [0.1, 0.2] }`, 'utf16le');
    const { results } = (await flow.ask('simulate', { payload, overrides: { load: 0.7 } }, 'out')).payload;
    expect(results.map(({ load }: any) => load)).to.deep.equal([0.7]);
  });

  it('names the fault in a scenario, and lets no message name a file', async () => {
    fs.writeFileSync(path.join(flow.runtime.userDir, 'delays.csv'), '1,2\n');
    const file = path.join(flow.runtime.userDir, 'delays.csv');
    await flow.deploy([simulateNode({ scenario: 'payload', scenarioType: 'msg' })]);
    const cause = async (msg: object) => (await flow.ask('simulate', msg, 'caught')).error.message;
    expect(await cause({ payload: 'seed: 1\nlode: 2' })).to.match(/2.*lode/);
    expect(await cause({ payload: 17 })).to.include('msg.payload must be a scenario');
    expect(await cause({ payload: {}, overrides: 'x' })).to.include('msg.overrides must be an object');
    expect(await cause({ payload: { network: file } })).to.match(/file/);
    expect(await cause({ payload: {}, overrides: { network: file } })).to.match(/file/);
  });

  it('shows progress while flows run on, and cancels the run and those waiting', async () => {
    await flow.deploy([network(), node('endorse', 'endorse', {}, 'ok'), simulateNode({ scenario: ENDLESS })]);
    for (let sent = 0; sent < 101; sent++) flow.send('simulate');
    expect((await flow.take('caught', 1))[0].error.code).to.equal('busy');
    await flow.status('simulate', /^running [1-9]\d?%$/);
    await flow.ask('endorse', {}, 'ok');
    flow.send('simulate', { reset: true });
    expect(new Set((await flow.take('caught', 100)).map(({ error }) => error.code))).to.deep.equal(
      new Set(['cancelled']),
    );
    expect(flow.statuses('simulate').at(-1).text).to.equal('cancelled');
    await flow.ask('simulate', { overrides: { transactions: 100 } }, 'out');
  });

  it('leaves no thread behind when redeployed in mid-run', async () => {
    const threads = () => (process.report.getReport() as any).workers.length;
    await flow.deploy([simulateNode({ scenario: ENDLESS })]);
    const before = threads();
    flow.send('simulate');
    await flow.status('simulate', /^running [1-9]\d?%$/);
    expect(threads()).to.be.above(before);
    await flow.deploy([]);
    expect(threads()).to.equal(before);
    expect(flow.completions.filter(({ id }) => id === 'simulate').map(({ error }) => error.code)).to.deep.equal([
      'cancelled',
    ]);
  });
});
