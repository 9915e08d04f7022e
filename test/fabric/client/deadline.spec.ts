import { status } from '@grpc/grpc-js';
import { install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import { failureOf, type Session, useLab } from '../support/lab';

/** gRPC times it too, in real time, so it is as long as a test may take. */
const DEADLINE_MS = 60_000;

/** Each readies a call that a peer's Gateway will serve, and returns what makes it. */
const CALLS: Record<string, (session: Session) => Promise<(options) => Promise<unknown>>> = {
  Endorse: async ({ propose }) => {
    const proposal = propose('majority noop');
    return (options) => proposal.endorse(options);
  },
  Evaluate: async ({ propose }) => {
    const proposal = propose('majority noop');
    return (options) => proposal.evaluate(options);
  },
  Submit: async ({ propose }) => {
    const transaction = await propose('majority noop').endorse();
    return (options) => transaction.submit(options);
  },
  CommitStatus: async ({ propose }) => {
    const submitted = await (await propose('majority noop').endorse()).submit();
    return (options) => submitted.getStatus(options);
  },
};

describe('the Fabric client, when a peer cancels a call', () => {
  const lab = useLab({ tls: false });
  let calendar;
  beforeEach(() => (calendar = install({ toFake: ['Date'], now: Date.now() })));
  afterEach(() => calendar.uninstall());

  for (const [method, ready] of Object.entries(CALLS)) {
    for (const [when, earlyMs, code] of [
      ['at the deadline, just ahead of our timer', 1, status.DEADLINE_EXCEEDED],
      ['before the deadline', 5, status.CANCELLED],
    ] as const) {
      it(`fails ${method} with ${status[code]} if that is ${when}`, async () => {
        lab.network.hasGateway = true;
        lab.network.refused.add('Discover');
        const session = lab.open({ failoverMs: DEADLINE_MS, heightIntervalMs: DEADLINE_MS, resend: false });
        await session.evaluate('majority noop');
        const call = await ready(session);
        lab.network.behave({ cancelsAfterMs: DEADLINE_MS - earlyMs });

        expect(await failureOf(call({ deadline: Date.now() + DEADLINE_MS }))).to.include({ code });
        const reported = session.events.flatMap((event) =>
          event.type === 'completed' && !event.ok ? event.error : [],
        );
        expect(reported.map((error) => error.code)).to.eql(['Endorse', 'Evaluate'].includes(method) ? [code] : []);
      });
    }
  }
});
