import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { Clock } from '../../../lib/fabric/clock';
import { type Watched, Watchdog } from '../../../lib/fabric/connection/watchdog';
import { VirtualScheduler } from '../../../lib/sim/virtualScheduler';

const FAILOVER_MS = 30;

describe('the watchdog of a connection', () => {
  let scheduler: VirtualScheduler;
  let watchdog: Watchdog;
  let verdicts: string[];
  let pings: number;
  let redials: number[];

  /** `answer` says when the peer answers a ping, if ever. */
  function watch(answer?: (reply: () => void) => unknown, bytesReceived: Watched['bytesReceived'] = () => 0): void {
    [scheduler, verdicts, pings, redials] = [new VirtualScheduler(), [], 0, []];
    const ping: Watched['ping'] = (done) => {
      pings++;
      answer?.(() => (watchdog.heard(), done(true)));
    };
    watchdog = new Watchdog(
      FAILOVER_MS,
      { ping, bytesReceived, redial: () => redials.push(scheduler.now()) },
      new Clock(scheduler),
    );
    watchdog.silent$.subscribe((silent) => verdicts.push(`${silent ? 'silent' : 'alive'} at ${scheduler.now()}`));
  }

  async function pass(ms: number): Promise<void> {
    for (let left = ms; left > 0; left--) {
      scheduler.flush(scheduler.now() + 1);
      await nextTurn();
    }
  }

  it('finds a peer silent only while a call waits, and until it is heard', async () => {
    watch();
    await pass(100);
    expect(pings).to.equal(0);
    watchdog.callStarted(100);
    await pass(100);
    watchdog.heard();
    expect([verdicts, pings]).to.eql([['alive at 0', 'silent at 130', 'alive at 200'], 1]);
  });

  it('lets a large reply arrive', async () => {
    watch(undefined, () => 1000 * Math.min(scheduler.now(), 300));
    watchdog.callStarted(100);
    await pass(400);
    expect(verdicts).to.eql(['alive at 0', 'silent at 330']);
  });

  it('lets a large request leave', async () => {
    watch();
    watchdog.callStarted(200_000);
    await pass(300);
    expect(verdicts).to.eql(['alive at 0', 'silent at 220']);
  });

  it('is not put off by the large requests that follow', async () => {
    watch();
    for (let sent = 0; sent < 10; sent++, await pass(50)) watchdog.callStarted(200_000);
    expect(verdicts).to.eql(['alive at 0', 'silent at 220']);
  });

  it('is put off for at most two seconds by a burst of them', async () => {
    watch();
    for (let sent = 0; sent < 12; sent++) watchdog.callStarted(1_000_000);
    await pass(2100);
    expect(verdicts).to.eql(['alive at 0', 'silent at 2030']);
  });

  it('dials afresh every two seconds of silence, and not for a shorter pause', async () => {
    watch();
    watchdog.callStarted(100);
    await pass(4100);
    expect(redials).to.eql([2030, 4030]);
  });

  it('does not blame the peer for a stall of this process', async () => {
    let reply!: () => void;
    watch((answer) => (reply = answer));
    watchdog.callStarted(100);
    await pass(FAILOVER_MS / 3);
    scheduler.flush(10 * FAILOVER_MS);
    await pass(1);
    reply();
    await pass(FAILOVER_MS / 2);
    expect([verdicts, pings]).to.eql([['alive at 0'], 2]);
  });

  it('learns that a peer is distant', async () => {
    watch((reply) => scheduler.schedule(reply, 3 * FAILOVER_MS));
    watchdog.callStarted(100);
    await pass(1000);
    expect(verdicts).to.eql(['alive at 0', 'silent at 30', 'alive at 100', 'silent at 130', 'alive at 200']);
    expect(pings).to.equal(10);
  });
});
