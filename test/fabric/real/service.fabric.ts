import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { firstValueFrom, take, toArray } from 'rxjs';
import {
  blockAndPrivateDataEvents,
  blockEvents,
  filteredBlockEvents,
  readIdentity,
  submitWithRetries,
} from '../../../lib/fabric';
import { shortLivedUser } from '../../network/certificates';
import { credentialsOf } from '../../network/credentials';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { levelled } from '../../network/ledger';
import { settingsOf } from '../../network/settings';
import { ROOT } from '../../support/runNode';
import { useSessions } from './support/sessions';
import { commit, failureOf, newKey, prepare, text } from './support/transactions';

const SEED = 'peer0.org1';

describe('a service on real peers', () => {
  const { ours, stock, tapped } = useSessions();
  const put = () => ['put', newKey(), '1'];

  it("gets the stock client's blocks of each kind, across a frozen peer", async () => {
    const startBlock = BigInt(await levelled(network.peers));
    const [{ client }, elsewhere] = [ours(), stock({}, 'peer1.org1')];
    const kinds = {
      getBlockEvents: blockEvents,
      getFilteredBlockEvents: filteredBlockEvents,
      getBlockAndPrivateDataEvents: blockAndPrivateDataEvents,
    };
    const heard = Object.values(kinds).map((follow) =>
      firstValueFrom(follow(client, 'lab', { startBlock }).pipe(take(3), toArray())),
    );
    const writer = ours({ seeds: ['peer1.org1'] }).contract();
    await prepare(writer, ['putPrivate', 'pair', newKey()], { transientData: { value: 'secret' } });
    await sleep(500);
    network.freeze(SEED);
    for (const call of [put(), put()]) await commit(writer, call);

    for (const [index, method] of Object.keys(kinds).entries()) {
      const [blocks, expected] = [await elsewhere.gateway.getNetwork('lab')[method]({ startBlock }), []];
      for await (const block of blocks) if (expected.push(block) === 3) break;
      blocks.close();
      // Each peer's orderer signs a block's metadata for itself.
      const contents = (each) =>
        JSON.stringify(each.toObject(), (key, value) => (key === 'metadata' ? undefined : value));
      expect((await heard[index]).map(contents), method).to.eql(expected.map(contents));
    }
    expect(Buffer.from((await heard[2])[0].serializeBinary()).includes('secret')).to.equal(true);
  });

  it('waits for a block that its peers lack, and fails for one far beyond the ledger', async () => {
    const { client } = ours();
    expect((await failureOf(firstValueFrom(blockEvents(client, 'lab', { startBlock: 1e6 })))).message).to.contain(
      'lacks the channel or the block',
    );
    const height = await levelled(network.peers);
    [SEED, 'peer1.org1'].forEach((name) => network.lag(name));
    const writer = ours({ seeds: ['peer0.org2'] }).contract();
    for (const call of [put(), put()]) await commit(writer, call, { endorsingOrganizations: ['Org2MSP', 'Org3MSP'] });
    const statuses: string[] = [];
    const block = firstValueFrom(
      filteredBlockEvents(ours().client, 'lab', {
        startBlock: height + 1,
        onStatus: ({ type }) => statuses.push(type),
      }),
    );
    await eventually('the wait', () => expect(statuses).to.include('waiting'));
    network.lag(SEED, 0);
    expect((await block).getNumber()).to.equal(height + 1);
  });

  it('keeps its blocks coming when the certificate that asked for them runs out after a renewal', async () => {
    const organization = network.organizations[0];
    const { cert, key, expiresAt } = await shortLivedUser(organization, 5);
    const { client } = ours(
      await readIdentity({ mspId: organization.mspId, cert: { path: cert }, key: { path: key } }),
    );
    const startBlock = await levelled(network.peers);
    const numbers = firstValueFrom(filteredBlockEvents(client, 'lab', { startBlock }).pipe(take(2), toArray()));
    await commit(stock().contract(), put());
    await client.renew(credentialsOf(organization));
    await sleep(Number(expiresAt) + 1000 - Date.now());
    await commit(stock().contract(), put());
    expect((await numbers).map((block) => block.getNumber())).to.eql([startBlock, startBlock + 1]);
    expect(await client.health('lab', 'majority')).to.eql({ ready: true, problems: [], warnings: [] });
  });

  it('renews its TLS certificate under mutual TLS, where requests must name it', async () => {
    await network.restart(SEED, { CORE_PEER_TLS_CLIENTAUTHREQUIRED: 'true' });
    await network.discoverable();
    const { user, admin } = network.organizations[0];
    const tlsOf = ({ tlsCert, tlsKey }) => ({
      tlsClientCert: fs.readFileSync(tlsCert),
      tlsClientKey: fs.readFileSync(tlsKey),
    });
    const { client, contract, events } = ours({
      ...tlsOf(user),
      discoveryIntervalMs: 200,
      exclude: [network.peer('peer1.org1').address],
    });
    const next = async () => firstValueFrom(blockEvents(client, 'lab', { startBlock: await levelled(network.peers) }));
    const before = next();
    await sleep(1000);
    await client.renew(tlsOf(admin));
    const after = next();
    await sleep(1000);
    await commit(contract(), put());
    expect((await after).getHeader().getNumber()).to.equal((await before).getHeader().getNumber());
    expect(events.filter((event) => event.handedOver)).to.eql([]);
  });

  it('tells whether it is ready, also where only the Gateway reaches the other organisations', async () => {
    const unreachable = network.peers
      .filter(({ mspId }) => mspId !== 'Org1MSP')
      .map(({ address }) => [address, '127.0.0.1:1']);
    const clients = [ours().client, ours({ addressMap: Object.fromEntries(unreachable) }).client];
    const ready = (chaincode: string, channel = 'lab') =>
      Promise.all(clients.map(async (client) => (await client.health(channel, chaincode)).ready));
    expect([await ready('all'), await ready('majority', 'annex')]).to.eql([
      [true, true],
      [true, true],
    ]);
    expect([await ready('nothing'), await ready('all', 'nowhere')]).to.eql([
      [false, false],
      [false, false],
    ]);
    ['peer0.org3', 'peer1.org3'].forEach((name) => network.freeze(name));
    await sleep(1000);
    expect([await ready('majority'), await ready('all')]).to.eql([
      [true, true],
      [false, false],
    ]);
    network.peers.forEach(({ name }) => network.freeze(name));
    await sleep(1000);
    expect(await ready('majority')).to.eql([false, false]);
  });

  it('counts each of six rivals for a key once, and a Submit whose answer is lost once', async () => {
    const { gateway, tap } = await tapped({ resend: false });
    const call = { channel: 'lab', chaincode: 'majority', function: 'incr', arguments: [newKey()], attempts: 20 };
    const done = await Promise.all(Array.from({ length: 6 }, () => submitWithRetries(gateway, call)));
    expect(done.map(({ result }) => text(result)).sort()).to.eql(['1', '2', '3', '4', '5', '6']);
    tap.alter = (reply, { method }) => (method === 'Submit' ? Promise.reject({ code: 14, details: 'lost' }) : reply);
    const { result, attempts } = await submitWithRetries(gateway, call);
    expect([text(result), attempts]).to.eql(['7', 1]);
  });

  it('runs as the example does: past a frozen seed, through a renewal, and to a clean end', async () => {
    const env = { ...process.env, ...settingsOf(network), PORT: '0' };
    const app = spawn(process.execPath, ['-r', 'tsx/cjs', 'examples/apps/service.ts'], {
      cwd: ROOT,
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const [lines, exited] = [[], once(app, 'exit')];
    createInterface(app.stdout).on('line', (line) => lines.push(JSON.parse(line)));
    const logged = (type: string, facts = {}) =>
      eventually(
        `a line on ${type}`,
        () =>
          lines.find((line) => Object.entries({ type, ...facts }).every(([key, value]) => line[key] === value)) ??
          expect.fail('none'),
      );
    try {
      const { url } = await logged('listening');
      const key = newKey();
      const incr = async () =>
        (await (await fetch(`${url}/incr`, { method: 'POST', body: JSON.stringify([key]) })).json()).result;
      expect((await fetch(`${url}/ready`)).status).to.equal(200);
      expect((await Promise.all([incr(), incr()])).sort()).to.eql(['1', '2']);

      network.freeze(SEED);
      expect(await incr()).to.equal('3');
      await logged('peer', { cause: 'silent' });
      app.kill('SIGHUP');
      await logged('renewed');
      await logged('block', { number: lines.findLast(({ validationCode }) => validationCode === 'VALID').blockNumber });

      network.behave({ delayMs: 1000 });
      const executions = network.executions().length;
      const last = incr();
      await eventually('the last call to begin', () => expect(network.executions().length).to.be.above(executions));
      app.kill('SIGTERM');
      await eventually('the probe to fail', async () => expect((await fetch(`${url}/ready`)).status).to.equal(503));
      expect([await last, await exited]).to.eql(['4', [0, null]]);
      await logged('drained', { unfinished: 0 });
    } finally {
      app.kill('SIGKILL');
    }
  });
});
