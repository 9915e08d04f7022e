import { expect } from 'chai';
import { Subject } from 'rxjs';
import { endorse, open, PeerError, seededRandom, type EndorsementRequest, type Reply } from '../../lib/index';
import { VirtualScheduler } from '../../lib/sim/index';
import { drawnOpen } from './support/drawn';
import { functionNode, network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';

const REQUESTS = 150;
const peers = Array.from({ length: 8 }, (_, at) => ({ id: `peer0.org${at + 1}`, mspId: `Org${at + 1}MSP` }));

/** Notes requests and answers in the order that the pending node deals with them, and whom each request first asks. */
function record() {
  const history: any[] = [];
  const choices: string[][] = [];
  flow.runtime.RED.hooks.add('onSend.flow', ([{ source, msg }]: any[]) => {
    if (source.id === 'pending') history.push({ type: 'request' });
    if (source.id === 'replicate' && msg.selection?.round === 'first') choices.push(msg.selection.chosen);
  });
  flow.runtime.RED.hooks.add('onReceive.flow', ({ destination, msg }: any) => {
    if (destination.id === 'pending' && msg.call && msg.call.type !== 'asked') history.push(msg.call);
  });
  return { history, choices };
}

/** Whom the library's OPEN first asks, given that history. */
function replay(history: any[], seed: number, policy: string): string[][] {
  const requests$ = new Subject<EndorsementRequest<number>>();
  const calls = new Map<string, Subject<Reply>>();
  const choices: string[][] = [];
  const timers = new VirtualScheduler();
  // Every call is made at time 0, so an answer's delay is the time at which it comes.
  let now = 0;
  const subscription = requests$
    .pipe(
      endorse({
        peers,
        policy,
        strategy: open,
        random: seededRandom(seed),
        scheduler: { now: () => now, schedule: timers.schedule.bind(timers) },
        transport: (peer, { payload }) =>
          calls.set(`${payload} ${peer.id}`, new Subject()).get(`${payload} ${peer.id}`)!,
        observer: {
          next: (event) =>
            event.type === 'asked' &&
            event.selection.round === 'first' &&
            choices.push(event.selection.chosen.map(({ id }) => id)),
        },
      }),
    )
    .subscribe();
  for (const { type, id, peer, delayMs = 0, kind } of history) {
    now = delayMs;
    if (type === 'request') requests$.next({ payload: choices.length });
    else if (type === 'replied') calls.get(`${id} ${peer}`)?.next({ value: '' });
    else calls.get(`${id} ${peer}`)?.error(new PeerError(kind, ''));
  }
  subscription.unsubscribe();
  return choices;
}

describe('OPEN drawn from its parts', () => {
  useFlows();

  const load = node('load', 'load', { rate: 300, count: REQUESTS, seed: 1 }, 'pending');
  const peersFor = (policy: string) => network({ preset: 's2', meanMs: 2, policy });

  for (const policy of ['ANY Endorsement', "AND('Org8MSP.peer', OR('Org1MSP.peer', 'Org5MSP.peer', 'Org6MSP.peer'))"]) {
    it(`chooses as the library does under ${policy}`, async () => {
      await flow.deploy([peersFor(policy), load, ...drawnOpen()]);
      const { history, choices } = record();
      flow.send('load');
      await flow.take('ok', REQUESTS);
      expect(choices)
        .to.have.length(REQUESTS)
        .and.deep.equal(replay(history, 7, policy));
      expect(new Set(choices.map(String)).size).to.be.above(2);
      expect(choices).not.to.deep.equal(replay(history, 8, policy));
    });
  }

  it('chooses as the library does for a burst', async () => {
    await flow.deploy([peersFor('ANY Endorsement'), ...drawnOpen()]);
    const { history, choices } = record();
    for (let sent = 0; sent < REQUESTS; sent++) flow.send('pending');
    await flow.take('ok', REQUESTS);
    expect(choices)
      .to.have.length(REQUESTS)
      .and.deep.equal(replay(history, 7, 'ANY Endorsement'));
  });

  it('chooses as the library does when every message is cloned or sent through JSON', async () => {
    await flow.deploy([
      peersFor('ANY Endorsement'),
      load,
      ...drawnOpen(
        node('pending', 'pending', { seed: 7 }, ['clone1', 'select']),
        node('select', 'select', {}, 'json'),
        functionNode('json', 'return JSON.parse(JSON.stringify(msg));', 'probe'),
        node('replicate', 'replicate', {}, ['clone2', 'quorum', 'pending']),
      ),
    ]);
    const { history, choices } = record();
    flow.send('load');
    await flow.take('ok', REQUESTS);
    expect(choices)
      .to.have.length(REQUESTS)
      .and.deep.equal(replay(history, 7, 'ANY Endorsement'));
  });

  it('chooses otherwise without the wire back', async () => {
    await flow.deploy([peersFor('ANY Endorsement'), load, ...drawnOpen(node('replicate', 'replicate', {}, 'quorum'))]);
    const { history, choices } = record();
    flow.send('load');
    await flow.take('ok', REQUESTS);
    expect(choices).not.to.deep.equal(replay(history, 7, 'ANY Endorsement'));
  });
});
