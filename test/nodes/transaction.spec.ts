import { expect } from 'chai';
import { fabric, peers, usePeers } from './support/fabric';
import { functionNode, node } from './support/flow';
import { flow } from './support/hooks';
import { holdTime, pass, until } from './support/time';

const fromTopic = { function: 'topic', functionType: 'msg' };
const submit = (settings: object = {}) => node('transaction', 'submit', { ...fromTopic, ...settings }, 'ok', 'failed');
const evaluate = (settings: object = {}) => ({ ...submit({ action: 'evaluate', ...settings }), id: 'evaluate' });
const organizations = (msg: any) => msg.transaction.endorsers.map(({ mspId }: any) => mspId).sort();

describe('the transaction node', () => {
  usePeers();

  it('submits, and tells the result, id, verdict and endorsers', async () => {
    await flow.deploy([fabric(), submit(), evaluate({ output: 'json' })]);
    const res = {};
    const msg = await flow.ask('submit', { topic: 'put', payload: ['k', { n: 1 }], res }, 'ok');
    const blockNumber = peers.ledger.blocks.length - 1;
    const { transactionId } = peers.ledger.blocks[blockNumber];
    expect(msg).to.include({ topic: 'put', payload: '{"n":1}', res });
    expect(msg.transaction).to.include({ transactionId, blockNumber, status: 'VALID' });
    expect(new Set(organizations(msg)).size).to.equal(2);
    expect(msg.endorsement).to.deep.include({ ok: true, endorsers: msg.transaction.endorsers });
    expect(msg.endorsement.asked).to.be.at.least(2);
    expect(JSON.parse(JSON.stringify(msg.transaction))).to.deep.equal(msg.transaction);

    const read = await flow.ask('evaluate', { topic: 'get', payload: 'k' }, 'ok');
    expect(read.payload).to.deep.equal({ n: 1 });
    expect(read.transaction).to.have.keys('transactionId', 'endorsers');
    expect(peers.ledger.blocks).to.have.length(blockNumber + 1);
  });

  it('sends text and bytes as they are, and other values as JSON', async () => {
    const maker = functionNode('make', 'msg.payload = ["k", new Uint8Array([104, 105])]; return msg;', 'evaluate');
    await flow.deploy([fabric(), evaluate({ output: 'buffer' }), maker]);
    const sent = async (value: unknown) =>
      String((await flow.ask('evaluate', { topic: 'put', payload: ['k', value] }, 'ok')).payload);
    const values = [' é ', Buffer.from('bytes'), 1.5, false, null, [1], 10n];
    for (const [at, expected] of [' é ', 'bytes', '1.5', 'false', 'null', '[1]', '10'].entries()) {
      expect(await sent(values[at])).to.equal(expected);
    }
    expect((await flow.ask('make', { topic: 'put' }, 'ok')).payload).to.deep.equal(Buffer.from('hi'));
    expect((await flow.ask('evaluate', { topic: 'noop' }, 'ok')).payload).to.deep.equal(Buffer.alloc(0));
  });

  it('takes its contract, arguments and organisations from typed inputs', async () => {
    const typed = { contract: 'name', contractType: 'msg', arguments: '["k", "v"]', argumentsType: 'json' };
    await flow.deploy([fabric(), submit(typed), { ...submit({ organizations: 'Org2MSP, Org3MSP' }), id: 'named' }]);
    expect(organizations(await flow.ask('submit', { topic: 'put', name: 'all' }, 'ok'))).to.have.length(3);
    expect(organizations(await flow.ask('named', { topic: 'noop' }, 'ok'))).to.deep.equal(['Org2MSP', 'Org3MSP']);
  });

  it('tells each kind of failure apart, and leaves the payload alone', async () => {
    const typed = { contract: 'name', contractType: 'msg', organizations: 'by', organizationsType: 'msg' };
    await flow.deploy([fabric(), submit(typed), evaluate()]);
    const failure = async (msg: object, id = 'submit') => {
      const { payload, transaction, endorsement } = await flow.ask(id, { payload: ['k', 'v'], ...msg }, 'failed');
      expect([payload, endorsement.ok]).to.deep.equal([['k', 'v'], false]);
      return { ...transaction, ...transaction.error };
    };
    for (const id of ['submit', 'evaluate']) {
      const rejected = await flow.ask(id, { topic: 'fail', payload: 'no such asset' }, 'failed');
      expect(rejected.transaction.error.reason).to.equal('rejected');
      expect(rejected.transaction.error.message).to.include('no such asset');
    }
    expect(await failure({ topic: 'putRandom' })).to.include({ reason: 'disagreement' });
    expect(await failure({ topic: 'put', name: 'absent' })).to.include({ reason: 'unsatisfiable' });
    expect(await failure({ topic: 'put', by: ['Org1MSP'] })).to.include({
      reason: 'uncommitted',
      status: 'ENDORSEMENT_POLICY_FAILURE',
    });
    peers.peers.forEach((peer) => peer.kill());
    expect(await failure({ topic: 'put' })).to.include({ reason: 'unavailable' });
  });

  it('endorses afresh after a read conflict, if it is given further attempts', async () => {
    await flow.deploy([fabric(), submit({ attempts: '2' })]);
    let [held, release] = [0, () => {}];
    const until = new Promise<void>((resolve) => (release = resolve));
    // Neither is ordered before both have been endorsed.
    peers.behave({ ordering: () => (++held === 2 && release(), { after: until }) });
    [1, 2].forEach(() => flow.send('submit', { topic: 'incr', payload: 'n' }));
    const done = await flow.take('ok', 2);
    expect(done.map(({ payload, transaction }) => [payload, transaction.attempts])).to.deep.equal([
      ['1', undefined],
      ['2', 2],
    ]);
    expect(done[1].transaction.transactionId).to.equal(peers.ledger.blocks.at(-1)!.transactionId);
  });

  it('says that it cannot tell when the verdict does not come in time', async () => {
    holdTime();
    await flow.deploy([fabric(), evaluate(), submit({ timeoutMs: 500 })]);
    await flow.ask('evaluate', { topic: 'noop' }, 'ok');
    peers.peers.forEach((peer) => peer.lag());
    flow.send('submit', { topic: 'noop' });
    await until('the wait for a verdict', () => peers.calls.some(({ method }) => method === 'CommitStatus'));
    await pass(500);
    const [{ transaction }] = await flow.take('failed', 1);
    expect(transaction.error.reason).to.equal('unconfirmed');
    expect(transaction.transactionId).to.equal(peers.ledger.blocks.at(-1)!.transactionId);
  });

  it('submits nothing once it has been stopped', async () => {
    holdTime();
    let release = () => {};
    peers.behave({ until: new Promise<void>((resolve) => (release = resolve)) });
    await flow.deploy([fabric(), submit()]);
    flow.send('submit', { topic: 'noop' });
    await until('the proposal', () => peers.executions.length > 0);
    await flow.deploy([fabric({ credentials: undefined }), submit({ name: 'changed' })], 'nodes');
    const [{ error, transaction }] = await flow.take('caught', 1);
    expect([error.code, transaction.transactionId]).to.deep.equal(['cancelled', peers.executions[0].transactionId]);
    release();
    await flow.ask('submit', { topic: 'noop' }, 'ok');
    expect(peers.carrying(transaction.transactionId, 'Submit')).to.deep.equal([]);
  });

  for (const type of ['nodes', 'flows', 'full']) {
    it(`gives the receipt of what it had submitted before a deploy of ${type}`, async () => {
      let release = () => {};
      const after = new Promise<void>((resolve) => (release = resolve));
      peers.behave({ ordering: () => ({ after }) });
      await flow.deploy([fabric(), submit()]);
      flow.send('submit', { topic: 'put', payload: ['k', 'v'] });
      await until('the Submit', () => peers.calls.some(({ method }) => method === 'CommitStatus'));
      await flow.deploy([fabric({ name: 'changed' }), submit({ name: 'changed' })], type);
      release();
      const [{ payload, transaction }] = await flow.take('ok', 1);
      expect([payload, transaction.status, flow.at('caught'), flow.errors()]).to.eql(['v', 'VALID', [], []]);
    });
  }

  it('logs the end of a transaction whose node has been removed', async () => {
    let release = () => {};
    const after = new Promise<void>((resolve) => (release = resolve));
    peers.behave({ ordering: () => ({ after }) });
    await flow.deploy([fabric(), submit()]);
    flow.send('submit', { topic: 'noop' });
    await until('the Submit', () => peers.calls.some(({ method }) => method === 'CommitStatus'));
    await flow.deploy([]);
    release();
    expect(await until('the warning', () => flow.warnings()[0])).to.match(
      /^After this node was removed: Transaction \w{64} is committed$/,
    );
  });

  it('tells of a rejection alike whether the client or the Gateway served the call', async () => {
    peers.hasGateway = true;
    const endings = [];
    for (const isHandedOver of [false, true]) {
      if (isHandedOver) peers.refused.add('Discover');
      await flow.deploy([fabric(), submit(), evaluate()]);
      for (const id of ['submit', 'evaluate']) {
        const { transaction } = await flow.ask(id, { topic: 'fail', payload: 'no such asset' }, 'failed');
        const { reason, message, peers: told } = transaction.error;
        expect('handedOver' in transaction).to.equal(isHandedOver);
        endings.push([reason, message.endsWith('no such asset'), told[0].mspId, told[0].message]);
      }
    }
    expect(endings).to.eql(Array(4).fill(['rejected', true, 'Org1MSP', 'chaincode response 500, no such asset']));
  });

  it('says when it has rounded a number, and sends none rounded', async () => {
    const amount = '{"amount":12345678901234567890}';
    const literal = { ...evaluate({ arguments: `["k", ${amount}]`, argumentsType: 'json' }), id: 'literal' };
    await flow.deploy([fabric(), evaluate({ output: 'json' }), literal]);
    const rounded = async (json: string) =>
      (await flow.ask('evaluate', { topic: 'put', payload: ['k', json] }, 'ok')).transaction.hasRoundedNumbers;
    const exact = '[0.1, 9007199254740992, 1.50, 1e21, "12345678901234567890", 0.30000000000000004]';
    expect([await rounded(exact), await rounded(amount), await rounded('[1e999]')]).to.eql([undefined, true, true]);
    expect(flow.warnings()).to.have.length(1);
    expect((await flow.ask('literal', { topic: 'put' }, 'caught')).error.message).to.include('must have quotes');
  });

  it('hands bad messages to Catch, and bounds those in flight', async () => {
    await flow.deploy([fabric(), submit({ maxInFlight: 1, transient: 'secret', transientType: 'msg' })]);
    const circular: any = {};
    circular.self = circular;
    for (const [msg, cause] of [
      [{}, 'The function is missing'],
      [{ topic: 'put', payload: ['k', circular] }, 'Argument 2 must be'],
      [{ topic: 'put', payload: [undefined] }, 'Argument 1 must be'],
      [{ topic: 'put' }, 'The transient data in msg.secret is missing'],
      [{ topic: 'put', secret: 'not json' }, 'Transient data must be an object'],
    ] as const) {
      expect((await flow.ask('submit', msg, 'caught')).error.message).to.include(cause);
    }
    flow.send('submit', { topic: 'noop', secret: {} });
    expect((await flow.ask('submit', { topic: 'noop' }, 'caught')).error.code).to.equal('busy');
    await flow.take('ok', 1);
  });

  it('shows transient data to the collection’s members only, and never logs it', async () => {
    const secret = { value: 'the-secret-price' };
    const transient = { transient: 'secret', transientType: 'msg' };
    const loose = (id: string, action: string) => node('transaction', id, { ...fromTopic, ...transient, action });
    await flow.deploy([fabric(), submit(transient), loose('a', 'submit'), loose('b', 'evaluate')]);
    await flow.ask('submit', { topic: 'putPrivate', payload: ['pair', 'k'], secret }, 'ok');
    expect(new Set(peers.carrying(secret.value).map(({ mspId }) => mspId))).to.deep.equal(
      new Set(['Org1MSP', 'Org2MSP']),
    );

    for (const id of ['a', 'b']) {
      const { error, transaction } = await flow.ask(id, { topic: 'quote', secret }, 'caught');
      expect(error.code).to.equal('rejected');
      expect(JSON.stringify(error)).not.to.include(secret.value);
      expect(transaction.error.peers[0].message).to.include('cannot use');
    }
    const { error } = await flow.ask('a', { topic: 'noop', secret: `{"value": ${secret.value}}` }, 'caught');
    expect(JSON.stringify(error) + flow.told()).not.to.include(secret.value);
  });
});
