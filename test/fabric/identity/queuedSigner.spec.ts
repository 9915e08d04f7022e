import { connect } from '@hyperledger/fabric-gateway';
import { context, createContextKey, ROOT_CONTEXT } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { expect } from 'chai';
import { firstValueFrom } from 'rxjs';
import { chaincodeEvents, InputError, queuedSigner, type Signer } from '../../../lib/fabric';
import { distinct, failureOf, type Session, times, useLab } from '../support/lab';

const DIGEST = new Uint8Array(32).fill(1);

describe('a signer with one PKCS#11 session', () => {
  const lab = useLab({ tls: false });

  /** Like the stock HSM signer, it refuses the later of two requests. */
  function newHsm(delayOf: (request: number) => number = () => 10) {
    const { identity, signer: sign } = lab.network.user();
    let isSigning = false;
    const counts = { signed: 0, refused: 0 };
    const signer: Signer = async (digest) => {
      if (isSigning) {
        counts.refused++;
        throw new Error('CKR_OPERATION_ACTIVE');
      }
      isSigning = true;
      await lab.clock.sleep(delayOf(++counts.signed));
      isSigning = false;
      return sign(digest);
    };
    return { identity, signer, counts };
  }
  const queued = (signer: Signer): Signer => queuedSigner(signer, { scheduler: lab.clock });
  const handoversOf = ({ events }: Session) => events.filter((event) => event.type === 'completed' && event.handedOver);

  describe('given to the client', () => {
    it('is never called while it signs, by any of the clients that share it', async () => {
      const { identity, signer, counts } = newHsm();
      const sessions = [lab.open({ identity, signer }), lab.open({ identity, signer: queued(signer) })];
      sessions.push(lab.open({ identity, signer }));
      await Promise.all(sessions.map(({ commit }) => commit('majority noop')));
      expect([counts.refused, sessions.flatMap(handoversOf)]).to.eql([0, []]);
    });

    it('has 3 s for each request, however long that has waited', async () => {
      const session = lab.open(newHsm(() => 2900));
      await session.commit('majority noop');
      expect(handoversOf(session)).to.eql([]);
    });

    it('is tried again while the application signs past the queue', async () => {
      const { identity, signer, counts } = newHsm((request) => (request === 1 ? 500 : 10));
      const session = lab.open({ identity, signer });
      await Promise.all([signer(DIGEST), session.commit('majority noop')]);
      expect(counts.refused).to.be.above(0);
      expect(handoversOf(session)).to.eql([]);
    });

    it('does not end an event stream by staying busy', async () => {
      const { identity, signer } = newHsm((request) => (request === 1 ? 20_000 : 10));
      const startBlock = lab.network.ledger.blocks.length;
      lab.network.ledger.announce('majority', 'a');
      const events$ = chaincodeEvents(lab.open({ identity, signer }).client, 'lab', 'majority', { startBlock });
      const [, event] = await Promise.all([signer(DIGEST), lab.clock.until(firstValueFrom(events$))]);
      expect(Buffer.from(event.payload).toString()).to.equal('a');
    });

    it('signs three queries and three requests for a block in 30 s, although the ledger grows all the while', async () => {
      const { identity, signer, counts } = newHsm();
      const { commit } = lab.open({ identity, signer });
      const work = (seconds: number) =>
        times(seconds, async () => (await commit('majority noop'), lab.clock.sleep(1000)));
      await work(10);
      const before = counts.signed;
      await work(30);
      expect(counts.signed - before).to.equal(6);
    });
  });

  describe('in a queue', () => {
    it('serves the client and many calls of the application at once', async () => {
      const { identity, signer: raw, counts } = newHsm();
      const signer = queued(raw);
      const session = lab.open({ identity, signer });
      const contract = connect({ client: session.client, identity, signer }).getNetwork('lab').getContract('majority');
      await Promise.all(Array.from({ length: 8 }, () => times(3, () => contract.submitTransaction('noop'))));
      expect([counts.refused, handoversOf(session)]).to.eql([0, []]);
    });

    it('takes turns with the signers that share it, and with no others', async () => {
      const first = queued(newHsm().signer);
      const second = queuedSigner(newHsm().signer, { sharesWith: first, scheduler: lab.clock });
      const signedAt = [first, second, queued(newHsm().signer)].map((each) => each(DIGEST).then(() => lab.clock.now()));
      expect(await lab.clock.until(Promise.all(signedAt))).to.eql([10, 20, 10]);
    });

    it('goes on after a failure, which it does not retry, and 3 s after a lost request', async () => {
      const failure = new Error('CKR_DEVICE_ERROR');
      const askedAt: number[] = [];
      const answers = [() => Promise.reject(failure), () => new Promise<never>(() => {}), async () => DIGEST];
      const signer = queued(() => answers[askedAt.push(lab.clock.now()) - 1]());
      const [failed, , signed] = [failureOf(signer(DIGEST)), signer(DIGEST), signer(DIGEST)];
      expect(await lab.clock.until(Promise.all([failed, signed]))).to.eql([failure, DIGEST]);
      expect(askedAt).to.eql([0, 0, 3000]);
    });

    it("awaits the application's slow request, and the next gets its signature too", async () => {
      const signer = queued(newHsm((request) => (request === 1 ? 4000 : 10)).signer);
      expect(await lab.clock.until(Promise.all([signer(DIGEST), signer(DIGEST)]))).to.have.length(2);
    });

    it("reports the signer's own error if it stays busy", async () => {
      const busy = new Error('CKR_OPERATION_ACTIVE');
      expect(await lab.clock.until(failureOf(queued(() => Promise.reject(busy))(DIGEST)))).to.equal(busy);
    });

    it('must be a function', () => {
      expect(() => queuedSigner(newHsm() as never)).to.throw(InputError, 'signer must be a function');
    });
  });

  describe('under tracing', () => {
    beforeEach(() => context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()));
    afterEach(() => context.disable());

    it("runs in a caller's context for that caller alone", async () => {
      const key = createContextKey('caller');
      const { identity, signer: sign } = newHsm();
      const callers: unknown[] = [];
      const signer = queued((digest) => (callers.push(context.active().getValue(key)), sign(digest)));
      const as = <T>(caller: string, action: () => T): T => context.with(ROOT_CONTEXT.setValue(key, caller), action);

      await as('first', () => lab.open({ identity, signer }).commit('majority noop'));
      expect(distinct(callers.splice(0))).to.eql([undefined]);
      await Promise.all(['a', 'b'].map((caller) => as(caller, () => signer(DIGEST))));
      expect(callers).to.eql(['a', 'b']);
    });
  });
});
