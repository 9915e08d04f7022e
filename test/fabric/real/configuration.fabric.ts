import { status } from '@grpc/grpc-js';
import type { Contract } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { reconfigure, type ConfigGroup } from '../../network/administration';
import { revocationListOf } from '../../network/certificates';
import { eventually } from '../../network/eventually';
import { odd, useOddNetwork } from '../../network/hooks';
import { useSessions } from './support/sessions';
import { commit, endorse, endorsersIn, failureOf, newKey, verdictOn } from './support/transactions';

const CHANNEL = 'changing';
const put = () => ['put', newKey(), '1'];

const setRule = (rule: string) => (application: ConfigGroup) => {
  application.policies.Endorsement.policy.value = { rule, sub_policy: 'Endorsement' };
};

const setRevoked =
  (...lists: string[]) =>
  (application: ConfigGroup) => {
    application.groups.Org2MSP.values.MSP.value.config.revocation_list = lists.map((pem) => btoa(pem));
  };

describe("a change of the channel's configuration", function () {
  this.timeout(180_000);
  useOddNetwork();
  const { ours } = useSessions(() => odd);
  let undo: (application: ConfigGroup) => void;

  /** Its regular discovery is too rare to help, so the verdict does not depend on how soon the client notices. */
  const connect = () => ours({ discoveryIntervalMs: 600_000 }).contract('majority', CHANNEL);

  /** Makes a change, waits for the first endorsement that suits it, and then wants every transaction to be valid. */
  async function follow(contract: Contract, change: typeof undo, suits: (endorsers: string[]) => boolean) {
    const earlier = await endorse(contract, put());
    await reconfigure(odd, odd.channel(CHANNEL), change);
    const start = performance.now();
    const tookMs = await eventually(
      'the client to follow',
      async () => {
        expect(endorsersIn(await endorse(contract, put()))).to.satisfy(suits);
        return performance.now() - start;
      },
      15,
    );
    console.log(`      followed after ${tookMs.toFixed(0)} ms`);
    for (const { endorsers } of await Promise.all(Array.from({ length: 10 }, () => commit(contract, put())))) {
      expect(endorsers).to.satisfy(suits);
    }
    return earlier;
  }

  afterEach(async () => {
    const pending = undo;
    undo = undefined;
    if (pending) await reconfigure(odd, odd.channel(CHANNEL), pending);
  });

  it('is followed when the policy becomes stricter, and laxer again', async () => {
    const contract = connect();
    undo = setRule('MAJORITY');
    const earlier = await follow(contract, setRule('ALL'), ({ length }) => length === 3);
    expect(await verdictOn(earlier)).to.equal('ENDORSEMENT_POLICY_FAILURE');
    await follow(contract, setRule('ANY'), ({ length }) => length === 1);
  });

  it('is followed when a peer is revoked, even where no other can endorse', async () => {
    const [contract, revoked] = [connect(), odd.peer('peer1.org2')];
    odd.behave({ fail: 'not here' }, 'peer0.org3');
    odd.behave({ delayMs: 150 }, 'peer0.org2');
    await eventually('it to be preferred', async () =>
      expect((await commit(contract, put())).endorsers).to.include(revoked.name),
    );

    undo = setRevoked();
    await follow(
      contract,
      setRevoked(await revocationListOf(revoked)),
      (endorsers) => !endorsers.includes(revoked.name),
    );
    odd.behave({ fail: 'nor here' }, 'peer0.org2');
    for (const each of [contract, connect()]) {
      expect((await failureOf(endorse(each, put()))).code).to.equal(status.ABORTED);
    }
  });
});
