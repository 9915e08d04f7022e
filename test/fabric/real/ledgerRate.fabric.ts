import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { eventually } from '../../network/eventually';
import { useSessions } from './support/sessions';
import { commit, newKey } from './support/transactions';

describe("with a channel's rate", () => {
  const { ours, stock } = useSessions();

  it('reads it from heights and a filtered block, and sees the channel fall idle', async () => {
    const { channelRate } = await ours().client.endorsers('lab', 'majority');
    const contract = stock().contract();
    const [startedAt, callers] = [Date.now(), 4];
    let committed = 0;
    while (Date.now() - startedAt < 5000) {
      channelRate!();
      await Promise.all(Array.from({ length: callers }, () => commit(contract, ['put', newKey(), 'x'])));
      committed += callers;
      await sleep(200);
    }
    const trueRate = (1000 * committed) / (Date.now() - startedAt);
    // The block that is counted holds from one to all of a round's transactions. Taken as full, it would hold 500.
    expect(channelRate!()).to.be.within(trueRate / (2 * callers), trueRate * 2 * callers);
    await eventually('the rate to fall', () => expect(channelRate!()).to.equal(0));
  });
});
