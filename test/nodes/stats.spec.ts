import { expect } from 'chai';
import { network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { until } from './support/time';

const stats = (settings: object = {}) =>
  node('stats', 'stats', { intervalMs: 20, ...settings }, 'summary', 'line', 'bars');

function result(source: string, latencyMs: number, peer?: string, topic?: string): object {
  const endorsers = peer ? [{ peer, mspId: 'A' }] : [];
  return { topic, endorsement: { ok: Boolean(peer), source, strategy: 'open', latencyMs, asked: 2, endorsers } };
}

describe('the stats node', () => {
  useFlows();

  it('reports each series as a summary, a point and bars', async () => {
    await flow.deploy([stats({ metric: 'p50Ms', windowMs: 1e6 })]);
    const results = [
      result('b', 7, 'p2'),
      result('a', 1, 'p1'),
      result('a', 2, 'p1'),
      result('a', 9, 'p2'),
      result('a', 6, 'p1'),
    ];
    [...results, result('a', 1000), result('c', 5)].forEach((msg) => flow.send('stats', msg));
    const [a, b, c] = await flow.take('summary', 3);
    expect([a.topic, b.topic, c.topic]).to.deep.equal(['a', 'b', 'c']);
    expect(a.payload).to.include({ count: 5, failed: 1, meanMs: 4.5, p50Ms: 4, requestsPerTransaction: 2 });
    expect(c.payload).to.include({ count: 1, failed: 1, meanMs: null });
    expect((await flow.take('line', 3)).map(({ topic, payload }) => [topic, payload]).join(' ')).to.equal(
      'a,4 b,7 a,4',
    );
    expect((await flow.take('bars', 1))[0].payload).to.deep.equal([
      { series: 'a', x: 'p1', y: 0.75 },
      { series: 'a', x: 'p2', y: 0.25 },
      { series: 'b', x: 'p2', y: 1 },
    ]);
  });

  for (const [groupBy, topic] of Object.entries({ strategy: 'open', topic: 'mine', none: 'all' })) {
    it(`groups by ${groupBy}`, async () => {
      await flow.deploy([stats({ groupBy, windowMs: 1e6 })]);
      ['a', 'b'].forEach((source) => flow.send('stats', result(source, 1, 'p', 'mine')));
      const [summary] = await flow.take('summary', 1);
      expect([summary.topic, summary.payload.count]).to.deep.equal([topic, 2]);
    });
  }

  it('forgets on a reset, and falls silent once its window is empty', async () => {
    await flow.deploy([stats({ windowMs: 1000 })]);
    flow.send('stats', result('a', 100, 'p'));
    flow.send('stats', { reset: true });
    expect((await flow.ask('stats', result('a', 2, 'p'), 'summary')).payload.meanMs).to.equal(2);
    await until('a blank status', () => flow.statuses('stats').at(-1).text === undefined);
  });

  it('refuses a message without an endorsement, and series without end', async () => {
    await flow.deploy([stats({ intervalMs: 1e6 })]);
    expect((await flow.ask('stats', { payload: 1 }, 'caught')).error.message).to.include('msg.endorsement is missing');
    for (let series = 0; series <= 100; series++) flow.send('stats', result(`s${series}`, 1, 'p'));
    expect(flow.completions.filter(({ error }) => error?.code === 'busy')).to.have.length(1);
  });

  it('labels a race in its status, from the top wire down', async () => {
    const racer = (strategy: string, y: number) => node('endorse', strategy, { strategy, y }, 'stats');
    const load = node('load', 'load', { rate: 200, autostart: true }, ['open', 'rnd-half', 'all']);
    await flow.deploy([
      network({ meanMs: 1 }),
      load,
      racer('open', 30),
      racer('rnd-half', 10),
      racer('all', 20),
      stats(),
    ]);
    await flow.status('stats', /^rnd-half [\d.]+ ms, all [\d.]+ ms, open [\d.]+ ms$/);
  });

  it('names its bars for a chart with default settings', async () => {
    await flow.deploy([stats({ bars: 'named' })]);
    [result('a', 1, 'p1'), result('a', 1, 'p2'), result('b', 1, 'p1')].forEach((msg) => flow.send('stats', msg));
    const [{ topic, payload }] = await flow.take('bars', 1);
    expect(topic).to.eql(['a: p1', 'a: p2', 'b: p1']);
    expect(payload).to.eql({ 'a: p1': 0.5, 'a: p2': 0.5, 'b: p1': 1 });
  });
});
