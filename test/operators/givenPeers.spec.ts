import { expect } from 'chai';
import { inspect } from 'node:util';
import { BehaviorSubject, lastValueFrom, NEVER, of, pipe, tap, throwError } from 'rxjs';
import { all, choose, endorse, PeerError } from '../../lib';

/** Without an mspId, so that `endorse` works on copies. */
const plain = ['a', 'b', 'c'].map((id) => Object.freeze({ id, url: `https://${id}.example.com` }));
const [a, b, c] = plain;
const down = throwError(() => new Error('down'));

for (const [form, peers] of Object.entries({ 'a list': plain, 'an Observable': new BehaviorSubject(plain) })) {
  describe(`the user's own objects, given as ${form} of peers`, () => {
    let seen;
    beforeEach(() => (seen = new Set()));
    const noting = (result) => (peer) => seen.add(peer) && result;
    const options = { peers, policy: 'MAJORITY Endorsement', strategy: () => choose(1) };
    const outcomeOf = (request, more = {}, reply = {}) => {
      const transport = (peer) => (peer === b ? down : of({ value: 1, ...reply }));
      return lastValueFrom(of({ payload: 0, ...request }).pipe(endorse({ ...options, transport, ...more })));
    };

    for (const [name, result] of Object.entries({ peers: true, standing: 'preferred' })) {
      it(`reach a request's ${name}`, async () => {
        await outcomeOf({ [name]: noting(result) });
        expect([...seen]).to.have.members(plain);
      });
    }

    it("reach a reply's peers", async () => {
      await outcomeOf({}, {}, { peers: noting(true) });
      expect([...seen]).to.have.members([c]);
    });

    it('reach the observer, in answers and in selections', async () => {
      const next = ({ peer, selection }) =>
        (peer ? [peer] : [...selection.chosen, ...selection.candidates.map((each) => each.peer)]).forEach(noting(0));
      await outcomeOf({}, { observer: { next } });
      expect([...seen]).to.have.members(plain);
    });

    it("are in a failure's stories, which keeps its other facts", async () => {
      const transport = (peer) => (peer === a ? of({ value: 1 }) : peer === b ? NEVER : down);
      const { error } = await outcomeOf({ policy: 'ALL Endorsement' }, { transport, strategy: all });

      expect(error.stories.map(({ peer }) => peer)).to.have.ordered.members([a, c, b]);
      expect(error).to.deep.include({ reason: 'unavailable', missingOrganizations: ['c'] });
      expect(error.message).to.include('c: down');
    });

    it("are what a transport's view takes and gives", async () => {
      let verdict;
      const transport = (peer, _request, view) => {
        verdict ??= view.canDoWithout(peer, new PeerError('fault', 'down'), noting(true));
        return of({ value: 1 });
      };
      await outcomeOf({ home: { mspId: 'a', excusedBy: () => true } }, { transport });

      expect(verdict, 'a is known for a peer of home').to.equal(true);
      expect([...seen]).to.have.members([b, c]);
    });

    it('reach a strategy as copies, which show an mspId and nothing else of ours', async () => {
      const note = tap(({ chosen }) => chosen.forEach(noting(0)));
      await outcomeOf({}, { strategy: () => pipe(choose(1), note) });
      const [copy] = seen;
      const expected = { ...a, mspId: 'a' };

      expect({ ...copy }).to.deep.equal(expected);
      expect([JSON.stringify(copy), inspect(copy)]).to.deep.equal([JSON.stringify(expected), inspect(expected)]);
    });
  });
}
