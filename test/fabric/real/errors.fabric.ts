import { status } from '@grpc/grpc-js';
import type { GatewayError, Identity } from '@hyperledger/fabric-gateway';
import { gateway as protos } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { serializeIdentity } from '../../../lib/fabric/wire/signProposal';
import { credentialsOf } from '../../network/credentials';
import { network } from '../../network/hooks';
import { levelled } from '../../network/ledger';
import { useSessions, type Session } from './support/sessions';
import { distinct, endorse, failureOf, newKey } from './support/transactions';

const inMs = (ms: number) => ({ deadline: Date.now() + ms });

function statusRequestFor(transactionId: string, identity: Identity): Uint8Array {
  const request = new protos.CommitStatusRequest();
  request.setChannelId('lab').setTransactionId(transactionId).setIdentity(serializeIdentity(identity));
  return new protos.SignedCommitStatusRequest().setRequest(request.serializeBinary()).serializeBinary();
}

/** What a program can act on: the class, the code and, where the case fixes them, the peers' own words. */
function essence(error: GatewayError, withDetails: boolean) {
  // The Gateway adds this to the words of any peer but itself.
  const words = ({ message }: { message: string }) => message.replace(/^rpc error: code = \w+ desc = /, '');
  const details = withDetails ? distinct(error.details.map(words)) : undefined;
  return { class: error.constructor.name, code: error.code, details, hasId: 'transactionId' in error };
}

const CASES: Record<string, [call: (session: Session) => Promise<unknown>, sameDetails?: boolean]> = {
  'a rejected endorsement': [({ contract }) => contract().submitTransaction('fail', 'no funds'), true],
  'a rejection with status 404': [({ contract }) => contract().submitTransaction('fail', 'gone', '404'), true],
  'a rejected evaluation': [({ contract }) => contract().evaluateTransaction('fail', 'no funds'), true],
  'endorsing with an unknown chaincode': [({ contract }) => contract('nothing').submitTransaction('noop'), true],
  'evaluating with an unknown chaincode': [({ contract }) => contract('nothing').evaluateTransaction('noop'), true],
  'endorsing on an unknown channel': [({ contract }) => contract('majority', 'nowhere').submitTransaction('noop')],
  'evaluating on an unknown channel': [({ contract }) => contract('majority', 'nowhere').evaluateTransaction('noop')],
  'a chaincode that is not deterministic': [({ contract }) => contract().submitTransaction('putRandom', 'key')],
  'an unknown endorsing organisation': [
    ({ contract }) => contract().submit('noop', { endorsingOrganizations: ['Org1MSP', 'Org9MSP'] }),
  ],
  'an unknown evaluating organisation': [
    ({ contract }) => contract().evaluate('noop', { endorsingOrganizations: ['Org9MSP'] }),
  ],
  'too few endorsing organisations': [
    ({ contract }) => contract().submit('put', { arguments: ['k', 'v'], endorsingOrganizations: ['Org1MSP'] }),
  ],
  'a read conflict': [
    async ({ contract }) => {
      const key = newKey();
      const [first, second] = [await endorse(contract(), ['incr', key]), await endorse(contract(), ['incr', key])];
      await (await first.submit()).getStatus();
      throw await (await second.submit()).getStatus();
    },
  ],
  'a transaction id that is already committed': [
    async ({ contract }) => {
      const proposal = contract().newProposal('noop');
      await (await (await proposal.endorse()).submit()).getStatus();
      await levelled(network.peers);
      await proposal.endorse();
    },
  ],
  'a passed deadline': [({ contract }) => contract().newProposal('noop').endorse(inMs(-1))],
  'a deadline during endorsement': [
    ({ contract }) => (network.behave({ delayMs: 600 }), contract().newProposal('noop').endorse(inMs(300))),
  ],
  'a deadline during evaluation': [
    ({ contract }) => (network.behave({ delayMs: 600 }), contract().newProposal('noop').evaluate(inMs(300))),
  ],
  'a deadline while waiting for the commit': [
    ({ gateway }) => gateway.newCommit(statusRequestFor('never submitted', gateway.getIdentity())).getStatus(inMs(300)),
  ],
  'a deadline while submitting': [
    async ({ contract }) => {
      const transaction = await endorse(contract(), ['noop']);
      // This holds back the orderer's answer at once, where a signal to freeze it can come late.
      network.peers.forEach(({ name }) => network.lag(name));
      await transaction.submit(inMs(300));
    },
  ],
};

describe("errors, beside the stock client's", () => {
  const { ours, stock } = useSessions();

  for (const [name, [call, sameDetails = false]] of Object.entries(CASES)) {
    it(`are alike for ${name}`, async () => {
      const expected = await failureOf(call(stock()));
      // A peer cancels the stream at the deadline too, and its word may come before the stock client's own timer.
      if (name.includes('deadline') && expected.code === status.CANCELLED) expected.code = status.DEADLINE_EXCEEDED;
      await network.heal();
      const actual = await failureOf(call(ours()));
      expect(essence(actual, sameDetails), actual.message).to.deep.equal(essence(expected, sameDetails));
      for (const { address, mspId } of actual.details ?? []) {
        expect(network.peers.find((peer) => peer.address === address)?.mspId).to.equal(mspId);
      }
    });
  }

  for (const operation of ['submitTransaction', 'evaluateTransaction'] as const) {
    it(`are alike for ${operation} with the wrong key`, async () => {
      const { signer } = credentialsOf(network.organizations[1]);
      const attempt = (session: Session) => failureOf(session.contract()[operation]('noop'));
      const expected = await attempt(stock({ signer }));
      const actual = await attempt(stock({ signer, client: ours().client }));
      expect(essence(actual, true), actual.message).to.deep.equal(essence(expected, true));
    });
  }
});
