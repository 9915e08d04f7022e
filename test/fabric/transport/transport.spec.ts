import { expect } from 'chai';
import { firstValueFrom, of } from 'rxjs';
import { all, endorse } from '../../../lib';
import { createTransport, type FabricTransport, prepareTransaction, signProposal } from '../../../lib/fabric';
import { failureOf, useLab } from '../support/lab';

describe('createTransport', () => {
  const lab = useLab();
  let fabric: FabricTransport;
  const propose = (...args: string[]) =>
    signProposal(lab.network.user(), { channel: 'lab', chaincode: 'majority', args });
  const open = (authorities?: Record<string, string>) => {
    const peers = lab.network.peers.map(({ name }) => ({ ...lab.network.seed(name), name }));
    fabric = createTransport({ peers, authorities, grpcOptions: lab.clock.grpcOptions });
  };
  const failureAt = async (id: string, ...args: string[]) => {
    const peer = fabric.peers.find((each) => each.id === id)!;
    return failureOf(firstValueFrom(fabric.transport(peer, { payload: await propose(...args) })));
  };
  afterEach(() => fabric.close());

  it('takes the operators to real peers, and their endorsements commit', async () => {
    open();
    lab.fastest('peer0.org1');
    lab.network.behave({ odd: 'write' }, 'peer0.org1');
    const payload = await propose('put', 'key', 'value');
    const outcome = await lab.clock.until(
      firstValueFrom(of({ payload }).pipe(endorse({ ...fabric, strategy: all, scheduler: lab.clock }))),
    );
    const endorsements = outcome.ok ? outcome.endorsements.map(({ reply }) => reply.value) : [];
    const transaction = lab.open().gateway.newTransaction(prepareTransaction(payload, endorsements));
    expect(Buffer.from(transaction.getResult()).toString()).to.equal('value');
    expect((await (await transaction.submit()).getStatus()).successful).to.equal(true);
  });

  it('tells the kinds of failure apart', async () => {
    open({ Org3MSP: lab.network.authorities[0].cert });
    lab.network.behave({ broken: true }, 'peer1.org1');
    lab.network.behave({ concurrencyLimit: 0 }, 'peer0.org2');
    lab.network.peer('peer1.org2').kill();
    expect(await failureAt('peer0.org1', 'fail')).to.include({ kind: 'rejected' });
    expect(await failureAt('peer1.org1', 'noop')).to.include({ kind: 'fault' });
    expect(await failureAt('peer0.org2', 'noop')).to.include({ kind: 'overloaded' });
    expect(await failureAt('peer1.org2', 'noop')).to.include({ kind: 'fault' });
    expect(await failureAt('peer0.org3', 'noop')).to.include({ message: 'its certificate was not issued by Org3MSP' });
    fabric.close();
    expect(await failureAt('peer0.org1', 'noop')).to.include({ kind: 'fault', message: 'the connection is closed' });
  });
});
