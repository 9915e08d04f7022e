import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { type Watched, Watchdog } from '../../../lib/fabric/connection/watchdog';
import { eventually } from '../support/lab';

const FAILOVER_MS = 30;

describe('the watchdog of a connection', () => {
  let watchdog: Watchdog;
  let verdicts: boolean[];
  let pings: number;
  afterEach(() => watchdog.stop());

  /** `answer` says when the peer answers a ping, if ever. */
  function watch(answer?: (reply: () => void) => unknown, bytesReceived: Watched['bytesReceived'] = () => 0): void {
    [verdicts, pings] = [[], 0];
    const ping: Watched['ping'] = (done) => {
      pings++;
      answer?.(() => (watchdog.heard(), done(true)));
    };
    watchdog = new Watchdog(FAILOVER_MS, { ping, bytesReceived });
    watchdog.silent$.subscribe((silent) => verdicts.push(silent));
  }

  it('finds a peer silent only while a call waits, and until it is heard', async () => {
    watch();
    await sleep(3 * FAILOVER_MS);
    expect([verdicts, pings]).to.eql([[false], 0]);
    watchdog.callStarted(100);
    await eventually(() => expect(verdicts).to.eql([false, true]));
    watchdog.heard();
    expect([verdicts, pings]).to.eql([[false, true, false], 1]);
  });

  it('lets a large reply arrive', async () => {
    let looks = 0;
    watch(undefined, () => 100_000 * looks++);
    watchdog.callStarted(100);
    await eventually(() => expect(looks).to.be.above(6));
    expect(verdicts).to.eql([false]);
  });

  it('lets a large request leave', async () => {
    watch();
    watchdog.callStarted(100_000_000);
    await sleep(3 * FAILOVER_MS);
    expect([verdicts, pings]).to.eql([[false], 0]);
  });

  it('does not blame the peer for a stall of this process', async () => {
    const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2 * FAILOVER_MS);
    watch((reply) => {
      stall();
      setTimeout(reply, 1);
    });
    watchdog.callStarted(100);
    await eventually(() => expect(pings).to.be.above(1));
    expect(verdicts).to.eql([false]);
  });

  it('learns that a peer is distant', async () => {
    watch((reply) => setTimeout(reply, 3 * FAILOVER_MS));
    watchdog.callStarted(100);
    await eventually(() => expect(pings).to.be.above(2));
    const learnt = verdicts.length;
    await eventually(() => expect(pings).to.be.above(4));
    expect(verdicts).to.have.length(learnt);
  });
});
