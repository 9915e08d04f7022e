import { status } from '@grpc/grpc-js';
import { EndorseError } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { network } from '../../network/hooks';
import { STRATEGIES, under, useSessions } from './support/sessions';
import { commit, endorse, failureOf, fastest, newKey } from './support/transactions';

const DIFFERENCES = { result: /result/, read: /read/, write: /write/ } as const;

describe('peers that disagree', () => {
  const { ours } = useSessions();

  for (const [odd, word] of Object.entries(DIFFERENCES) as [keyof typeof DIFFERENCES, RegExp][]) {
    for (const strategy of STRATEGIES) {
      it(`one with an odd ${odd} cannot veto, ${under(strategy)}`, async () => {
        fastest('peer0.org1');
        network.behave({ odd }, 'peer0.org1');
        const contract = ours({ strategy }).contract('all');
        const commits = await Promise.all([1, 2, 3, 4].map(() => commit(contract, ['put', newKey(), 'usual'])));
        for (const { result, endorsers } of commits) {
          expect(result).to.equal('usual');
          expect(endorsers).to.include('peer1.org1');
        }
        expect(commits.flatMap(({ id }) => network.executions(id)).map(({ peer }) => peer)).to.include('peer0.org1');
      });
    }

    it(`says who agreed, and that ${odd}s differ, when no group suffices`, async () => {
      network.behave({ odd }, 'peer0.org3', 'peer1.org3');
      const error = await failureOf(endorse(ours().contract('all'), ['put', newKey(), 'usual']));
      expect(error).to.be.instanceOf(EndorseError).and.include({ code: status.ABORTED });
      const told = [error.message, ...error.details.map(({ address, message }) => `${address} ${message}`)].join('\n');
      for (const name of ['peer0.org3', 'peer1.org3']) expect(told).to.contain(network.peer(name).address);
      expect(told).to.match(/127\.0\.0\.1:\d+[12]0/);
      expect(told).to.match(word);
      for (const other of Object.values(DIFFERENCES).filter((each) => each !== word)) expect(told).to.not.match(other);
    });
  }
});
