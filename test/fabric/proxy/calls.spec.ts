import { InterceptingCall, type Interceptor, type ServiceError, status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { COMMIT_STATUS, ENDORSE, EVALUATE, SUBMIT } from '../../../lib/fabric/wire/gatewayRequest';
import { rawCall, unchanged } from '../../support/rawCall';
import { distinct, eventually, failureOf, useLab } from '../support/lab';
import { useProxy } from './support';

const HEALTH = '/grpc.health.v1.Health';

describe('the proxy, with unary calls', () => {
  const lab = useLab({ tls: false });
  const start = useProxy(lab);
  const methods = (text: string) => distinct(lab.network.carrying(text).map(({ method }) => method));

  it("has the client endorse an application's transaction, and commits it", async () => {
    const { commit, evaluate } = (await start()).application();
    const { id, organizations } = await commit('majority put key 1');
    expect(organizations).to.have.length(2).and.include('Org1MSP');
    expect(methods(id)).to.eql(['CommitStatus', 'ProcessProposal', 'Submit']);
    expect(await evaluate('majority get key')).to.equal('1');
  });

  it('serves a first call while the seed is frozen, and a further channel', async () => {
    lab.network.addChannel('rates');
    const { commit, contract } = (await start()).application();
    await contract('majority', 'rates').submitTransaction('put', 'rate', '1');
    lab.network.peer('peer0.org1').freeze();
    expect((await commit('majority put key 1')).endorsers).to.include('peer1.org1');
  });

  it('gives errors their codes and details', async () => {
    const { endorse, evaluate } = (await start()).application();
    lab.network.behave({ fail: 'schön, 100% 😀' });
    const errors = [await failureOf(endorse('majority noop')), await failureOf(evaluate('majority noop'))];
    expect(errors.map(({ code, details }) => [code, details.length])).to.eql([
      [status.ABORTED, 2],
      [status.UNKNOWN, 1],
    ]);
    expect(errors[0].details[0]).to.include({ mspId: 'Org1MSP', message: 'chaincode response 500, schön, 100% 😀' });
    expect(errors[1].message).to.contain('schön, 100% 😀');
  });

  it('cuts a long error short, and still names each peer', async () => {
    const { endorse } = (await start()).application();
    lab.network.behave({ fail: 'a long story '.repeat(10_000) });
    const { code, details } = await failureOf(endorse('majority noop'));
    expect([code, details.length]).to.eql([status.ABORTED, 2]);
    expect(details[1].message).to.match(/^chaincode response 500, (a long story ){100,250}[a-z ]*\.\.\.$/);
  });

  for (const [forwardMetadata, seen] of [
    [undefined, undefined],
    [['x-api-key'], 'open'],
  ] as const) {
    it(`forwards ${forwardMetadata ?? 'no metadata'} if its list is ${forwardMetadata ? 'that' : 'empty'}`, async () => {
      const withKey: Interceptor = (options, next) =>
        new InterceptingCall(next(options), {
          start: (metadata, listener, go) => (metadata.set('x-api-key', 'open'), go(metadata, listener)),
        });
      const options = () => ({ interceptors: [withKey] });
      const { application } = await start({ forwardMetadata });
      const user = {
        ...lab.network.user(),
        endorseOptions: options,
        submitOptions: options,
        commitStatusOptions: options,
      };
      const { id } = await application(user).commit('majority put key 1');
      expect([...new Set(lab.network.carrying(id).map(({ apiKey }) => apiKey))]).to.eql([seen]);
    });
  }

  it("gives the peer the caller's deadline, and cancels there what the caller cancels", async () => {
    const { grpc, application } = await start();
    const user = lab.network.user();
    const { gateway, endorse } = application(user);
    const commit = await (await endorse('majority put key 1')).transaction.submit();
    lab.network.peers.forEach((peer) => peer.freeze());
    const deadline = Date.now() + 3_600_000;
    const request = Buffer.from(
      gateway.newSignedCommit(commit.getBytes(), await user.signer(commit.getDigest())).getBytes(),
    );
    const call = grpc.makeUnaryRequest(COMMIT_STATUS, unchanged, unchanged, request, { deadline }, () => undefined);
    const [{ serverCall }] = await eventually(() => {
      const asked = lab.network.carrying(commit.getTransactionId(), 'CommitStatus');
      return expect(asked).to.not.be.empty && asked;
    });
    expect(Number(serverCall.getDeadline())).to.be.closeTo(deadline, 60_000);
    expect(serverCall.cancelled).to.equal(false);
    call.cancel();
    await eventually(() => expect(serverCall.cancelled).to.equal(true));
  });

  it('refuses malformed and oversized messages by itself, and goes on', async () => {
    const { grpc, application } = await start({ maxMessageBytes: 100_000 });
    const from = lab.network.calls.length;
    const codeOf = async (method: string, bytes: Buffer) => ((await rawCall(grpc, method, bytes)) as ServiceError).code;
    for (const method of [ENDORSE, EVALUATE, SUBMIT, COMMIT_STATUS]) {
      expect(await codeOf(method, Buffer.from('0affffffff0f', 'hex'))).to.equal(status.INVALID_ARGUMENT);
      expect(await codeOf(method, Buffer.alloc(50_000, '0800', 'hex'))).to.equal(status.INVALID_ARGUMENT);
      expect(await codeOf(method, Buffer.alloc(100_001))).to.equal(status.RESOURCE_EXHAUSTED);
    }
    expect(await codeOf('/protos.Endorser/ProcessProposal', Buffer.alloc(0))).to.equal(status.UNIMPLEMENTED);
    expect(lab.network.calls.slice(from)).to.eql([]);
    await application().commit('majority put key 1');
  });

  it('is healthy while a gateway peer answers, and tells those who watch', async () => {
    const { grpc } = await start();
    const named = (service: string) => Buffer.concat([Buffer.of(0x0a, service.length), Buffer.from(service)]);
    const check = (service: string) => rawCall(grpc, `${HEALTH}/Check`, named(service));
    expect([await check(''), await check('gateway.Gateway')]).to.eql([Buffer.of(8, 1), Buffer.of(8, 1)]);
    expect(await check('other')).to.have.property('code', status.NOT_FOUND);

    const states: number[] = [];
    const watch = grpc.makeServerStreamRequest(`${HEALTH}/Watch`, unchanged, unchanged, named(''));
    watch.on('data', (bytes: Buffer) => states.push(bytes[1])).on('error', () => undefined);
    await eventually(() => expect(states).to.eql([1]));
    lab.network.peer('peer0.org1').freeze();
    await lab.clock.sleep(5000);
    expect(await check('')).to.eql(Buffer.of(8, 1));
    lab.network.peer('peer1.org1').freeze();
    await eventually(() => expect(states).to.eql([1, 2]));
    await lab.network.heal();
    await eventually(() => expect(states).to.eql([1, 2, 1]));
  });

  it("is not ready while a checked chaincode's policy cannot be met", async () => {
    const { proxy } = await start({ checks: [{ channel: 'lab', chaincode: 'all' }] });
    expect(proxy.health$.value).to.eql({ ready: true, problems: [], warnings: [] });
    ['peer0.org3', 'peer1.org3'].forEach((name) => lab.network.peer(name).freeze());
    await eventually(() => expect(proxy.health$.value.problems.join()).to.contain('too few peers of Org3MSP'));
  });

  it('lets a transaction under way commit while it drains, and takes no new one', async () => {
    const { proxy, application } = await start();
    const { commit, endorse, gateway } = application();
    const events = await gateway.getNetwork('lab').getChaincodeEvents('majority', { startBlock: 0n });
    const ended = failureOf(events[Symbol.asyncIterator]().next());
    lab.network.behave({ delayMs: 500 });
    let drained!: Promise<unknown>;
    lab.clock.schedule(() => void (drained = proxy.drain(10_000)), 300);
    await commit('majority put key 1');
    expect(proxy.health$.value.ready).to.equal(false);
    expect((await failureOf(endorse('majority noop'))).code).to.equal(status.UNAVAILABLE);
    expect(await lab.clock.until(drained)).to.eql({ unfinished: 0 });
    expect((await ended).message).to.equal('14 UNAVAILABLE: the proxy is shutting down');
  });

  it('fails what is left as UNAVAILABLE when the time to drain is up', async () => {
    const { proxy, application } = await start();
    lab.network.behave({ delayMs: 10_000 });
    const drained = new Promise((resolve) => lab.clock.schedule(() => resolve(proxy.drain(1000)), 300));
    expect((await failureOf(application().endorse('majority noop'))).code).to.equal(status.UNAVAILABLE);
    expect(await lab.clock.until(drained)).to.eql({ unfinished: 1 });
  });
});
