import { expect } from 'chai';
import { seededRandom } from '../../lib';
import { QueueAlarm } from '../../lib/estimates/queueAlarm';

function after(...runs: [count: number, waitMs: number, isFirst?: boolean][]): boolean {
  const alarm = new QueueAlarm();
  for (const [count, waitMs, isFirst = true] of runs) {
    for (let reply = 0; reply < count; reply++) alarm.add(waitMs, isFirst);
  }
  return alarm.isOn;
}

describe('QueueAlarm', () => {
  it('goes on at the fourth late first reply in a row, and off at a prompt one', () => {
    expect(after([100, 10], [3, 30])).to.equal(false);
    expect(after([100, 10], [4, 30])).to.equal(true);
    expect(after([100, 10], [30, 30], [1, 10])).to.equal(false);
  });

  it('ignores the late replies of spares', () => expect(after([100, 10], [30, 50, false])).to.equal(false));

  it('accepts peers that have become slower for good', () => expect(after([100, 10], [70, 50])).to.equal(false));

  it('is seldom on by chance', () => {
    const [alarm, random] = [new QueueAlarm(), seededRandom(1)];
    const states = Array.from({ length: 10_000 }, () => (alarm.add(-10 * Math.log(1 - random()), true), alarm.isOn));

    expect(states.filter(Boolean).length / states.length).to.be.below(0.002);
  });
});
