import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { useSessions, type OurSession } from './support/sessions';
import { commit, distinct, endorse, endorsersIn, failureOf, newKey, times } from './support/transactions';

const VICTIM = 'peer1.org2';
/** Far beyond any endorsement here, and far short of the 30 s that a client would wait for a silent peer. */
const soon = () => ({ deadline: Date.now() + 8000 });

const endorseSoon = ({ contract }: OurSession, chaincode = 'all') =>
  contract(chaincode).newProposal('noop').endorse(soon());

/** Strategies look in on a peer after so many requests, not after so much time. */
async function untilUsed(session: OurSession): Promise<void> {
  for (let call = 0; call < 500; call++) {
    if (endorsersIn(await endorseSoon(session)).includes(VICTIM)) return;
  }
  expect.fail(`${VICTIM} was not used in 500 calls`);
}

describe("telling a chaincode's rejection from a peer's fault", () => {
  const { ours, tapped } = useSessions();

  it('returns a rejection without waiting for slow peers', async () => {
    const { contract } = ours({ strategy: 'all' });
    await endorse(contract(), ['noop']);
    network.freeze('cc.peer1.org3');
    network.freeze('cc.peer0.org3');
    const error = await failureOf(
      contract()
        .newProposal('fail', { arguments: ['no funds'] })
        .endorse(soon()),
    );
    expect(error.code).to.equal(status.ABORTED);
    expect(distinct(error.details.map(({ message }) => message))).to.deep.equal(['chaincode response 500, no funds']);
  });

  it('does not carry a rejected proposal round all the peers', async () => {
    const proposal = ours({ strategy: 'dslm' }).contract().newProposal('fail');
    await failureOf(proposal.endorse());
    expect(network.executions(proposal.getTransactionId()).length).to.be.within(1, 4);
  });

  for (const [fault, inflict] of Object.entries({
    'is frozen': () => network.freeze(VICTIM),
    'is killed': () => network.kill(VICTIM),
    'loses its chaincode': () => network.kill(`cc.${VICTIM}`),
  })) {
    it(`replaces a peer that ${fault}, and takes it back unaided`, async () => {
      network.behave({ delayMs: 40 }, 'peer0.org2');
      const session = ours();
      await untilUsed(session);
      await inflict();
      await times(10, async () => expect(endorsersIn(await endorseSoon(session))).to.include('peer0.org2'));
      await commit(session.contract('all'), ['put', newKey(), '1']);

      await network.heal();
      network.behave({ delayMs: 40 }, 'peer0.org2');
      await untilUsed(session);
    });
  }

  for (const strategy of [undefined, 'open']) {
    it(`never takes a fast failure for speed, under ${strategy ?? 'the default strategy'}`, async () => {
      network.behave({ delayMs: 15 });
      const { contract, tap, client } = await tapped({ strategy });
      tap.alter = (reply, { peer, request }) => {
        if (peer === VICTIM && request.includes('noop')) throw { code: status.INTERNAL, details: 'broken' };
        return reply;
      };
      network.behave({}, VICTIM);
      await times(40, () => endorse(contract(), ['noop']));
      const { latencyMs, asked, share } = client.snapshot().find(({ address }) => address === tap.addressOf(VICTIM))!;
      expect({ latencyMs, share }).to.deep.equal({ latencyMs: undefined, share: 0 });
      // OPEN's probe falls on it one time in three. A peer taken for the fastest would be asked every time.
      expect(asked).to.be.within(1, 26);
    });
  }

  it("sheds spares, not transactions, at a peer's concurrency limit", async () => {
    await network.restart(VICTIM, { CORE_PEER_LIMITS_CONCURRENCY_ENDORSERSERVICE: '2' });
    await network.discoverable();
    const { contract, events } = ours({ strategy: 'all' });
    await endorse(contract(), ['noop']);
    network.behave({ held: true });
    const endorsing = Promise.all(Array.from({ length: 12 }, () => endorse(contract(), ['noop'])));
    const failures = () => events.flatMap((event) => (event.type === 'failed' ? [event.kind] : []));
    await eventually('the limit to be reached', () => expect(failures()).to.not.be.empty);
    network.behave({});
    const transactions = await endorsing;

    expect(distinct(failures())).to.deep.equal(['overloaded']);
    expect(events.filter((event) => event.type === 'selected' && event.round === 'top-up')).to.be.empty;
    expect(transactions.map((each) => endorsersIn(each).length)).to.deep.equal(Array(12).fill(2));
  });

  it('never overlaps one transaction id on one peer, when the caller tries again', async () => {
    const { contract, tap } = await tapped({ strategy: 'all' });
    await endorse(contract(), ['noop']);
    network.behave({ delayMs: 600 });
    const proposal = contract().newProposal('noop');
    await failureOf(proposal.endorse({ deadline: Date.now() + 250 }));
    await Promise.all([proposal.endorse(), proposal.endorse()]);

    const calls = tap.carrying(proposal.getTransactionId());
    expect(calls.length).to.be.at.least(6);
    for (const call of calls) {
      const before = calls.filter((other) => other.peer === call.peer && other.start < call.start);
      for (const { end = Infinity } of before) expect(end, call.peer).to.be.below(call.start);
    }
  });
});
