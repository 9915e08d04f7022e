import { expect } from 'chai';
import { Headroom } from '../../lib/estimates/headroom';

/** One client of ten peers that calls every `gapMs`. */
function client(clients?: number) {
  const headroom = new Headroom(clients);
  let now = 0;
  return (count: number, { gapMs = 100, waitMs = 10, channelRate = undefined as number | undefined } = {}) => {
    for (let call = 0; call < count; call++) {
      headroom.noteRequest((now += gapMs), 10, channelRate);
      headroom.noteReply(waitMs, true, now);
    }
    return headroom;
  };
}

describe('Headroom', () => {
  it('affords nothing before any reply', () => expect(client()(1, { channelRate: 10 }).affordable).to.equal(0));

  it("follows Little's law at the ledger's rate", () => {
    // 0.1 requests per ms that wait 10 ms: each call of a request puts one on the ten peers, which may hold twelve.
    expect(client()(2, { channelRate: 100 }).affordable).to.be.closeTo(12, 1e-9);
    expect(client()(2, { channelRate: 400 }).affordable).to.be.closeTo(3, 1e-9);
    expect(client()(2, { channelRate: 400, waitMs: 30 }).affordable).to.be.closeTo(1, 1e-9);
  });

  for (const channelRate of [undefined, 0]) {
    it(`starts carefully at a rate of ${channelRate}, and settles on two clients`, () => {
      expect(client()(3, { channelRate }).requestsPerMs).to.be.above(1);
      expect(client()(500, { channelRate }).requestsPerMs).to.be.closeTo(0.02, 1e-9);
    });
  }

  it('takes the number of clients from the user, at once and for good', () => {
    for (const count of [2, 400]) expect(client(30)(count).requestsPerMs).to.be.closeTo(0.3, 1e-9);
    expect(client(30)(2, { channelRate: 900 }).requestsPerMs).to.equal(0.9);
  });

  it('counts its own burst, and that of one more client, before the ledger does', () => {
    const call = client();
    call(50, { channelRate: 10 });

    expect(call(40, { channelRate: 10, gapMs: 1 }).affordable).to.be.closeTo(0.6, 0.01);
  });

  it('brakes for queues that the ledger does not explain, and recovers after them', () => {
    const call = client();
    const quiet = call(100, { channelRate: 10 }).affordable;

    expect(call(10, { channelRate: 10, waitMs: 100 }).affordable).to.be.below(1);
    expect(call(500, { channelRate: 10 }).affordable).to.be.closeTo(quiet, 1e-9);
  });
});
