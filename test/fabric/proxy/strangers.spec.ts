import { createPrivateKey } from 'node:crypto';
import { status } from '@grpc/grpc-js';
import { type ConnectOptions, hash, signers } from '@hyperledger/fabric-gateway';
import { common, gateway, peer } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { ENDORSE } from '../../../lib/fabric/wire/gatewayRequest';
import { rawCall } from '../../support/rawCall';
import { Credential } from '../support/authority';
import { distinct, eventually, failureOf, useLab } from '../support/lab';
import { useProxy } from './support';

type User = Partial<ConnectOptions>;

const userWith = ({ mspId, cert, key }: Credential): User => ({
  identity: { mspId, credentials: Buffer.from(cert) },
  signer: signers.newPrivateKeySigner(createPrivateKey(key)),
});

// These peers check no signature, so a stranger's call succeeds if it is passed on.
describe("the proxy, with a signer who is not one of its organisation's users", () => {
  const lab = useLab({ tls: false });
  const start = useProxy(lab);
  beforeEach(() => (lab.network.hasGateway = true));
  const issue = (unit = 'client', algorithm?: 'ed25519') => lab.network.authorities[0].issue('user', unit, algorithm);
  const callsSince = (from: number) =>
    lab.network.calls.slice(from).flatMap(({ peer, method }) => (method === 'Check' ? [] : `${peer} ${method}`));

  const STRANGERS: Record<string, () => User> = {
    "another organisation's user": () => lab.network.user('Org2MSP'),
    'a user whose certificate has expired': () => lab.network.user('Org1MSP', new Date('2021-01-01')),
    'an unsigned request': () => ({ ...lab.network.user(), signer: async () => new Uint8Array() }),
    'a signature that is no DER': () => ({ ...lab.network.user(), signer: async () => Buffer.from('signed') }),
    "a request signed with another's key": () => ({ ...lab.network.user(), signer: lab.network.user().signer }),
    'a certificate from an authority of the same name': () =>
      userWith(new Credential('Org1MSP', 'ca.org1').issue('user', 'client')),
    "another organisation's certificate under this one's name": () => {
      const { identity, signer } = lab.network.user('Org2MSP');
      return { identity: { ...identity, mspId: 'Org1MSP' }, signer };
    },
    'a certificate without a role': () => userWith(issue('visitor')),
    'the authority itself': () => userWith(lab.network.authorities[0]),
    'an identity that is no certificate': () => ({
      ...lab.network.user(),
      identity: { mspId: 'Org1MSP', credentials: Buffer.from('anonymous') },
    }),
    'a signature in the form that Fabric refuses': () => {
      const credential = issue();
      return { ...userWith(credential), hash: hash.none, signer: async (message) => credential.sign(message, 'high') };
    },
    'a revoked user': () => {
      const credential = issue();
      lab.network.authorities[0].revoke(credential);
      return userWith(credential);
    },
  };

  for (const [who, make] of Object.entries(STRANGERS)) {
    it(`only passes on the calls of ${who}`, async () => {
      const user = make();
      const { endorse, evaluate, contract } = (await start()).application(user);
      const from = lab.network.calls.length;
      await failureOf(endorse('unheard noop'));
      await failureOf(evaluate('majority fail'));
      await failureOf(contract('majority', 'elsewhere').evaluateTransaction('noop'));
      await lab.clock.sleep(20_000);
      expect(callsSince(from)).to.eql(['peer0.org1 Endorse', 'peer0.org1 Evaluate', 'peer0.org1 Evaluate']);
    });
  }

  it('works on the same calls for a user', async () => {
    const { evaluate } = (await start()).application(userWith(issue()));
    const from = lab.network.calls.length;
    await failureOf(evaluate('majority fail'));
    expect(callsSince(from)).to.include('peer0.org1 ProcessProposal').and.not.include('peer0.org1 Evaluate');
  });

  it("asks nothing of its own for another organisation's transaction that commits", async () => {
    const { commit } = (await start()).application(lab.network.user('Org2MSP'));
    const from = lab.network.calls.length;
    await commit('majority put key 1');
    await lab.clock.sleep(20_000);
    expect(callsSince(from)).to.eql(['peer0.org1 Endorse', 'peer0.org1 Submit', 'peer0.org1 CommitStatus']);
  });

  it("only passes on a member's proposal that bears another's transaction id", async () => {
    const { grpc, application } = await start();
    const user = lab.network.user();
    const [own, other] = [user, lab.network.user()].map((each) => application(each).propose('majority fail'));
    const signed = gateway.ProposedTransaction.deserializeBinary(own.getBytes()).getProposal()!;
    const proposal = peer.Proposal.deserializeBinary(signed.getProposalBytes_asU8());
    const header = common.Header.deserializeBinary(proposal.getHeader_asU8());
    const channelHeader = common.ChannelHeader.deserializeBinary(header.getChannelHeader_asU8());
    header.setChannelHeader(channelHeader.setTxId(other.getTransactionId()).serializeBinary());
    signed.setProposalBytes(proposal.setHeader(header.serializeBinary()).serializeBinary());
    signed.setSignature(await user.signer(hash.sha256(signed.getProposalBytes_asU8())));
    const from = lab.network.calls.length;
    await rawCall(grpc, ENDORSE, new gateway.EndorseRequest().setProposedTransaction(signed).serializeBinary());
    expect(callsSince(from)).to.eql(['peer0.org1 Endorse']);
  });

  it('knows a user who signs with Ed25519', async () => {
    const { endorse } = (await start()).application({ ...userWith(issue('client', 'ed25519')), hash: hash.none });
    expect((await endorse('majority noop')).organizations).to.have.length(2);
  });

  it('stops working for a user who is revoked', async () => {
    const credential = issue();
    const { endorse } = (await start()).application(userWith(credential));
    expect((await endorse('majority noop')).organizations).to.have.length(2);
    lab.network.reconfigure(() => lab.network.authorities[0].revoke(credential));
    await lab.clock.sleep(3000);
    const { id } = await endorse('majority noop');
    expect(lab.network.carrying(id).map(({ method }) => method)).to.eql(['Endorse']);
  });

  it('learns who its users are from the first that a peer serves, where seeds do not list their channels', async () => {
    lab.network.refused.add('GetChannels');
    const { proxy, application } = await start();
    const { endorse } = application();
    expect(proxy.health$.value.warnings.join()).to.contain('calls go to the Gateway');
    expect((await endorse('majority noop')).organizations).to.eql([]);
    await eventually(() => expect(proxy.health$.value.warnings).to.eql([]));
    expect((await endorse('majority noop')).organizations).to.have.length(2);
  });

  it('learns it when a seed that was down at the start is back', async () => {
    lab.network.peer('peer0.org1').kill();
    const { proxy, application } = await start();
    expect(proxy.health$.value.problems).to.eql(['no gateway peer answers']);
    await lab.network.heal();
    await eventually(() => expect(proxy.health$.value).to.eql({ ready: true, problems: [], warnings: [] }));
    expect((await application().endorse('majority noop')).organizations).to.have.length(2);
  });

  it("passes a call to the seed's sibling while the seed is frozen, and to no other organisation", async () => {
    const { endorse } = (await start()).application(lab.network.user('Org2MSP'));
    lab.network.peer('peer0.org1').freeze();
    const { id } = await endorse('majority noop', { transientData: { value: 'secret' } });
    expect(distinct(lab.network.carrying(id).map(({ peer }) => peer))).to.eql(['peer0.org1', 'peer1.org1']);
  });

  it('is not ready while it has excluded peers and no channel, and tries again', async () => {
    ['GetChannelConfig', 'Discover'].forEach((name) => lab.network.refused.add(name));
    const { proxy, application } = await start({ exclude: ['Org3MSP'] });
    expect(proxy.health$.value.problems.join()).to.contain('has read no channel yet');
    expect((await failureOf(application().endorse('majority noop'))).code).to.equal(status.UNAVAILABLE);
    lab.network.refused.clear();
    await eventually(() => expect(proxy.health$.value.ready).to.equal(true));
    await application().commit('majority put key 1');
  });

  it('learns of new users by itself while it has excluded peers', async () => {
    const { endorse } = (await start({ exclude: ['Org3MSP'] })).application(userWith(issue('visitor')));
    expect((await failureOf(endorse('majority noop'))).code).to.equal(status.PERMISSION_DENIED);
    lab.network.reconfigure(() => (lab.network.authorities[0].nodeOus = false));
    lab.network.define('majority', { policy: "OR('Org1MSP.member')" });
    await lab.clock.sleep(121_000);
    await endorse('majority noop');
  });

  it('refuses a proposal that the Gateway could take to an excluded peer', async () => {
    const { application } = await start({ exclude: ['Org3MSP'] });
    const { endorse, evaluate } = application(lab.network.user('Org2MSP'));
    const errors = await Promise.all([endorse('majority noop'), evaluate('majority noop')].map(failureOf));
    expect([errors.map(({ code }) => code), lab.network.executions]).to.eql([
      [status.PERMISSION_DENIED, status.PERMISSION_DENIED],
      [],
    ]);
    await application().commit('majority put key 1');
  });
});
