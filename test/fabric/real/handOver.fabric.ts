import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { credentialsOf, seedOf } from '../../network/credentials';
import { eventually } from '../../network/eventually';
import { network, odd, useOddNetwork } from '../../network/hooks';
import { HOST, PORTS, type FabricNode } from '../../network/layout';
import { BASE_PORT, Network } from '../../network/network';
import { Relay } from '../../network/relay';
import { runCommand } from '../../support/runNode';
import { useSessions, type OurSession } from './support/sessions';
import { commit, distinct, endorse, failureOf, newKey, text, times } from './support/transactions';

/** One of the peer's own ports, at which nothing listens until a test opens it. */
const spareAddressOf = ({ port }: FabricNode): string => `${HOST}:${port + PORTS.spare}`;

/** Why the latest call was left to the Gateway, if it was. */
const handedOver = ({ events }: OurSession) => events.findLast((event) => event.type === 'completed')!.handedOver;

function peersCommand({ address, tlsCa, mspId, organization }: FabricNode, ...flags: string[]) {
  return runCommand(
    'peers',
    '--peer',
    address,
    '--tls-ca',
    tlsCa,
    '--msp-id',
    mspId,
    '--user',
    organization.user.msp,
    ...flags,
  );
}

describe('handing calls over to the Gateway', () => {
  const { ours, stock } = useSessions();
  const relays: Relay[] = [];
  afterEach(() => relays.splice(0).forEach((relay) => relay.close()));

  async function openSpareAddress(peer: FabricNode): Promise<void> {
    relays.push(new Relay(peer.listenPort));
    await relays.at(-1)!.listen(peer.port + PORTS.spare);
  }

  it('serves a client that can reach only its seed, and takes over once it can reach the others', async () => {
    const others = network.peers.slice(1);
    const session = ours({
      addressMap: Object.fromEntries(others.map((peer) => [peer.address, spareAddressOf(peer)])),
    });
    await times(3, async () => {
      await commit(session.contract('all'), ['put', newKey(), '1']);
      expect(handedOver(session)).to.not.equal(undefined);
    });
    const { id } = await commit(session.contract(), ['putPrivate', 'pair', newKey()], {
      transientData: { value: 'x' },
    });
    expect(network.executions(id).map(({ mspId }) => mspId)).to.not.include('Org3MSP');

    await Promise.all(others.map(openSpareAddress));
    await eventually('the client to take over', async () => {
      await commit(session.contract('all'), ['put', newKey(), '1']);
      expect(handedOver(session)).to.equal(undefined);
    });
  });

  it("returns a result that fits the Gateway's reply, but not a peer's, which holds it twice", async function () {
    this.timeout(180_000);
    const [session, bytes] = [ours(), 60_000_000];
    const proposal = session.contract().newProposal('big', { arguments: [String(bytes)] });
    expect((await proposal.evaluate()).length).to.equal(bytes);
    expect(handedOver(session)).to.not.equal(undefined);
    expect(distinct(network.executions(proposal.getTransactionId()).map(({ mspId }) => mspId))).to.deep.equal([
      'Org1MSP',
    ]);
  });

  it('outlives a signature that never comes', async () => {
    const { signer } = credentialsOf(network.organizations[0]);
    let asked = 0;
    const forgetful = (digest: Uint8Array) => (asked++ === 0 ? new Promise<never>(() => {}) : signer(digest));
    const session = ours({ signer: forgetful });
    const contract = stock({ client: session.client }).contract();
    await eventually(
      'the client to serve a call itself',
      async () => {
        await contract.newProposal('noop').endorse({ deadline: Date.now() + 5000 });
        expect(handedOver(session)).to.equal(undefined);
      },
      50,
    );
  });

  describe('for an identity that may read but not write', () => {
    useOddNetwork();
    const { ours } = useSessions(() => odd);

    it('evaluates, although discovery refuses it', async () => {
      const session = ours();
      await times(3, async () => {
        expect(text(await session.contract('majority', 'readers').evaluateTransaction('big', '3'))).to.equal('xxx');
        expect(handedOver(session)?.message).to.match(/discovery/i);
      });
    });

    it('is explained by rx-endorse peers', async () => {
      const { stdout, stderr } = await peersCommand(odd.peer('peer0.org1'), '-C', 'readers', '-n', 'majority');
      expect(stdout + stderr)
        .to.match(/Gateway/)
        .and.match(/Writer/);
    });
  });

  describe('where gossip is set up badly', () => {
    let bare: Network;
    const { ours, stock } = useSessions(() => bare);
    const [behindBalancer, unlisted] = ['peer0.org1', 'peer1.org2'];

    before(async function () {
      this.timeout(300_000);
      const chaincodes = [
        { name: 'any', slot: 0, policy: "OR('Org1MSP.peer','Org2MSP.peer')" },
        { name: 'majority', slot: 0 },
      ] as const;
      bare = await Network.start({
        basePort: BASE_PORT + 200,
        organizations: 2,
        peersPerOrganization: [1, 2],
        channels: () => [{ name: 'lab', withoutAnchorPeers: true, chaincodes }],
        externalEndpoint: (peer) => ({ [behindBalancer]: spareAddressOf(peer), [unlisted]: '' })[peer.name],
      });
      for (const { name } of bare.peers) {
        await eventually(`the gateway of ${name}`, () => endorse(stock({}, name).contract('any'), ['noop']));
      }
    });

    after(() => bare?.close());

    for (const [seed, oddity] of [
      [behindBalancer, 'advertises an address that cannot be reached'],
      [unlisted, 'advertises no address'],
    ]) {
      it(`evaluates and submits through a seed that ${oddity}`, async () => {
        const [key, contract] = [newKey(), ours({ seeds: [seed] }).contract('any')];
        await commit(contract, ['put', key, 'value']);
        expect(text(await contract.evaluateTransaction('get', key))).to.equal('value');
      });
    }

    it("points at anchor peers, after the Gateway's own words, when discovery lists one organisation", async () => {
      const seed = 'peer0.org2';
      const attempt = ({ contract }) => failureOf(endorse(contract('majority'), ['put', newKey(), '1']));
      const [expected, actual] = [await attempt(stock({}, seed)), await attempt(ours({ seeds: [seed] }))];
      expect([actual.code, expected.code]).to.deep.equal([status.FAILED_PRECONDITION, status.FAILED_PRECONDITION]);
      expect(actual.message.slice(0, expected.message.length)).to.equal(expected.message);
      const { stdout, stderr } = await peersCommand(bare.peer(seed), '-C', 'lab', '-n', 'majority');
      expect(actual.message).to.match(/anchor/i);
      expect(stdout + stderr).to.match(/anchor/i);
    });

    it('does without anchor peers when it is given a peer of each organisation', async () => {
      const peers = ['peer0.org1', 'peer0.org2'].map((name) => bare.peer(name));
      const session = ours({ discovery: false, peers: peers.map((peer) => ({ ...seedOf(peer), mspId: peer.mspId })) });
      const { organizations } = await commit(session.contract('majority'), ['put', newKey(), '1']);
      expect(organizations).to.deep.equal(['Org1MSP', 'Org2MSP']);
    });
  });
});
