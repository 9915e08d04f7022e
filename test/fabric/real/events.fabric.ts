import { setTimeout as sleep } from 'node:timers/promises';
import { status } from '@grpc/grpc-js';
import type { ChaincodeEvent } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { firstValueFrom } from 'rxjs';
import { chaincodeEvents } from '../../../lib/fabric';
import { credentialsOf } from '../../network/credentials';
import { eventually } from '../../network/eventually';
import { network } from '../../network/hooks';
import { heightOf } from '../../network/ledger';
import { useSessions } from './support/sessions';
import { commit, failureOf, newKey, text } from './support/transactions';

const CALLERS = 6;

describe('chaincode events on real peers', () => {
  const { ours, stock } = useSessions();
  const plain = ({ payload, ...rest }: ChaincodeEvent) => ({ ...rest, payload: text(payload) });

  it('are those of the ledger, while the peers that serve them are killed, frozen and held back in turn', async function () {
    this.timeout(400_000);
    const heard: ChaincodeEvent[] = [];
    const seen: { startBlock?: bigint; peer?: string; error?: unknown } = {};
    chaincodeEvents(ours().client, 'lab', 'majority', {
      onStatus(told) {
        if (told.type === 'started') seen.startBlock = told.startBlock;
        if (told.type === 'listening') seen.peer = network.peers.find((each) => each.address === told.address)!.name;
      },
    }).subscribe({ next: (event) => heard.push(event), error: (error) => (seen.error = error) });
    await eventually('a peer to listen to', () => expect(seen.peer).to.be.a('string'));

    const committed: string[] = [];
    let loading = true;
    // The callers belong to an organisation whose peers stay well.
    const contract = ours({ seeds: ['peer0.org3'] }).contract();
    const call = async () => {
      while (loading) {
        await commit(contract, ['event', 'made', newKey()]).then(
          ({ id }) => committed.push(id),
          () => sleep(100),
        );
      }
    };
    const load: Promise<void>[] = [];
    try {
      for (const fault of ['kill', 'freeze', 'kill', 'freeze', 'lag'] as const) {
        const victim = seen.peer!;
        await network[fault](victim);
        // So the first fault comes before any event.
        while (load.length < CALLERS) load.push(call());
        const count = committed.length + 5 * CALLERS;
        await eventually(`events after the ${fault} of ${victim}`, () => {
          expect(heard.length, String(seen.error)).to.be.above(count);
          expect(seen.peer).not.to.equal(victim);
        });

        network.thaw(victim);
        network.lag(victim, 0);
        if (fault === 'kill') await network.restart(victim);
        const reached = Number(heard.at(-1)!.blockNumber);
        await eventually(`${victim} to catch up`, async () => {
          expect(await heightOf(network.peer(victim))).to.be.above(reached);
        });
      }
    } finally {
      loading = false;
      await Promise.all(load);
    }

    const { id: last } = await commit(contract, ['event', 'made', 'last']);
    const replay = await stock({}, 'peer0.org3')
      .gateway.getNetwork('lab')
      .getChaincodeEvents('majority', { startBlock: seen.startBlock });
    const truth: ChaincodeEvent[] = [];
    for await (const event of replay) {
      truth.push(event);
      if (event.transactionId === last) break;
    }
    replay.close();
    await eventually('the last event', () => expect(heard.at(-1)!.transactionId).to.equal(last));
    expect(heard.map(plain)).to.eql(truth.map(plain));
    expect(heard.map(({ transactionId }) => transactionId)).to.include.members(committed);
    const blocks = new Set(heard.map(({ blockNumber }) => blockNumber)).size;
    expect(blocks, 'blocks, of which some must hold several events').to.be.below(heard.length);
    console.log(`      ${heard.length} events in ${blocks} blocks`);
  });

  it('fail for a user whom the peers do not know, and on a channel that they have not joined', async () => {
    const failure = (channel: string, options = {}) =>
      failureOf(firstValueFrom(chaincodeEvents(ours(options).client, channel, 'majority')));
    const { identity } = credentialsOf(network.organization('Org1MSP'));
    const stranger = await failure('lab', { identity: { ...identity, mspId: 'NobodyMSP' } });
    expect(stranger.code, stranger.message).to.equal(status.PERMISSION_DENIED);
    const elsewhere = await failure('nowhere');
    expect(elsewhere.code, elsewhere.message).to.be.oneOf([status.PERMISSION_DENIED, status.NOT_FOUND]);
  });
});
