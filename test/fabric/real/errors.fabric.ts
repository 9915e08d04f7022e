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

/** What a program can act on: the class, the code, and each peer in the details with its own words. */
function essence(error: GatewayError, anyPeer = false) {
  const details = (error.details ?? []).map(({ address, mspId, message }) => {
    // The Gateway adds this to the words of any peer but itself.
    const words = withoutIds(message).replace(/^rpc error: code = \w+ desc = /, '');
    return anyPeer ? words : `${mspId} ${address}: ${words}`;
  });
  return {
    class: error.constructor.name,
    code: error.code,
    details: distinct(details),
    hasId: 'transactionId' in error,
  };
}

const withoutIds = (words = ''): string => words.replace(/[0-9a-f]{64}/g, 'ID');

/** Our explanations may follow the Gateway's words. */
function expectAlike(actual: GatewayError, expected: GatewayError, anyPeer?: boolean): void {
  const [ours, theirs] = [essence(actual, anyPeer), essence(expected, anyPeer)];
  const details = distinct(ours.details.map((words) => theirs.details.find((each) => words.startsWith(each)) ?? words));
  expect({ ...ours, details }, actual.message).to.deep.equal(theirs);
  // gRPC's words for a deadline hold times and addresses.
  if (expected.code === status.DEADLINE_EXCEEDED) return;
  const sentence = withoutIds(expected.message);
  expect(withoutIds(actual.message).slice(0, sentence.length)).to.equal(sentence);
}

const CASES: Record<string, (session: Session) => Promise<unknown>> = {
  'a rejected endorsement': ({ contract }) => contract().submitTransaction('fail', 'no funds'),
  'a rejection with status 404': ({ contract }) => contract().submitTransaction('fail', 'gone', '404'),
  'a rejected evaluation': ({ contract }) => contract().evaluateTransaction('fail', 'no funds'),
  'endorsing with an unknown chaincode': ({ contract }) => contract('nothing').submitTransaction('noop'),
  'evaluating with an unknown chaincode': ({ contract }) => contract('nothing').evaluateTransaction('noop'),
  'endorsing on an unknown channel': ({ contract }) => contract('majority', 'nowhere').submitTransaction('noop'),
  'evaluating on an unknown channel': ({ contract }) => contract('majority', 'nowhere').evaluateTransaction('noop'),
  'a chaincode that is not deterministic': ({ contract }) => contract().submitTransaction('putRandom', 'key'),
  'an unknown endorsing organisation': ({ contract }) =>
    contract().submit('noop', { endorsingOrganizations: ['Org1MSP', 'Org9MSP'] }),
  'an unknown evaluating organisation': ({ contract }) =>
    contract().evaluate('noop', { endorsingOrganizations: ['Org9MSP'] }),
  'too few endorsing organisations': ({ contract }) =>
    contract().submit('put', { arguments: ['k', 'v'], endorsingOrganizations: ['Org1MSP'] }),
  'a read conflict': async ({ contract }) => {
    const key = newKey();
    const [first, second] = [await endorse(contract(), ['incr', key]), await endorse(contract(), ['incr', key])];
    await (await first.submit()).getStatus();
    throw await (await second.submit()).getStatus();
  },
  'a transaction id that is already committed': async ({ contract }) => {
    const proposal = contract().newProposal('noop');
    await (await (await proposal.endorse()).submit()).getStatus();
    await levelled(network.peers);
    await proposal.endorse();
  },
  'a passed deadline': ({ contract }) => contract().newProposal('noop').endorse(inMs(-1)),
  'a deadline during endorsement': ({ contract }) => (
    network.behave({ held: true }),
    contract().newProposal('noop').endorse(inMs(300))
  ),
  'a deadline during evaluation': ({ contract }) => (
    network.behave({ held: true }),
    contract().newProposal('noop').evaluate(inMs(300))
  ),
  'a deadline while waiting for the commit': ({ gateway }) =>
    gateway.newCommit(statusRequestFor('never submitted', gateway.getIdentity())).getStatus(inMs(300)),
  'a deadline while submitting': async ({ contract }) => {
    const transaction = await endorse(contract(), ['noop']);
    // This holds back the orderer's answer at once, where a signal to freeze it can come late.
    network.peers.forEach(({ name }) => network.lag(name));
    await transaction.submit(inMs(300));
  },
};

describe("errors, beside the stock client's", () => {
  const { ours, stock } = useSessions();

  for (const [name, call] of Object.entries(CASES)) {
    it(`are alike for ${name}`, async () => {
      const expected = await failureOf(call(stock()));
      // A peer cancels the stream at the deadline too, and its word may come before the stock client's own timer.
      if (name.includes('deadline') && expected.code === status.CANCELLED) expected.code = status.DEADLINE_EXCEEDED;
      await network.heal();
      const actual = await failureOf(call(ours()));
      // Either peer of the caller's organisation may be the first to answer, or be the one that evaluates.
      expectAlike(actual, expected, /deterministic|rejected evaluation/.test(name));
    });
  }

  for (const operation of ['submitTransaction', 'evaluateTransaction'] as const) {
    it(`are alike for ${operation} with the wrong key`, async () => {
      const { signer } = credentialsOf(network.organizations[1]);
      const attempt = (session: Session) => failureOf(session.contract()[operation]('noop'));
      const expected = await attempt(stock({ signer }));
      const actual = await attempt(stock({ signer, client: ours().client }));
      expectAlike(actual, expected);
    });
  }
});
