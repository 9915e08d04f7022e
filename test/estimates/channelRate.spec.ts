import { expect } from 'chai';
import { ChannelRate } from '../../lib/estimates/channelRate';

/** Polls once a second, from `from` to `to` seconds. Returns the blocks offered for counting. */
function poll(rate: ChannelRate, from: number, to: number, heightAt: (second: number) => number, size?: number) {
  const offered: number[] = [];
  for (let second = from; second <= to; second++) {
    rate.noteHeight(heightAt(second), 1000 * second);
    const block = rate.blockToCount(1000 * second);
    if (block !== undefined) {
      offered.push(block);
      if (size !== undefined) rate.noteBlock(size);
    }
  }
  return offered;
}

const withBatchSize = (batchSize?: number) => Object.assign(new ChannelRate(), { batchSize });
const threeASecond = (second: number) => 100 + 3 * second;

describe('ChannelRate', () => {
  it('takes a ledger for idle only once a block would have been cut, and counts none of its old blocks', () => {
    const rate = withBatchSize(500);
    expect(rate.perSecond).to.equal(undefined);
    poll(rate, 0, 2, () => 7);
    expect(rate.perSecond).to.equal(undefined);

    expect(poll(rate, 3, 30, () => 7)).to.deep.equal([]);
    expect(rate.perSecond).to.equal(0);
  });

  it('bounds the rate by the batch size from the second poll', () => {
    const rate = withBatchSize(10);
    poll(rate, 0, 1, threeASecond);

    expect(rate.perSecond).to.equal(30);
  });

  it('knows no rate of a growing ledger without a batch size or a count', () => {
    const rate = withBatchSize();
    poll(rate, 0, 5, threeASecond);
    expect(rate.perSecond).to.equal(undefined);

    rate.noteBlock(4);
    expect(rate.perSecond).to.equal(12);
  });

  it('counts the newest block, at once and then every ten seconds', () => {
    const rate = withBatchSize(500);

    expect(poll(rate, 0, 30, threeASecond, 20)).to.deep.equal([102, 132, 162]);
    expect(rate.perSecond).to.equal(60);
  });

  it('returns to the bound when counting comes to be refused', () => {
    const rate = withBatchSize(10);
    poll(rate, 0, 5, threeASecond, 2);
    poll(rate, 6, 30, threeASecond);

    expect(rate.perSecond).to.equal(30);
  });

  it('forgets a burst within seconds', () => {
    const rate = withBatchSize(10);
    poll(rate, 0, 10, (second) => 50 * second);
    poll(rate, 11, 16, (second) => 490 + second);

    expect(rate.perSecond).to.equal(10);
  });

  it('starts afresh with a ledger that does', () => {
    const rate = withBatchSize(10);
    poll(rate, 0, 20, threeASecond, 10);
    poll(rate, 21, 21, () => 0);
    expect(rate.perSecond).to.equal(undefined);

    expect(poll(rate, 22, 31, (second) => second - 21, 5)).to.deep.equal([0]);
    expect(rate.perSecond).to.equal(5);
  });

  it('gives the mean over a long gap, until newer polls tell better', () => {
    const rate = withBatchSize(10);
    poll(rate, 0, 0, () => 0);
    poll(rate, 1000, 1000, () => 100);
    expect(rate.perSecond).to.equal(1);

    poll(rate, 1001, 1003, (second) => 100 + 5 * (second - 1000));
    expect(rate.perSecond).to.equal(50);
  });

  it('makes no huge rate of a block between two polls close together', () => {
    const rate = withBatchSize(10);
    rate.noteHeight(5, 0);
    rate.noteHeight(6, 1);

    expect(rate.perSecond).to.equal(10);
  });
});
