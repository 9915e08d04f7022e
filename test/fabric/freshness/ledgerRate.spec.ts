import { expect } from 'chai';
import { strategyNamed } from '../../../lib';
import { eventually, times, useLab } from '../support/lab';

describe("the Fabric client, and a channel's rate", () => {
  const lab = useLab({ tls: false });

  /** Two transactions a second from another client, for 5 s, each in a block of its own. */
  async function rateUnderLoad(): Promise<number | undefined> {
    const [{ client }, other] = [await lab.ready(), await lab.ready({ strategy: 'all' })];
    const { channelRate } = await client.endorsers(lab.network.channel, 'majority');
    await times(10, async (index) => {
      channelRate!();
      const next = lab.clock.sleep(500);
      await other.commit(`majority put key${index} value`);
      await next;
    });
    return channelRate!();
  }

  it("counts other clients' transactions", async () => {
    expect(await rateUnderLoad()).to.be.closeTo(2, 0.5);
  });

  it('takes blocks to be full where the peer refuses to show one', async () => {
    lab.network.behave({ refusesEvents: { code: 7, details: 'access denied' } });
    expect(await rateUnderLoad()).to.be.closeTo(20, 5);
  });

  it('does not take a ledger whose height is hidden for an idle one', async () => {
    lab.network.refused.add('GetChainInfo');
    expect(await rateUnderLoad()).to.equal(undefined);
  });

  it('tells the strategy of endorsements, and not that of queries, which the ledger does not show', async () => {
    const contexts = [];
    const strategy = (context) => (contexts.push(context), strategyNamed('all')(context));
    const { endorse, evaluate } = await lab.ready({ strategy, clients: 7 });
    await endorse('majority get key');
    await evaluate('majority get key');
    expect(contexts.map(({ clients }) => clients)).to.eql([7, 7]);
    await eventually(() => expect(contexts.map(({ channelRate }) => channelRate?.())).to.eql([0, undefined]));
  });
});
