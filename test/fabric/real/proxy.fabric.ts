import { createPrivateKey } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, credentials, status } from '@grpc/grpc-js';
import {
  checkpointers,
  type CloseableAsyncIterable,
  type ConnectOptions,
  type GatewayError,
  signers,
} from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { commitStatusRequest } from '../../../lib/fabric/wire/gatewayRequest';
import { shortLivedUser } from '../../network/certificates';
import { credentialsOf } from '../../network/credentials';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { levelled } from '../../network/ledger';
import { goCommand, hasGo, hasMaven, javaCommand } from '../../network/otherLanguages';
import { proxyFlagsOf, settingsOf } from '../../network/settings';
import { converseWith } from '../../support/conversation';
import { startProxy } from '../../support/proxyProcess';
import { encode } from './differential/shapes';
import { type Session, useSessions } from './support/sessions';
import { commit, distinct, endorse, failureOf, newKey, text } from './support/transactions';

const [SEED, SIBLING] = ['peer0.org1', 'peer1.org1'];

describe('rx-endorse proxy', () => {
  const { stock } = useSessions();
  const opened: { close(): void }[] = [];
  const kept = <T extends { close(): void }>(each: T): T => (opened.push(each), each);
  afterEach(() => opened.splice(0).forEach((each) => each.close()));

  async function start(flags = proxyFlagsOf(network)) {
    const proxy = kept(await startProxy([...flags, '--metrics', '127.0.0.1:0']));
    await eventually('the proxy', async () =>
      expect(proxy.log().findLast(({ event }) => event === 'health')).to.deep.include({ ready: true, warnings: [] }),
    );
    const through = (user: Partial<ConnectOptions> = {}) =>
      stock({ ...user, client: new Client(proxy.address, credentials.createInsecure()) });
    const metrics = async () => (await fetch(`http://${proxy.metrics}/metrics`)).text();
    return { ...proxy, through, metrics };
  }

  const firstOf = async <T>(events: CloseableAsyncIterable<T>): Promise<T> =>
    (await kept(events)[Symbol.asyncIterator]().next()).value;

  for (const [language, tool, has, build] of [
    ['Java', 'Maven', hasMaven, javaCommand],
    ['Go', 'Go', hasGo, goCommand],
  ] as const) {
    it(`serves the ${language} client, also while the seed is frozen`, async function () {
      if (!has()) {
        console.log(`      Skipping the ${language} example: ${tool} is not installed.`);
        this.skip();
      }
      this.timeout(600_000);
      const [command, proxy] = [await build(network.dir), await start()];
      const launch = () => kept(converseWith(command, { ...settingsOf(network), PROXY: proxy.address }));
      const expectRound = async (program: ReturnType<typeof launch>, key = newKey(), refusal = key) => {
        const lines = await program.say(key, 6);
        const refused = `refused: ABORTED Org1MSP chaincode response 500, ${refusal}`;
        expect(lines.map((line, index) => (index === 3 ? line.slice(0, refused.length) : line)).slice(0, 5)).to.eql([
          'submitted: VALID',
          `read: ${key}`,
          'private: secret',
          refused,
          `event: ${key}`,
        ]);
        expect(lines[5]).to.match(/^block: \d+$/);
      };

      await commit(stock().contract(), ['big', String(5 << 20)]);
      const first = launch();
      await expectRound(first);
      // Its error is longer than Java takes.
      const long = newKey().repeat(500);
      await expectRound(first, long, long.slice(0, 1000));
      network.freeze(SEED);
      await expectRound(first);
      const second = launch();
      await expectRound(second);
      network.thaw(SEED);
      await expectRound(first);
      expect([await first.end(), await second.end()]).to.eql([0, 0]);
      expect(await proxy.metrics())
        .to.contain('signer="member"')
        .and.not.contain('signer="other"');
    });
  }

  /** How each kind of request ends, in words that do not differ from one try to the next. */
  async function endsOf({ gateway, contract }: Session, committedId: string, user: Partial<ConnectOptions>) {
    const lab = gateway.getNetwork('lab');
    const honest = await endorse(stock(user.identity!.mspId === 'Org2MSP' ? user : {}).contract(), [
      'put',
      newKey(),
      '1',
    ]);
    const attempts = {
      evaluate: async () => text(await contract().evaluate('script', { arguments: ['', encode([{ do: 'whoami' }])] })),
      endorse: async () =>
        text((await endorse(contract(), ['script', '', encode([{ do: 'whoami', among: [] }])])).getResult()),
      'endorse on no channel': () => endorse(contract('majority', 'nowhere'), ['noop']),
      submit: async () => (await (await gateway.newTransaction(honest.getBytes()).submit()).getStatus()).code,
      status: async () =>
        (await gateway.newCommit(commitStatusRequest(user.identity!, 'lab', committedId)).getStatus()).code,
      events: async () => (await firstOf(await lab.getChaincodeEvents('majority', { startBlock: 0n }))).transactionId,
      blocks: async () => (await firstOf(await lab.getBlockEvents({ startBlock: 1n }))).getHeader()!.getNumber(),
      'filtered blocks': async () => (await firstOf(await lab.getFilteredBlockEvents({ startBlock: 1n }))).getNumber(),
      'private data': async () =>
        (await firstOf(await lab.getBlockAndPrivateDataEvents({ startBlock: 1n }))).hasBlock(),
    };
    // The Gateway picks among peers and orderers at random.
    const failure = ({ message, details = [] }: GatewayError) => ({
      message,
      details: distinct(
        details.map((each) => `${each.mspId} ${each.message.replace(/^rpc error: code = \w+ desc = /, '')}`),
      ),
    });
    const ends: Record<string, unknown> = {};
    for (const [name, attempt] of Object.entries(attempts)) ends[name] = await attempt().catch(failure);
    return ends;
  }

  const STRANGERS: Record<string, [() => Promise<Partial<ConnectOptions>>, object]> = {
    "a second organisation's user": [
      async () => credentialsOf(network.organization('Org2MSP')),
      { evaluate: 'Org1MSP', submit: 0, blocks: 1 },
    ],
    'an expired user': [
      async () => {
        const { cert, key } = await shortLivedUser(network.organizations[0], 2);
        await sleep(3000);
        return {
          identity: { mspId: 'Org1MSP', credentials: fs.readFileSync(cert) },
          signer: signers.newPrivateKeySigner(createPrivateKey(fs.readFileSync(key))),
        };
      },
      {},
    ],
    'an unsigned request': [
      async () => ({ ...credentialsOf(network.organizations[0]), signer: async () => new Uint8Array() }),
      {},
    ],
  };

  for (const [who, [make, known]] of Object.entries(STRANGERS)) {
    it(`gives ${who} what the peer gives`, async () => {
      const [proxy, user] = await Promise.all([start(), make()]);
      const { id } = await commit(stock().contract(), ['event', 'name', 'payload']);
      const [direct, proxied] = [await endsOf(stock(user), id, user), await endsOf(proxy.through(user), id, user)];
      expect(proxied).to.eql(direct).and.deep.include(known);
      expect(await proxy.metrics())
        .to.contain('signer="other"')
        .and.not.contain('signer="member"');
    });
  }

  it("has the peers' access rules judge the caller, and not the proxy", async () => {
    const [ofAdmin, ofUser] = await Promise.all([start(), start(proxyFlagsOf(network, 'user'))]);
    const installed = ({ contract }: Session) =>
      contract('_lifecycle').evaluateTransaction('QueryInstalledChaincodes', '');
    expect((await failureOf(installed(ofAdmin.through()))).message).to.equal(
      (await failureOf(installed(stock()))).message,
    );
    expect(await installed(ofUser.through(credentialsOf(network.organizations[0], 'admin')))).to.not.be.empty;
  });

  it('goes on from a checkpoint when the seed is killed, with each event once', async () => {
    // So that it knows this channel's peers before the seed dies, however busy the machine is.
    const { through } = await start([...proxyFlagsOf(network), '--check', 'lab/majority']);
    const writer = stock({}, 'peer0.org2').contract();
    const emit = async () =>
      (await commit(writer, ['event', 'name', 'payload'], { endorsingOrganizations: ['Org2MSP', 'Org3MSP'] })).id;
    const checkpoint = checkpointers.inMemory();
    await checkpoint.checkpointTransaction(BigInt(await levelled(network.peers)), await emit());
    const events = kept(await through().gateway.getNetwork('lab').getChaincodeEvents('majority', { checkpoint }))[
      Symbol.asyncIterator
    ]();
    const expectNext = async () => expect(await emit()).to.equal((await events.next()).value.transactionId);
    await expectNext();
    await network.kill(SEED);
    await expectNext();
    await expectNext();
  });

  it('stays with a paused seed, and ends with a dead one, when a request for blocks is too old for its sibling', async () => {
    await network.restart(SIBLING, { CORE_PEER_AUTHENTICATION_TIMEWINDOW: '2s' });
    await network.discoverable();
    const { through } = await start([...proxyFlagsOf(network), '--check', 'lab/majority']);
    const writer = stock({}, 'peer0.org2').contract();
    const write = () => commit(writer, ['put', newKey(), '1'], { endorsingOrganizations: ['Org2MSP', 'Org3MSP'] });
    const first = await levelled(network.peers);
    const blocks = kept(
      await through()
        .gateway.getNetwork('lab')
        .getFilteredBlockEvents({ startBlock: BigInt(first) }),
    )[Symbol.asyncIterator]();
    await write();
    expect((await blocks.next()).value.getNumber()).to.equal(first);
    await sleep(2500);
    network.freeze(SEED);
    await write();
    await eventually('the refusal', async () =>
      expect(network.log(SIBLING)).to.match(/error parsing envelope.*envelope timestamp/),
    );
    network.thaw(SEED);
    expect((await blocks.next()).value.getNumber()).to.equal(first + 1);
    await network.kill(SEED);
    expect((await failureOf(blocks.next())).code).to.equal(status.UNAVAILABLE);
  });

  it('prints the hash that requests for blocks must name under mutual TLS', async () => {
    await network.restart(SEED, { CORE_PEER_TLS_CLIENTAUTHREQUIRED: 'true' });
    await network.discoverable();
    const { tlsCert, tlsKey } = network.organizations[0].admin;
    const proxy = await start([
      ...proxyFlagsOf(network),
      '--tls-cert',
      tlsCert,
      '--tls-key',
      tlsKey,
      '--exclude',
      network.peer(SIBLING).address,
    ]);
    const firstBlock = async (hash?: string) =>
      firstOf(
        await proxy
          .through({ tlsClientCertificateHash: hash === undefined ? undefined : Buffer.from(hash, 'hex') })
          .gateway.getNetwork('lab')
          .getFilteredBlockEvents({ startBlock: 1n }),
      );
    expect((await firstBlock(proxy.tlsClientCertificateHash)).getNumber()).to.equal(1);
    expect((await failureOf(firstBlock())).message).to.contain('400');
    await commit(proxy.through().contract(), ['put', newKey(), '1']);
  });
});
