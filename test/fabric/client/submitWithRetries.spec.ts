import { status } from '@grpc/grpc-js';
import { expect } from 'chai';
import { seededRandom } from '../../../lib';
import { differencesIn, submitWithRetries, type SubmitOptions, TransactionError } from '../../../lib/fabric';
import { failureOf, type Session, useLab } from '../support/lab';

describe('submitWithRetries', () => {
  const lab = useLab({ tls: false });
  let ids: string[];
  beforeEach(() => (ids = []));

  function submit({ gateway }: Session, call: string, options: Partial<SubmitOptions> = {}) {
    const [chaincode, name, ...args] = call.split(' ');
    const given = {
      scheduler: lab.clock,
      random: seededRandom(ids.length + 1),
      onAttempt: (id) => ids.push(id),
      ...options,
    };
    return lab.clock.until(
      submitWithRetries(gateway, { channel: 'lab', chaincode, function: name, arguments: args, ...given }),
    );
  }
  const counter = () => lab.network.ledger.entry('majority//n')?.value;

  it('counts each of four rivals for a key once', async () => {
    const session = await lab.ready();
    lab.network.behave({ ordering: () => ({ commitMs: 50 }) });
    const done = await Promise.all([1, 2, 3, 4].map(() => submit(session, 'majority incr n')));
    expect(done.map(({ result }) => Buffer.from(result).toString()).sort()).to.eql(['1', '2', '3', '4']);
    expect([counter(), done.reduce((sum, { attempts }) => sum + attempts, 0)]).to.eql(['4', ids.length]);
    expect(ids.length).to.be.at.least(7);
  });

  it('gives up after its attempts, with the verdict', async () => {
    const session = await lab.ready();
    lab.network.behave({ ordering: () => ({ commitMs: 50 }) });
    const ends = await Promise.allSettled([1, 2].map(() => submit(session, 'majority incr n', { attempts: 1 })));
    const { reason } = ends.find((end) => end.status === 'rejected');
    expect(reason)
      .to.be.instanceOf(TransactionError)
      .and.include({ outcome: 'invalid', validationCode: 'MVCC_READ_CONFLICT' });
  });

  for (const [odd, part, attempts] of [
    ['read', 'reads', 3],
    ['write', 'writes', 1],
  ] as const) {
    it(`makes ${attempts} of 3 attempts when ${part} differ, and names that in a field`, async () => {
      const session = await lab.ready();
      lab.network.behave({ odd }, 'peer0.org3', 'peer1.org3');
      const error = await failureOf(submit(session, 'all incr n', { attempts: 3 }));
      expect([differencesIn(error), ids.length]).to.eql([[part], attempts]);
      expect(session.events.findLast(({ type }) => type === 'completed').error.differences).to.eql([part]);
    });
  }

  it('tries neither a rejection nor a transaction with too few endorsements again', async () => {
    const session = await lab.ready();
    expect(differencesIn(await failureOf(submit(session, 'majority fail')))).to.eql([]);
    const invalid = await failureOf(submit(session, 'majority put k v', { endorsingOrganizations: ['Org1MSP'] }));
    expect([invalid.validationCode, ids.length]).to.eql(['ENDORSEMENT_POLICY_FAILURE', 2]);
  });

  it('asks for the status after a Submit that was ordered and not answered', async () => {
    const session = await lab.ready({ resend: false });
    lab.network.behave({ ordering: () => ({ answerMs: Infinity, commitMs: 0 }) });
    expect(await submit(session, 'majority incr n')).to.include({ attempts: 1, transactionId: ids[0] });
    expect(counter()).to.equal('1');
  });

  it('ends as unconfirmed, with the id and no second attempt, when no status comes', async () => {
    const session = await lab.ready({ resend: false });
    lab.network.behave({ refusesGateway: { methods: ['Submit'], code: status.UNAVAILABLE, details: 'no orderers' } });
    const error = await failureOf(submit(session, 'majority incr n', { timeoutMs: 10_000 }));
    expect(error).to.include({ outcome: 'unconfirmed', transactionId: ids[0] });
    expect([error.message, ids.length]).to.eql([
      `Transaction ${ids[0]} may or may not be committed: 14 UNAVAILABLE: no orderers`,
      1,
    ]);
  });

  it("passes on an orderer's refusal as it is", async () => {
    const session = await lab.ready();
    lab.network.behave({ refusesGateway: { methods: ['Submit'], code: status.ABORTED, details: 'status=FORBIDDEN' } });
    expect(await failureOf(submit(session, 'majority incr n'))).to.include({
      name: 'SubmitError',
      code: status.ABORTED,
    });
  });

  it('submits nothing once it is aborted', async () => {
    const [session, aborter] = [await lab.ready(), new AbortController()];
    lab.network.behave({ delayMs: 100 });
    lab.clock.schedule(() => aborter.abort(), 50);
    expect(await failureOf(submit(session, 'majority incr n', { signal: aborter.signal }))).to.equal(
      aborter.signal.reason,
    );
    expect(counter()).to.equal(undefined);
  });

  it('names a malformed option', async () => {
    for (const [options, cause] of [
      [{ attempts: 0 }, 'attempts'],
      [{ timeoutMs: NaN }, 'timeoutMs'],
      [{ function: '' }, 'a function'],
    ] as const) {
      expect((await failureOf(submit(lab.open(), 'majority noop', options))).message).to.contain(cause);
    }
  });
});
