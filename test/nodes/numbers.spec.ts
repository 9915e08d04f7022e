import { expect } from 'chai';
import { DURATION, numberWithin, splitTimes } from '../../nodes/numbers';

describe('numbers in dialogs', () => {
  it('are read as files read them', () => {
    const times = ['1,5', '20 ms', '20ms', '1.5 s', '0,5 S', '1 000', '1e3'].map((text) =>
      numberWithin(text, DURATION),
    );
    expect(times).to.eql([1.5, 20, 20, 1500, 500, 1000, 1000]);
  });

  it('are refused when ambiguous, or in a unit that does not fit', () => {
    for (const text of ['1,500', 'ms', '20 m', '', '-1 ms'])
      expect(numberWithin(text, DURATION), text).to.equal(undefined);
    expect(numberWithin('20 ms', {})).to.equal(undefined);
  });

  it('tell a decimal comma from a list', () => {
    const counts = ['1,5', '1,2,3,4,5,6,7,8', '1,5; 2,5', '1,5, 2,5, 3'].map((text) => splitTimes(text).length);
    expect(counts).to.eql([1, 8, 2, 3]);
  });
});
