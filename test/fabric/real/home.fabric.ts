import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { odd, useOddNetwork } from '../../network/hooks';
import { credentialsOf } from '../../network/credentials';
import { useSessions } from './support/sessions';
import { commit, distinct, endorse, failureOf, newKey, text, times } from './support/transactions';

const HOME = ['peer0.org1', 'peer1.org1'];
const WHOAMI = ['script', '', JSON.stringify([{ do: 'whoami' }])] as const;

describe('the home organisation', () => {
  useOddNetwork();
  const { ours } = useSessions(() => odd);
  const ranOn = (id: string) => distinct(odd.executions(id).map(({ peer }) => peer));

  it("is the caller's, whoever the seed belongs to", async () => {
    odd.behave({ delayMs: 60 }, 'peer0.org2', 'peer1.org2');
    const contract = ours(credentialsOf(odd.organization('Org2MSP'))).contract('any');
    await times(4, async () => expect((await commit(contract, [...WHOAMI])).result).to.equal('Org2MSP'));
  });

  it('is passed over on request', async () => {
    odd.behave({ fail: 'not at home' }, ...HOME);
    const { organizations } = await commit(ours({ home: 'ignored', strategy: 'all' }).contract(), [
      'put',
      newKey(),
      '1',
    ]);
    expect(organizations).to.deep.equal(['Org2MSP', 'Org3MSP']);
  });

  it('is stood in for when it is down, unless it is required or private data may be involved', async function () {
    this.timeout(180_000);
    const seeds = ['peer0.org1', 'peer0.org2'];
    const [usual, strict] = [ours({ seeds }), ours({ seeds, home: 'required' })];
    await Promise.all(HOME.map((name) => odd.kill(name)));

    const { organizations } = await commit(usual.contract('majority'), ['put', newKey(), '1']);
    expect(organizations).to.deep.equal(['Org2MSP', 'Org3MSP']);
    expect(text(await usual.contract('any').evaluateTransaction(...WHOAMI))).to.be.oneOf(['Org2MSP', 'Org3MSP']);

    const secret = usual.contract('majority').newProposal('noop', { transientData: { value: 'secret' } });
    const implicitWrite = ['script', newKey(), JSON.stringify([{ do: 'put', collection: '_implicit_org_*', key: '' }])];
    const refusals = {
      'required, endorse': endorse(strict.contract('majority'), ['noop']),
      'required, evaluate': strict.contract('majority').evaluateTransaction('noop'),
      'collections, endorse': endorse(usual.contract('majorityPrivate'), ['noop']),
      'collections, evaluate': usual.contract('majorityPrivate').evaluateTransaction('noop'),
      'an implicit collection': endorse(usual.contract('any'), implicitWrite),
      'transient data': secret.endorse(),
    };
    const ends = await Promise.all(
      Object.entries(refusals).map(([name, call]) =>
        call.then(
          () => `${name}: served`,
          ({ code }) => status[code],
        ),
      ),
    );
    expect(['ABORTED', 'UNAVAILABLE', 'FAILED_PRECONDITION']).to.include.members(ends);
    expect(ranOn(secret.getTransactionId())).to.be.empty;
  });

  it('sends nothing to excluded peers, even when the call then fails', async () => {
    const { contract } = ours({ exclude: ['Org3MSP', odd.peer('peer0.org2').address], strategy: 'all' });
    const { id, endorsers } = await commit(contract('majority'), ['put', newKey(), '1']);
    expect(endorsers).to.include('peer1.org2');
    const needsOrg3 = contract('all').newProposal('noop');
    await failureOf(needsOrg3.endorse());
    expect([...HOME, 'peer1.org2']).to.include.members([...ranOn(id), ...ranOn(needsOrg3.getTransactionId())]);
  });

  it('turns to preferred peers first, and to others when those fail', async () => {
    const contract = ours({ prefer: ['Org1MSP', odd.peer('peer1.org2').address], strategy: 'rnd-1' }).contract(
      'majority',
    );
    await times(6, async () => expect((await commit(contract, ['noop'])).endorsers).to.include('peer1.org2'));
    odd.behave({ fail: 'not now' }, 'peer1.org2');
    expect((await commit(contract, ['noop'])).endorsers).to.not.include('peer1.org2');
  });
});
